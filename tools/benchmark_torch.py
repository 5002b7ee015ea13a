"""Time the shipped network in ONNX Runtime beside the same network in PyTorch, on one thread.

    python tools/benchmark_torch.py SCANS/mixed-pages

PyTorch is at its best: float, channels last, normalisation folded in, batched. Needs the train extra.
"""

from collections import Counter
from pathlib import Path
from timeit import repeat

import click
import torch
from measuring import images_in, printed_words, processor
from torch.fx.experimental.optimization import fuse

from scriptnet import methods
from scriptnet.methods.cnn import classifier
from scriptnet.methods.cnn.description import ONNX_FILE, Description
from scriptnet.methods.cnn.preparation import HEIGHT, prepare
from scriptnet.training.network import Network
from scriptnet.training.settings import NetworkSettings


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--runs", type=click.IntRange(1), default=3, show_default=True)
def main(folder: Path, runs: int) -> None:
    torch.set_num_threads(1)
    description = Description.load(methods.shipped_folder())
    network = fuse(Network(NetworkSettings(**description.network), len(description.labels)).eval())
    network = network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    exported = classifier.Network(methods.shipped_folder() / ONNX_FILE)
    strips = list(map(prepare, printed_words(images_in(folder))))
    batches = [
        batch
        for width, count in Counter(strip.shape[1] for strip in strips).items()
        for batch in torch.randint(256, (count, 1, HEIGHT, width), dtype=torch.uint8).split(16)
    ]
    ours = min(repeat(lambda: exported.logits(strips), number=1, repeat=runs))
    with torch.inference_mode():
        theirs = min(repeat(lambda: list(map(network, batches)), number=1, repeat=runs))
    click.echo(f"The network runs {theirs / ours:.1f} times as fast as in PyTorch, on {processor()}.")


if __name__ == "__main__":
    main()
