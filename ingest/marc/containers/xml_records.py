"""Cutting the record elements out of an XML file of any size, and checking what lies around them."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from pecia.errors import InputError
from pecia.ingest.encodings import Warn
from pecia.ingest.marc.containers.base import EXCERPT, Piece
from pecia.ingest.xml import TOO_DEEP, Tag, XmlError, cut_at_tags, without_declaration
from pecia.limits import RECORD_BYTES, XML_DEPTH

MARC_ELEMENT = re.compile(rb"(?:<|&lt;)(?:[\w.-]+:)?(?:leader|controlfield|datafield|fixfield|varfield|lab|df)[\s>&]")
_SERVER_MESSAGES = ("error", "diagnostic")


def split_records(chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
    """The innermost `record` elements: OAI-PMH and SRU wrap each MARC record in one of their own."""
    envelope = _Envelope()
    record = bytearray()  # empty between records
    excerpt = b""  # of a record that is too large, while the rest of it is dropped
    for part in cut_at_tags(chunks, rb"rec(?:ord)?"):
        if isinstance(part, Tag) and not part.closes:
            if excerpt or MARC_ELEMENT.search(record):  # the record that is open has lost its end tag
                yield envelope.take(bytes(record), excerpt)
            else:
                envelope.feed(bytes(record))
            record, excerpt = bytearray(part.data), b""
        elif not (record or excerpt):
            envelope.feed(part.data if isinstance(part, Tag) else part)
        elif isinstance(part, Tag):
            yield envelope.take(bytes(record) + part.data, excerpt)
            record, excerpt = bytearray(), b""
        else:
            record += part
            if excerpt or len(record) > RECORD_BYTES:
                excerpt = excerpt or bytes(record[:EXCERPT])
                envelope.skip(bytes(record))
                record.clear()
    if excerpt or MARC_ELEMENT.search(record):
        yield envelope.take(bytes(record), excerpt)  # reported as cut short when it is parsed
    else:
        envelope.feed(bytes(record))
        envelope.close(warn)


class _Envelope:
    """The file less its records. Expat checks it, as it keeps no tree and reads nothing from outside."""

    def __init__(self) -> None:
        self._parser = expat.ParserCreate("iso-8859-1")  # takes any bytes
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text
        self._line = 1
        self._offset = 0
        self._open: list[str] = []
        self._begun = False
        self._said = ""
        self._fault: expat.ExpatError | None = None

    def take(self, record: bytes, excerpt: bytes) -> Piece:
        piece = Piece(excerpt or record, self._offset, self._line, bool(excerpt) or len(record) > RECORD_BYTES)
        self._check(b"<record/>")
        self.skip(record)
        return piece

    def skip(self, data: bytes) -> None:
        lines = data.count(b"\n")
        self._offset, self._line = self._offset + len(data), self._line + lines
        self._check(b"\n" * lines)

    def feed(self, data: bytes) -> None:
        self._offset, self._line = self._offset + len(data), self._line + data.count(b"\n")
        self._check(data)

    def _check(self, data: bytes, final: bool = False) -> None:
        if data and not self._begun:
            data, self._begun = without_declaration(data), True
        try:
            if self._fault is None:
                self._parser.Parse(data, final)
        except expat.ExpatError as error:
            self._fault = error

    def close(self, warn: Warn) -> None:
        self._check(b"", final=True)
        if self._fault:
            cause = expat.ErrorString(self._fault.code)
            if cause == expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
                warn(f"the XML goes on after its root element ends, at line {self._fault.lineno}; all of it was read")
                return
            if cause == expat.errors.XML_ERROR_AMPLIFICATION_LIMIT_BREACH:
                cause = "entities expand beyond the limit on entity expansion"
            elif cause == expat.errors.XML_ERROR_NO_ELEMENTS and self._open:
                cause = f"the file ends before <{self._open[-1]}> is closed"
            raise XmlError(cause, self._fault.lineno, self._fault.offset + 1)
        if said := " ".join(self._said.encode("latin-1", "replace").decode(errors="replace").split()):
            raise InputError(f"the server's reply is an error: {said}")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._open.append(name.rpartition(":")[2])
        if len(self._open) > XML_DEPTH:
            raise InputError(TOO_DEEP)
        self._text(f" {attributes.get('code', '')} ")

    def _end(self, _name: str) -> None:
        self._open.pop()

    def _text(self, text: str) -> None:
        if len(self._said) < 500 and any(name in _SERVER_MESSAGES for name in self._open):
            self._said += text
