"""An OCRmyPDF plugin that picks each page's languages and rotation: `--plugin scriptnet.ocr.plugin`."""

import logging
from argparse import ArgumentParser
from functools import cache
from pathlib import Path
from typing import Any

from ocrmypdf import OcrEngine, OrientationConfidence, exceptions, hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from scriptnet.errors import InputError, MissingDependencyError, UsageError
from scriptnet.identifier import Identifier
from scriptnet.ocr.languages import Languages, parse_overrides
from scriptnet.ocr.tesseract import installed_languages
from scriptnet.results import Level, Page
from scriptnet.writers.osd import score

# OCRmyPDF shows only its own loggers' messages, and puts the page's number before each.
log = logging.getLogger("ocrmypdf.scriptnet")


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
    group.add_argument("--scriptnet-no-rotate", action="store_true", help="Leave pages as they lie.")


@hookimpl
def check_options(options: Any) -> None:
    if not _selected(options):
        return
    try:
        _identifier(options)
        _languages(options)
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    except UsageError as error:
        raise exceptions.BadArgsError(str(error)) from error
    if not getattr(options, "scriptnet_no_rotate", False):
        options.rotate_pages = True


@hookimpl
def get_ocr_engine(options: Any) -> OcrEngine | None:
    return _Engine() if options is None or _selected(options) else None


class _Engine(TesseractOcrEngine):
    """Tesseract as OCRmyPDF runs it, given only the languages that a page needs."""

    @staticmethod
    def get_orientation(input_file: Path, options: Any) -> OrientationConfidence:
        page = _identify(input_file, options, "page")
        if page is None:
            return OrientationConfidence(0, 0)
        # OCRmyPDF's angle is Tesseract's "Orientation in degrees", which runs against `rotation`.
        return OrientationConfidence(-page.rotation % 360, score(page.rotation_confidence))

    @staticmethod
    def generate_hocr(input_file: Path, output_hocr: Path, output_text: Path, options: Any) -> None:
        TesseractOcrEngine.generate_hocr(input_file, output_hocr, output_text, _fitted(input_file, options))

    @staticmethod
    def generate_pdf(input_file: Path, output_pdf: Path, output_text: Path, options: Any) -> None:
        TesseractOcrEngine.generate_pdf(input_file, output_pdf, output_text, _fitted(input_file, options))


def _fitted(image: Path, options: Any) -> Any:
    """A copy of the options with this page's languages: other pages share the original."""
    page = _identify(image, options, "word")
    try:
        chosen = _languages(options).for_page(page, log.warning).values() if page else ()
    except MissingDependencyError as error:
        raise exceptions.MissingDependencyError(str(error)) from error
    found = [name for language in chosen if language for name in language.split("+")]
    # English alone is what OCRmyPDF fills in when there is no -l.
    asked = [] if found and options.languages == ["eng"] else options.languages
    languages = list(dict.fromkeys([*found, *asked]))
    log.info("reading with %s", "+".join(languages))
    return options.model_copy(update={"languages": languages})


def _identify(image: Path, options: Any, detail: Level) -> Page | None:
    try:
        return _identifier(options).identify(image, detail=detail)[0]
    except InputError as error:
        log.warning("scriptnet could not read this page: %s", error)
        return None


def _selected(options: Any) -> bool:
    return options.ocr_engine in ("auto", "tesseract") and options.mode != "strip"


def _languages(options: Any) -> Languages:
    settings = getattr(options, "scriptnet_lang", None) or ()
    return Languages(
        installed_languages(), parse_overrides([settings] if isinstance(settings, str) else settings)
    )


def _identifier(options: Any) -> Identifier:
    scripts = getattr(options, "scriptnet_scripts", None)
    return _load(
        getattr(options, "scriptnet_model", None), tuple(scripts) if isinstance(scripts, list) else scripts
    )


@cache
def _load(model: str | None, scripts: str | tuple[str, ...] | None) -> Identifier:
    return Identifier(model=model, scripts=scripts)
