"""ISO 2709: a leader, a directory of fields, and the fields."""

import re
from collections.abc import Iterator

from pecia.errors import InputError
from pecia.ingest.encodings import UTF_8, Charset, Warn
from pecia.ingest.marc.containers.base import Container, Piece, in_field, is_control, split_after, subfields_of
from pecia.mappings.marc.record import LEADER_LENGTH, Field, MarcRecord

_RECORD_END, _FIELD_END, _DELIMITER = b"\x1d", b"\x1e", "\x1f"
_ENTRY_LENGTH = 12
_BETWEEN_RECORDS = re.compile(rb"(?:[\r\n\t\0\x1a]|\xef\xbb\xbf| +(?=\d{5}[a-z]|[\r\n]|\Z))*+")
_OPENING = re.compile(rb"[ -~]{24}(?:[0-9A-Za-z]{3}\d{9})+\x1e|\d{5}[a-z]{2}...22\d{5}...45..\d{3}")
_LATER_OPENING = re.compile(rb"\d{5}[a-z]{2}...22\d{5}...45..(?:\w{3}\d{9})+\x1e")
_LEADER_COPY = re.compile(r"[-^ \d]{5}[ -~]{5}22[-^ \d]{5}[ -~]{3}45[ -~]{0,2}")
_ENTRY = re.compile(r"(...)(....)(.....)", re.DOTALL)


class Iso2709(Container):
    name = "iso2709"
    leader_declares_encoding = True

    @staticmethod
    def recognises(head: bytes) -> bool:
        head = _trimmed(head)
        if _OPENING.match(head):
            return True
        # The first record may be the damaged one. Databases hold records too, but among null bytes.
        return b"\0\0" not in head[:512] and _FIELD_END in head and bool(re.search(rb"\d{9}\x1e[^\x1d]*\x1e\x1d", head))

    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        # Terminators are trusted over lengths, which go wrong whenever a file is recoded or edited.
        for part in split_after(chunks, _RECORD_END):
            data = _trimmed(part.data)
            offset, start = part.end - len(data), 0
            if part.too_large:
                yield part
                continue
            if data[:5] != b"%05d" % len(data):  # perhaps records have lost their terminators, or their ends
                for opening in _LATER_OPENING.finditer(data, LEADER_LENGTH):
                    yield Piece(data[start : opening.start()], offset + start)
                    start = opening.start()
            if data.strip(_RECORD_END):
                yield Piece(data[start:], offset + start)

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        data = piece.data
        if data[:5] != b"%05d" % len(data) and data[:5] == b"%05d" % len(unwrapped := data.translate(None, b"\r\n")):
            data = unwrapped  # some systems break the record into lines of 80 bytes
        header, found, body = data.partition(_FIELD_END)
        header = header.replace(b"\r", b"").replace(b"\n", b"")
        if not found or len(header) < LEADER_LENGTH:
            raise InputError("the record is cut short, or is not ISO 2709: it has no directory")
        # Counted from the end, the directory is found even after a leader of the wrong length.
        entries = round((len(header) - LEADER_LENGTH) / _ENTRY_LENGTH)
        start = len(header) - entries * _ENTRY_LENGTH
        leader, directory = header[:start].decode("latin-1"), _ENTRY.findall(header[start:].decode("latin-1"))
        contents = _by_directory(directory, body)
        if contents is None:
            contents = _by_terminators(len(directory), body)
            warn("the directory's lengths are wrong; the fields were found by their terminators")
        elif not body.endswith(_RECORD_END):
            warn("the record terminator is missing")
        elif leader[:5] != f"{len(data):05}":
            warn("the leader gives a wrong record length")
        fields = [_field(entry[0], content, charset, warn) for entry, content in zip(directory, contents, strict=True)]
        return MarcRecord(leader, tuple(fields))


def _trimmed(data: bytes) -> bytes:
    padding = _BETWEEN_RECORDS.match(data)
    return data[padding.end() :] if padding else data


def _by_directory(directory: list[tuple[str, str, str]], body: bytes) -> list[bytes] | None:
    """The fields, if the directory points to each of them and to nothing else."""
    *parts, _ = body.split(_FIELD_END)
    at_offset = {}
    offset = 0
    for part in parts:
        at_offset[offset] = part
        offset += len(part) + 1
    try:
        contents = [at_offset.pop(int(start)) for _, _, start in directory]
    except (KeyError, ValueError):
        return None
    return None if any(at_offset.values()) else contents


def _by_terminators(expected: int, body: bytes) -> list[bytes]:
    *parts, last = body.split(_FIELD_END)
    if not last.endswith(_RECORD_END) and len(parts) < expected:
        raise InputError(f"the record is cut short after {len(parts)} of its {expected} fields")
    if last.strip(_RECORD_END + b" \r\n"):
        parts.append(last.removesuffix(_RECORD_END))
    if len(parts) != expected:
        raise InputError(f"the directory lists {expected} fields, but the record holds {len(parts)}")
    return parts


def _field(tag: str, data: bytes, charset: Charset, warn: Warn) -> Field:
    content = data.decode(errors="replace") if charset is UTF_8 else ""
    if not content or "\ufffd" in content:
        content = charset.decode(data, in_field(tag, warn))
    if content[2:3] == _DELIMITER:
        return Field(tag, content[:2], tuple([(part[:1], part[1:]) for part in content[3:].split(_DELIMITER)]))
    if _LEADER_COPY.fullmatch(content):
        warn(f"field {tag}: left out, as it only repeats the leader")
        return Field("LDR", value=content)
    if is_control(tag, content, _DELIMITER):
        return Field(tag, value=content)
    width = content.find(_DELIMITER, 0, 2)
    if width < 0:
        width = 2 if re.match(r"[\d #|]{2}", content) else 0
    else:
        warn(f"field {tag}: missing indicators were read as blanks")
    return Field(tag, content[:width].ljust(2), subfields_of(tag, content[width:], _DELIMITER, warn))
