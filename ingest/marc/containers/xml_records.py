"""Cutting the record elements out of an XML file of any size, and checking what lies around them."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from pecia.errors import InputError
from pecia.ingest.marc.containers.base import EXCERPT, Piece
from pecia.ingest.marc.encodings import Warn
from pecia.ingest.xml import TOO_DEEP, XmlError, without_declaration
from pecia.limits import RECORD_BYTES, XML_DEPTH

MARC_ELEMENT = re.compile(rb"(?:<|&lt;)(?:[\w.-]+:)?(?:leader|controlfield|datafield|fixfield|varfield|lab|df)[\s>&]")
_TOKEN = re.compile(rb"<(?:(!--|!\[CDATA\[)|(/?)(?:[\w.-]{1,40}:)?rec(?:ord)?(?:\s[^<>]*)?(?<!/)>)")
_CLOSERS = {b"!--": b"-->", b"![CDATA[": b"]]>"}
_LONGEST_TAG = 8192
_SERVER_MESSAGES = ("error", "diagnostic")


def split_records(chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
    """The innermost `record` elements: OAI-PMH and SRU wrap each MARC record in one of their own."""
    envelope = _Envelope()
    buffer = bytearray()
    scanned = 0
    in_record = False  # if so, it begins the buffer
    excerpt = b""  # of a record that is too large, while the rest of it is dropped
    closer = None  # of the comment or CDATA section that is open
    for chunk in chunks:
        buffer += chunk
        while True:
            if closer:
                end = buffer.find(closer, scanned)
                if end < 0:
                    scanned = max(scanned, len(buffer) - len(closer))
                    break
                scanned, closer = end + len(closer), None
            token = _TOKEN.search(buffer, scanned)
            if token is None:
                scanned = max(scanned, len(buffer) - _LONGEST_TAG)
                break
            start, scanned = token.span()
            if token[1]:
                closer = _CLOSERS[bytes(token[1])]
                continue
            opens = not token[2]
            cut = start if opens else scanned
            data = bytes(buffer[:cut])
            del buffer[:cut]
            scanned -= cut
            if in_record and (excerpt or not opens or MARC_ELEMENT.search(data)):  # or it has lost its end tag
                yield envelope.take(data, excerpt)
            else:
                envelope.feed(data)
            in_record, excerpt = opens, b""
        if in_record and (excerpt or len(buffer) > RECORD_BYTES):
            excerpt = excerpt or bytes(buffer[:EXCERPT])
            envelope.skip(bytes(buffer[:scanned]))
        elif not in_record:
            envelope.feed(bytes(buffer[:scanned]))
        if excerpt or not in_record:
            del buffer[:scanned]
            scanned = 0
    if in_record and (excerpt or MARC_ELEMENT.search(buffer)):
        yield envelope.take(bytes(buffer), excerpt)  # reported as cut short when it is parsed
    else:
        envelope.feed(bytes(buffer))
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
