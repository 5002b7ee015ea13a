"""Measures what `scriptnet adapt` gains on the handwritten sets of a manifest. Words are judged alone.

python tools/score_adapting.py SCANS writers   learn every second file, and score the others
python tools/score_adapting.py SCANS halves    learn corrected top halves of pages, and score the rest
"""

import argparse
import json
import subprocess
import sys
from collections import Counter
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import Any

import scriptnet

Record = dict[str, Any]
SETS = {
    "writers": ("hand-pages", "hand-notes", "hand-words", "hand-crops", "hand-photos", "hand-lines"),
    "halves": ("hand-pages", "hand-notes"),
}


def corrected_top(record: Record, identifier: scriptnet.Identifier) -> Record:
    """The page as a person would leave it, who gave each word of its top half the page's script."""
    [page] = identifier.identify(record["file"])
    top = (word for word in page.words if word.box[1] + word.box[3] < page.height)
    words = [{"box": w.box, "script": w.script if w.script == "Zyyy" else record["script"]} for w in top]
    return record | {"words": words}


def errors(records: list[Record], model: Path | None, bottom_only: bool) -> dict[str, float]:
    """The share of each set's words that are wrong. On a page, numerals are left out."""
    identifier = scriptnet.Identifier(model=model, context=False)
    wrong: Counter[str] = Counter()
    total: Counter[str] = Counter()
    for record in records:
        [page] = identifier.identify(record["file"], level=record["level"])
        for word in page.words:
            is_learnt = bottom_only and word.box[1] + word.box[3] < page.height
            if not is_learnt and (word.script != "Zyyy" or record["level"] == "word"):
                total[record["set"]] += 1
                wrong[record["set"]] += word.script != record["script"]
    shares = {name: wrong[name] / count for name, count in total.items()}
    return shares | {"mean of sets": mean(shares.values()), "all words": wrong.total() / total.total()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("scans", type=Path)
    parser.add_argument("trial", choices=SETS)
    parser.add_argument("--jobs", default="2")
    options = parser.parse_args()
    records = [
        json.loads(line) for line in (options.scans / "manifest.jsonl").read_text("utf-8").splitlines()
    ]
    sets = [
        [r | {"file": str(options.scans.resolve() / r["file"])} for r in records if r["set"] == name]
        for name in SETS[options.trial]
    ]
    if by_halves := options.trial == "halves":
        scored, identifier = [record for own in sets for record in own], scriptnet.Identifier()
        learnt = [top for record in scored if (top := corrected_top(record, identifier))["words"]]
    else:
        scored, learnt = ([record for own in sets for record in own[start::2]] for start in (0, 1))
    with TemporaryDirectory() as scratch:
        manifest, model = Path(scratch, "manifest.jsonl"), Path(scratch, "model")
        manifest.write_text("".join(json.dumps(record) + "\n" for record in learnt), "utf-8")
        command = ["adapt", str(manifest), "--output", str(model), "--jobs", options.jobs]
        subprocess.run([sys.executable, "-m", "scriptnet", *command], check=True)
        before, after = (errors(scored, folder, by_halves) for folder in (None, model))
    for name in before:
        print(f"{name:14} {before[name]:6.1%} to {after[name]:6.1%}")


if __name__ == "__main__":
    main()
