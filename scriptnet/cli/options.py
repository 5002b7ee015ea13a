"""Options that several commands share, and the set-up that they all need."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from scriptnet.cli import memory
from scriptnet.errors import UsageError, require
from scriptnet.methods import METHODS

if TYPE_CHECKING:
    from scriptnet.batch.identifying import Job
    from scriptnet.batch.run import Runner
    from scriptnet.batch.sorting import Sorter
    from scriptnet.batch.work import Labeller, Settings
    from scriptnet.batch.worklist import Worklist

_Command = Callable[..., Any]
_THREAD_POOLS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class _Pixels(click.ParamType):
    name = "pixels"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        text = str(value).strip().upper().replace(",", "").removesuffix("P")
        try:
            pixels = int(float(text.removesuffix("M")) * (1e6 if text.endswith("M") else 1))
        except (ValueError, OverflowError):
            pixels = 0
        if pixels < 1:
            self.fail(f"{value!r} is not a number of pixels, such as 500000000 or 500M", param, ctx)
        return pixels


def together(*options: Callable[[_Command], _Command]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def choice(*names: str) -> click.Choice:
    return click.Choice(names, case_sensitive=False)


def timeout(default: float, what: str = "page") -> Callable[[_Command], _Command]:
    return click.option(
        "--timeout",
        type=click.FloatRange(0),
        default=default,
        show_default=True,
        metavar="SECONDS",
        help=f"Give up on a {what} after this long; 0 never does.",
    )


def output_format(names: Sequence[str]) -> Callable[[_Command], _Command]:
    """Gives the argument form, for `writers.choose`."""
    return click.option(
        "--format",
        "form",
        type=choice(*names, "json"),
        metavar="NAME",
        help=f"One of {', '.join(names)}.  [default: as --output ends, or else text]",
    )


def output_folder(help: str) -> Callable[[_Command], _Command]:
    folder = click.Path(file_okay=False, path_type=Path)
    return click.option("--output", "-o", required=True, type=folder, metavar="DIR", help=help)


paths = click.argument("paths", nargs=-1, required=True, metavar="PATH...")
# These give a command the arguments paths, which may be empty, and results.
paths_or_results = together(
    click.argument("paths", nargs=-1, metavar="PATH..."),
    click.option(
        "--from",
        "results",
        metavar="RESULTS",
        help="Take the labels from identify's JSON lines, and run no model. A PATH then chooses among them.",
    ),
)
contains = click.option(
    "--contains", metavar="SCRIPT", help="Keep only what has this script, or one of several."
)
pages = click.option("--pages", metavar="1-3,7", help="Pages of a PDF or TIFF; 10- runs to the end.")
max_pixels = click.option(
    "--max-pixels", type=_Pixels(), default="250M", show_default=True, help="Refuse a larger page."
)
jobs = click.option(
    "--jobs", "-j", type=click.IntRange(1), metavar="N", help="Cores to use in all.  [default: all]"
)
quiet = click.option("--quiet", "-q", is_flag=True, help="No progress bar or summary.")
model = click.option("--model", type=Path, metavar="DIR", help="A model folder in place of the shipped one.")
level = click.option(
    "--as",
    "level",
    type=choice("page", "line", "word"),
    default="page",
    show_default=True,
    help="What each image is; line and word skip finding them.",
)
regions = click.option(
    "--regions",
    type=choice("learned", "none"),
    default="learned",
    show_default=True,
    help="Whether a learned map finds the text first, or the page is one region.",
)

# These give a command the arguments method, model, scripts and context.
classifier = together(
    click.option(
        "--method",
        type=choice(*METHODS),
        default="cnn",
        metavar="NAME",
        help=f"One of {', '.join(METHODS)}.  [default: cnn]",
    ),
    model,
    click.option("--scripts", metavar="Knda,Latn", help="Only these can occur, beside Zyyy; or 'all'."),
    click.option(
        "--no-context", "context", flag_value=False, default=True, help="Judge each word by its own pixels."
    ),
)

# These give a command arguments of `run_batch`.
batch = together(
    pages,
    max_pixels,
    jobs,
    click.option("--ray", metavar="ADDRESS", help="Run on a Ray cluster; 'local' starts one."),
    timeout(60),
    quiet,
)


def use_one_thread() -> None:
    """Work is spread over processes. Libraries size their thread pools on import, so call this first."""
    os.environ.update(dict.fromkeys(_THREAD_POOLS, "1"))


def start_runner(labeller: "Labeller", jobs: int | None, ray: str | None, timeout: float) -> "Runner":
    from scriptnet.batch.runners.pool import Pool, usable_cores

    if ray is None:
        return Pool(labeller, jobs or usable_cores(), timeout)
    require("ray", "ray")
    from scriptnet.batch.runners.cluster import Cluster

    return Cluster(labeller.settings, ray, jobs, timeout)


def refuse_model_options() -> None:
    """With --from no model runs, so an option that steers one would be ignored."""
    context = click.get_current_context()
    for option in context.command.params:
        given = context.get_parameter_source(option.name or "") is click.core.ParameterSource.COMMANDLINE
        if given and option.name in ("method", "model", "scripts", "context", "regions", "level", "ray"):
            raise UsageError(f"{option.opts[0]} has no effect with --from, which runs no model")


def run_batch(
    make: "Callable[[Worklist, Settings], Job | Sorter]",
    paths: Sequence[str],
    results: str | None,
    pages: str | None,
    jobs: int | None,
    ray: str | None,
    timeout: float,
    quiet: bool,
    **settings: Any,
) -> None:
    """Make a run from the shared options, do it, and exit with its status."""
    if results is not None:
        refuse_model_options()
    use_one_thread()
    memory.prepare_heap()
    with ExitStack() as stack:
        with memory.loading():
            from scriptnet.batch import worklist
            from scriptnet.batch.runners import direct
            from scriptnet.batch.work import Settings

            work = worklist.choose(paths, results, pages, timeout)
            stack.enter_context(work)
            batch = make(work, Settings(saved=results is not None, **settings))
        runner: Runner
        if ray is None and results is None and direct.suits(paths):
            runner = direct.Direct(batch.labeller, timeout)
        else:
            runner = start_runner(batch.labeller, jobs, ray, timeout)
        with closing(runner):
            complete = batch.run(runner, quiet)
    click.get_current_context().exit(0 if complete else 1)
