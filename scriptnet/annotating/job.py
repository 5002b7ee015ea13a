"""One run of `scriptnet annotate`, on the same workers as `identify`."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from scriptnet.annotating import files
from scriptnet.annotating.annotate import Annotated, annotate
from scriptnet.annotating.images import ImageSearch
from scriptnet.annotating.layouts import NOT_A_LAYOUT, read_bytes
from scriptnet.batch.inputs import Input
from scriptnet.batch.progress import Progress
from scriptnet.batch.run import Step, perform
from scriptnet.batch.runners.pool import Pool
from scriptnet.batch.work import Answer, Labeller, Outcome, Settings, Task
from scriptnet.errors import InputError, UsageError
from scriptnet.reading import Selection
from scriptnet.reading.document import explained
from scriptnet.results import Failure, Page


@dataclass(frozen=True, kw_only=True)
class AnnotateSettings(Settings):
    images: tuple[Path, ...] = ()
    pages: Selection | None = None
    keep_scripts: bool = False


@dataclass(frozen=True, kw_only=True)
class _Done(Answer):
    annotated: Annotated


class _Annotator(Labeller):
    """Its task is a whole layout file. Only the main process writes, so a stopped worker leaves nothing."""

    settings: AnnotateSettings

    def __call__(self, task: Task) -> Outcome:
        settings, source = self.settings, task.input.source
        try:
            with explained(source):
                data = read_bytes(Path(source))
        except InputError as error:
            return task.failure(error.code, str(error))
        images = ImageSearch(settings.images, settings.pages, settings.max_pixels)
        try:
            done = annotate(
                data, Path(source), self.load(), images, settings.keep_scripts, self.restart_clock
            )
        except InputError as error:
            return task.failure(error.code, f"{source} {error}")
        except MemoryError:
            return task.failure("too-large", f"{source} is too large for the memory available")
        except Exception as error:  # a fault of ours in one file must not end the run
            return task.failure("internal", f"{source} met a fault in scriptnet ({error!r})")
        return _Done(Page(source=source, script=done.pages[0].script, width=0, height=0), annotated=done)


@dataclass
class _Layouts:
    """Tells the progress bar how many there are."""

    paths: list[str]
    skipped: int = 0

    def count(self) -> int:
        return len(self.paths)


def run(
    paths: Sequence[str],
    settings: AnnotateSettings,
    output: str | None,
    jobs: int,
    timeout: float,
    quiet: bool,
) -> int:
    """The exit status."""
    if len(settings.images) > 1 and any(image.is_dir() for image in settings.images):
        raise UsageError("--image takes one folder, or a file for each page")
    routes = files.routes(paths, output)
    annotator = _Annotator(settings)
    annotator.load()
    layouts = _Layouts([route.source for route in routes])
    steps = (Step(n, Task(Input(path, Path(path).absolute(), False))) for n, path in enumerate(layouts.paths))
    with closing(Pool(annotator, jobs, timeout)) as pool, closing(Progress(layouts, quiet)) as progress:
        for step, outcome in perform(pool, steps):
            route = routes[step.document]
            if isinstance(outcome, _Done):
                _deliver(route, outcome.annotated, progress)
            elif isinstance(outcome, Failure) and (route.named or outcome.code != NOT_A_LAYOUT):
                progress.fail(outcome)
            else:
                layouts.skipped += 1
            # The bar adds the skipped files itself.
            progress.reach(step.document - layouts.skipped, None)
        if layouts.skipped == len(routes):
            raise InputError(f"no PAGE, ALTO or hOCR file is in {', '.join(paths)}", "not-found")
        progress.summarise()
    return int(progress.failures > 0)


def _deliver(route: files.Route, annotated: Annotated, progress: Progress) -> None:
    try:
        with progress.aside():
            files.write(route, annotated.data)
    except (OSError, UsageError) as error:
        if route.target is None:
            raise
        cause = error.strerror if isinstance(error, OSError) else error
        message = f"{route.source} cannot be written to {route.target}: {cause}"
        progress.fail(Failure(source=route.source, code="unwritable", message=message))
        return
    for page in annotated.pages:
        progress.add(page.script)
    for warning in annotated.warnings:
        progress.warn(f"{route.source} {warning}")
