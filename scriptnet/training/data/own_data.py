"""The labelled data that a config names, beside rendered words or alone."""

import random
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from scriptnet.errors import UsageError
from scriptnet.methods.cnn.preparation import HEIGHT, prepare
from scriptnet.training.data.crops import SIDEWAYS, Example
from scriptnet.training.data.labelled import LabelledWords
from scriptnet.training.data.strips import Strips
from scriptnet.training.settings import TrainConfig

_HELD_OUT = 0.2
_FEWEST_FILES = 3  # of a script, for one to be spared
_FEWEST_WORDS = 20
_SIDEWAYS_EVERY = 20  # words


def load(config: TrainConfig) -> LabelledWords:
    assert config.data.folder
    if not config.data.folder.exists():
        raise UsageError(f"data.folder: {config.data.folder} does not exist")
    return LabelledWords(config.data.folder, renamed={name: code for code, name in config.names.items()})


def numbered(words: LabelledWords, config: TrainConfig) -> Strips:
    if strange := ", ".join(sorted(set(words.scripts) - set(config.labels))):
        raise UsageError(f"{config.data.folder} holds {strange}, which the config's scripts do not list")
    return words.numbered(config.labels)


def with_its_scripts(config: TrainConfig, words: LabelledWords) -> TrainConfig:
    """The config of a run on these words alone."""
    scripts = dict.fromkeys(sorted(set(words.scripts)), 1.0)
    if config.start_from:
        return config.model_copy(update={"scripts": config.scripts | scripts})
    # Single words cannot teach where spaces are.
    network = config.network.model_copy(update={"spaces": False})
    return config.model_copy(update={"scripts": scripts, "network": network})


def split(words: LabelledWords, config: TrainConfig) -> tuple[Strips, Strips]:
    """Words to learn, and words to validate on."""
    if len(words) < _FEWEST_WORDS:
        raise UsageError(
            f"{config.data.folder} has {len(words)} words; training needs {_FEWEST_WORDS} or more"
        )
    spared = held_out(words.files, words.scripts, random.Random(config.seed))
    if not spared.any():
        raise UsageError(f"{config.data.folder} has too few words of each script to validate on")
    # A network that starts from nothing must also learn style and which way is up from these words.
    hands = [None if config.start_from else style == "hand" for style in words.styles]
    examples = [Example(*word) for word in zip(words.strips, words.scripts, hands, strict=True)]
    learnt = [example for example, is_spared in zip(examples, spared, strict=True) if not is_spared]
    if not config.start_from:
        learnt += [_sideways(learnt[n : n + 4], n) for n in range(0, len(learnt), _SIDEWAYS_EVERY)]
    return Strips.of(learnt, config.labels), Strips.of(examples, config.labels).take(np.flatnonzero(spared))


def _sideways(words: Sequence[Example], number: int) -> Example:
    """What a line holds when its page lies on its side: a piece of each of several true lines."""
    turn = 1 if number // _SIDEWAYS_EVERY % 2 else -1
    size = min(2 * HEIGHT, *(word.strip.shape[1] for word in words))
    crop = 255 - np.hstack([np.rot90(word.strip[:, :size], turn) for word in words])
    return Example(prepare(np.ascontiguousarray(crop)), words[0].label, words[0].hand, SIDEWAYS)


def held_out(files: Sequence[Hashable], scripts: Sequence[str], rng: random.Random) -> np.ndarray:
    """Whether each word is spared: a fifth of each script's files, or the end of each if it has too few."""
    words, by_script = defaultdict(list), defaultdict(list)
    for index, file in enumerate(files):
        words[file].append(index)
    for file in sorted(words, key=str):
        by_script[Counter(scripts[index] for index in words[file]).most_common(1)[0][0]].append(words[file])
    spared = np.zeros(len(files), bool)
    for group in by_script.values():
        if len(group) >= _FEWEST_FILES:
            for own in rng.sample(group, round(_HELD_OUT * len(group))):
                spared[own] = True
        else:
            for own in group:
                spared[own[len(own) - int(_HELD_OUT * len(own)) :]] = True
    return spared
