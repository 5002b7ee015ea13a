"""An OCRmyPDF plugin that picks each page's languages and rotation: `--plugin scriptnet.ocr.plugin`."""

import logging
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, exceptions, hookimpl
from ocrmypdf.builtin_plugins import pypdfium
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from PIL import Image

from scriptnet.arrays import Grey
from scriptnet.errors import InputError, MissingDependencyError, UsageError
from scriptnet.ocr import text_layer
from scriptnet.ocr.languages import Languages, parse_overrides
from scriptnet.ocr.routing import transcribe
from scriptnet.ocr.tesseract import TIMED_OUT, installed_languages
from scriptnet.pipeline import Pipeline
from scriptnet.reading import Document
from scriptnet.results import Level, Page
from scriptnet.writers.geometry import rotation_of, upright_box
from scriptnet.writers.osd import score

# OCRmyPDF shows only its own loggers' messages, and puts the page's number before each.
log = logging.getLogger("ocrmypdf.scriptnet")
_NO_LANGUAGE_GIVEN = ["eng"]  # what OCRmyPDF fills in when there is no -l


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("scriptnet", "Choosing each page's languages and rotation")
    group.add_argument(
        "--scriptnet-lang",
        action="append",
        metavar="SCRIPT=LANG",
        help="The language for a script: Deva=mar.",
    )
    group.add_argument("--scriptnet-scripts", metavar="LIST", help="Only these can occur: Knda,Latn.")
    group.add_argument("--scriptnet-model", metavar="DIR", help="A model folder in place of the shipped one.")
    group.add_argument(
        "--scriptnet-regions",
        choices=("learned", "none"),
        help="Whether a learned map finds the text first (the default), or the page is one region.",
    )
    group.add_argument("--scriptnet-no-rotate", action="store_true", help="Leave pages as they lie.")


@hookimpl
def check_options(options: Any) -> None:
    if not _selected(options):
        return
    with _translated_errors():
        _languages(options)
        _pipeline(options)
    if not getattr(options, "scriptnet_no_rotate", False):
        options.rotate_pages = True
    # OCRmyPDF's own renderer shapes Indic text, and PDF readers then find stray characters in its words.
    if options.pdf_renderer == "auto":
        options.pdf_renderer = "sandwich"


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return _Engine() if options is None or _selected(options) else None


@hookimpl(tryfirst=True)
def rasterize_pdf_page(
    input_file: Path,
    output_file: Path,
    raster_device: Any,
    raster_dpi: Any,
    pageno: int,
    page_dpi: Any,
    rotation: int | None,
    filter_vector: bool,
    stop_on_soft_error: bool,
    options: Any,
    use_cropbox: bool,
) -> Path | None:
    """OCRmyPDF's PDFium rasteriser replaces a page's /Rotate with the correction, where it must add them.

    So it draws the page as shown, and the picture is turned here. None leaves the page to OCRmyPDF.
    """
    if not rotation:
        return None
    drawn = pypdfium.rasterize_pdf_page(
        input_file=input_file,
        output_file=output_file,
        raster_device=raster_device,
        raster_dpi=raster_dpi,
        pageno=pageno,
        page_dpi=page_dpi,
        rotation=0,
        filter_vector=filter_vector,
        stop_on_soft_error=stop_on_soft_error,
        options=options,
        use_cropbox=use_cropbox,
    )
    if drawn:  # otherwise Ghostscript was asked for
        with Image.open(drawn) as image:
            turned, kind, dpi = image.rotate(rotation, expand=True), image.format, image.info["dpi"]
        turned.save(drawn, kind, dpi=dpi[::-1] if rotation % 180 else dpi)
    return drawn


class _Engine(TesseractOcrEngine):
    """Tesseract as OCRmyPDF runs it, with each page's own languages. Mixed pages are read run by run."""

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        found = _label(input_file, options, "page")
        if found is None:
            return TesseractOcrEngine.get_orientation(input_file, options)
        page, _ = found
        # OCRmyPDF's angle is Tesseract's "Orientation in degrees", which runs against `rotation`.
        return OrientationConfidence(-page.rotation % 360, score(page.rotation_confidence))

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        chosen = _choose(_words(input_file, options), options)
        TesseractOcrEngine.generate_hocr(input_file, output_hocr, output_text, _fitted(options, chosen))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        found = _words(input_file, options)
        chosen = _choose(found, options)
        languages = list(dict.fromkeys(filter(None, chosen.values())))
        if found is None or len(languages) < (2 if _is_plain(found[0]) else 1) or _steers_tesseract(options):
            TesseractOcrEngine.generate_pdf(input_file, output_pdf, output_text, _fitted(options, chosen))
            return
        log.info("reading each run of words with one of %s", ", ".join(languages))
        with Image.open(input_file) as image:
            across, down = image.info["dpi"]
            points = 72 * image.width / across, 72 * image.height / down
        page, grey = found
        with _translated_errors():
            try:
                transcript = transcribe(page, grey, chosen, time.monotonic() + options.tesseract.timeout)
            except InputError as error:
                if error.code != TIMED_OUT:
                    raise
                log.warning("[tesseract] took too long to OCR - skipping")
                output_pdf.write_bytes(b"")  # which tells OCRmyPDF to keep the page without text
                output_text.write_text("[skipped page]", "utf-8")
                return
            text_layer.write(transcript, grey, points, languages[0], output_pdf)
        output_text.write_text(transcript.text, "utf-8")


def _is_plain(page: Page) -> bool:
    """Whether it is one upright column. Tesseract finds nothing in what is turned, and has its own order."""
    if any(rotation_of(line, page) or line.vertical or line.row is not None for line in page.lines):
        return False
    boxes = [upright_box(line.box, page) for line in page.lines]
    return not any(bottom <= last_top for (_, last_top, _, _), (*_, bottom) in pairwise(boxes))


def _words(image: Path, options: Any) -> tuple[Page, Grey] | None:
    """A timeout of 0 asks for no OCR, so no language is needed."""
    return _label(image, options, "word") if options.tesseract.timeout else None


def _label(image: Path, options: Any, detail: Level) -> tuple[Page, Grey] | None:
    try:
        with closing(Document(image, "the page's image")) as document:
            scan = document.page(1)
            return _pipeline(options).label(scan, "page", detail), scan.grey
    except InputError as error:
        log.warning("left to Tesseract, because %s", error)
        return None


def _choose(found: tuple[Page, Grey] | None, options: Any) -> dict[str, str | None]:
    with _translated_errors():
        return _languages(options).for_page(found[0], log.warning) if found else {}


def _fitted(options: Any, chosen: dict[str, str | None]) -> Any:
    """A copy of the options with this page's languages: other pages share the original."""
    found = [name for language in chosen.values() if language for name in language.split("+")]
    asked = [] if found and options.languages == _NO_LANGUAGE_GIVEN else options.languages
    languages = list(dict.fromkeys([*found, *asked]))
    log.info("reading with %s", "+".join(languages))
    return options.model_copy(update={"languages": languages})


def _steers_tesseract(options: Any) -> bool:
    """Whether the user set anything that holds only when Tesseract reads the page whole."""
    own = options.tesseract
    settings = own.config, own.user_words, own.user_patterns, own.thresholding
    modes = own.pagesegmode, own.oem
    return options.languages != _NO_LANGUAGE_GIVEN or any(settings) or modes != (None, None)


@contextmanager
def _translated_errors() -> Iterator[None]:
    """OCRmyPDF turns its own exceptions into a message and an exit status, and others into a traceback."""
    try:
        yield
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except UsageError as error:
        raise exceptions.BadArgsError(str(error)) from error
    except InputError as error:
        raise exceptions.SubprocessOutputError(str(error)) from error


def _selected(options: Any) -> bool:
    return options.ocr_engine in ("auto", "tesseract") and options.mode != "strip"


def _languages(options: Any) -> Languages:
    settings = getattr(options, "scriptnet_lang", None) or ()
    return Languages(
        installed_languages(), parse_overrides([settings] if isinstance(settings, str) else settings)
    )


def _pipeline(options: Any) -> Pipeline:
    scripts = getattr(options, "scriptnet_scripts", None)
    return _load(
        getattr(options, "scriptnet_model", None),
        tuple(scripts) if isinstance(scripts, list) else scripts,
        getattr(options, "scriptnet_regions", None) or "learned",
    )


@cache
def _load(model: str | None, scripts: str | tuple[str, ...] | None, regions: str) -> Pipeline:
    return Pipeline.load("cnn", model, scripts, regions=regions)
