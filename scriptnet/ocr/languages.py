"""Which Tesseract language reads which script."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Set

from scriptnet.errors import MissingDependencyError, UsageError
from scriptnet.ocr.tesseract import install_hint
from scriptnet.results import Page
from scriptnet.scripts import COMMON, SCRIPTS, is_code, resolve

# Fewer sure words of a script than this may be mistakes, which must not stop a long run.
_PRESENT = 3
_SURE = 0.9


def parse_overrides(settings: Iterable[str]) -> dict[str, str]:
    """Turn settings such as "Deva=mar" or "arabic=ara+fas" into a map from script codes to languages."""
    overrides = {}
    for setting in settings:
        for part in setting.split(","):
            match = re.fullmatch(r"([^=]+)=(\w[\w/.-]*(?:\+\w[\w/.-]*)*)", part.strip())
            if match is None:
                raise UsageError(f"{part!r} is not a script and a Tesseract language, such as Deva=mar")
            try:
                overrides[resolve(match[1])] = match[2]
            except UsageError:
                if not is_code(match[1]):
                    raise
                overrides[match[1]] = match[2]
    return overrides


class Languages:
    """The table's languages and the user's, checked against those that are installed."""

    def __init__(self, installed: Set[str], overrides: dict[str, str] | None = None) -> None:
        self._installed = installed
        overrides = overrides or {}
        if missing := self._missing(overrides.values()):
            raise MissingDependencyError(install_hint(missing))
        self._table = {code: s.ocr_language for code, s in SCRIPTS.items() if s.ocr_language} | overrides
        # The English model reads 0-9 best: others drop digits or give their own script's.
        self._table.setdefault(COMMON, self._table["Latn"])

    def for_page(self, page: Page, warn: Callable[[str], object]) -> dict[str, str | None]:
        """The language for each script on a page, commonest first; None where none is known.

        A stray word's script is left out if it has no language: such words go with their neighbours.
        """
        sure = Counter(w.script for w in page.words if w.confidence is None or w.confidence >= _SURE)
        chosen: dict[str, str | None] = {}
        needed = set()
        for script, count in Counter(word.script for word in page.words).most_common():
            language = self._table.get(script)
            missing = self._missing([language] if language else [])
            present = script == page.script or (script != COMMON and sure[script] >= _PRESENT)
            words = f"{count} {script} word{'s' * (count > 1)}"
            if language and not missing:
                chosen[script] = language
            elif missing and present:
                needed |= missing
            elif missing and script != COMMON:
                warn(f"{words} read with another script's language. {install_hint(missing)}")
            elif present:
                chosen[script] = None
                warn(f"no Tesseract language is set for {words}; set one with {script}=LANGUAGE")
        if needed:
            raise MissingDependencyError(install_hint(needed))
        return chosen

    def _missing(self, languages: Iterable[str]) -> set[str]:
        return {name for language in languages for name in language.split("+")} - set(self._installed)
