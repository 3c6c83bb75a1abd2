"""The items of TEI and PCC files. A TEI file is one item, unless it is a corpus too large to be one document."""

from codecs import BOM_UTF8
from collections.abc import Iterator
from itertools import chain

from pecia.errors import InputError, Problem, Rejection
from pecia.ingest.encodings import (
    UTF_8,
    Charset,
    charset_named,
    charset_of_text,
    is_utf8,
    wide_encoding_of,
)
from pecia.ingest.items import Origin, PccItem, TeiDocument
from pecia.ingest.streams import stream_as_utf8
from pecia.ingest.xml import Tag, cut_at_tags, declared_encoding, without_declaration
from pecia.limits import MEGABYTE, RECORD_BYTES
from pecia.mappings.pcc.sheet import descriptions_in
from pecia.text import normalise_lines, wide_encoding

_TOO_LARGE = f"the TEI document is over the limit of {RECORD_BYTES // MEGABYTE} MB"
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>'


def read_tei(chunks: Iterator[bytes], origin: Origin, charset: Charset | None) -> Iterator[TeiDocument | Problem]:
    """`charset` is that of `--encoding`, for a file that is not in Unicode."""
    content = bytearray()
    for chunk in chunks:
        content += chunk
        if len(content) > RECORD_BYTES:
            whole = chain([bytes(content)], chunks)
            wide = wide_encoding_of(bytes(content[:1000]), charset)
            del content
            yield from _members(stream_as_utf8(whole, wide) if wide else whole, origin, charset)
            return
    yield from _document(bytes(content), origin, charset)


def _document(data: bytes, origin: Origin, charset: Charset | None) -> Iterator[TeiDocument | Problem]:
    if charset and charset.is_wide:
        charset = charset_named(wide) if (wide := wide_encoding_of(data, charset)) else None
    if charset and _needs_converting(data, charset):
        faults = [f"converted from {charset.name} to UTF-8, as the file does not declare that encoding"]
        data = _DECLARATION + without_declaration(charset.decode(data, faults.append).encode(errors="replace"))
        yield from (Problem(origin.source, fault) for fault in dict.fromkeys(faults))
    yield TeiDocument(origin, data)


def _needs_converting(data: bytes, charset: Charset) -> bool:
    """Whether the document is in the encoding that the user names, and does not itself say so."""
    if charset is UTF_8 or wide_encoding(data) or (is_utf8(data) and not charset.is_wide):
        return False
    try:
        return charset_named(declared_encoding(data) or "utf-8") is not charset
    except InputError:
        return True


def _members(chunks: Iterator[bytes], origin: Origin, charset: Charset | None) -> Iterator[TeiDocument | Problem]:
    """Each `TEI` of a corpus as a file of its own, inside the headers of the corpora around it."""
    openings: list[bytes] = []  # of each corpus that is open: its start tag and header
    ends: list[bytes] = []
    depth = number = 0
    pending = bytearray()
    for part in cut_at_tags(chunks, rb"(?:TEI|teiCorpus)(?:\.2)?"):
        if not isinstance(part, Tag):
            pending += part
        elif b"teiCorpus" in part.name:
            if part.closes:
                del openings[-1:], ends[:1]
            else:
                openings.append(bytes(pending) + part.data)
                ends.insert(0, b"</%b>" % part.name)
            pending.clear()
        elif not openings:
            raise InputError(_TOO_LARGE)
        elif not part.closes:
            if not depth:
                openings[-1] += pending if b"teiHeader" in pending else b""
                pending.clear()
            pending += part.data
            depth += 1
        elif depth > 1:
            pending += part.data
            depth -= 1
        else:
            depth, number = 0, number + 1
            inner = Origin(*(f"{path}/{number}.xml" for path in (origin.source, origin.name, origin.location)))
            yield from _document(b"".join([*openings, pending, part.data, *ends]), inner, charset)
            pending.clear()
        if len(pending) > RECORD_BYTES:
            raise InputError(f"after document {number}: {_TOO_LARGE}" if number else _TOO_LARGE)
    if openings:
        yield Rejection(origin.source, f"malformed XML: the corpus is cut short after document {number}")


def read_pcc_items(chunks: Iterator[bytes], origin: Origin, charset: Charset | None) -> Iterator[PccItem | Problem]:
    data = b"".join(chunks)
    faults: list[str] = []
    charset = charset_of_text(data, charset, faults.append)
    is_plain = charset is UTF_8 and is_utf8(data)
    text = data.decode() if is_plain else normalise_lines(charset.decode(data.removeprefix(BOM_UTF8), faults.append))
    yield from (Problem(origin.source, fault) for fault in dict.fromkeys(faults))
    found = [(line, words.encode()) for line, words in descriptions_in(text)]
    for ordinal, (line, original) in enumerate(found, 1):
        if len(original) > RECORD_BYTES:
            raise InputError(f"line {line}: the description is over the limit of {RECORD_BYTES // MEGABYTE} MB")
        yield PccItem(origin, ordinal, len(found), line, original, b"" if is_plain or ordinal > 1 else data)
