"""The Python API."""

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, get_args

import numpy as np

from scriptnet.arrays import Grey
from scriptnet.boxes import label_shapes, read_shapes
from scriptnet.errors import InputError, UsageError
from scriptnet.methods.protocol import Unit
from scriptnet.pipeline import Pipeline
from scriptnet.reading import DEFAULT_MAX_PIXELS, Scan, Source, read
from scriptnet.results import Label, Level, Page
from scriptnet.scripts import NO_TEXT
from scriptnet.segmentation import segment


class Identifier:
    """Loads a method once. One instance may be used from many threads, pickled, and used after a fork."""

    def __init__(
        self,
        *,
        method: str = "cnn",
        model: str | Path | None = None,
        scripts: str | Iterable[str] | None = None,
        context: bool = True,
        regions: str = "learned",
        threads: int = 1,
        max_pixels: int = DEFAULT_MAX_PIXELS,
    ) -> None:
        self._options: dict[str, Any] = {
            "method": method,
            "model": model,
            "scripts": scripts if scripts is None or isinstance(scripts, str) else tuple(scripts),
            "context": context,
            "regions": regions,
            "threads": threads,
        }
        self._pipeline = Pipeline.load(**self._options)
        self._options["model"] = model and Path(model).absolute()
        self._max_pixels = max_pixels

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the options, and the model is loaded again from its folder."""
        return {name: value for name, value in vars(self).items() if name != "_pipeline"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        # A process pool sends a copy with every task.
        self._pipeline = (Pipeline.load if self._options["model"] else _kept_pipeline)(**self._options)

    def identify(
        self,
        source: Source,
        *,
        level: Level = "page",
        detail: Level = "word",
        pages: str | Iterable[int] | None = None,
        boxes: Iterable[Any] | None = None,
    ) -> list[Page]:
        """Label each page of a path, bytes, a binary file, a PIL image or an array.

        `level` says what the image is, and `detail` how deep the answer goes. With `boxes`, your own
        boxes or polygons on one page, its `words` answer them in order; with `level="line"`, its `lines` do.
        """
        _check("level", level, Level)
        _check("detail", detail, Level)
        if boxes is not None:
            shapes = read_shapes(boxes, None if level == "page" else level)
            page = label_shapes(self._pipeline, self._only_scan(source, pages), shapes, level == "line")
            lines = page.lines if detail == "word" else tuple(replace(line, words=()) for line in page.lines)
            return [replace(page, lines=() if detail == "page" else lines)]
        results = []
        for scan in read(source, pages=pages, max_pixels=self._max_pixels):
            if isinstance(scan, InputError):
                raise scan
            results.append(self._pipeline.label(scan, level, detail))
        return results

    def classify(self, crops: Iterable[Source], *, level: Unit = "word") -> list[Label]:
        """Label words or lines from your own detector, each by its own pixels. A blank one is Zxxx."""
        _check("level", level, Unit)
        if _is_one_image(crops):
            raise UsageError("classify takes a list of crops; put a single one in a list")
        greys = [self._grey(crop) for crop in crops]
        found = [segment(grey, level, 0).lines for grey in greys]
        images = [grey for grey, lines in zip(greys, found, strict=True) if lines]
        labels = iter(
            self._pipeline.label_crops([lines[0].crop() for lines in found if lines], level, images)
        )
        return [next(labels) if lines else Label(script=NO_TEXT) for lines in found]

    def _only_scan(self, source: Source, pages: str | Iterable[int] | None) -> Scan:
        scans = list(islice(read(source, pages=pages, max_pixels=self._max_pixels), 2))
        if len(scans) != 1:
            raise UsageError("boxes belong to one page; choose it with `pages`, such as pages=[1]")
        if isinstance(scans[0], InputError):
            raise scans[0]
        return scans[0]

    def _grey(self, crop: Source) -> Grey:
        if isinstance(crop, np.ndarray) and crop.ndim == 2 and crop.dtype == np.uint8:
            return crop
        scan = next(iter(read(crop, max_pixels=self._max_pixels)))
        if isinstance(scan, InputError):
            raise scan
        return scan.grey


def identify(
    source: Source,
    *,
    method: str = "cnn",
    model: str | Path | None = None,
    scripts: str | Iterable[str] | None = None,
    context: bool = True,
    regions: str = "learned",
    level: Level = "page",
    detail: Level = "word",
    pages: str | Iterable[int] | None = None,
    boxes: Iterable[Any] | None = None,
) -> list[Page]:
    """`Identifier(...).identify(...)` in one call. The shipped model stays loaded between calls."""
    wanted = scripts if scripts is None or isinstance(scripts, str) else tuple(scripts)
    make = _kept_identifier if model is None else Identifier
    identifier = make(method=method, model=model, scripts=wanted, context=context, regions=regions)
    return identifier.identify(source, level=level, detail=detail, pages=pages, boxes=boxes)


_kept_identifier = lru_cache(maxsize=4)(Identifier)
_kept_pipeline = lru_cache(maxsize=4)(Pipeline.load)


def _is_one_image(crops: object) -> bool:
    if isinstance(crops, np.ndarray):  # a stack of grey crops is wider than a pixel has channels
        return crops.dtype != object and (crops.ndim < 3 or (crops.ndim == 3 and crops.shape[2] <= 4))
    single = isinstance(crops, str | bytes | bytearray | memoryview | os.PathLike) or hasattr(crops, "read")
    return single or not (isinstance(crops, Iterable) or hasattr(crops, "__getitem__"))


def _check(name: str, value: str, kind: Any) -> None:
    if value not in get_args(kind):
        raise UsageError(f"{name} must be one of {', '.join(get_args(kind))}, not {value!r}")
