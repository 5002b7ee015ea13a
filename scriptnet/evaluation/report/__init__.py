"""The report that `scriptnet compare` writes."""

from scriptnet.evaluation.report.page import render

__all__ = ["render"]
