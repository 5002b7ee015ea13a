"""What a network would answer once exported, so that adapting can choose before it writes anything."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import torch

from scriptnet.arrays import Floats, Grey
from scriptnet.description import Description
from scriptnet.methods import Request
from scriptnet.methods.cnn.network import EXTRA_OUTPUTS
from scriptnet.methods.cnn.probabilities import Scorer, handwriting
from scriptnet.scripts import COMMON, NO_TEXT
from scriptnet.training.data.strips import Strips
from scriptnet.training.data.words import Words, as_tensor
from scriptnet.training.exporting import calibration
from scriptnet.training.network import Network

_BATCH = 64
_ENOUGH_WORDS = 20  # of a script, for the collection to say how common it is
_LEAST_ODDS = 0.3  # of a script that no one in the collection writes, so that it stays possible


def logits_of(network: Network, strips: Sequence[Grey]) -> Floats:
    logits, by_width = np.empty((len(strips), len(network.labels) + EXTRA_OUTPUTS)), defaultdict(list)
    for index, strip in enumerate(strips):
        by_width[strip.shape[1]].append(index)
    with torch.inference_mode():
        for same in by_width.values():
            for batch in (same[start : start + _BATCH] for start in range(0, len(same), _BATCH)):
                feed = torch.stack([as_tensor(strips[index]) for index in batch])
                logits[batch] = network.outputs(feed)[0].numpy()
    return logits


def rights(network: Network, description: Description, words: Words) -> np.ndarray:
    """Whether each word, judged alone, gets its label."""
    scorer = Scorer(replace(description, labels=network.labels), Request("cnn", Path(), "all", 1))
    best = scorer.of_words(logits_of(network, words.strips), words.strips).argmax(axis=1)
    return np.array(scorer.labels)[best] == np.array(words.scripts, str)


def calibrated(network: Network, description: Description, words: Strips) -> Description:
    large = calibration.fit_words(logits_of(network, words.strips), words)[0]
    small = calibration.fit_words(logits_of(network.quick, words.strips), words)[0] if network.quick else None
    return replace(description, calibration=large, quick=small)


def with_priors_of(words: Words, network: Network, description: Description, labelled: bool) -> Description:
    """A script of the collection is not rare there, and one that no hand in it writes is less likely.

    The scripts that it does hold are not ranked by their counts: that gives a small one's words to a
    large look-alike, Telugu's to Kannada.
    """
    counts = Counter(words.scripts)
    prior, hand_prior = (
        {code: odds for code, odds in own.items() if odds > 1 or counts[code] < _ENOUGH_WORDS}
        for own in (description.prior, description.hand_prior)
    )
    if labelled:
        by_hand = handwriting(logits_of(network, words.strips)) > 0.5
        written = Counter(np.array(words.scripts)[by_hand].tolist())
        most = max(written.values(), default=0)
        for code in (code for code in network.labels if code not in (COMMON, NO_TEXT) and most):
            share = np.clip(written[code] / min(most, _ENOUGH_WORDS), _LEAST_ODDS, 1)
            hand_prior[code] = float(f"{hand_prior.get(code, 1) * share:.3g}")
    return replace(description, prior=prior, hand_prior=hand_prior)
