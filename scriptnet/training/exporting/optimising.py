"""Does ONNX Runtime's work on an int8 graph ahead of time, so that it loads in a quarter of the time."""

from pathlib import Path
from tempfile import TemporaryDirectory

import onnx
import onnxruntime as ort

from scriptnet.sessions import OPTIMISED


def optimised(model: bytes) -> bytes:
    """The result has operators of ONNX Runtime's own, and runs on any processor."""
    options = ort.SessionOptions()
    options.log_severity_level = 3
    with TemporaryDirectory() as scratch:
        options.optimized_model_filepath = str(path := Path(scratch, "optimised.onnx"))
        # That one lays float weights out for the vectors of this machine's processor.
        ort.InferenceSession(
            model, options, ["CPUExecutionProvider"], disabled_optimizers=["NchwcTransformer"]
        )
        result = onnx.load(path)
    domains = {node.domain for node in result.graph.node}
    for unused in [opset for opset in result.opset_import if opset.domain not in domains]:
        result.opset_import.remove(unused)
    result.producer_name = OPTIMISED
    return result.SerializeToString()
