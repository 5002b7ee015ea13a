"""One run of `scriptnet sort`: label each document, and file it under its script."""

import errno
import os
import sys
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from scriptnet import outputs
from scriptnet.batch.filing import Filer
from scriptnet.batch.inputs import STDIN, is_folder
from scriptnet.batch.progress import Progress
from scriptnet.batch.report import SortReport, reason_of
from scriptnet.batch.run import Runner, perform
from scriptnet.batch.tally import Tally
from scriptnet.batch.wanted import Wanted
from scriptnet.batch.work import Answer, Labeller, Settings
from scriptnet.batch.worklist import SavedPages, Worklist, common_folder
from scriptnet.errors import InputError, UsageError
from scriptnet.results import Failure
from scriptnet.scripts import SCRIPTS
from scriptnet.writers.format import printable

REVIEW = "review"


@dataclass(frozen=True, kw_only=True)
class SortOptions:
    output: Path
    min_confidence: float
    move: bool
    dry_run: bool
    keep_folders: bool
    contains: str | None
    report: Path | None


class Sorter:
    """Making one checks every option and loads the model; nothing is touched before `run`."""

    def __init__(self, worklist: Worklist, settings: Settings, options: SortOptions) -> None:
        if STDIN in worklist.paths:
            raise UsageError("sort needs files and folders, not standard input")
        if not options.dry_run:
            outputs.claim_folder(options.output)
        if options.report:
            outputs.claim(options.report, worklist.inputs, option="--report")
        self._worklist, self._options, self._filer = worklist, options, Filer(options.dry_run)
        self.labeller = Labeller(settings)
        self.labeller.prepare()
        self._wanted = Wanted(options.contains, self.labeller)
        if isinstance(worklist, SavedPages):
            worklist.check()
        self._report = SortReport(options.report)
        names = (REVIEW, *SCRIPTS, *self.labeller.labels)
        self._script_folders = {Path(os.path.realpath(options.output / name)) for name in names}
        self._roots = [Path(os.path.realpath(path)) for path in worklist.paths if is_folder(path)]
        self._named = set(worklist.paths)
        self._base = common_folder(worklist) if options.keep_folders else None
        self._already = self._matches = 0
        worklist.ignore = self._is_sorted_anyway

    def run(self, runner: Runner, quiet: bool) -> bool:
        """Whether every document was read and filed."""
        if not self._options.dry_run:
            outputs.make_folder(self._options.output)
        with closing(Progress(self._worklist, quiet, "document")) as progress, closing(self._report):
            outcomes = perform(runner, self._worklist.steps_by_document(runner))
            for _, group in groupby(outcomes, lambda pair: pair[0].document):
                tally, failures, wanted = Tally(), [], False
                for step, outcome in group:
                    progress.reach(step.document, step.page)
                    if isinstance(outcome, Answer):
                        tally.add(outcome.page)
                        source, wanted = outcome.page.source, wanted or self._wanted.found_on(outcome.page)
                    else:
                        progress.fail(outcome)
                        failures.append(outcome)
                if wanted:
                    self._matches += 1
                    self._sort(source, tally, failures, progress)
                elif failures:
                    self._report.fail(failures[0])
            notes = self._wanted.notes(self._matches) + [f"{self._already:,} already there"] * bool(
                self._already
            )
            progress.summarise(notes + ["a dry run, so no document was touched"] * self._options.dry_run)
        return not progress.failures

    def _sort(self, source: str, tally: Tally, failures: Sequence[Failure], progress: Progress) -> None:
        script, confidence = tally.verdict()
        reasons = [f"warning: {code}" for code in tally.warnings] + [
            reason_of(first) for first in failures[:1]
        ]
        if confidence < self._options.min_confidence and not tally.checked:
            reasons.insert(0, f"confidence under {self._options.min_confidence:g}")
        name = REVIEW if reasons else script
        try:
            target = self._file(source, self._options.output / name, progress)
        except InputError as error:
            failure = Failure(source=source, code=error.code, message=str(error))
            progress.fail(failure)
            self._report.fail(failure)
        else:
            progress.add(name)
            self._report.add(source, target, script, confidence, "; ".join(reasons))

    def _file(self, source: str, folder: Path, progress: Progress) -> Path:
        path = self._worklist.locate(source)
        if self._base:
            parent = Path(os.path.abspath(path.parent))  # noqa: PTH100
            folder /= parent.relative_to(self._base if parent.is_relative_to(self._base) else parent.anchor)
        stays = self._options.move and self._lies_outside(source, path)
        try:
            target, already = self._filer.file(path, folder, self._options.move and not stays)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):  # every later file would fail too
                raise OSError(error.errno, error.strerror, str(folder)) from error
            message = f"{source} could not be filed in {folder}: {error.strerror}"
            raise InputError(message, "unwritable") from error
        self._already += already
        remarks = " (already there)" * already + " (not moved: it lies in a linked folder)" * stays
        with progress.aside():
            line = printable(f"{source} -> {target}{remarks}")
            sys.stdout.buffer.write(f"{line}\n".encode())  # UTF-8 whatever the locale, as all results are
            sys.stdout.buffer.flush()
        return target

    def _lies_outside(self, source: str, path: Path) -> bool:
        """Whether a linked folder leads from the input to a file that is not part of it."""
        if source in self._named:
            return False
        real = Path(os.path.realpath(path.parent))
        linked = real != Path(os.path.abspath(path.parent))  # noqa: PTH100
        return linked and not any(map(real.is_relative_to, self._roots))

    def _is_sorted_anyway(self, path: str) -> bool:
        """A folder that files are sorted into, or a link to a file that is met under its own name."""
        real = Path(os.path.realpath(path))
        if real in self._script_folders:
            return True
        places = [*self._roots, *self._script_folders]
        return os.path.islink(path) and os.path.exists(path) and any(map(real.is_relative_to, places))  # noqa: PTH110, PTH114
