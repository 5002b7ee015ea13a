"""Puts the labelled words together as the lines of a page."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from scriptnet.arrays import Ints
from scriptnet.labelling import voting
from scriptnet.labelling.finding.found import Found, Reading
from scriptnet.labelling.voting import Vote
from scriptnet.ordering.words import order_blocks, order_words
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Level, Line, Page, PageWarning
from scriptnet.scripts import NO_TEXT, describe

_UNREAD = "this area looks like writing, but no words were found in it"


def shown(boxes: Ints, scan: Scan) -> list[Box]:
    """Boxes on the grey page, in the pixels that results speak of."""
    scaled = boxes * np.tile((scan.width / scan.grey.shape[1], scan.height / scan.grey.shape[0]), 2)
    starts = scaled[:, :2].astype(np.intp)
    return list(
        map(
            tuple, np.hstack((starts, np.maximum(starts + 1, scaled[:, 2:].round().astype(np.intp)))).tolist()
        )
    )


def about(scan: Scan) -> dict[str, Any]:
    """The fields of a `Page` that come from its file."""
    names = ("source", "width", "height", "dpi", "exif_orientation")
    return {"page": scan.number} | {name: getattr(scan, name) for name in names}


def page_of(scan: Scan, reading: Reading, votes: Sequence[Vote], detail: Level) -> Page:
    cast = [vote for vote in votes if vote.script != NO_TEXT]
    label, rotation = voting.elect(cast), reading.rotation
    lines = () if detail == "page" else _lines(reading.found, votes, scan, rotation, detail == "word")
    unread = shown(np.reshape(reading.unread, (-1, 4)), scan)
    return Page(
        **vars(label),
        **about(scan),
        rotation=rotation if cast else 0,
        rotation_confidence=reading.sureness if cast else None,
        skew=round(reading.skew, 2) + 0.0 if cast else 0.0,
        shares=voting.shares(cast),
        warnings=(
            *scan.warnings,
            *(PageWarning(code="unread-ink", message=_UNREAD, box=box) for box in unread),
        ),
        lines=order_blocks(lines, rotation) if describe(label.other or label.script).right_to_left else lines,
    )


def _lines(
    found: Found, votes: Sequence[Vote], scan: Scan, rotation: int, with_words: bool
) -> tuple[Line, ...]:
    boxes, lines = shown(found.boxes, scan), []
    text = [index for index, vote in enumerate(votes) if vote.script != NO_TEXT]
    for _, group in groupby(text, found.lines.tolist().__getitem__):
        rows = list(group)
        label = voting.elect([votes[index] for index in rows])
        words = [votes[index].word(boxes[index]) for index in rows if with_words]
        left, top, right, bottom = zip(*(boxes[index] for index in rows), strict=True)
        turn = int(found.rotations[rows[0]])
        lines.append(
            Line(
                **vars(label),
                box=(min(left), min(top), max(right), max(bottom)),
                block=int(found.blocks[rows[0]]),
                rotation=None if turn == rotation else turn,
                words=order_words(words, label.other or label.script),
            )
        )
    return tuple(lines)
