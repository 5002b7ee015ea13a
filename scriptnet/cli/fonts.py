"""`scriptnet fonts`."""

from pathlib import Path

import click

from scriptnet.cli.extras import need_synthesis
from scriptnet.errors import UsageError
from scriptnet.scripts import resolve_or_new


@click.command()
@click.argument("folders", nargs=-1, type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--scripts", metavar="Knda,Latn", help="Look for these only.  [default: all with a word list]")
@click.option("--words", multiple=True, metavar="CODE=FILE", help="A word list of your own; may be repeated.")
@click.option(
    "--sheets", type=click.Path(file_okay=False, path_type=Path), help="Write a contact sheet a script."
)
def command(
    folders: tuple[Path, ...], scripts: str | None, words: tuple[str, ...], sheets: Path | None
) -> None:
    """List the scripts that each font family really covers.

    Looks in FOLDERS, or with none at the gathered fonts, or the system's if nothing is gathered.
    """
    need_synthesis()
    from scriptnet.synthesis.settings import Sources
    from scriptnet.synthesis.survey import survey

    if not all("=" in entry for entry in words):
        raise UsageError("--words takes CODE=FILE, such as Sinh=sinhala.txt")
    lists = {resolve_or_new(name): Path(path) for name, path in (entry.split("=", 1) for entry in words)}
    sources = Sources(font_folders=folders, gathered_fonts=not folders, word_lists=lists)
    covered = survey(
        sources, [resolve_or_new(name) for name in scripts.split(",")] if scripts else None, sheets
    )
    if not covered:
        raise UsageError("found no such font; fonts are .ttf, .otf or .ttc files")
    for family, codes in covered.items():
        click.echo(f"{family}: {' '.join(codes) or 'none'}")
