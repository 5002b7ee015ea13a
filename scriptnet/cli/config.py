"""`scriptnet config`, and the CONFIG argument that takes an example's name as well as a file."""

from pathlib import Path

import click

from scriptnet.errors import UsageError


def examples() -> dict[str, Path]:
    """`configs/` lies inside the package in a wheel, and beside it in a clone."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "configs" if (package / "configs").is_dir() else package.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def _example(path: Path) -> Path | None:
    """The one that `quick` or `configs/quick.yaml` names."""
    named = (file for name, file in examples().items() if path in (Path(name), Path("configs", file.name)))
    return next(named, None)


def _file_or_example(_context: click.Context, _argument: click.Parameter, path: Path) -> Path:
    # A folder of the same name does not hide an example, for it is often that example's output.
    if path.exists() and not path.is_dir():
        return path
    if not (example := _example(path)):
        raise UsageError(f"{path} is not a file, nor one of the example configs: {', '.join(examples())}")
    return example


config_argument = click.argument("config", type=click.Path(path_type=Path), callback=_file_or_example)
overrides_argument = click.argument("overrides", nargs=-1, metavar="[KEY=VALUE]...")


@click.command()
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the example configs of `synth` and `train`, or print one to edit."""
    if name is None:
        rows = []
        for title, path in examples().items():
            # An example opens with two comments: the command that runs it, and what it is for.
            usage, purpose, *_ = path.read_text("utf-8").splitlines()
            rows.append((f"{usage.split()[2]} {title}", purpose.removeprefix("# ")))
        formatter = click.HelpFormatter(max_width=110)
        formatter.write_dl(sorted(rows))
        click.echo(formatter.getvalue(), nl=False)
    elif example := _example(Path(name)):
        click.echo(example.read_bytes(), nl=False)
    else:
        raise UsageError(f"there is no example config {name!r}; choose from {', '.join(examples())}")
