"""Writes a network as ONNX, quantises it, and checks both against PyTorch."""

import logging
import warnings
from collections.abc import Iterator, Sequence
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx
import torch
from onnxruntime.quantization import CalibrationDataReader, QuantFormat, QuantType, quantize_static
from torch import nn

from scriptnet.arrays import Floats, Grey
from scriptnet.errors import ScriptnetError
from scriptnet.methods.cnn import network as cnn
from scriptnet.methods.cnn.preparation import HEIGHT
from scriptnet.training.network import Network

_LEAST_AGREEMENT = 0.98
_TIE = 0.3  # between logits this close, either answer is as good
log = logging.getLogger(__name__)


class _Feed(CalibrationDataReader):
    def __init__(self, strips: Sequence[Grey]) -> None:
        self._feeds: Iterator[dict[str, Grey]] = ({"strips": np.array(strip)[None, None]} for strip in strips)

    def get_next(self) -> dict[str, Grey] | None:
        return next(self._feeds, None)


def write_onnx(network: Network, strips: Sequence[Grey], quantise: bool) -> tuple[bytes, bool]:
    """The file's bytes, and whether they are int8: a network that suffers from it stays float."""
    with TemporaryDirectory() as scratch:
        exact, small = Path(scratch, "float.onnx"), Path(scratch, "int8.onnx")
        _export(_for_onnx(network), exact)
        expected = cnn.Network(exact).logits(strips[:2000])
        with torch.inference_mode():
            torch_logits = [network(torch.from_numpy(np.array(s))[None, None])[0][0] for s in strips[:50]]
        if (gap := np.abs(np.array(torch_logits) - expected[:50]).max()) > 1e-2:
            raise ScriptnetError(f"the ONNX file's logits differ from PyTorch's by {gap:.3g}")
        if quantise:
            _quantise(exact, small, strips[:300])
            same = _answers(cnn.Network(small).logits(strips[:2000])) == _answers(expected)
            best = np.sort(expected[:, : -cnn.EXTRA_OUTPUTS], axis=1)
            agreement = np.mean(same | (best[:, -1] - best[:, -2] < _TIE))
            if agreement >= _LEAST_AGREEMENT:
                return small.read_bytes(), True
            log.warning("int8 agrees with float on only %.1f%% of words; keeping float", 100 * agreement)
        return exact.read_bytes(), False


def _answers(logits: Floats) -> Floats:
    return logits[:, : -cnn.EXTRA_OUTPUTS].argmax(axis=1)


class _Unshuffle(nn.Module):
    """`nn.PixelUnshuffle` for one channel, by moving a single axis, which ONNX Runtime does far faster."""

    def __init__(self, step: int) -> None:
        super().__init__()
        self.step = step

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        rows, step = HEIGHT // self.step, self.step
        squares = strips.reshape(strips.shape[0] * rows, step, -1, step).transpose(1, 2)
        return squares.reshape(strips.shape[0], rows, -1, step**2).permute(0, 3, 1, 2)


def _for_onnx(network: Network) -> Network:
    network = deepcopy(network)
    if isinstance(network.body, nn.Sequential) and isinstance(network.body[0], nn.PixelUnshuffle):
        network.body[0] = _Unshuffle(network.body[0].downscale_factor)
    return network.eval()


def _export(network: Network, path: Path) -> None:
    free = {0: torch.export.Dim.DYNAMIC, 3: torch.export.Dim.DYNAMIC}
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        program = torch.onnx.export(
            network,
            (torch.zeros((2, 1, HEIGHT, 96), dtype=torch.uint8),),
            input_names=["strips"],
            output_names=["logits", "columns", "spaces"][: 2 if network.spaces is None else 3],
            dynamic_shapes=(free,),
            opset_version=18,
            verbose=False,
        )
    assert program is not None
    model = program.model_proto
    # The exporter notes each node's stack trace, with paths of the machine that ran it.
    graph = model.graph
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.value_info, *graph.initializer):
        del part.metadata_props[:]
    onnx.save(model, path)


def _quantise(source: Path, target: Path, strips: Sequence[Grey]) -> None:
    nodes = onnx.load(source).graph.node
    heads = [n.name for n in nodes if n.op_type == "Conv" and n.input[1].startswith(("head.", "spaces."))]
    logging.disable(logging.WARNING)  # it advises a preprocessing that the exporter has already done
    try:
        quantize_static(
            source,
            target,
            _Feed(strips),
            quant_format=QuantFormat.QDQ,
            op_types_to_quantize=["Conv", "Relu", "Add"],
            nodes_to_exclude=heads,
            per_channel=True,
            # Processors without VNNI add pairs of products in 16 bits; 7-bit weights cannot overflow them.
            reduce_range=True,
            activation_type=QuantType.QUInt8,
            weight_type=QuantType.QInt8,
        )
    finally:
        logging.disable(logging.NOTSET)
