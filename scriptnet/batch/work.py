"""The work on one page, the same in a local worker and on Ray."""

import io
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


@dataclass(frozen=True)
class Task:
    """Label one page of a document, or with no `page` count its pages."""

    input: Input
    page: int | None = None
    alone: bool = True  # the document has no other page, so a failure is the file's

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

    def __reduce__(self) -> tuple[type, tuple[Settings]]:
        return type(self), (self.settings,)

    def load(self) -> "Pipeline":
        """Load the model once, on one thread. Wrong settings raise UsageError."""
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

    def __call__(self, task: Task) -> Outcome:
        try:
            document = self._document(task.input)
            if task.page is None:
                return document.count
            scan = document.page(task.page)
        except InputError as error:
            return task.failure(error.code, str(error))
        try:
            return self._answer(scan)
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
        answer = Answer(self.load().label(scan, self.settings.level, self.settings.detail))
        if self.settings.thumbnail:
            from scriptnet.writers.pictures import thumbnail

            answer = replace(answer, thumbnail=thumbnail(scan.grey))
        if self.settings.overlay:
            from scriptnet.writers.overlay import draw

            png = io.BytesIO()
            draw(answer.page, scan.grey).save(png, "PNG", compress_level=1)
            answer = replace(answer, overlay=png.getvalue())
        return answer
