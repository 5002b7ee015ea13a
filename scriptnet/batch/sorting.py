"""One run of `scriptnet sort`: judge each document, and file it under its script."""

import errno
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from scriptnet.batch.filing import Filer
from scriptnet.batch.folders import PageFolder
from scriptnet.batch.inputs import STDIN, Finder, Input, is_folder
from scriptnet.batch.progress import Progress
from scriptnet.batch.run import Runner, perform, plan
from scriptnet.batch.work import Answer, Labeller, Settings
from scriptnet.errors import UsageError
from scriptnet.reading import Selection
from scriptnet.results import Failure, Page
from scriptnet.scripts import COMMON, NO_TEXT, SCRIPTS
from scriptnet.writers.format import printable

REVIEW = "review"


class Tally:
    """How much text of each script a document has, so that a full page outweighs a title page."""

    def __init__(self) -> None:
        self._amounts: dict[str, float] = defaultdict(float)
        self._weights: dict[str, float] = defaultdict(float)  # the text on pages of each script
        self._doubts: dict[str, float] = defaultdict(float)
        self.pages = 0
        self.warned = False

    def add(self, page: Page) -> None:
        self.pages += 1
        self.warned |= bool(page.warnings)
        # Measured in line heights, which neither the resolution nor the size of the type changes.
        sizes = [(line.box[2] - line.box[0], line.box[3] - line.box[1]) for line in page.lines]
        amount = sum(max(size) / max(1, min(size)) for size in sizes)
        for script, share in page.shares.items():
            self._amounts[script] += amount * share
        self._weights[page.script] += amount
        self._doubts[page.script] += 0 if page.confidence is None else amount * (1 - page.confidence)

    def verdict(self) -> tuple[str, float]:
        """The script of most of the text, and the mean confidence of the pages that have it as theirs."""
        scripts = [script for script, weight in self._weights.items() if weight]
        if not scripts:
            return NO_TEXT, 1.0
        if len(scripts) > 1:
            scripts = [script for script in dict.fromkeys([*scripts, *self._amounts]) if script != COMMON]
        script = max(scripts, key=lambda script: self._amounts[script])
        weight = self._weights[script]
        return script, 1 - self._doubts[script] / weight if weight else 0.0


class Sorter:
    """Making one checks every option and loads the model; nothing is touched before `run`."""

    def __init__(
        self,
        paths: Sequence[str],
        settings: Settings,
        output: Path,
        pages: str | None,
        min_confidence: float,
        move: bool,
        dry_run: bool,
    ) -> None:
        if STDIN in paths:
            raise UsageError("sort needs files and folders, not standard input")
        self._paths, self._selection, self._min_confidence = paths, Selection.parse(pages), min_confidence
        self._output, self._dry_run = PageFolder(output, ""), dry_run
        self._filer = Filer(move, dry_run)
        self.labeller = Labeller(settings)
        self.labeller.load()
        self._shelves = {
            os.path.realpath(output / name) for name in (REVIEW, *SCRIPTS, *self.labeller.labels)
        }
        self._roots = [Path(path).resolve() for path in paths if is_folder(path)]
        self._already = 0

    def run(self, runner: Runner, timeout: float, quiet: bool) -> bool:
        """Whether every document was read and filed."""
        if not self._dry_run:
            self._output.create()
        finder = Finder(self._paths, self._is_sorted_anyway, timeout or None)
        with finder, closing(Progress(finder, quiet, "document")) as progress:
            outcomes = perform(runner, plan(runner, _once_each(finder), self._selection))
            for _, group in groupby(outcomes, lambda pair: pair[0].document):
                tally, failures = Tally(), progress.failures
                for step, outcome in group:
                    progress.reach(step.document, step.work.page)
                    if isinstance(outcome, Answer):
                        tally.add(outcome.page)
                        source = outcome.page.source
                    else:
                        progress.fail(outcome)
                if tally.pages:
                    script, confidence = tally.verdict()
                    partly_read = tally.warned or progress.failures > failures
                    doubtful = partly_read or confidence < self._min_confidence
                    self._file(source, REVIEW if doubtful else script, progress)
            notes = [f"{self._already:,} already there"] * bool(self._already)
            progress.summarise(notes + ["a dry run, so nothing was changed"] * self._dry_run)
        return not progress.failures

    def _is_sorted_anyway(self, path: str) -> bool:
        """A folder that files are sorted into, or a link to a file that is met under its own name."""
        real = Path(os.path.realpath(path))
        places = [*self._roots, *map(Path, self._shelves)]
        return str(real) in self._shelves or (
            Path(path).is_symlink() and any(map(real.is_relative_to, places))
        )

    def _file(self, source: str, shelf: str, progress: Progress) -> None:
        folder = self._output.folder / shelf
        try:
            target, already = self._filer.file(Path(source), folder)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):  # every later file would fail too
                raise OSError(error.errno, error.strerror, str(folder)) from error
            message = f"{source} could not be filed in {folder}: {error.strerror}"
            progress.fail(Failure(source=source, code="unwritable", message=message))
            return
        self._already += already
        progress.add(shelf)
        with progress.aside():
            line = printable(f"{source} -> {target}{' (already there)' * already}")
            sys.stdout.buffer.write(f"{line}\n".encode())  # UTF-8 whatever the locale, as all results are
            sys.stdout.buffer.flush()


def _once_each(inputs: Iterable[Input | Failure]) -> Iterator[Input | Failure]:
    """Drop a file that two arguments name; with --move it may be gone by the second."""
    seen: set[str] = set()
    for item in inputs:
        if (real := os.path.realpath(item.source)) in seen:
            continue
        seen.add(real)
        if isinstance(item, Input) and item.spooled:
            yield Failure(source=item.source, code="unsupported", message=f"{item.source} is not a file")
        else:
            yield item
