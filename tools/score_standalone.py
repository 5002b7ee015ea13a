"""Scores the standalone file and the PyTorch network beside `identify --as word`, on a manifest's word sets.

python tools/score_standalone.py SCANS scriptnet.onnx
"""

import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import onnxruntime
from PIL import Image

import scriptnet
from scriptnet import training


def main(scans: Path, standalone: Path) -> None:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session, network = onnxruntime.InferenceSession(standalone, options), training.pretrained()
    labels = json.loads(session.get_modelmeta().custom_metadata_map["labels"])
    rights = defaultdict(list)
    for record in map(json.loads, (scans / "manifest.jsonl").read_text("utf-8").splitlines()):
        if record["level"] == "word":
            image = np.asarray(Image.open(scans / record["file"]).convert("L"))
            answers = (
                scriptnet.identify(scans / record["file"], level="word")[0].script,
                labels[session.run(["probabilities"], {"image": image})[0].argmax()],
                network.labels[network(training.to_strip(image)[None]).argmax()],
            )
            rights[record["set"]].append([answer == record["script"] for answer in answers])
    print(f"{'set':14}{'words':>6}{'identify':>12}{'standalone':>12}{'pretrained':>12}")
    for name, rows in rights.items():
        print(f"{name:14}{len(rows):6}" + "".join(f"{share:12.1%}" for share in np.mean(rows, axis=0)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
