"""One run of `scriptnet ocr`, on the same workers and outputs as `identify`."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, fields, replace
from itertools import islice, tee

from scriptnet import writers
from scriptnet.batch import output
from scriptnet.batch.progress import Progress, counted
from scriptnet.batch.run import Step, perform
from scriptnet.batch.runners.pool import Pool
from scriptnet.batch.work import Answer, Labeller, Settings
from scriptnet.batch.worklist import SavedPages, Worklist
from scriptnet.errors import InputError, MissingDependencyError, UsageError
from scriptnet.ocr.languages import Languages
from scriptnet.ocr.routing import transcribe
from scriptnet.reading import Scan
from scriptnet.results import Failure, Label, Line, Page, Word
from scriptnet.saved import SavedPage
from scriptnet.scripts import NO_TEXT
from scriptnet.writers.format import Format
from scriptnet.writers.transcript import ReadPage

_MISSING_LANGUAGE = "missing-language"


@dataclass(frozen=True, kw_only=True)
class OcrSettings(Settings):
    languages: Languages


@dataclass(frozen=True)
class _Transcribed(Answer):
    warnings: tuple[str, ...] = ()


class _Transcriber(Labeller):
    settings: OcrSettings

    def finish(self, page: Page, scan: Scan) -> Answer:
        checked = isinstance(page, SavedPage) and page.checked
        page = _readable(page) if isinstance(page, SavedPage) else page
        warnings: list[str] = []
        try:
            chosen = self.settings.languages.for_page(page, warnings.append)
        except MissingDependencyError as error:
            raise InputError(str(error), _MISSING_LANGUAGE) from error
        return _Transcribed(transcribe(page, scan.grey, chosen, checked=checked), warnings=tuple(warnings))


def _readable(saved: SavedPage) -> Page:
    """The page without what was marked as no text. A line that was saved without words is read whole."""
    if not saved.lines and saved.script != NO_TEXT:
        raise InputError("its results have no lines; save them without --detail page", "no-lines")

    def words(line: Line) -> tuple[Word, ...]:
        whole = Word(box=line.box, **{field.name: getattr(line, field.name) for field in fields(Label)})
        return tuple(word for word in line.words or (whole,) if word.script != NO_TEXT)

    page = Page(**{field.name: getattr(saved, field.name) for field in fields(Page)})
    return replace(page, lines=tuple(replace(line, words=own) for line in page.lines if (own := words(line))))


def _text(page: Page, place: int, _picture: bytes | None) -> str:
    assert isinstance(page, ReadPage)
    # A form feed parts pages, as in Tesseract's and pdftotext's output.
    return ("\f" if place else "") + page.text


def run(
    worklist: Worklist,
    settings: OcrSettings,
    *,
    form: str,
    destination: str | None,
    resume: bool,
    jobs: int,
    timeout: float,
    quiet: bool,
) -> int:
    """The exit status. A page that lacks a language fails alone, so the others are still read."""
    transcriber = _Transcriber(settings)
    transcriber.prepare()
    if isinstance(worklist, SavedPages):
        worklist.check()  # a bad record is met now, and not after hours of reading
    layout = Format(suffix=".txt", page=_text) if form == "text" else writers.load(form)
    options = transcriber.options() | {"--lang": settings.languages.settings}
    this_run = output.Run("ocr", options, worklist.absent(), worklist.sources)
    sink = output.choose(layout, destination, resume, worklist.inputs, this_run)
    worklist.ignore = sink.holds
    status = int(sink.kept_failures > 0)
    with (
        closing(Pool(transcriber, jobs, timeout)) as pool,
        closing(Progress(worklist, quiet)) as progress,
        closing(sink),
    ):
        steps = worklist.steps(pool, sink.has)
        if layout.one_page_a_file and not isinstance(sink, output.FolderOutput):
            steps = _one_page(steps)
        sink.begin()
        for step, outcome in perform(pool, steps):
            progress.reach(step.document, step.page)
            if isinstance(outcome, Failure):
                progress.fail(outcome)
                status = max(status, 2 if outcome.code == _MISSING_LANGUAGE else 1)
            elif isinstance(outcome, _Transcribed):
                progress.add(outcome.page.script)
                for warning in outcome.warnings:
                    progress.warn(f"{outcome.page.source} page {outcome.page.page}: {warning}")
            with progress.aside():
                sink.write(outcome)
        sink.finish()
        progress.summarise([f"kept {counted(sink.kept_pages, 'page')} from before"] if resume else [])
    return status


def _one_page(steps: Iterator[Step]) -> Iterator[Step]:
    own, ahead = tee(steps)
    if list(islice((step for step in ahead if not isinstance(step.work, Failure)), 1, 2)):
        raise UsageError("PAGE holds one page a file; give a folder as --output (DIR/)")
    return own
