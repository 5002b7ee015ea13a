"""Accuracy, precision and recall with their intervals, and the confusion matrix."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

from scriptnet.results import Label
from scriptnet.scripts import FURTHER, NO_TEXT, SCRIPTS, UNKNOWN

CONFIDENT = 0.9
_Z = 1.959964  # 95% of a normal distribution lies within this many deviations


@dataclass(frozen=True)
class Outcome:
    truth: str
    answer: str
    confidence: float | None = None
    named: bool | None = None  # for text in a further script, whether the answer said which

    @property
    def right(self) -> bool:
        return self.answer == self.truth


def expected(script: str, other: str | None, known: Collection[str]) -> str:
    """The right answer for a method with these labels. A further script that it lacks is `Zzzz` to it."""
    if (code := other or script) in known:
        return code
    return UNKNOWN if script in FURTHER and UNKNOWN in known else script


def judge(script: str, other: str | None, answer: Label, known: Collection[str]) -> Outcome:
    """`Sinh`, and `Zzzz` with an `other` of `Sinh`, say the same, in the data and in the answer alike."""
    truth, said = expected(script, other, known), answer.other or answer.script
    name = other or (script if script in FURTHER else None)
    if name is None:
        # Where the data says only "another script", any further script is right.
        vague = truth == UNKNOWN and answer.script in FURTHER
        return Outcome(truth, UNKNOWN if vague else answer.script, answer.confidence)
    return Outcome(truth, said if truth == name else answer.script, answer.confidence, said == name)


def rate(count: int, total: int) -> dict[str, Any]:
    """A share with its counts and Wilson's 95% interval; the share of nothing is None."""
    if not total:
        return {"value": None, "count": 0, "total": 0, "interval": None}
    share, pull = count / total, _Z**2 / total
    centre = (share + pull / 2) / (1 + pull)
    reach = sqrt(pull * share * (1 - share) + pull**2 / 4) / (1 + pull)
    interval = [round(max(0.0, centre - reach), 6), round(min(1.0, centre + reach), 6)]
    return {"value": round(share, 6), "count": count, "total": total, "interval": interval}


def accuracy(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    return rate(sum(outcome.right for outcome in outcomes), len(outcomes))


def summarise(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """All figures for one list of answers. A rejected or missing answer is a wrong one."""
    pairs = Counter((outcome.truth, outcome.answer) for outcome in outcomes)
    truths = Counter(outcome.truth for outcome in outcomes)
    answers = Counter(outcome.answer for outcome in outcomes)
    codes = in_order({*truths, *answers})
    recalls = [pairs[code, code] / total for code, total in truths.items()]
    rejected = answers[UNKNOWN] - pairs[UNKNOWN, UNKNOWN]
    named = [outcome.named for outcome in outcomes if outcome.named is not None]
    confident = None
    if any(outcome.confidence is not None for outcome in outcomes):
        sure = [outcome for outcome in outcomes if (outcome.confidence or 0) >= CONFIDENT]
        confident = {"from": CONFIDENT, "share": rate(len(sure), len(outcomes)), "accuracy": accuracy(sure)}
    return {
        "accuracy": accuracy(outcomes),
        "mean_recall": round(sum(recalls) / len(recalls), 6) if recalls else None,
        "rejected": rate(rejected, len(outcomes)),
        "accuracy_unless_rejected": rate(sum(pairs[code, code] for code in truths), len(outcomes) - rejected),
        "not_found": rate(answers[NO_TEXT] - pairs[NO_TEXT, NO_TEXT], len(outcomes)),
        "named": rate(sum(named), len(named)),
        "confident": confident,
        "scripts": {
            code: {
                "precision": rate(pairs[code, code], answers[code]),
                "recall": rate(pairs[code, code], truths[code]),
            }
            for code in codes
        },
        "confusion": {
            truth: {answer: pairs[truth, answer] for answer in codes} for truth in codes if truth in truths
        },
    }


def in_order(codes: set[str]) -> list[str]:
    """The table's scripts in its order, then any others."""
    return [code for code in SCRIPTS if code in codes] + sorted(codes - set(SCRIPTS))
