"""MARC in JSON: MARC-in-JSON, MARC-JSON, and the rows of Catmandu and MARC-HASH."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import Any

from pecia.errors import InputError
from pecia.ingest.encodings import Charset, Warn
from pecia.ingest.marc.containers.base import EXCERPT, Container, Piece
from pecia.limits import RECORD_BYTES
from pecia.mappings.marc.record import Field, MarcRecord

_OPENING = re.compile(rb"(?:\xef\xbb\xbf|\s)*[\[{]")
_SIGNATURE = re.compile(rb'"leader"\s*:\s*"|"subfields?"\s*:\s*\[|"record"\s*:\s*\[\s*\[\s*"\w{3}"')


class MarcJson(Container):
    name = "json"

    @staticmethod
    def recognises(head: bytes) -> bool:
        return bool(_OPENING.match(head) and _SIGNATURE.search(head))

    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        return split_objects(chunks)

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        try:
            # Numbers stay as they were written: a tag or a year is text in MARC.
            text = charset.decode(piece.data, warn)
            found = json.loads(text, strict=False, parse_int=str, parse_float=str, object_hook=_plain_keys)
        except json.JSONDecodeError as error:
            raise InputError(f"invalid JSON at line {piece.line + error.lineno - 1}: {error.msg}") from None
        except RecursionError:
            raise InputError("invalid JSON: it is nested too deeply") from None
        if not isinstance(found, dict):
            raise InputError("the JSON is not an object")
        entries = [entry for key in ("fields", "record", "controlfield", "datafield") for entry in _list(found, key)]
        return MarcRecord(_text(found.get("leader"), "the leader"), tuple(map(_field, entries)))


def _plain_keys(entry: dict[str, Any]) -> dict[str, Any]:
    """MARCXML that a general tool has turned into JSON has "@tag" and "#text"."""
    if "@tag" not in entry and "@code" not in entry:
        return entry
    return {"data": ""} | {key.replace("#text", "data").removeprefix("@"): value for key, value in entry.items()}


def _list(holder: dict[str, Any], key: str) -> list[Any]:
    value = holder.get(key) or []
    return value if isinstance(value, list) else [value]


def _text(value: object, what: str) -> str:
    if value is not None and not isinstance(value, str):
        raise InputError(f"{what} is not text: {json.dumps(value)[:60]}")
    return value or ""


def _field(entry: object) -> Field:
    match entry:
        case {"tag": str(tag)} if isinstance(entry, dict):
            if "subfields" in entry or "subfield" in entry:
                return _data_field(tag, entry)
            return Field(tag, value=_text(entry.get("data", entry.get("value")), f"field {tag}"))
        case dict() if len(entry) == 1:
            ((tag, body),) = entry.items()
            return _data_field(tag, body) if isinstance(body, dict) else Field(tag, value=_text(body, f"field {tag}"))
        case [str(tag), str(value)] | [str(tag), _, _, "_" | None, str(value)]:
            return Field(tag, value=value)
        case [str(tag), first, second, list(subfields)]:
            return _data_field(tag, {"ind1": first, "ind2": second, "subfields": subfields})
        case [str(tag), first, second, *flat] if len(flat) % 2 == 0:
            pairs = [pair for pair in zip(flat[::2], flat[1::2], strict=True) if pair != ("_", "")]
            return _data_field(tag, {"ind1": first, "ind2": second, "subfields": pairs})
    raise InputError(f"this is not a MARC field: {json.dumps(entry)[:60]}")


def _data_field(tag: str, body: dict[Any, Any]) -> Field:
    what = f"field {tag}: an indicator"
    indicators = _text(body.get("ind"), what) or "".join(
        _text(body.get(key), what)[:1] or " " for key in ("ind1", "ind2")
    )
    subfields = []
    for entry in _list(body, "subfields") + _list(body, "subfield"):
        match entry:
            case {"code": code, "data": text} | {"code": code, "value": text} | [code, text]:
                pairs = [(code, text)]
            case dict():
                pairs = list(entry.items())
            case _:
                raise InputError(f"field {tag}: this is not a subfield: {json.dumps(entry)[:60]}")
        subfields += [
            (_text(code, f"field {tag}: a code"), _text(text, f"field {tag} ${code}")) for code, text in pairs
        ]
    return Field(tag, indicators.ljust(2)[:2], tuple(subfields))


_TOKEN = re.compile(
    rb'(?P<key>"(?:leader"\s*:|(?:fields|controlfield|datafield)"\s*:(?=\s*\[)|record"\s*:(?=\s*\[\s*\[)))'
    rb'|"(?:[^"\\\n]++|\\.)*+"?|(?P<bracket>[{}\[\]])',
    re.DOTALL,
)
_LOOKAHEAD = 256


def split_objects(chunks: Iterator[bytes]) -> Iterator[Piece]:
    """The objects that have a key of a MARC record."""
    cutter = _Cutter()
    for chunk in chain(chunks, [None]):
        yield from cutter.feed(chunk)


class _Cutter:
    def __init__(self) -> None:
        self._buffer = bytearray()
        self._offset = 0  # of the buffer in the file; the other positions are in the file too
        self._scanned = 0
        self._given = 0  # the end of the last record
        self._awaited = 0  # a long string is not scanned again for every chunk
        self._line = 1
        self._objects: list[int] = []  # where each open object begins
        self._arrays = 0  # those open around the records
        self._record: int | None = None
        self._broken = False
        self._in_token = False
        self._excerpt = b""  # of a record that is too large, while the rest of it is dropped

    def feed(self, chunk: bytes | None) -> Iterator[Piece]:
        """`chunk` is None at the end of the file."""
        self._buffer += chunk or b""
        end = self._offset + len(self._buffer)
        if chunk is None or end >= self._awaited or len(self._buffer) > RECORD_BYTES:
            yield from self._scan(end if chunk is None else end - _LOOKAHEAD)
        if len(self._buffer) > RECORD_BYTES:
            self._drop()
        if chunk is None and self._record is not None:
            yield self._cut(self._record, end)
        elif chunk is None and (self._objects or self._arrays > 0) and not self._broken:
            raise InputError("invalid JSON: the file is cut short")

    def _drop(self) -> None:
        """Keeps only the end of the buffer, as a string if it ends inside one."""
        self._excerpt = self._excerpt or bytes(self._buffer[:EXCERPT])
        scanned = self._scanned - self._offset
        cut = len(self._buffer) - 2 * _LOOKAHEAD
        if self._in_token and scanned < cut:
            while self._buffer[cut] == ord("\\") and cut < len(self._buffer) - 1:
                cut += 1
            self._buffer[cut] = ord('"')
        else:
            cut = max(cut, scanned)
        self._line += self._buffer.count(b"\n", 0, cut)
        del self._buffer[:cut]
        self._scanned = self._awaited = self._offset = self._offset + cut

    def _scan(self, limit: int) -> Iterator[Piece]:
        self._in_token = False
        while token := _TOKEN.search(self._buffer, self._scanned - self._offset):
            start, end = token.start() + self._offset, token.end() + self._offset
            if end > limit:
                self._scanned, self._awaited, self._in_token = start, end + (end - start), True
                return
            self._scanned = end
            if token.lastgroup == "key" and self._objects and self._objects[-1] >= self._given:
                if self._record is not None and self._record < self._objects[-1]:  # that one was never closed
                    self._broken = True
                    yield self._cut(self._record, self._objects[-1])
                self._record = self._objects[-1]
            elif token.lastgroup == "bracket":
                yield from self._bracket(bytes(token[0]), start)

    def _bracket(self, bracket: bytes, at: int) -> Iterator[Piece]:
        if bracket == b"{":
            self._objects.append(at)
        elif bracket == b"}":
            if self._objects and self._objects.pop() == self._record and self._record is not None:
                yield self._cut(self._record, at + 1)
        elif not self._objects:
            self._arrays += 1 if bracket == b"[" else -1

    def _cut(self, start: int, end: int) -> Piece:
        first, last = max(start - self._offset, 0), max(end - self._offset, 0)
        too_large = start < self._offset or end - start > RECORD_BYTES
        data = self._excerpt if start < self._offset else bytes(self._buffer[first:last])
        piece = Piece(data, start, self._line + self._buffer.count(b"\n", 0, first), too_large)
        self._line += self._buffer.count(b"\n", 0, last)
        del self._buffer[:last]
        self._offset += last
        self._given, self._record, self._excerpt = end, None, b""
        return piece
