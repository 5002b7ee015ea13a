"""From a grey page to its labels: propose, turn upright, judge, search what is left, apply context, vote."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from scriptnet import methods
from scriptnet.arrays import Grey
from scriptnet.assembly import page_of
from scriptnet.errors import InputError
from scriptnet.labelling.ballot import Ballot
from scriptnet.labelling.finding.excerpt import read_excerpt
from scriptnet.labelling.finding.found import Found, Reading
from scriptnet.labelling.finding.judging import Judge
from scriptnet.labelling.finding.searching import searched
from scriptnet.labelling.finding.single import read_single, verdicts_on
from scriptnet.labelling.voting import Vote
from scriptnet.methods.protocol import Classifier, Unit
from scriptnet.reading.scan import Scan
from scriptnet.regions import load as load_map
from scriptnet.regions.network import MapNetwork
from scriptnet.results import Label, Level, Page
from scriptnet.segmentation import Layout, segment


def cut(scan: Scan, level: Level, rotation: int | None, text_map: MapNetwork | None) -> Layout:
    """The lines and words that geometry alone finds: the same crops for every method."""
    return segment(scan.grey, level, rotation)


class Pipeline:
    def __init__(
        self, classifier: Classifier, context: bool = True, text_map: MapNetwork | None = None
    ) -> None:
        """Without a `text_map`, a page is one region."""
        self.classifier, self.text_map = classifier, text_map
        self._judge, self._ballot = Judge(classifier, context), Ballot(classifier, context)

    @classmethod
    def load(
        cls,
        method: str = "cnn",
        model: str | Path | None = None,
        scripts: str | Iterable[str] | None = None,
        *,
        context: bool = True,
        regions: str = "learned",
        threads: int = 1,
    ) -> "Pipeline":
        return cls(methods.load(method, model, scripts, threads), context, load_map(regions, model, threads))

    def label(self, scan: Scan, level: Level = "page", detail: Level = "word") -> Page:
        reading = self._read(scan, level, detail)
        return page_of(scan, reading, self._ballot.on_page(reading.found, trusted=level != "page"), detail)

    def _read(self, scan: Scan, level: Level, detail: Level) -> Reading:
        judge = self._judge
        try:
            if level != "page":
                return read_single(judge, scan.grey, level, detail)
            if detail == "page" and (reading := read_excerpt(judge, scan.grey)):
                return reading
            glance, sureness = judge.upright(
                lambda turn: judge.glance(segment(scan.grey, level, turn, judge.methods, scan.colour), detail)
            )
            reading = Reading(judge.conclude(glance), glance.layout.rotation, glance.layout.skew, sureness)
            return (
                searched(judge, scan.grey, glance.layout, reading)
                if judge.tracer and glance.whole
                else reading
            )
        except InputError as error:
            raise InputError(
                f"{scan.source}, page {scan.number}: {error}", error.code, scan.number
            ) from error

    def words(self, scan: Scan, level: Level) -> tuple[Found, list[Vote]]:
        """Every word with its crop, and its vote."""
        found = self._read(scan, level, "word").found
        return found, self._ballot.on_page(found, trusted=level != "page")

    def label_crops(
        self, crops: Sequence[Grey], unit: Unit = "word", images: Sequence[Grey] = ()
    ) -> list[Label]:
        """Each crop by its own pixels. `images` are those that the crops were cleaned from."""
        votes = self._ballot.alone(verdicts_on(self._judge, crops, unit, images)) if crops else []
        return [vote.label() for vote in votes]

    def label_layout(
        self, lay_out: Callable[[int | None], Layout]
    ) -> tuple[Layout, list[Vote], float | None]:
        """For words that someone else found: the upright layout, one vote for each of its words in order,
        and how sure the turn is. `lay_out` makes the layout for a rotation, or guesses one from None.
        """
        glance, sureness = self._judge.upright(lambda turn: self._judge.as_given(lay_out(turn)))
        return glance.layout, self._ballot.on_page(glance.found, trusted=True), sureness
