"""Character sets, and telling which one a record is in."""

from pecia.ingest.marc.encodings.charsets import LATIN_1, UTF_8, Charset, Warn, charset_named, is_utf8

__all__ = ["LATIN_1", "UTF_8", "Charset", "Warn", "charset_named", "is_utf8"]
