"""Opens an ONNX file of a model folder."""

from pathlib import Path

import onnxruntime as ort

from scriptnet.errors import ModelError


def open_session(path: Path, threads: int, outputs: set[str]) -> ort.InferenceSession:
    """`outputs` are the names that the file must have."""
    options = ort.SessionOptions()
    options.intra_op_num_threads = threads
    options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # shapes change with every call
    options.log_severity_level = 4
    try:
        session = ort.InferenceSession(path.read_bytes(), options, ["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no base class
        raise ModelError(f"{path} cannot be loaded: {error}") from error
    if not outputs <= {output.name for output in session.get_outputs()}:
        raise ModelError(f"{path} is not a scriptnet network")
    return session
