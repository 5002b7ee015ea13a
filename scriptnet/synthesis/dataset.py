"""Writes rendered samples to a folder, with a manifest of their labels."""

import json
import logging
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any

from PIL import Image
from tqdm import tqdm

from scriptnet import outputs
from scriptnet.arrays import Grey
from scriptnet.errors import UsageError
from scriptnet.scripts import COMMON, FURTHER, UNKNOWN
from scriptnet.synthesis.assets import HOW_TO_GATHER
from scriptnet.synthesis.fonts.finding import uses_system_fonts
from scriptnet.synthesis.pages.layouts import KINDS, render_layout, scripts_for
from scriptnet.synthesis.pages.sheets import TrueLine, TrueWord
from scriptnet.synthesis.pages.typesetting import LATIN
from scriptnet.synthesis.renderer import Renderer
from scriptnet.synthesis.settings import SynthConfig

SCHEMA = 1
_MANIFEST = "manifest.jsonl"
log = logging.getLogger(__name__)


def write_dataset(config: SynthConfig, output: Path) -> None:
    counts = {"word": config.words, "line": config.lines, "page": config.pages, **config.layouts}
    if not any(counts.values()):
        raise UsageError("the config asks for nothing; set words, lines, pages or layouts")
    if (output / _MANIFEST).exists():
        raise UsageError(f"{output / _MANIFEST} already exists; choose another folder")
    renderer = _renderer(config)
    for kind, count in config.layouts.items():
        if count and not scripts_for(kind, renderer.library, config.scripts):
            log.warning("leaving out '%s': no font covers %s", kind, " or ".join(KINDS[kind].scripts))
            counts[kind] = 0
    jobs = {
        f"{kind if kind in config.layouts else kind + 's'}/{number:06d}.png": (kind, number)
        for kind, count in counts.items()
        for number in range(count)
    }
    if not jobs:
        raise UsageError(f"there are no fonts for what the config asks for; {HOW_TO_GATHER}")
    outputs.claim_folder(output, [_MANIFEST, *jobs])
    records = []
    for name, (kind, number) in tqdm(jobs.items(), desc="rendering", unit="image", disable=None):
        # A seed for each sample, so that asking for more leaves the earlier ones as they were.
        render = _layout if kind in config.layouts else _plain
        image, record = render(renderer, config, kind, f"{config.seed} {kind} {number}")
        with outputs.writing(output / name) as part:
            Image.fromarray(image).save(part, compress_level=3)
        records.append({"schema": SCHEMA, "file": name} | record)
    outputs.write(output / _MANIFEST, "".join(json.dumps(r, ensure_ascii=False) + "\n" for r in records))


def _renderer(config: SynthConfig) -> Renderer:
    scripts = [*config.scripts, *([LATIN] if any(config.layouts.values()) else [])]
    renderer = Renderer(config.split, sources=config.sources)
    is_held_out = config.split == "held_out" and uses_system_fonts(config.sources)
    if is_held_out and not all(map(renderer.library.can_draw, scripts)):
        log.warning("too few of this system's fonts are held out, so those of training are used")
        renderer = Renderer("train", sources=config.sources)
    renderer.library.check(scripts)
    return renderer


def _layout(renderer: Renderer, config: SynthConfig, kind: str, seed: str) -> tuple[Grey, dict[str, Any]]:
    page = render_layout(kind, seed, renderer.library, config.scripts, config.wear)
    record: dict[str, Any] = {"set": kind, "level": "page", "script": page.script, "label": "rendered"}
    record |= {"style": "print", "rotation": 0, "skew": page.skew} | _places(page.lines, KINDS[kind].ordered)
    if page.script in FURTHER and page.script not in config.scripts:
        # As `identify` answers for a further script that nobody asked for.
        for part in (record, *record["lines"], *record["words"]):
            part |= {"script": UNKNOWN, "other": page.script}
    regions = [line.box for line in page.lines if KINDS[kind].columns]
    areas = {"ignore": page.ignore, "nothing": page.nothing, "pictures": page.pictures, "regions": regions}
    return page.image, record | {name: boxes for name, boxes in areas.items() if boxes}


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


def _places(lines: Sequence[TrueLine], ordered: bool = False) -> dict[str, Any]:
    records: list[dict[str, Any]] = [
        _place(line)
        | ({"rotation": line.rotation} if line.rotation else {})
        | ({"vertical": True} if line.vertical else {})
        | {"words": [_word(word, number if ordered else None) for word in line.words]}
        for number, line in enumerate(lines)
    ]
    return {"words": [word for line in records for word in line["words"]], "lines": records}


def _word(word: TrueWord, line: int | None) -> dict[str, Any]:
    return _place(word) | ({} if line is None else {"line": line}) | ({"key": True} if word.key else {})


def _place(part: TrueWord | TrueLine) -> dict[str, Any]:
    return {"box": list(part.box), "script": part.script, "text": part.text}
