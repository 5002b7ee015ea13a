"""The `scriptnet` command. Each subcommand is imported only when it is run."""

import errno
import os
import sys
from importlib import import_module
from typing import Any

import click

from scriptnet import __version__
from scriptnet.cli.process import Terminated, stopping_tidily
from scriptnet.errors import ScriptnetError

# Command NAME is `command` in the module NAME.
_COMMANDS = {
    "identify": "Label the script of pages, lines and words.",
    "summary": "Say what an archive holds, from saved results.",
    "sort": "Copy documents into a folder for each script.",
    "ocr": "Read the text with the Tesseract model for each script.",
    "annotate": "Add scripts to another tool's PAGE, ALTO or hOCR.",
    "explain": "Draw why a method gave its answer.",
    "adapt": "Fit the model to your own scans, labelled or not.",
    "evaluate": "Score one method on labelled images.",
    "compare": "Score every method on the same crops.",
    "features": "Save handcrafted and learned features of labelled words.",
    "gather": "Download the fonts and word lists that rendering needs.",
    "fonts": "List the fonts that rendering can use.",
    "config": "List or print the example configs.",
    "synth": "Render labelled words, lines and pages.",
    "train": "Train, calibrate and export a model.",
    "export": "Make a model folder from a checkpoint.",
    "fit": "Fit the parameters of the handcrafted methods.",
}
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and SIGPIPE


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return import_module(f"{__name__}.{name}").command if name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with stopping_tidily():
                return super().invoke(ctx)
        except ScriptnetError as error:
            message, status = str(error), error.exit_status
        except Terminated as stop:
            message, status = "terminated", stop.exit_status
        except KeyboardInterrupt:
            message, status = "interrupted", _INTERRUPTED
        except BrokenPipeError:
            _drop_unwritable_output()
            ctx.exit(_PIPE_CLOSED)
        except OSError as error:
            _drop_unwritable_output()
            name = error.filename or ("standard output" if error.errno == errno.EBADF else None)
            message, status = f"{name}: {error.strerror}" if name else str(error), 1
        click.echo(f"scriptnet: {message}", err=True)
        ctx.exit(status)


def _drop_unwritable_output() -> None:
    """Python flushes standard output as it exits, and would complain a second time."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@click.group(
    cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, prog_name="scriptnet")
def main() -> None:
    """Find every line and word on a page and say which script it is written in."""
