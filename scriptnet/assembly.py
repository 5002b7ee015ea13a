"""Puts the labelled words together as the lines of a page."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from scriptnet.arrays import Ints
from scriptnet.labelling import voting
from scriptnet.labelling.found import PageText
from scriptnet.labelling.voting import Vote
from scriptnet.ordering.page import arrange
from scriptnet.ordering.words import direction_of
from scriptnet.reading.scan import Scan
from scriptnet.results import Box, Level, Line, Page, PageWarning
from scriptnet.scripts import NO_TEXT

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


def page_of(scan: Scan, reading: PageText, votes: Sequence[Vote], detail: Level) -> Page:
    cast = [vote for vote in votes if vote.script != NO_TEXT]
    label, rotation = voting.elect(cast), reading.rotation
    lines = () if detail == "page" else _lines(reading, votes, scan, detail == "word")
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
        lines=lines,
    )


def _lines(reading: PageText, votes: Sequence[Vote], scan: Scan, with_words: bool) -> tuple[Line, ...]:
    text = np.flatnonzero([vote.script != NO_TEXT for vote in votes])
    found, votes = reading.found, [votes[index] for index in text.tolist()]
    boxes, turns = shown(found.boxes[text], scan), found.rotations[text]
    directions = np.array([direction_of(vote.script, vote.other) for vote in votes])
    blocks = arrange(
        found.boxes[text], found.lines[text], turns, directions, reading.rotation, reading.skew, reading.rules
    )
    lines = []
    for number, block in enumerate(blocks):
        for words, row in block:
            left, top, right, bottom = zip(*(boxes[index] for index in words), strict=True)
            turn, vertical = int(turns[words[0]]), bool(found.vertical[text[words[0]]])
            lines.append(
                Line(
                    **vars(voting.elect([votes[index] for index in words])),
                    box=(min(left), min(top), max(right), max(bottom)),
                    block=number,
                    row=row,
                    rotation=None if vertical or turn == reading.rotation else turn,
                    vertical=vertical,
                    words=tuple(votes[index].word(boxes[index]) for index in words if with_words),
                )
            )
    return tuple(lines)
