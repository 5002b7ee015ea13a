"""A baseline's fitted parameters: `baselines/NAME.json`, and `NAME.npz` beside it for arrays."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from scriptnet import outputs
from scriptnet.errors import ModelError

Built = TypeVar("Built")


def save(folder: Path, method: str, version: int, values: Mapping[str, Any], taught: str = "") -> Path:
    """Store `values` in the model folder: NumPy arrays at the top level as .npz, the rest as JSON.

    `taught` is a sentence on what they were fitted on.
    """
    path = _path(folder, method)
    arrays = {key: value for key, value in values.items() if isinstance(value, np.ndarray)}
    record: dict[str, Any] = {"method": method, "version": version}
    record["values"] = {key: value for key, value in values.items() if key not in arrays}
    record |= {"taught": taught} if taught else {}
    files = {}
    if arrays:
        packed = io.BytesIO()
        np.savez_compressed(packed, allow_pickle=False, **arrays)
        files[path.with_suffix(".npz")] = packed.getvalue()
        record["arrays_sha256"] = sha256(packed.getvalue()).hexdigest()
    files[path] = (json.dumps(record, indent=1, allow_nan=False) + "\n").encode()
    for target, content in files.items():
        outputs.write(target, content)
    return path


def taught(folder: Path, method: str) -> str:
    """What the parameters were fitted on, or nothing if they do not say."""
    with suppress(OSError, ValueError, LookupError):
        return str(json.loads(_path(folder, method).read_bytes())["taught"])
    return ""


def load(folder: Path, method: str, version: int, build: Callable[[dict[str, Any]], Built]) -> Built:
    """What `build` makes of the values that `save` stored.

    A KeyError, TypeError, ValueError or IndexError from `build` is reported as a damaged file.
    """
    path = _path(folder, method)
    remedy = f"make them with: scriptnet fit {method} --output {folder}"
    if not path.is_file():
        raise ModelError(f"{folder} has no parameters for method '{method}' ({path} is missing); {remedy}")
    try:
        record = json.loads(path.read_text("utf-8"))
        if (record["method"], record["version"]) != (method, version):
            raise ModelError(
                f"{path} holds version {record['version']} of '{record['method']}' parameters, and this "
                f"scriptnet reads version {version} of '{method}'; {remedy}"
            )
        values = dict(record["values"])
        if "arrays_sha256" in record:
            values |= _arrays(path.with_suffix(".npz"), record["arrays_sha256"])
        return build(values)
    except (OSError, LookupError, TypeError, ValueError, zipfile.BadZipFile, zlib.error) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ModelError(f"the parameters in {path} are damaged ({cause}); {remedy}") from error


def _path(folder: Path, method: str) -> Path:
    return folder / "baselines" / f"{method}.json"


def _arrays(path: Path, digest: str) -> dict[str, Any]:
    content = path.read_bytes()
    if sha256(content).hexdigest() != digest:
        raise ValueError(f"{path.name} is not the file that was saved with them")
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)
