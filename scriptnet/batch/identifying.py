"""One run of `scriptnet identify`, from its options to its summary."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from scriptnet import writers
from scriptnet.batch import output, search
from scriptnet.batch.folders import PageFolder
from scriptnet.batch.inputs import STDIN, Finder
from scriptnet.batch.progress import Progress, counted
from scriptnet.batch.run import Runner, Step, perform, plan
from scriptnet.batch.work import Answer, Labeller, Settings, Task
from scriptnet.errors import UsageError
from scriptnet.reading import Selection
from scriptnet.results import Failure, Page
from scriptnet.scripts import FURTHER, NO_TEXT, UNKNOWN, resolve_all


class Job:
    """Making one checks every option and loads the model; no output changes before `run`."""

    def __init__(
        self,
        paths: Sequence[str],
        settings: Settings,
        form: str,
        destination: str | None,
        overlay: Path | None,
        resume: bool,
        pages: str | None,
        contains: str | None,
    ) -> None:
        if STDIN in paths and sys.stdin.isatty():
            raise UsageError("- stands for an image or PDF on standard input, but that is a terminal")
        self._paths, self._selection, self._detail = paths, Selection.parse(pages), settings.detail
        self._format = writers.load(form)
        # Text on a terminal shows each failure already.
        self._tell = not (form == "text" and destination is None and sys.stdout.isatty())
        if form == "osd" and overlay is None:  # it shows nothing finer
            settings = replace(settings, detail="page")
        self.labeller = Labeller(
            replace(
                settings,
                detail=settings.detail if contains is None else "word",
                thumbnail=self._format.needs_picture,
                overlay=overlay is not None,
            )
        )
        self.labeller.load()
        self._wanted = () if contains is None else self._findable(contains)
        self._matches = self._warned = 0
        if overlay is not None:
            output.refuse_input("--overlay", overlay, paths)
        self._overlays = None if overlay is None else PageFolder(overlay, ".png")
        self._output = output.choose(self._format, destination, resume, paths)

    def run(self, runner: Runner, timeout: float, quiet: bool) -> bool:
        """Whether every input got its answer."""
        with (
            Finder(self._paths, self._is_output, timeout or None) as finder,
            closing(Progress(finder, quiet)) as progress,
        ):
            try:
                with closing(self._output):
                    steps = self._checked(plan(runner, finder, self._selection, self._output.has))
                    if self._overlays:
                        self._overlays.create()
                    self._output.begin()
                    for step, outcome in perform(runner, steps):
                        progress.reach(step.document, step.work.page)
                        self._take(outcome, progress)
            except KeyboardInterrupt:
                progress.summarise(self._notes())
                raise
            progress.summarise(self._notes())
        return not (progress.failures or self._output.kept_failures)

    def _findable(self, names: str) -> tuple[str, ...]:
        labels = self.labeller.labels
        codes = resolve_all(names, {label: label for label in labels})
        named = FURTHER if UNKNOWN in labels and self.labeller.settings.method == "cnn" else ()  # in `other`
        if absent := [code for code in codes if code not in (*labels, *named, NO_TEXT, UNKNOWN)]:
            raise UsageError(
                f"--contains can never find {', '.join(absent)}: the labels are {', '.join(labels)}"
            )
        return codes

    def _is_output(self, path: str) -> bool:
        return self._output.holds(path) or bool(self._overlays and self._overlays.holds(path))

    def _checked(self, steps: Iterator[Step]) -> Iterator[Step]:
        """Look ahead for a second page, where the output has room for one."""
        if not self._format.one_page_a_file or isinstance(self._output, output.FolderOutput):
            return steps
        seen, pages = [], 0
        for step in steps:
            seen.append(step)
            if (pages := pages + isinstance(step.work, Task)) > 1:
                raise UsageError("this --format holds one page a file; give a folder as --output (DIR/)")
        return iter(seen)

    def _take(self, outcome: Answer | Failure, progress: Progress) -> None:
        if isinstance(outcome, Failure):
            progress.fail(outcome, self._tell)
        else:
            page = outcome.page
            progress.add(page.script)
            self._warned += bool(page.warnings)
            if self._wanted:
                if not any(search.contains(page, script) for script in self._wanted):
                    return
                self._matches += 1
                outcome = replace(outcome, page=self._trimmed(page))
            # The picture goes first, so that a page that resuming finds has its picture too.
            if self._overlays and outcome.overlay:
                self._overlays.write(page.source, page.page, outcome.overlay)
        with progress.aside():
            self._output.write(outcome)

    def _trimmed(self, page: Page) -> Page:
        """Searching needs every word, whatever --detail asks to see."""
        if self._detail == "line":
            return replace(page, lines=tuple(replace(line, words=()) for line in page.lines))
        return replace(page, lines=()) if self._detail == "page" else page

    def _notes(self) -> Iterator[str]:
        if self._warned:
            yield f"{self._warned:,} with warnings"
        if self._wanted:
            yield f"{self._matches:,} with {' or '.join(self._wanted)}"
        pages, failures = self._output.kept_pages, self._output.kept_failures
        if pages or failures:
            failed = f" and {counted(failures, 'failure')}" if failures else ""
            yield f"kept {counted(pages, 'page')}{failed} from before"
