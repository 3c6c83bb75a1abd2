"""Character sets, and telling which one a record is in."""

from pecia.ingest.encodings.charsets import LATIN_1, MARC_8, UTF_8, Charset, Warn, charset_named
from pecia.ingest.encodings.detection import Detector
from pecia.ingest.encodings.utf8 import is_utf8

__all__ = ["LATIN_1", "MARC_8", "UTF_8", "Charset", "Detector", "Warn", "charset_named", "is_utf8"]
