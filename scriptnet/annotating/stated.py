"""The scripts that a PAGE, ALTO or hOCR file states, as labelled boxes on its images."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from scriptnet.annotating import outlines, tags
from scriptnet.annotating.images import ImageSearch
from scriptnet.annotating.layouts import is_layout, layout_in, read_bytes
from scriptnet.annotating.markup import Markup
from scriptnet.annotating.parts import LayoutFile, LayoutPage, Part
from scriptnet.annotating.placing import place
from scriptnet.errors import InputError
from scriptnet.reading import Scan
from scriptnet.reading.document import explained
from scriptnet.results import Box
from scriptnet.scripts import UNKNOWN
from scriptnet.segmentation.given import Shape

__all__ = ["StatedBox", "StatedPage", "is_layout", "read_stated"]


@dataclass(frozen=True)
class StatedBox:
    """`box` is in pixels of the image as a viewer shows it. `script` is None where the file states none."""

    box: Box
    script: str | None
    words: tuple["StatedBox", ...] = ()


@dataclass(frozen=True)
class StatedPage:
    image: Path
    number: int  # its page of that file, from 1
    script: str | None
    lines: tuple[StatedBox, ...]


def read_stated(path: Path, images: Path | None = None) -> list[StatedPage]:
    """`images` is the image or its folder, if not the one that the layout names.

    A line inherits the script of its region or page. A word does not: its line's is only that of most words.
    """
    with explained(str(path)):
        data = read_bytes(path)
    try:
        layout = layout_in(Markup(data))
        scans = ImageSearch((images,) if images else ()).scans(path, layout.pages)
        return [
            _PageReader(layout, page, scan).read() for scan, page in zip(scans, layout.pages, strict=True)
        ]
    except InputError as error:
        raise InputError(f"{path} {error}", error.code) from error


class _PageReader:
    def __init__(self, layout: LayoutFile, page: LayoutPage, scan: Scan) -> None:
        self._layout, self._page, self._scan = layout, page, scan
        self._placing = place(page, scan, lambda _warning: None)

    def read(self) -> StatedPage:
        whole, scan = self._page.part, self._scan
        return StatedPage(
            Path(scan.source), scan.number, self._script(whole), tuple(self._lines(whole, None))
        )

    def _lines(self, part: Part, inherited: str | None) -> Iterator[StatedBox]:
        """A word outside any line makes a line of its own."""
        script = self._script(part) or inherited
        if part.level == "page" or any(child.level != "word" for child in part.children):
            for child in part.children:
                yield from self._lines(child, script)
            return
        placed = ((word, self._box(word)) for word in ([part] if part.level == "word" else part.children))
        words = tuple(StatedBox(box, self._script(word)) for word, box in placed if box)
        if box := self._box(part):
            yield StatedBox(box, script, words)
        else:
            yield from (StatedBox(word.box, word.script, (word,)) for word in words)

    def _script(self, part: Part) -> str | None:
        code = self._layout.stated(part.element)
        return code and tags.plain((code == UNKNOWN and self._layout.other(part.element)) or code)

    def _box(self, part: Part) -> Box | None:
        points = outlines.polygon(part, self._placing, self._scan)
        if points is None:
            return None
        left, top, right, bottom = Shape(points.clip(0, (self._scan.width, self._scan.height))).box
        return (left, top, right, bottom) if left < right and top < bottom else None
