"""Adds up results a page at a time. All that it keeps of them is a few numbers for each document."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from scriptnet.results import Failure
from scriptnet.saved.records import SavedPage
from scriptnet.saved.search import contains
from scriptnet.scripts import COMMON, UNKNOWN, describe

SCHEMA = 1


@dataclass(slots=True)
class DocumentCounts:
    pages: int = 0
    words: int = 0
    handwritten: int = 0
    turned: int = 0
    doubtful: int = 0
    warned: int = 0
    failures: int = 0
    error: str = ""  # the first failure's message
    scripts: dict[str, int] = field(default_factory=dict)  # pages by own script; 0 if it is only found


class Summary:
    """Scripts are counted under `other` where that names them, and folded into `Zzzz` on the way out."""

    def __init__(self, results: Iterable[SavedPage | Failure], min_confidence: float) -> None:
        self.documents: dict[str, DocumentCounts] = {}
        self._min_confidence = min_confidence
        self._pages: Counter[tuple[str, str | None]] = Counter()  # by script and other
        self._words: Counter[tuple[str, str | None]] = Counter()
        self._found: Counter[frozenset[str]] = Counter()  # pages by the scripts found on them
        self._page_styles: Counter[str | None] = Counter()
        self._word_styles: Counter[str | None] = Counter()
        self._turns: Counter[int] = Counter()
        self._warnings: Counter[str] = Counter()
        self._errors: Counter[str] = Counter()
        self._languages: Counter[str] = Counter()
        self._doubtful_words = self._checked = 0
        for result in results:
            document = self.documents.setdefault(result.source, DocumentCounts())
            if isinstance(result, Failure):
                document.failures += 1
                document.error = document.error or result.message
                self._errors[result.code] += 1
            else:
                self._add_labels(result, document)
                self._add_condition(result, document)

    def _add_labels(self, page: SavedPage, document: DocumentCounts) -> None:
        words, own = page.words, page.other or page.script
        labels = Counter((word.script, word.other) for word in words)
        self._pages[page.script, page.other] += 1
        self._page_styles[page.style] += 1
        self._word_styles.update(word.style for word in words)
        # Results that were saved without words have only lines, or only shares.
        if not words:
            labels.update({(line.script, line.other): 0 for line in page.lines})
            labels.update({(script, None): 0 for script in page.shares if script != UNKNOWN})
        self._words.update(labels)
        candidates = {other or script for script, other in labels}
        found = frozenset({own, *(code for code in candidates - {own} if _is_found(page, code))})
        self._found[found] += 1
        self._languages.update(_languages(page, found))
        document.pages += 1
        document.words += len(words)
        for code in found:
            document.scripts[code] = document.scripts.get(code, 0) + (code == own)

    def _add_condition(self, page: SavedPage, document: DocumentCounts) -> None:
        document.handwritten += page.style == "hand"
        document.turned += page.rotation != 0
        document.warned += bool(page.warnings)
        self._turns[page.rotation] += 1
        self._warnings.update({warning.code for warning in page.warnings})
        self._checked += page.checked
        if not page.checked:
            document.doubtful += self._is_doubtful(page.confidence)
            self._doubtful_words += sum(self._is_doubtful(word.confidence) for word in page.words)

    def _is_doubtful(self, confidence: float | None) -> bool:
        return confidence is not None and confidence < self._min_confidence

    def to_dict(self) -> dict[str, Any]:
        documents = self.documents.values()
        together: Counter[tuple[str, ...]] = Counter()
        for found, pages in self._found.items():
            if len(codes := found - {COMMON}) > 1:
                together[tuple(sorted(codes))] += pages
        return {
            "schema": SCHEMA,
            "documents": sum(document.pages > 0 for document in documents),
            "pages": self._pages.total(),
            "words": self._words.total(),
            "failures": self._errors.total(),
            "scripts": self._scripts(),
            "together": [{"scripts": list(codes), "pages": pages} for codes, pages in _ranked(together)],
            "styles": {
                style: {"pages": self._page_styles[style], "words": self._word_styles[style]}
                for style in ("print", "hand")
            },
            "turned": sum(document.turned for document in documents),
            "doubtful": sum(document.doubtful for document in documents),
            "warned": sum(document.warned for document in documents),
            "checked": self._checked,
            "doubtful_words": self._doubtful_words,
            "min_confidence": self._min_confidence,
            "rotations": {str(turn): pages for turn, pages in sorted(self._turns.items()) if turn},
            "warnings": dict(_ranked(self._warnings)),
            "errors": dict(_ranked(self._errors)),
            "languages": dict(_ranked(self._languages)),
        }

    def _scripts(self) -> dict[str, Any]:
        labels = self._pages.keys() | self._words.keys()
        members: dict[str, set[tuple[str, str | None]]] = {}
        for label in labels:
            members.setdefault(label[0], set()).add(label)
        scripts = _commonest_first({code: self._counts(group) for code, group in members.items()})
        if named := {
            other: self._counts({(script, other)}) for script, other in labels if other and script == UNKNOWN
        }:
            scripts[UNKNOWN]["other"] = _commonest_first(named)
        return scripts

    def _counts(self, labels: set[tuple[str, str | None]]) -> dict[str, Any]:
        codes = {other or script for script, other in labels}
        return {
            "documents": sum(any(map(each.scripts.get, codes)) for each in self.documents.values()),
            "pages": sum(self._pages[label] for label in labels),
            "words": sum(self._words[label] for label in labels),
            "found_on": sum(pages for found, pages in self._found.items() if found & codes),
        }


def _is_found(page: SavedPage, code: str) -> bool:
    """Words that `other` names count for that script, and not again as an unnamed one."""
    if code == UNKNOWN and any(label.other for label in (page, *page.words)):
        return False
    return contains(page, code)


def _languages(page: SavedPage, found: frozenset[str]) -> set[str]:
    def language(code: str) -> str | None:
        return describe("Latn" if code == COMMON else code).ocr_language

    vertical = {line.other or line.script for line in page.lines if line.vertical} & found - {COMMON}
    names = {name for code in found if (name := language(code))}
    return names | {f"{name}_vert" for code in vertical if (name := language(code))}


def _ranked(counts: Counter[Any]) -> list[tuple[Any, int]]:
    """Ties go by name, so that the same results give the same summary."""
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _commonest_first(scripts: dict[str, Any]) -> dict[str, Any]:
    return dict(sorted(scripts.items(), key=lambda item: (-item[1]["pages"], -item[1]["words"], item[0])))
