"""The handcrafted and the learned features of word crops."""

import os
import re
import zlib
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import cv2
import numpy as np

from scriptnet import outputs
from scriptnet.arrays import Floats, Grey
from scriptnet.description import ONNX_FILE, shipped_folder
from scriptnet.evaluation.crops import Crop
from scriptnet.methods.cnn.preparation import prepare
from scriptnet.methods.ensemble.features import NAMES, vector
from scriptnet.sessions import open_session

Embedder = Callable[[Sequence[Grey]], Floats]  # gives a row for each crop
_UNSAFE = re.compile(r"^[.]|[*?<>|:\\]")  # would hide a file, or be refused as its name


def handcrafted(crops: Iterable[Grey]) -> Floats:
    """A row for each crop, and a column for each of `NAMES`."""
    return np.array([vector(crop) for crop in crops], np.float32).reshape(-1, len(NAMES))


def embedder(model: Path | None) -> Embedder | None:
    """What the folder's larger network holds before its last layer, or None if its ONNX file hides that."""
    session = open_session((model or shipped_folder()) / ONNX_FILE, 1, {"logits"})
    if "embedding" not in {output.name for output in session.get_outputs()}:
        return None

    def embed(crops: Sequence[Grey]) -> Floats:
        feeds = ({"strips": prepare(crop)[None, None]} for crop in crops)
        return np.concatenate([session.run(["embedding"], feed)[0] for feed in feeds])

    return embed


def crop_name(crop: Crop) -> str:
    """`<label>/<image>`. It is the same in every run, and differs for files of one name in two folders."""
    (file, page), (left, top, _, _) = crop.place, crop.box
    name = f"{_UNSAFE.sub('_', Path(file).stem[:40])}-{zlib.crc32(os.fsencode(file)):08x}"
    return f"{crop.other or crop.script}/{name}-{page}-{left}-{top}.png"


def save(
    path: Path, crops: Sequence[Crop], measures: Floats, embeddings: Floats, folder: Path | None
) -> None:
    """All arrays but `names` have a row for each crop, and none holds objects. The crops go in `folder`."""
    arrays = _arrays(crops, measures, embeddings)
    if folder:
        arrays["crop"] = np.array([crop_name(crop) for crop in crops])
        for crop in crops:
            outputs.write(folder / crop_name(crop), cv2.imencode(".png", crop.grey)[1].tobytes())
    # `numpy.savez` cannot store an array named "file", which is the name of its own first argument.
    with outputs.writing(path) as part, ZipFile(part, "w", ZIP_DEFLATED) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _arrays(crops: Sequence[Crop], measures: Floats, embeddings: Floats) -> dict[str, np.ndarray]:
    return {
        "handcrafted": measures,
        "names": np.array(NAMES),
        "learned": embeddings.astype(np.float32),
        "script": np.array([crop.script for crop in crops]),
        "other": np.array([crop.other or "" for crop in crops]),
        "inherited": np.array([crop.inherited for crop in crops]),
        "file": np.array([str(crop.entry.path) for crop in crops]),
        "page": np.array([crop.page for crop in crops], np.int32),
        "box": np.array([crop.box for crop in crops], np.int32),
        "set": np.array([crop.entry.set for crop in crops]),
        "style": np.array([crop.entry.style for crop in crops]),
    }
