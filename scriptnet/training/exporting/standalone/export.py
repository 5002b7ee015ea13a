"""Joins a model folder's large network to its preparation and calibration."""

import json
from pathlib import Path

import numpy as np
import onnx
from onnx import compose, helper, numpy_helper
from onnxscript import optimizer

from scriptnet import __version__, outputs
from scriptnet.description import DESCRIPTION_FILE, MAP_FILE, ONNX_FILE, QUICK_FILE, Description
from scriptnet.errors import UsageError
from scriptnet.methods.cnn.preparation import HEIGHT
from scriptnet.scripts import NO_TEXT
from scriptnet.training.exporting.folder import to_onnx
from scriptnet.training.exporting.onnx_file import OPSET
from scriptnet.training.exporting.standalone import graphs
from scriptnet.training.loading import pretrained

VERSION = 1
_IR_VERSION = 8  # the oldest that has this opset, so that older runtimes open the file


def export_standalone(folder: Path, output: Path) -> None:
    outputs.claim(output, folder.glob("*.safetensors"), ours=_is_standalone)
    if output.name in (ONNX_FILE, QUICK_FILE, MAP_FILE) and output.with_name(DESCRIPTION_FILE).exists():
        raise UsageError(f"{output} belongs to a model folder; choose another name")
    model = _joined(folder)
    onnx.checker.check_model(model, full_check=True)
    outputs.write(output, model.SerializeToString(), ours=_is_standalone)


def _is_standalone(path: Path) -> bool:
    with path.open("rb") as file:
        return b"\x12\x09scriptnet" in file.read(16)  # the producer's name, as protobuf stores it


def _joined(folder: Path) -> onnx.ModelProto:
    description = Description.load(folder)
    # It stays in float, which every runtime computes alike.
    strips = [np.random.default_rng(0).integers(0, 256, (HEIGHT, 64), np.uint8)]
    network = onnx.load_from_string(to_onnx(pretrained(folder), strips, quantise=False, embeds=True)[0])
    before, after = (
        optimizer.optimize(step.to_model_proto()) for step in (graphs.to_strips, graphs.to_answer)
    )
    constants = _constants(description)
    first = _wired(before, "before/", ["image"], ["strips", "odds", "room"])
    heads = [output.name for output in network.graph.output]
    middle = _wired(network, "network/", ["strips"], [*heads[:-1], "embeddings"])
    inputs = ["logits", "embeddings", "odds", "room", "strips", *constants]
    last = _wired(after, "after/", inputs, ["probabilities", "embedding"])

    features = network.graph.output[-1].type.tensor_type.shape.dim[1].dim_value
    graph = helper.make_graph(
        [*first.node, *middle.node, *last.node],
        "scriptnet",
        [helper.make_tensor_value_info("image", onnx.TensorProto.UINT8, ["height", "width"])],
        [
            helper.make_tensor_value_info("probabilities", onnx.TensorProto.FLOAT, [len(description.labels)]),
            helper.make_tensor_value_info("embedding", onnx.TensorProto.FLOAT, [features]),
        ],
        [
            *(values for part in (first, middle, last) for values in part.initializer),
            *(numpy_helper.from_array(values, name) for name, values in constants.items()),
        ],
    )
    model = helper.make_model(
        graph,
        opset_imports=[helper.make_opsetid("", OPSET)],
        ir_version=_IR_VERSION,
        producer_name="scriptnet",
        producer_version=__version__,
        model_version=VERSION,
        doc_string="The script of one word. `image` is grey, of any size and either polarity.",
    )
    helper.set_model_props(model, {"labels": json.dumps(description.labels)})
    return model


def _constants(description: Description) -> dict[str, np.ndarray]:
    labels, calibration = description.labels, description.calibration
    values = {
        "calibration": [calibration.scale, calibration.growth, calibration.hand_scale],
        "prior": np.log([description.prior.get(code, 1) for code in labels]),
        "hand_prior": np.log([description.hand_prior.get(code, 1) for code in labels]),
        "is_text": [code != NO_TEXT for code in labels],
    }
    return {name: np.array(own, np.float32) for name, own in values.items()}


def _wired(model: onnx.ModelProto, prefix: str, inputs: list[str], results: list[str]) -> onnx.GraphProto:
    """The model's graph, with these names at its ends and a prefix on all the others."""
    graph = compose.add_prefix_graph(model.graph, prefix)
    ends = zip((*graph.input, *graph.output), (*inputs, *results), strict=True)
    names = {end.name: name for end, name in ends}
    for node in graph.node:
        for edges in (node.input, node.output):
            edges[:] = [names.get(edge, edge) for edge in edges]
        del node.metadata_props[:]
    return graph
