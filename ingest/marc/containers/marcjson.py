"""MARC in JSON: MARC-in-JSON, MARC-JSON, and the rows of Catmandu and MARC-HASH."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pecia.errors import InputError
from pecia.ingest.encodings import Charset, Warn
from pecia.ingest.marc.containers.base import EXCERPT, Container, Piece
from pecia.limits import RECORD_BYTES
from pecia.mappings.marc.record import Field, MarcRecord

_OPENING = re.compile(rb"(?:\xef\xbb\xbf|\s)*[\[{]")
_SIGNATURE = re.compile(rb'"leader"\s*:\s*"|"subfields?"\s*:\s*\[|"record"\s*:\s*\[\s*\[\s*"\w{3}"')
_RECORD_KEY = re.compile(rb'"(?:leader"\s*:|(?:fields|controlfield|datafield)"\s*:(?=\s*\[)|record"\s*:(?=\s*\[\s*\[))')
_LONGEST_KEY = 256  # with the white space after it
_BRACES_TRIED = 200
_DECODER = json.JSONDecoder(strict=False, parse_int=str)


class MarcJson(Container):
    name = "json"

    @staticmethod
    def recognises(head: bytes) -> bool:
        return bool(_OPENING.match(head) and _SIGNATURE.search(head))

    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        return _split_records(chunks)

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


def _split_records(chunks: Iterator[bytes]) -> Iterator[Piece]:
    """The objects that have a key of a MARC record: in an array, one after another, or inside a reply."""
    is_wrapped = is_broken = False
    rest = b""
    for stretch in _stretches(chunks):
        data = stretch.data
        end = _end_of_value(data) if _RECORD_KEY.search(data) else 0
        if end:
            yield Piece(data[:end], stretch.start, stretch.line)
        rest = data[end:]
        if is_broken := bool(_RECORD_KEY.search(rest)):  # `parse` says what is wrong
            line, too_large = stretch.line + data.count(b"\n", 0, end), len(rest) > RECORD_BYTES
            yield Piece(rest[:EXCERPT] if too_large else rest, stretch.start + end, line, too_large)
        elif not (stretch.start or end):
            is_wrapped = bool(_OPENING.match(data))
    rest = rest.strip(b" \t\r\n\0\x1a")
    if not is_broken and (rest or is_wrapped) and not rest.endswith((b"]", b"}")):
        raise InputError("invalid JSON: the file is cut short")


def _stretches(chunks: Iterator[bytes]) -> Iterator[Piece]:
    """The file, cut before each record. A broken record thus ends where the next one begins."""
    buffer = bytearray()
    offset, line, searched, last_key = 0, 1, 0, 0
    for chunk in chunks:
        buffer += chunk
        while (key := _RECORD_KEY.search(buffer, searched)) or len(buffer) > RECORD_BYTES + EXCERPT:
            searched = key.end() if key else len(buffer) - _LONGEST_KEY
            end = _start_of_record(buffer, last_key, key.start()) if key else len(buffer) - EXCERPT + 1
            last_key = searched - end
            if end:
                yield Piece(bytes(buffer[:end]), offset, line)
                offset, line, searched = offset + end, line + buffer.count(b"\n", 0, end), searched - end
                del buffer[:end]
        searched = max(searched, len(buffer) - _LONGEST_KEY)
    yield Piece(bytes(buffer), offset, line)


def _start_of_record(data: bytearray, last_key: int, key: int) -> int:
    """Where the object begins that has a key at `key`; 0 unless that is a valid one after `last_key`."""

    def is_open_at_key(start: int) -> bool:
        closed = data[start:key] + b'"":0}'
        return _end_of_value(closed) == len(closed)

    start = data.rfind(b"{", last_key, key)
    if start > 0 and last_key < EXCERPT and not is_open_at_key(start) and is_open_at_key(0):
        return 0  # the leader of a record whose fields come first
    for _ in range(_BRACES_TRIED):
        if start <= 0 or is_open_at_key(start):
            return max(start, 0)
        start = data.rfind(b"{", last_key, start)
    return 0


def _end_of_value(data: bytes | bytearray) -> int:
    """The length of the JSON value that `data` begins with; 0 if there is none."""
    try:
        return _DECODER.raw_decode(data.decode("latin-1"))[1]  # one character to a byte
    except (ValueError, RecursionError):
        return 0
