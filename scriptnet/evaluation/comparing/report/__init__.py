"""The report that `scriptnet compare` writes."""

from scriptnet.evaluation.comparing.report.page import render

__all__ = ["render"]
