"""Output formats, one module each. Importing this package loads none of them."""

from importlib import import_module

from scriptnet.writers.format import Format

# Each of these modules has a `FORMAT`.
FORMATS = ("text", "jsonl", "csv", "hocr", "alto", "page", "osd", "html")


def load(name: str) -> Format:
    return import_module(f"{__name__}.{name}").FORMAT
