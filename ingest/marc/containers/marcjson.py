"""MARC in JSON: MARC-in-JSON, MARC-JSON, and the rows of Catmandu and MARC-HASH."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pecia.errors import InputError
from pecia.ingest.marc.containers.base import Container, Piece
from pecia.ingest.marc.containers.json_records import split_objects
from pecia.ingest.marc.encodings import Charset, Warn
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
