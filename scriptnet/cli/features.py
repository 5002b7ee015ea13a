"""`scriptnet features`."""

from pathlib import Path

import click

from scriptnet import outputs
from scriptnet.cli import options
from scriptnet.cli.extras import need_training
from scriptnet.cli.labelled import check_cutting, data_options, embedder, finish, progress
from scriptnet.errors import UsageError
from scriptnet.results import Level


@click.command("features")
@data_options
@click.option(
    "--output", "-o", required=True, type=Path, metavar="FILE.npz", help="The arrays, for numpy.load."
)
@click.option("--crops", "folder", type=Path, metavar="DIR", help="Also save the crops, as <label>/<image>.")
@options.model
@options.regions
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="At most N words of each set and script. Default: all.",
)
def command(
    data: Path,
    level: Level | None,
    renamed: dict[str, str],
    sets: tuple[str, ...],
    output: Path,
    folder: Path | None,
    model: Path | None,
    regions: str,
    limit: int,
) -> None:
    """Save the handcrafted and the learned features of the same word crops.

    DATA is as for evaluate. The arrays handcrafted, learned, script, file and box have a row for each word.
    """
    options.use_one_thread()
    from scriptnet.evaluation import crops, datasets, features
    from scriptnet.pipeline import Pipeline

    if output.suffix.lower() != ".npz" and not output.is_char_device():
        raise UsageError(f"--output {output} must end in .npz")
    outputs.claim(output, [data])
    if folder:
        outputs.claim_folder(folder, option="--crops")
    pipeline = Pipeline.load(model=model, scripts="all", regions=regions)
    if (embed := embedder(model)) is None:
        need_training()
    assert embed is not None
    entries = datasets.load(data, level, renamed, sets, pipeline.classifier.labels)
    cutting = crops.cut(entries, limit, pipeline.text_map, ["word"], progress)
    check_cutting(cutting, data)
    words = sorted(cutting.crops, key=lambda crop: (crop.place, crop.box[1], crop.box[0]))
    if folder:
        outputs.claim_folder(folder, map(features.crop_name, words), option="--crops")
    greys = [crop.grey for crop in words]
    features.save(output, words, features.handcrafted(progress(greys, "measuring")), embed(greys), folder)
    causes = ", ".join(
        f"{count} {cause.replace('_', ' ')}" for cause, count in cutting.counts().items() if count
    )
    click.echo(f"Wrote {len(words)} words to {output}{f'. Left out: {causes}' if causes else ''}", err=True)
    finish([failure.to_dict() for failure in cutting.failures])
