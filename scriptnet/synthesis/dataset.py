"""Writes rendered samples to a folder, with a manifest of their labels."""

import json
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any

from PIL import Image
from tqdm import tqdm

from scriptnet.arrays import Grey
from scriptnet.errors import UsageError
from scriptnet.scripts import COMMON
from scriptnet.synthesis.pages.layouts import render_layout
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord
from scriptnet.synthesis.pages.typesetting import LATIN
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import SynthConfig

SCHEMA = 1


def write_dataset(config: SynthConfig, output: Path) -> None:
    counts = {"word": config.words, "line": config.lines, "page": config.pages, **config.layouts}
    if not any(counts.values()):
        raise UsageError("the config asks for nothing; set words, lines, pages or layouts")
    manifest = output / "manifest.jsonl"
    if manifest.exists():
        raise UsageError(f"{manifest} already exists; choose another folder")
    renderer = Renderer(config.split, sources=config.sources)
    renderer.library.check([*config.scripts, *([LATIN] if any(config.layouts.values()) else [])])
    records = []
    jobs = [(kind, number) for kind, count in counts.items() for number in range(count)]
    for kind, number in tqdm(jobs, desc="rendering", unit="image", disable=None):
        # A seed for each sample, so that asking for more leaves the earlier ones as they were.
        seed = f"{config.seed} {kind} {number}"
        if kind in config.layouts:
            folder, (image, record) = kind, _layout(renderer, config, kind, seed)
        else:
            folder, (image, record) = f"{kind}s", _plain(renderer, config, kind, seed)
        name = f"{folder}/{number:06d}.png"
        (output / folder).mkdir(parents=True, exist_ok=True)
        Image.fromarray(image).save(output / name, compress_level=3)
        records.append({"schema": SCHEMA, "file": name} | record)
    manifest.write_text("".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records), "utf-8")


def _layout(renderer: Renderer, config: SynthConfig, kind: str, seed: str) -> tuple[Grey, dict[str, Any]]:
    page = render_layout(kind, seed, renderer.library, config.scripts, config.wear)
    record: dict[str, Any] = {"set": kind, "level": "page", "script": page.script, "label": "rendered"}
    record |= {"style": "print", "rotation": 0, "skew": page.skew} | _places(page.lines)
    return page.image, record | ({"ignore": page.ignore} if page.ignore else {})


def _plain(renderer: Renderer, config: SynthConfig, level: str, seed: str) -> tuple[Grey, dict[str, Any]]:
    renderer.reseed(seed)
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
    record = {"set": f"{sample.style}-{level}s", "level": level, "script": sample.script, "label": "rendered"}
    record |= {"style": sample.style, "family": sample.family, "text": sample.text}
    return sample.image, record | pose | ({} if level == "word" else _places(sample.lines))


def _mixture(config: SynthConfig, rng: Random) -> dict[str, float]:
    """Some of the scripts, the first of them most of the text."""
    left = dict(config.scripts)
    mixture: dict[str, float] = {}
    while left and len(mixture) < config.scripts_a_page:
        script = rng.choices(list(left), list(left.values()))[0]
        del left[script]
        mixture[script] = 0.5 if script == COMMON else 1 if mixture else 3
    return mixture


def _places(lines: Sequence[TrueLine]) -> dict[str, Any]:
    records: list[dict[str, Any]] = [
        _place(line)
        | ({"rotation": line.rotation} if line.rotation else {})
        | {"words": [_place(word) for word in line.words]}
        for line in lines
    ]
    return {"words": [word for line in records for word in line["words"]], "lines": records}


def _place(part: TrueWord | TrueLine) -> dict[str, Any]:
    return {"box": list(part.box), "script": part.script, "text": part.text}
