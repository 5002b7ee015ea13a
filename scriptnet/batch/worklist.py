"""What a run works through: the documents under some paths, or the pages of saved results."""

import os
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from scriptnet.batch.inputs import STDIN, Finder, Input, is_folder
from scriptnet.batch.run import Done, Runner, Step, nothing_done, plan
from scriptnet.batch.work import Answer, Task
from scriptnet.errors import InputError, UsageError
from scriptnet.reading import Selection
from scriptnet.results import Failure

if TYPE_CHECKING:
    from scriptnet.saved import SavedPage

_Ignore = Callable[[str], bool]


class Documents(ExitStack):
    """Files and folders, whose pages are yet to be labelled."""

    checked = False

    def __init__(self, paths: Sequence[str], selection: Selection, timeout: float | None) -> None:
        super().__init__()
        self.inputs = self.paths = tuple(paths)
        self.ignore: _Ignore = lambda _: False  # prunes what is met in a folder
        self._selection = selection
        self._finder = self.enter_context(Finder(paths, lambda path: self.ignore(path), timeout))

    @property
    def skipped(self) -> int:
        return self._finder.skipped

    def count(self) -> int:
        return self._finder.count()

    def sources(self) -> Iterator[str]:
        """Every name that results could have, with nothing ignored."""
        return Finder(self.paths).names()

    def absent(self) -> list[str]:
        return [path for path in self.paths if path != STDIN and not os.path.exists(path)]  # noqa: PTH110

    def steps(self, runner: Runner, done: Done = nothing_done, pixels: bool = True) -> Iterator[Step]:
        return plan(runner, self._finder, self._selection, done)

    def steps_by_document(self, runner: Runner) -> Iterator[Step]:
        """Each file once, even if two paths name it: with --move it may be gone by the second."""
        return plan(runner, self._once_each(), self._selection)

    def locate(self, source: str) -> Path:
        return Path(source)

    def _once_each(self) -> Iterator[Input | Failure]:
        seen: set[str] = set()
        for item in self._finder:
            if (real := os.path.realpath(item.source)) in seen:
                continue
            seen.add(real)
            if isinstance(item, Input) and item.spooled:
                yield Failure(source=item.source, code="unsupported", message=f"{item.source} is not a file")
            else:
                yield item


class SavedPages(ExitStack):
    """The records of earlier results; with `paths`, only those of documents at or below them."""

    skipped = 0

    def __init__(self, results: str, paths: Sequence[str], selection: Selection) -> None:
        super().__init__()
        self.paths, self.inputs = tuple(paths), (results,)
        self.ignore: _Ignore = lambda _: False
        self.checked = False  # whether any page is; known after `check`
        self._results, self._selection = results, selection
        self._file: str | Path = results
        self._records: Counter[str] | None = None  # how many each document has
        self._absent = dict.fromkeys(paths)

    def check(self) -> Counter[str]:
        """Read to the end once, so that a bad record stops a run before it changes anything."""
        if self._records is None:
            self._spool()
            self._records = Counter()
            for record in self._read():
                self._records[record.source] += 1
                self.checked |= not isinstance(record, Failure) and record.checked
        return self._records

    def count(self) -> int:
        return len(self._records or ())

    def sources(self) -> Iterator[str]:
        return iter(self.check())

    def absent(self) -> list[str]:
        self.check()
        return list(self._absent)

    def steps(self, runner: Runner, done: Done = nothing_done, pixels: bool = True) -> Iterator[Step]:
        """Without `pixels`, no image is looked for."""
        document, source = -1, None
        for record in self._read():
            document, source = document + (record.source != source), record.source
            if done(source, record.page):
                continue
            if isinstance(record, Failure):
                yield Step(document, record)
            elif pixels:
                yield self._with_image(document, record)
            else:
                yield Step(document, Answer(record))
        yield from self._not_found(document + 1)

    def steps_by_document(self, runner: Runner) -> Iterator[Step]:
        """A resumed run can leave the pages of a document apart; here they come together."""
        left, document = self.check().copy(), 0
        waiting: dict[str, list[Answer | Failure]] = defaultdict(list)
        for record in self._read():
            waiting[record.source].append(record if isinstance(record, Failure) else Answer(record))
            left[record.source] -= 1
            if not left[record.source]:
                yield from (Step(document, work) for work in waiting.pop(record.source))
                document += 1
        yield from self._not_found(document)

    def locate(self, source: str) -> Path:
        from scriptnet.saved import find_image

        return find_image(source, self._results)

    def _with_image(self, document: int, page: "SavedPage") -> Step:
        try:
            image = Input(page.source, self.locate(page.source).absolute(), paged=True)
        except InputError as error:
            failure = Failure(source=page.source, page=page.page, code=error.code, message=str(error))
            return Step(document, failure, page)
        return Step(document, Task(image, page.page, alone=False, saved=page), page)

    def _read(self) -> Iterator["SavedPage | Failure"]:
        from scriptnet.saved import read

        wanted = {os.path.abspath(path): path for path in self.paths}  # noqa: PTH100
        for record in read(self._file, self._results):
            if self.paths:
                places = (Path(record.source), Path(self._results).parent / record.source)
                above = (Path(os.path.abspath(place)) for place in places)  # noqa: PTH100
                names = {str(folder) for place in above for folder in (place, *place.parents)}
                if not (asked := {wanted[name] for name in names & wanted.keys()}):
                    continue
                for path in asked:
                    self._absent.pop(path, None)
            if record.page is None or record.page in self._selection:
                yield record

    def _not_found(self, document: int) -> Iterator[Step]:
        for place, path in enumerate(self._absent, document):
            message = f"{path} is not among the results in {self._results}"
            yield Step(place, Failure(source=path, code="not-found", message=message))

    def _spool(self) -> None:
        """A pipe can be read only once."""
        if self._results != STDIN and not Path(self._results).is_fifo():
            return
        import shutil
        import tempfile

        self._file = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="scriptnet-")), "results")
        pipe = sys.stdin.buffer if self._results == STDIN else Path(self._results).open("rb")  # noqa: SIM115
        with pipe, self._file.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)


Worklist = Documents | SavedPages


def choose(paths: Sequence[str], results: str | None, pages: str | None, timeout: float) -> Worklist:
    """`timeout` is the wait for a named pipe."""
    selection = Selection.parse(pages)
    if results is None and not paths:
        raise UsageError("give a PATH to read, or saved results with --from")
    if STDIN in (*paths, results) and sys.stdin.isatty():
        raise UsageError("- stands for a file on standard input, but that is a terminal")
    if results is None:
        return Documents(paths, selection, timeout or None)
    return SavedPages(results, paths, selection)


def common_folder(worklist: Worklist) -> Path:
    """The deepest folder that holds all the paths given, or without any, all the documents."""
    places = worklist.paths or (str(_place(worklist, source)) for source in worklist.sources())
    folders = {os.path.abspath(p if is_folder(p) else Path(p).parent) for p in places}  # noqa: PTH100
    try:
        return Path(os.path.commonpath(folders))
    except ValueError:  # there are none, or they lie on several drives
        return Path()


def _place(worklist: Worklist, source: str) -> Path:
    try:
        return worklist.locate(source)
    except InputError:
        return Path(source)
