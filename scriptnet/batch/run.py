"""Documents in, one outcome a page out: in input order, with a bounded number under way."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from scriptnet.batch.inputs import Input
from scriptnet.batch.work import Answer, Outcome, Task
from scriptnet.errors import InputError
from scriptnet.reading import Selection
from scriptnet.records import record
from scriptnet.results import Failure, Page

_AHEAD = 16  # tasks for each worker, so that one slow page does not idle the others
_MOST_HANGS = 3  # pages of one document that may time out in a row before the rest are given up
Done = Callable[[str, int | None], bool]  # whether the output has a page of a source already
_Item = TypeVar("_Item")
_Started = TypeVar("_Started")


class Runner(Protocol):
    """Local processes or a Ray cluster."""

    @property
    def size(self) -> int: ...

    def submit(self, task: Task) -> Callable[[], Outcome]: ...

    def close(self) -> None: ...


@record
class Step:
    """One page to do, or an outcome that is already known."""

    document: int  # its place among the inputs, from 0
    work: Task | Answer | Failure
    saved: Page | None = None  # what saved results say of the page, which holds even if its image fails

    @property
    def page(self) -> int | None:
        return self.work.page.page if isinstance(self.work, Answer) else self.work.page


def nothing_done(_source: str, _page: int | None) -> bool:
    return False


def plan(
    runner: Runner,
    inputs: Iterable[Input | Failure],
    selection: Selection,
    done: Done = nothing_done,
) -> Iterator[Step]:
    """Split documents into pages, less those `done`. Counting opens the file, so workers do it."""

    def start(item: Input | Failure) -> Callable[[], Outcome]:
        if done(item.source, None):
            return lambda: 0
        if isinstance(item, Input) and item.paged:
            return runner.submit(Task(item))
        return lambda: item if isinstance(item, Failure) else 1

    for place, (item, counted) in enumerate(_ahead(runner, inputs, start)):
        count = counted()
        if isinstance(count, Failure):
            yield Step(place, count)
        elif isinstance(item, Input) and isinstance(count, int) and count:
            try:
                numbers = selection.numbers(count, item.source)
            except InputError as error:
                yield Step(place, Task(item).failure(error.code, str(error)))
            else:
                left = (number for number in numbers if not done(item.source, number))
                yield from (Step(place, Task(item, number, alone=count == 1)) for number in left)


def perform(runner: Runner, steps: Iterable[Step]) -> Iterator[tuple[Step, Answer | Failure]]:
    hung, hangs = -1, 0  # a document, and how many of its latest pages timed out

    def given_up(step: Step) -> bool:
        return step.document == hung and hangs >= _MOST_HANGS

    def start(step: Step) -> Callable[[], Outcome] | None:
        return runner.submit(step.work) if isinstance(step.work, Task) and not given_up(step) else None

    for step, finish in _ahead(runner, steps, start):
        if not isinstance(step.work, Task):
            yield step, step.work
        elif finish is None or given_up(step):
            reason = f"was given up, as {_MOST_HANGS} pages before it timed out"
            yield step, step.work.failure("timeout", f"{step.work.place} {reason}")
        else:
            outcome = finish()
            assert not isinstance(outcome, int)
            timed_out = isinstance(outcome, Failure) and outcome.code == "timeout"
            hung, hangs = step.document, timed_out * (1 + hangs * (step.document == hung))
            yield step, outcome


def _ahead(
    runner: Runner, items: Iterable[_Item], start: Callable[[_Item], _Started]
) -> Iterator[tuple[_Item, _Started]]:
    """Yield each item with what `start` made of it, having started some of those that follow."""
    started: deque[tuple[_Item, _Started]] = deque()
    for item in items:
        started.append((item, start(item)))
        if len(started) >= _AHEAD * runner.size:
            yield started.popleft()
    while started:
        yield started.popleft()
