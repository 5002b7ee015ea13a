"""Any file, bytes, picture or array becomes grey pages, one at a time."""

from scriptnet.reading.document import Document, Source, read
from scriptnet.reading.limits import DEFAULT_MAX_PIXELS
from scriptnet.reading.scan import Scan
from scriptnet.reading.selection import Selection

__all__ = ["DEFAULT_MAX_PIXELS", "Document", "Scan", "Selection", "Source", "read"]
