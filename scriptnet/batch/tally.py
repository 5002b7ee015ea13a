"""A document's script, from those of its pages."""

from collections import defaultdict

from scriptnet.results import Page
from scriptnet.saved import SavedPage
from scriptnet.scripts import COMMON, NO_TEXT


class Tally:
    """How much text of each script a document has, so that a full page outweighs a title page."""

    def __init__(self) -> None:
        self._amounts: dict[str, float] = defaultdict(float)
        self._weights: dict[str, float] = defaultdict(float)  # the text on pages of each script
        self._doubts: dict[str, float] = defaultdict(float)
        self.pages = 0
        self.warnings: dict[str, None] = {}  # their codes, in order
        self.checked = True  # whether a person went over every page

    def add(self, page: Page) -> None:
        self.pages += 1
        checked = isinstance(page, SavedPage) and page.checked
        self.checked &= checked
        self.warnings |= dict.fromkeys(warning.code for warning in page.warnings if not checked)
        # Measured in line heights, which neither the resolution nor the size of the type changes.
        sizes = [(line.box[2] - line.box[0], line.box[3] - line.box[1]) for line in page.lines]
        amount = sum(max(size) / max(1, min(size)) for size in sizes)
        if not page.lines and page.script != NO_TEXT:  # saved with --detail page, so each page counts alike
            amount = 1
        for script, share in page.shares.items():
            self._amounts[script] += amount * share
        self._weights[page.script] += amount
        if page.confidence is not None and not checked:
            self._doubts[page.script] += amount * (1 - page.confidence)

    def verdict(self) -> tuple[str, float]:
        """The script of most of the text, and the mean confidence of the pages that have it as theirs."""
        scripts = [script for script, weight in self._weights.items() if weight]
        if not scripts:
            return NO_TEXT, 1.0
        if len(scripts) > 1:
            scripts = [script for script in dict.fromkeys([*scripts, *self._amounts]) if script != COMMON]
        script = max(scripts, key=lambda script: self._amounts[script])
        weight = self._weights[script]
        return script, 1 - self._doubts[script] / weight if weight else 0.0
