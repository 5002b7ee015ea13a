"""The scripts that `--contains` asks for."""

from scriptnet.batch.work import Labeller
from scriptnet.errors import UsageError
from scriptnet.results import Page
from scriptnet.scripts import FURTHER, NO_TEXT, UNKNOWN, resolve_all, resolve_or_new, split_names


class Wanted:
    """With no `names`, every page is wanted."""

    def __init__(self, names: str | None, labeller: Labeller) -> None:
        self._codes: tuple[str, ...] = ()
        if names is None:
            return
        if labeller.settings.saved:  # any model may have made the results
            self._codes = tuple(dict.fromkeys(map(resolve_or_new, split_names(names))))
            return
        labels = labeller.labels
        self._codes = resolve_all(names, {label: label for label in labels})
        named = FURTHER if UNKNOWN in labels and labeller.settings.method == "cnn" else ()  # in `other`
        if absent := [code for code in self._codes if code not in (*labels, *named, NO_TEXT, UNKNOWN)]:
            raise UsageError(
                f"--contains can never find {', '.join(absent)}: the labels are {', '.join(labels)}"
            )

    def found_on(self, page: Page) -> bool:
        if not self._codes:
            return True
        from scriptnet.saved import contains

        return any(contains(page, code) for code in self._codes)

    def notes(self, matches: int) -> list[str]:
        return [f"{matches:,} with {' or '.join(self._codes)}"] if self._codes else []
