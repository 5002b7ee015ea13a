"""Intervals and tests that take a page, and not each of its words, as one observation.

The words of a page share a font or a hand, so they are right or wrong together.
"""

from collections.abc import Hashable, Iterable
from math import sqrt
from typing import Any

import numpy as np

from scriptnet.arrays import Ints

_Z = 1.959964  # 95% of a normal distribution lies within this many deviations
_RESAMPLES = 2000
_PERMUTATIONS = 9999

Interval = tuple[float, float]


def by_page(items: Iterable[tuple[Hashable, int]]) -> Ints:
    """From each item's page and value, a row for each page: the sum of its values, and their number."""
    pages: dict[Hashable, list[int]] = {}
    for page, value in items:
        tally = pages.setdefault(page, [0, 0])
        tally[0] += value
        tally[1] += 1
    return np.array(list(pages.values()), np.int64).reshape(-1, 2)


def wilson(count: int, total: int) -> Interval:
    """The 95% interval of a share of independent items."""
    share, pull = count / total, _Z**2 / total
    centre = (share + pull / 2) / (1 + pull)
    reach = sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    return max(0.0, centre - reach), min(1.0, centre + reach)


def resampled(pages: Ints) -> Interval:
    """The percentile bootstrap's 95% interval of the mean value, with whole pages drawn.

    `evaluate` runs without SciPy, so this is numpy's; a test holds it to `scipy.stats.bootstrap`.
    """
    # Pages with equal tallies are drawn as one kind, so that 100,000 pages cost no more than a few hundred.
    kinds, counts = np.unique(pages, axis=0, return_counts=True)
    sums = np.random.default_rng(0).multinomial(len(pages), counts / len(pages), _RESAMPLES) @ kinds
    low, high = np.quantile(sums[:, 0] / sums[:, 1], (0.025, 0.975))
    return float(low), float(high)


def share_interval(pages: Ints) -> Interval:
    """Resampling sees no doubt where every page scores alike, so the interval is never less than Wilson's."""
    count, total = pages.sum(axis=0).tolist()
    low, high = wilson(count, total)
    if total == len(pages):
        return low, high
    least, most = resampled(pages)
    return min(low, least), max(high, most)


def paired(pages: Ints) -> dict[str, Any]:
    """Two methods on the same crops. A crop's value is 1 if only the first is right, -1 if only the second.

    `p` is two-sided: how often swapping the two methods' answers, page by page, gives so large a difference.
    """
    from scipy.stats import permutation_test

    leads, p = pages[pages[:, 0] != 0, 0], 1.0
    if len(leads) > 1:
        p = permutation_test(
            (leads,), np.sum, permutation_type="samples", n_resamples=_PERMUTATIONS, batch=500, rng=0
        ).pvalue
    lead, total = pages.sum(axis=0).tolist()
    interval = [round(end, 6) for end in resampled(pages)] if len(pages) > 1 else None
    return {
        "value": round(lead / total, 6),
        "interval": interval,
        "p": round(float(p), 6),
        "pages": len(pages),
    }
