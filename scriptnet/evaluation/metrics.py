"""Accuracy, precision and recall with their intervals, and the confusion matrix."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from scriptnet.evaluation import uncertainty
from scriptnet.results import Label
from scriptnet.scripts import FURTHER, NO_TEXT, SCRIPTS, UNKNOWN

CONFIDENT = 0.9


@dataclass(frozen=True)
class Outcome:
    truth: str
    answer: str
    confidence: float | None = None
    named: bool | None = None  # for text in a further script, whether the answer said which
    page: Hashable = None  # the same for the items of one page; None for one that stands alone

    @property
    def right(self) -> bool:
        return self.answer == self.truth

    @property
    def rejected(self) -> bool:
        return self.answer == UNKNOWN != self.truth


def expected(script: str, other: str | None, known: Collection[str]) -> str:
    """The right answer for a method with these labels. A further script that it lacks is `Zzzz` to it."""
    if (code := other or script) in known:
        return code
    return UNKNOWN if script in FURTHER and UNKNOWN in known else script


def outcome(
    script: str, other: str | None, answer: Label, known: Collection[str], page: Hashable = None
) -> Outcome:
    """`Sinh`, and `Zzzz` with an `other` of `Sinh`, say the same, in the data and in the answer alike."""
    truth, said = expected(script, other, known), answer.other or answer.script
    name = other or (script if script in FURTHER else None)
    if name is None:
        # Where the data says only "another script", any further script is right.
        vague = truth == UNKNOWN and answer.script in FURTHER
        return Outcome(truth, UNKNOWN if vague else answer.script, answer.confidence, None, page)
    return Outcome(truth, said if truth == name else answer.script, answer.confidence, said == name, page)


def _page(item: Outcome) -> Hashable:
    return object() if item.page is None else item.page


def share(outcomes: Iterable[Outcome], holds: Callable[[Outcome], object]) -> dict[str, Any]:
    """A share with its counts and 95% interval; the share of nothing is None."""
    pages = uncertainty.by_page((_page(item), bool(holds(item))) for item in outcomes)
    count, total = pages.sum(axis=0).tolist()
    if not total:
        return {"value": None, "count": 0, "total": 0, "interval": None}
    interval = [round(end, 6) for end in uncertainty.share_interval(pages)]
    return {"value": round(count / total, 6), "count": count, "total": total, "interval": interval}


def accuracy(outcomes: Iterable[Outcome]) -> dict[str, Any]:
    return share(outcomes, lambda item: item.right)


def grouped(outcomes: Iterable[Outcome], names: Iterable[str]) -> dict[str, list[Outcome]]:
    """The outcomes under each name, given one name for each. Those with an empty name are left out."""
    groups = defaultdict(list)
    for name, item in zip(names, outcomes, strict=True):
        groups[name].append(item)
    return {name: groups[name] for name in sorted(groups) if name}


def accuracies(outcomes: Iterable[Outcome], names: Iterable[str]) -> dict[str, Any]:
    return {name: accuracy(members) for name, members in grouped(outcomes, names).items()}


def difference(ones: Sequence[Outcome], others: Sequence[Outcome]) -> dict[str, Any]:
    """One method's accuracy less another's on the same items, with its interval and a paired test."""
    leads = ((_page(one), one.right - other.right) for one, other in zip(ones, others, strict=True))
    return uncertainty.paired(uncertainty.by_page(leads))


def mean_recall(outcomes: Sequence[Outcome]) -> float | None:
    scripts = grouped(outcomes, (item.truth for item in outcomes)).values()
    recalls = [sum(item.right for item in members) / len(members) for members in scripts]
    return round(sum(recalls) / len(recalls), 6) if recalls else None


def summarise(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """All figures for one list of answers. A rejected or missing answer is a wrong one."""
    pairs = Counter((item.truth, item.answer) for item in outcomes)
    truths = grouped(outcomes, (item.truth for item in outcomes))
    answers = grouped(outcomes, (item.answer for item in outcomes))
    codes = in_order({*truths, *answers})
    confident = None
    if any(item.confidence is not None for item in outcomes):
        confident = {
            "from": CONFIDENT,
            "share": share(outcomes, _is_confident),
            "accuracy": accuracy(filter(_is_confident, outcomes)),
        }
    return {
        "accuracy": accuracy(outcomes),
        "pages": len({_page(item) for item in outcomes}),
        "mean_recall": mean_recall(outcomes),
        "rejected": share(outcomes, lambda item: item.rejected),
        "accuracy_unless_rejected": accuracy(item for item in outcomes if not item.rejected),
        "not_found": share(outcomes, lambda item: item.answer == NO_TEXT != item.truth),
        "named": share((item for item in outcomes if item.named is not None), lambda item: item.named),
        "confident": confident,
        "scripts": {
            code: {"precision": accuracy(answers.get(code, ())), "recall": accuracy(truths.get(code, ()))}
            for code in codes
        },
        "confusion": {
            truth: {answer: pairs[truth, answer] for answer in codes} for truth in codes if truth in truths
        },
    }


def _is_confident(item: Outcome) -> bool:
    return (item.confidence or 0) >= CONFIDENT


def in_order(codes: Collection[str]) -> list[str]:
    """The table's scripts in its order, then any others."""
    return [code for code in SCRIPTS if code in codes] + sorted(set(codes) - set(SCRIPTS))
