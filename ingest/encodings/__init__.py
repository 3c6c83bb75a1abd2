"""Decoding the bytes of records and tables."""

from pecia.ingest.encodings.charsets import (
    ISO_5426,
    LATIN_1,
    MARC_8,
    UTF_8,
    UTF_8_TWICE,
    Charset,
    Warn,
    charset_named,
    is_utf8,
)
from pecia.ingest.encodings.detection import (
    EncodingError,
    charset_of_text,
    decode_text,
    detect_code_page,
    detect_utf8,
    non_ascii_sample,
    wide_encoding_of,
)

__all__ = [
    "ISO_5426",
    "LATIN_1",
    "MARC_8",
    "UTF_8",
    "UTF_8_TWICE",
    "Charset",
    "EncodingError",
    "Warn",
    "charset_named",
    "charset_of_text",
    "decode_text",
    "detect_code_page",
    "detect_utf8",
    "is_utf8",
    "non_ascii_sample",
    "wide_encoding_of",
]
