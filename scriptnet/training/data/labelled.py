"""Cuts the user's files into words, and decides what each word may teach."""

import logging
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

from scriptnet.arrays import Grey
from scriptnet.assembly import shown
from scriptnet.errors import InputError, UsageError
from scriptnet.evaluation import datasets
from scriptnet.evaluation.datasets import Entry
from scriptnet.evaluation.matching import match
from scriptnet.labelling.voting import Vote, elect
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.pipeline import Pipeline
from scriptnet.reading.scan import Scan
from scriptnet.results import Level
from scriptnet.scripts import COMMON, NO_TEXT, UNKNOWN
from scriptnet.training.data.words import Words, word_crop

_CLEAR, _LIKELY, _SURE_PAGE = 0.98, 0.7, 0.9
_SHORTEST = 0.5  # in heights; a lone stroke or mark on a page may be of any script
log = logging.getLogger(__name__)


class LabelledWords(Words):
    """The words of any data that `scriptnet evaluate` takes. `files` and `styles` have each one's.

    `level`, `sets` and `renamed` are that command's --as, --set and --map.
    """

    def __init__(
        self,
        data: str | Path,
        *,
        level: Level | None = None,
        sets: str | Collection[str] = (),
        renamed: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__([], [])
        self.files: list[Path] = []
        self.styles: list[str] = []
        entries = datasets.load(Path(data), level, renamed, [sets] if isinstance(sets, str) else sets)
        pipeline = Pipeline.load(scripts="all")
        known = {*pipeline.classifier.labels, *(entry.script for entry in entries)}
        known |= {truth.script for entry in entries for truth in entry.words}
        for entry in entries:
            try:
                words = [word for scan in entry.scans() for word in taught_words(entry, scan, pipeline)]
            except InputError as error:
                log.warning("left out %s", error)
                continue
            self.strips += [prepare(crop) for crop, _ in words]
            self.scripts += [script if script in known else UNKNOWN for _, script in words]
            self.files += [entry.path] * len(words)
            self.styles += [entry.style] * len(words)
        if not self.strips:
            raise UsageError(f"found no words in {data}")


def taught_words(entry: Entry, scan: Scan, pipeline: Pipeline) -> Iterator[tuple[Grey, str]]:
    script = entry.other or entry.script
    if entry.level == "word" and script:
        if (word := word_crop(scan.grey)) is not None:
            yield word, script
        return
    found, votes = pipeline.words(scan, entry.level or "page")
    labels: Sequence[str | None]
    if truths := entry.words or entry.lines:
        boxed = [
            None if at is None else truths[at].other or truths[at].script
            for at in match(shown(found.boxes, scan), [truth.box for truth in truths])
        ]
        pairs = zip(votes, boxed, strict=True)
        labels = boxed if entry.words else [line and _label(vote, line) for vote, line in pairs]
    else:
        page = elect([vote for vote in votes if vote.script != NO_TEXT])
        if not script and ((page.confidence or 0) < _SURE_PAGE or page.script == UNKNOWN):
            return
        # Without labels, a word that the context gave another script may well be in that script.
        labels = [
            _label(vote, script or page.script)
            if script or vote.script in (page.script, "Latn", COMMON)
            else None
            for vote in votes
        ]
    yield from ((crop(), label) for crop, label in zip(found.crops, labels, strict=True) if label)


def _label(vote: Vote, script: str) -> str | None:
    """The script given, but for numerals and English: those are taught as what they are, or not at all."""
    if script == NO_TEXT:
        return script
    if vote.script == NO_TEXT or vote.size < _SHORTEST:
        return None
    if vote.script in ("Latn", COMMON) and vote.script != script:
        if (vote.alone or 0) > _CLEAR:
            return vote.script
        if (vote.alone or 0) > _LIKELY:
            return None
    return script
