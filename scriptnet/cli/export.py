"""`scriptnet export`."""

from pathlib import Path

import click

from scriptnet.cli.extras import need_training
from scriptnet.errors import UsageError


@click.command()
@click.argument("source", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=Path,
    required=True,
    metavar="PATH",
    help="The model folder, or the standalone file.",
)
@click.option("--standalone", is_flag=True, help="Write one ONNX file that needs no scriptnet.")
def command(source: Path, output: Path, standalone: bool) -> None:
    """Make a model folder from a checkpoint, or one standalone ONNX file from a model folder.

    SOURCE is a checkpoint; with --standalone it is a model folder, or `shipped`.
    """
    if not standalone and (source.is_dir() or source == Path("shipped")):
        raise UsageError(f"{source} is a model and not a checkpoint; --standalone makes one file of it")
    if standalone and source.is_file():
        raise UsageError(f"--standalone takes a model folder; first export {source} without it")
    need_training()
    if standalone:
        from scriptnet.training.exporting.standalone.export import export_standalone
        from scriptnet.training.loading import model_folder

        export_standalone(model_folder(source), output)
    else:
        from scriptnet.training.tasks import export

        export(source, output)
