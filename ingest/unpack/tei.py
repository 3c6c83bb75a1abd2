"""Handing over a TEI file whole."""

from collections.abc import Iterator

from pecia.errors import InputError, Problem
from pecia.ingest.items import Origin, TeiDocument
from pecia.ingest.marc.encodings import Charset
from pecia.limits import MEGABYTE, RECORD_BYTES


def read_tei(chunks: Iterator[bytes], origin: Origin, charset: Charset | None) -> Iterator[TeiDocument | Problem]:
    content = bytearray()
    for chunk in chunks:
        content += chunk
        if len(content) > RECORD_BYTES:
            raise InputError(f"the TEI document is over the limit of {RECORD_BYTES // MEGABYTE} MB")
    yield TeiDocument(origin, bytes(content))
