"""One run of `scriptnet ocr`, on the same workers and outputs as `identify`."""

import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass

from scriptnet import writers
from scriptnet.batch import output
from scriptnet.batch.inputs import STDIN, Finder
from scriptnet.batch.progress import Progress, counted
from scriptnet.batch.run import perform, plan
from scriptnet.batch.runners.pool import Pool
from scriptnet.batch.work import Answer, Labeller, Settings
from scriptnet.errors import InputError, MissingDependencyError, UsageError
from scriptnet.ocr.languages import Languages
from scriptnet.ocr.routing import transcribe
from scriptnet.ocr.transcript import ReadPage
from scriptnet.reading import Scan, Selection
from scriptnet.results import Failure, Page
from scriptnet.writers.format import Format, printable

_MISSING_LANGUAGE = "missing-language"


@dataclass(frozen=True, kw_only=True)
class OcrSettings(Settings):
    languages: Languages


@dataclass(frozen=True)
class _Transcribed(Answer):
    warnings: tuple[str, ...] = ()


class _Transcriber(Labeller):
    settings: OcrSettings

    def _answer(self, scan: Scan) -> Answer:
        page = super()._answer(scan).page
        warnings: list[str] = []
        try:
            chosen = self.settings.languages.for_page(page, warnings.append)
        except MissingDependencyError as error:
            raise InputError(str(error), _MISSING_LANGUAGE) from error
        return _Transcribed(transcribe(page, scan.grey, chosen), warnings=tuple(warnings))


def _text(page: Page, place: int, _picture: bytes | None) -> str:
    assert isinstance(page, ReadPage)
    # A form feed parts pages, as in Tesseract's and pdftotext's output.
    return ("\f" if place else "") + page.text


def run(
    paths: Sequence[str],
    settings: OcrSettings,
    *,
    form: str,
    destination: str | None,
    resume: bool,
    pages: str | None,
    jobs: int,
    timeout: float,
    quiet: bool,
) -> int:
    """The exit status. A page that lacks a language fails alone, so the others are still read."""
    if STDIN in paths and sys.stdin.isatty():
        raise UsageError("standard input is a terminal; pipe an image or PDF into it")
    selection = Selection.parse(pages)
    transcriber = _Transcriber(settings)
    transcriber.load()
    layout = Format(suffix=".txt", page=_text) if form == "text" else writers.load("jsonl")
    sink = output.choose(layout, destination, resume, paths)
    status = int(sink.kept_failures > 0)
    with (
        closing(Pool(transcriber, jobs, timeout)) as pool,
        Finder(paths, sink.holds, timeout or None) as finder,
        closing(Progress(finder, quiet)) as progress,
        closing(sink),
    ):
        sink.begin()
        for step, outcome in perform(pool, plan(pool, finder, selection, sink.has)):
            progress.reach(step.document, step.work.page)
            if isinstance(outcome, Failure):
                progress.fail(outcome)
                status = max(status, 2 if outcome.code == _MISSING_LANGUAGE else 1)
            elif isinstance(outcome, _Transcribed):
                page = outcome.page
                progress.add(page.script)
                for warning in outcome.warnings:
                    with progress.aside(always=True):
                        message = printable(f"{page.source} page {page.page}: {warning}")
                        print(f"scriptnet: {message}", file=sys.stderr)
            with progress.aside():
                sink.write(outcome)
        progress.summarise([f"kept {counted(sink.kept_pages, 'page')} from before"] if resume else [])
    return status
