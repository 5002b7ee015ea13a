"""The work on one page, the same in a local worker and on Ray."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from scriptnet.batch.inputs import Input
from scriptnet.errors import InputError
from scriptnet.reading import DEFAULT_MAX_PIXELS, Document, Scan
from scriptnet.results import Failure, Level, Page

if TYPE_CHECKING:
    from scriptnet.pipeline import Pipeline


@dataclass(frozen=True, kw_only=True)
class Settings:
    method: str = "cnn"
    model: Path | None = None
    scripts: str | None = None
    context: bool = True
    regions: str = "learned"
    level: Level = "page"
    detail: Level = "word"
    max_pixels: int = DEFAULT_MAX_PIXELS
    thumbnail: bool = False
    overlay: bool = False
    saved: bool = False  # the pages come from saved results, so no model is loaded


@dataclass(frozen=True)
class Task:
    """Label one page of a document, or with no `page` count its pages."""

    input: Input
    page: int | None = None
    alone: bool = True  # the document has no other page, so a failure is the file's
    saved: Page | None = None  # its labels, where saved results have them

    @property
    def place(self) -> str:
        return self.input.source if self.alone else f"{self.input.source} page {self.page}"

    def failure(self, code: str, message: str) -> Failure:
        page = None if self.alone else self.page
        return Failure(source=self.input.source, page=page, code=code, message=message)

    def timed_out(self, seconds: float) -> Failure:
        return self.failure("timeout", f"{self.place} was stopped after {seconds:g} s (--timeout)")


@dataclass(frozen=True)
class Answer:
    page: Page
    thumbnail: bytes | None = None
    overlay: bytes | None = None  # a PNG


Outcome = Answer | Failure | int


class Labeller:
    """Holds the model and the document last used. A pickled copy has only the settings."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.labels: tuple[str, ...] = ()
        self._pipeline: Pipeline | None = None
        self._open: tuple[Input, Document] | None = None
        self.restart_clock: Callable[[], object] = lambda: None  # for a task of several pages

    def __reduce__(self) -> tuple[type, tuple[Settings]]:
        return type(self), (self.settings,)

    def prepare(self) -> None:
        """Load the model, if the run needs one. Wrong settings raise UsageError."""
        if not self.settings.saved:
            self.load()

    def load(self) -> "Pipeline":
        """The model, loaded once and on one thread."""
        if self._pipeline is None:
            import cv2

            from scriptnet.pipeline import Pipeline

            cv2.setNumThreads(0)
            settings = self.settings
            self._pipeline = Pipeline.load(
                settings.method,
                settings.model,
                settings.scripts,
                context=settings.context,
                regions=settings.regions,
            )
            self.labels = self._pipeline.classifier.labels
        return self._pipeline

    def options(self) -> dict[str, str]:
        """The options that decide the answers, in a form that two runs can compare."""
        settings = self.settings
        if settings.saved:
            return {}
        return {
            "--method": settings.method,
            "--model": _model_checksum(settings.model) if settings.model else "",
            "--scripts": ",".join(sorted(self.labels)) if settings.scripts else "",
            "--no-context": str(not settings.context),
            "--regions": settings.regions,
            "--as": settings.level,
        }

    def __call__(self, task: Task) -> Outcome:
        try:
            document = self._document(task.input)
            if task.page is None:
                return document.count
            if task.page > document.count:
                raise InputError(f"{task.input.source} has no page {task.page}", "no-such-page")
            scan = document.page(task.page)
        except InputError as error:
            return task.failure(error.code, str(error))
        try:
            if task.saved is None:
                return self._answer(scan)
            return self.finish(task.saved, _as_saved(scan, task.saved, document.place(task.page)))
        except InputError as error:
            named = str(error).startswith(task.input.source)
            return task.failure(error.code, str(error) if named else f"{task.place}: {error}")
        except Exception as error:  # a fault of ours on one page must not end a night's run
            detail = f"{type(error).__name__}: {' '.join(str(error).split())}"
            if isinstance(error, MemoryError) or "alloc" in detail:  # OpenCV and onnxruntime raise their own
                return task.failure("too-large", f"{task.place} is too large for the memory available")
            return task.failure("internal", f"{task.place} met a fault in scriptnet ({detail})")

    def close(self) -> None:
        if self._open:
            self._open[1].close()
            self._open = None

    def _document(self, wanted: Input) -> Document:
        if self._open and self._open[0] != wanted:
            self.close()
        if self._open is None:
            self._open = wanted, Document(wanted.path, wanted.source, self.settings.max_pixels)
        return self._open[1]

    def _answer(self, scan: Scan) -> Answer:
        return self.finish(self.load().label(scan, self.settings.level, self.settings.detail), scan)

    def finish(self, page: Page, scan: Scan) -> Answer:
        """Add what needs both the labels and the pixels."""
        answer = Answer(page)
        if self.settings.thumbnail:
            from scriptnet.writers.pictures import embedded

            answer = replace(answer, thumbnail=embedded(page, scan))
        if self.settings.overlay:
            from scriptnet.writers.overlay import png

            answer = replace(answer, overlay=png(page, scan))
        return answer


def _as_saved(scan: Scan, page: Page, place: str) -> Scan:
    """The scan, in the pixels that the saved boxes speak of."""
    now, then = (scan.width, scan.height), (page.width, page.height)
    if now == then:
        return scan
    # Another release may have rendered a PDF's page at another resolution. Each rounds its size up.
    if scan.dpi and page.dpi:
        ratio = page.dpi / scan.dpi
        if all(abs(new * ratio - old) <= 2 * max(1, ratio) for new, old in zip(now, then, strict=True)):
            return replace(scan, width=page.width, height=page.height, dpi=page.dpi)
    sizes = "{} x {} pixels, but its results are for {} x {}".format(*now, *then)
    raise InputError(f"{place} is {sizes}", "resized")


def _model_checksum(folder: Path) -> str:
    """A model is known by its content: its folder may be moved, or trained again."""
    checksum = 0
    for pattern in ("model.json", "*.onnx", "baselines/*.json"):
        for path in sorted(folder.glob(pattern)):
            checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{checksum:08x}"
