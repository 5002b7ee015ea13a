"""Writes any network as ONNX, quantises it, and checks both files."""

import logging
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import onnx
import torch
from onnxruntime.quantization import CalibrationDataReader, QuantFormat, QuantType, quantize_static
from torch import nn

from scriptnet.errors import ScriptnetError
from scriptnet.sessions import open_session
from scriptnet.training.exporting.optimising import optimised

OPSET = 18
_LEAST_AGREEMENT = 0.98  # of int8 with float
_COMPARED, _OBSERVED = 50, 300  # inputs that are run in PyTorch too, and that give the activations' ranges
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Signature:
    input: str
    outputs: tuple[str, ...]
    free_axes: tuple[int, ...]  # of the input
    traced_shape: tuple[int, ...]  # an input's shape in which no free axis is 1


@dataclass(frozen=True)
class Quantisation:
    """`agreement` takes an input's first output in float and in int8, and gives the share that is as good."""

    agreement: Callable[[np.ndarray, np.ndarray], float]
    float_layers: tuple[str, ...]  # convolutions whose weights' names start with these stay in float
    portable: bool = False  # whether the file must run outside ONNX Runtime too


def write_onnx(
    network: nn.Module, signature: Signature, inputs: Sequence[np.ndarray], quantisation: Quantisation | None
) -> tuple[bytes, bool]:
    """The file's bytes, and whether they are int8: a network that suffers from it stays float.

    `inputs` are typical batches. The network takes one as a tensor, and returns a tuple of tensors.
    """
    with TemporaryDirectory() as scratch:
        exact, small = Path(scratch, "float.onnx"), Path(scratch, "int8.onnx")
        _trace(network.eval(), signature, np.zeros(signature.traced_shape, inputs[0].dtype), exact)
        _check_against_pytorch(network, exact, signature, inputs[:_COMPARED])
        if quantisation:
            _quantise(exact, small, _Feed(signature.input, inputs[:_OBSERVED]), quantisation.float_layers)
            if not quantisation.portable:
                small.write_bytes(optimised(small.read_bytes()))
            pairs = zip(_run(exact, signature, inputs), _run(small, signature, inputs), strict=True)
            agreement = np.mean([quantisation.agreement(ours[0], theirs[0]) for ours, theirs in pairs])
            if agreement >= _LEAST_AGREEMENT:
                return small.read_bytes(), True
            log.warning("int8 agrees with float on only %.1f%% of answers; keeping float", 100 * agreement)
        return exact.read_bytes(), False


def _run(path: Path, signature: Signature, inputs: Sequence[np.ndarray]) -> list[list[np.ndarray]]:
    session = open_session(path, 1, set(signature.outputs))
    return [session.run(signature.outputs, {signature.input: batch}) for batch in inputs]


def _check_against_pytorch(
    network: nn.Module, path: Path, signature: Signature, inputs: Sequence[np.ndarray]
) -> None:
    for batch, outputs in zip(inputs, _run(path, signature, inputs), strict=True):
        with torch.inference_mode():
            expected = network(torch.from_numpy(np.array(batch)))
        for name, ours, theirs in zip(signature.outputs, outputs, expected, strict=True):
            if not np.isfinite(ours).all():
                raise ScriptnetError(f"the network's {name} are not finite: its training has diverged")
            if not np.allclose(ours, theirs, rtol=1e-3, atol=1e-2):
                gap = np.abs(ours - theirs.numpy()).max()
                raise ScriptnetError(f"the ONNX file's {name} differ from PyTorch's by {gap:.3g}")


def _trace(network: nn.Module, signature: Signature, example: np.ndarray, path: Path) -> None:
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    with warnings.catch_warnings(action="ignore"):
        program = torch.onnx.export(
            network,
            (torch.from_numpy(example),),
            input_names=[signature.input],
            output_names=signature.outputs,
            dynamic_shapes=(dict.fromkeys(signature.free_axes, torch.export.Dim.DYNAMIC),),
            opset_version=OPSET,
            verbose=False,
        )
    assert program is not None
    model = program.model_proto
    # The exporter notes each node's stack trace, with paths of the machine that ran it.
    graph = model.graph
    for part in (graph, *graph.node, *graph.input, *graph.output, *graph.value_info, *graph.initializer):
        del part.metadata_props[:]
    onnx.save(model, path)


class _Feed(CalibrationDataReader):
    def __init__(self, name: str, inputs: Sequence[np.ndarray]) -> None:
        self._feeds = ({name: batch} for batch in inputs)

    def get_next(self) -> dict[str, np.ndarray] | None:
        return next(self._feeds, None)


def _quantise(source: Path, target: Path, feed: _Feed, float_layers: tuple[str, ...]) -> None:
    nodes = onnx.load(source).graph.node
    kept = [node.name for node in nodes if node.op_type == "Conv" and node.input[1].startswith(float_layers)]
    logging.disable(logging.WARNING)  # it advises a preprocessing that the exporter has already done
    try:
        quantize_static(
            source,
            target,
            feed,
            quant_format=QuantFormat.QDQ,
            op_types_to_quantize=["Conv", "Relu", "Add", "Resize"],
            nodes_to_exclude=kept,
            per_channel=True,
            # Processors without VNNI add pairs of products in 16 bits; 7-bit weights cannot overflow them.
            reduce_range=True,
            activation_type=QuantType.QUInt8,
            weight_type=QuantType.QInt8,
        )
    finally:
        logging.disable(logging.NOTSET)
