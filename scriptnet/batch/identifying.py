"""One run of `scriptnet identify`, from its options to its summary."""

import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from scriptnet import outputs, writers
from scriptnet.batch import output
from scriptnet.batch.folders import PageFolder
from scriptnet.batch.progress import Progress, counted
from scriptnet.batch.run import Runner, Step, perform
from scriptnet.batch.wanted import Wanted
from scriptnet.batch.work import Answer, Labeller, Settings
from scriptnet.batch.worklist import SavedPages, Worklist
from scriptnet.errors import UsageError
from scriptnet.results import Failure, Page


class Job:
    """Making one checks every option and loads the model; no output changes before `run`."""

    def __init__(
        self,
        worklist: Worklist,
        settings: Settings,
        form: str,
        destination: str | None,
        overlay: Path | None,
        resume: bool,
        contains: str | None,
    ) -> None:
        self._worklist, self._detail = worklist, settings.detail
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
        self.labeller.prepare()
        self._wanted = Wanted(contains, self.labeller)
        self._matches = self._warned = 0
        self._overlays = None
        if overlay is not None:
            outputs.refuse_input(overlay, worklist.inputs, "--overlay")
            self._overlays = PageFolder(overlay, ".png", worklist.sources)
        if isinstance(worklist, SavedPages) and (destination or overlay or self._format.with_checked):
            worklist.check()
        if worklist.checked:
            self._format = self._format.with_checked or self._format
        options = self.labeller.options() | {"--detail": self._detail}
        run = output.Run("identify", options, worklist.absent() if destination else (), worklist.sources)
        self._output = output.choose(self._format, destination, resume, worklist.inputs, run)
        worklist.ignore = self._is_output

    def run(self, runner: Runner, quiet: bool) -> bool:
        """Whether every input got its answer."""
        pixels = self._format.needs_picture or self._overlays is not None
        with closing(Progress(self._worklist, quiet)) as progress:
            try:
                with closing(self._output):
                    steps = self._checked(
                        self._chosen(self._worklist.steps(runner, self._output.has, pixels))
                    )
                    self._output.begin()
                    if self._overlays:
                        self._overlays.create()
                    for step, outcome in perform(runner, steps):
                        progress.reach(step.document, step.page)
                        if step.saved and isinstance(outcome, Failure):  # the labels stand, with no picture
                            progress.fail(outcome)
                            outcome = Answer(step.saved)
                        self._take(outcome, progress)
                    self._output.finish()
            except KeyboardInterrupt:
                progress.summarise(self._notes())
                raise
            progress.summarise(self._notes())
        return not (progress.failures or self._output.kept_failures)

    def _is_output(self, path: str) -> bool:
        return self._output.holds(path) or bool(self._overlays and self._overlays.holds(path))

    def _chosen(self, steps: Iterator[Step]) -> Iterator[Step]:
        """A saved page that --contains will leave out needs no picture."""
        for step in steps:
            unwanted = step.saved and not self._wanted.found_on(step.saved)
            yield Step(step.document, Answer(step.saved)) if step.saved and unwanted else step

    def _checked(self, steps: Iterator[Step]) -> Iterator[Step]:
        """Look ahead for a second page, where the output has room for one."""
        if not self._format.one_page_a_file or isinstance(self._output, output.FolderOutput):
            return steps
        seen, pages = [], 0
        for step in steps:
            seen.append(step)
            if (pages := pages + (not isinstance(step.work, Failure))) > 1:
                raise UsageError("this --format holds one page a file; give a folder as --output (DIR/)")
        return iter(seen)

    def _take(self, outcome: Answer | Failure, progress: Progress) -> None:
        if isinstance(outcome, Failure):
            progress.fail(outcome, self._tell)
        else:
            page = outcome.page
            progress.add(page.script)
            self._warned += bool(page.warnings)
            if not self._wanted.found_on(page):
                self._output.pass_over()
                return
            self._matches += 1
            outcome = replace(outcome, page=self._trimmed(page))
            # The picture goes first, so that a page that resuming finds has its picture too.
            if self._overlays and outcome.overlay:
                self._overlays.write(page.source, page.page, outcome.overlay)
        with progress.aside():
            self._output.write(outcome)

    def _trimmed(self, page: Page) -> Page:
        """Saved results and searching give every word, whatever --detail asks to see."""
        if self._detail == "line":
            return replace(page, lines=tuple(replace(line, words=()) for line in page.lines))
        return replace(page, lines=()) if self._detail == "page" else page

    def _notes(self) -> Iterator[str]:
        if self._warned:
            yield f"{self._warned:,} with warnings"
        yield from self._wanted.notes(self._matches)
        pages, failures = self._output.kept_pages, self._output.kept_failures
        if pages or failures:
            failed = f" and {counted(failures, 'failure')}" if failures else ""
            yield f"kept {counted(pages, 'page')}{failed} from before"
