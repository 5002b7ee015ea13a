"""Which Tesseract language reads which script."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Set

from scriptnet.errors import MissingDependencyError, UsageError
from scriptnet.languages import tesseract_name
from scriptnet.ocr.tesseract import install_hint
from scriptnet.results import Label, Page
from scriptnet.scripts import COMMON, SCRIPTS, UNKNOWN, describe, is_code, resolve
from scriptnet.tesseract_names import vertical_model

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


def script_of(label: Label, known: Container[str]) -> str:
    """The script that `other` names, where the user has set a language for it."""
    return label.other if label.other and label.other in known else label.script


class Languages:
    """The table's languages and the user's, checked against those that are installed."""

    def __init__(self, installed: Set[str], overrides: dict[str, str] | None = None) -> None:
        self._installed = installed
        self._overrides = overrides = {
            script: "+".join(map(self._model, language.split("+")))
            for script, language in (overrides or {}).items()
        }
        if missing := self._missing(overrides.values()):
            raise MissingDependencyError(install_hint(missing))
        self.settings = ",".join(f"{script}={language}" for script, language in sorted(overrides.items()))
        self._table = {code: s.ocr_language for code, s in SCRIPTS.items() if s.ocr_language} | overrides
        # The English model reads 0-9 best: others drop digits or give their own script's.
        self._table.setdefault(COMMON, self._table["Latn"])

    def for_page(self, page: Page, warn: Callable[[str], object]) -> dict[str, str | None]:
        """The language for each script on a page, commonest first; None where none is known.

        A stray word's script is left out if it has no language: such words go with their neighbours.
        """
        scripts = [(script_of(word, self._overrides), word.confidence) for word in page.words]
        sure = Counter(script for script, confidence in scripts if confidence is None or confidence >= _SURE)
        chosen: dict[str, str | None] = {}
        needed = set()
        downwards = {
            script_of(w, self._overrides) for line in page.lines if line.vertical for w in line.words
        }
        for script, count in Counter(script for script, _ in scripts).most_common():
            language = self._table.get(script)
            models = language.split("+") if language else []
            missing = self._missing([*models, *(map(vertical_model, models) if script in downwards else ())])
            present = script == script_of(page, self._overrides) or (
                script != COMMON and sure[script] >= _PRESENT
            )
            words = f"{count} {script} word{'s' * (count > 1)}"
            if language and not missing:
                chosen[script] = language
            elif missing and present:
                needed |= missing
            elif missing and script != COMMON:
                warn(f"{words} read with another script's language. {install_hint(missing)}")
            elif present:
                chosen[script] = None
                warn(f"no Tesseract language is set for {words}; {self._advice(page, script)}")
        if needed:
            raise MissingDependencyError(install_hint(needed))
        return chosen

    def _advice(self, page: Page, script: str) -> str:
        unread = (word for word in page.words if script_of(word, self._overrides) == script == UNKNOWN)
        named = Counter(word.other for word in unread if word.other)
        if not named:
            return f"set one with {script}=LANGUAGE"
        [(other, _)] = named.most_common(1)
        seen = f"they look like {describe(other).name}"
        if other not in self._table:
            return f"{seen}, so set one with {other}=LANGUAGE"
        return f"{seen}, which is read with --scripts all or with {other}={self._table[other]}"

    def _model(self, name: str) -> str:
        """`mr` is `mar`. Debian installs `script/Devanagari` as `Devanagari`, and others the reverse."""
        spellings = name, name.removeprefix("script/"), f"script/{name}"
        return next((own for own in spellings if own in self._installed), tesseract_name(name))

    def _missing(self, languages: Iterable[str]) -> set[str]:
        return {name for language in languages for name in language.split("+")} - set(self._installed)
