"""One JSON record a page."""

import json
import re
from typing import Any

from scriptnet.results import SCHEMA
from scriptnet.writers.format import Format, Reader, WrittenPage

# What some readers take for a line's end, and the surrogates that stand for a name's non-UTF-8 bytes.
_ESCAPED = re.compile(r"[\x85\u2028\u2029\ud800-\udfff]")


def _line(record: dict[str, Any]) -> str:
    text = json.dumps(record, ensure_ascii=False, check_circular=False)
    return (text if text.isascii() else _ESCAPED.sub(lambda match: f"\\u{ord(match[0]):04x}", text)) + "\n"


def _entry(line: str) -> WrittenPage:
    match json.loads(line):
        case {"schema": schema, "source": str(source), **rest} if schema == SCHEMA:
            page, failed = rest.get("page"), "error" in rest
            if (isinstance(page, int) and page > 0) or (failed and page is None):
                return WrittenPage(
                    source, page, failed, None if failed else "ocr" if "text" in rest else "identify"
                )
    raise ValueError(line)


FORMAT = Format(
    suffix=".jsonl",
    page=lambda page, _place, _picture: _line(page.to_dict()),
    failure=lambda failure: _line(failure.to_dict()),
    reader=Reader(_entry, str, one_line_a_page=True, beginning='{"schema": '),
)
