"""Writes rendered samples to a folder, with a manifest of their labels."""

import json
from pathlib import Path
from random import Random
from typing import Any

from PIL import Image
from tqdm import tqdm

from scriptnet.errors import UsageError
from scriptnet.results import Level
from scriptnet.scripts import COMMON
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord
from scriptnet.synthesis.renderer import Renderer, Sample
from scriptnet.synthesis.settings import SynthConfig

SCHEMA = 1


def write_dataset(config: SynthConfig, output: Path) -> None:
    counts: dict[Level, int] = {"word": config.words, "line": config.lines, "page": config.pages}
    if not any(counts.values()):
        raise UsageError("the config asks for nothing; set words, lines or pages")
    manifest = output / "manifest.jsonl"
    if manifest.exists():
        raise UsageError(f"{manifest} already exists; choose another folder")
    renderer = Renderer(config.split, sources=config.sources)
    renderer.library.check(config.scripts)
    records = []
    jobs = [(level, number) for level, count in counts.items() for number in range(count)]
    for level, number in tqdm(jobs, desc="rendering", unit="image", disable=None):
        # A seed for each sample, so that asking for more leaves the earlier ones as they were.
        renderer.reseed(f"{config.seed} {level} {number}")
        sample, extras = _render(renderer, config, level)
        name = f"{level}s/{number:06d}.png"
        (output / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(sample.image).save(output / name, compress_level=3)
        records.append(
            {"schema": SCHEMA, "file": name, "set": f"{sample.style}-{level}s", "level": level} | extras
        )
    manifest.write_text("".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records), "utf-8")


def _render(renderer: Renderer, config: SynthConfig, level: Level) -> tuple[Sample, dict[str, Any]]:
    rng = renderer.rng
    manner: dict[str, Any] = {
        "style": "hand" if rng.random() < config.hand else "print",
        "wear": config.wear,
        "plain": config.plain,
        "min_letters": config.min_letters,
    }
    mixture = _mixture(config, rng)
    pose: dict[str, Any] = {}
    if level == "page":
        pose["rotation"] = rng.choice((90, 180, 270)) if rng.random() < config.turned else 0
        pose["skew"] = round(rng.uniform(-config.max_skew, config.max_skew), 2) + 0.0
        sample = renderer.page(mixture, columns=config.columns, lines=config.lines_a_page, **pose, **manner)
    else:
        sample = (renderer.word if level == "word" else renderer.line)(next(iter(mixture)), **manner)
    record = {"script": sample.script, "label": "rendered", "style": sample.style, "family": sample.family}
    if level != "word":
        pose["words"] = [_place(word) for word in sample.words]
        pose["lines"] = [_place(line) | {"words": [_place(w) for w in line.words]} for line in sample.lines]
    return sample, record | {"text": sample.text} | pose


def _mixture(config: SynthConfig, rng: Random) -> dict[str, float]:
    """Some of the scripts, the first of them most of the text."""
    left = dict(config.scripts)
    mixture: dict[str, float] = {}
    while left and len(mixture) < config.scripts_a_page:
        script = rng.choices(list(left), list(left.values()))[0]
        del left[script]
        mixture[script] = 0.5 if script == COMMON else 1 if mixture else 3
    return mixture


def _place(part: TrueWord | TrueLine) -> dict[str, Any]:
    return {"box": list(part.box), "script": part.script, "text": part.text}
