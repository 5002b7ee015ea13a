"""Saved results: the JSON lines that `identify` wrote, in any release, perhaps corrected since."""

from scriptnet.saved.reader import check, find_image, is_results, read
from scriptnet.saved.records import SavedPage
from scriptnet.saved.search import contains

__all__ = ["SavedPage", "check", "contains", "find_image", "is_results", "read"]
