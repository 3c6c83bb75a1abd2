"""What the containers that give each field a line have in common."""

import re
from abc import abstractmethod
from collections.abc import Iterator

from pecia.ingest.encodings import Charset, Warn
from pecia.ingest.marc.containers.base import Container, Piece, split_after
from pecia.limits import RECORD_BYTES

_LINE_END = re.compile(r"\r*\n|\r")
_NAMED_LINES = 5
_FIXED_WIDTHS = {"006": 18, "007": 23, "008": 40}
_PASTED = re.compile(r"[!-~]*\xa0")  # from a web page, whose spaces do not break
_PADDING = re.compile(rb"\A(?:\xef\xbb\xbf|[\s\x1a\0])+")  # files that were joined have byte-order marks inside


def content_of(line: bytes) -> bytes:
    return _PADDING.sub(b"", line).replace(b"\xc2\xa0", b" ")


def trimmed(tag: str, value: str) -> str:
    """A control field less the spaces at the end of its line, unless they may be codes."""
    width = _FIXED_WIDTHS.get(tag, 0)
    return value[:width] + value[width:].rstrip()


class LineContainer(Container):
    @abstractmethod
    def is_field(self, line: bytes) -> bool:
        """Whether a field or a leader begins on this line."""

    @abstractmethod
    def begins_record(self, line: bytes, earlier: list[bytes], after_blank: bool) -> bool:
        """Whether this field is the first of a record. `earlier` are the fields of the record that is open."""

    def split(self, chunks: Iterator[bytes], warn: Warn) -> Iterator[Piece]:
        ending = b"\r" if b"\r" in self.head and b"\n" not in self.head.rstrip() else b"\n"
        data, gap = bytearray(), bytearray()
        fields: list[bytes] = []
        start = first_line = skipped = 0
        too_large = False
        for number, part in enumerate(split_after(chunks, ending), 1):
            line = content_of(part.data)
            if not line:
                gap += part.data
                continue
            is_field = self.is_field(line)
            if fields and (self.begins_record(line, fields, bool(gap)) if is_field else self._is_separator(line, gap)):
                yield Piece(bytes(data), start, first_line, too_large)
                fields = []
            if not fields and not is_field:
                skipped += 1
                which = f"line {number} is" if skipped <= _NAMED_LINES else "further lines are"
                warn(f"{which} no part of a record, and skipped")
                continue
            if not fields:
                data, gap, start, first_line, too_large = bytearray(), bytearray(), part.start, number, False
            too_large = too_large or part.too_large or len(data) + len(part.data) > RECORD_BYTES
            if not too_large:
                data += gap + part.data
            if is_field and not (too_large and fields):
                fields.append(line[:32])
            gap.clear()
        if fields:
            yield Piece(bytes(data), start, first_line, too_large)

    @staticmethod
    def _is_separator(line: bytes, gap: bytearray) -> bool:
        """Whether it is a heading or a rule between records, and not the rest of a wrapped field."""
        return bool(gap) or not line.strip(b"-=*_ \r\n")

    def lines(self, piece: Piece, charset: Charset, warn: Warn) -> list[str]:
        """One for each field."""
        fields: list[list[str]] = []
        for line in _LINE_END.split(charset.decode(piece.data, warn)):
            line = line.lstrip("\ufeff \t\0").rstrip("\x1a")
            if _PASTED.match(line):
                line = line.replace("\xa0", " ").lstrip()
            if not fields or self.is_field(line[:64].encode(errors="replace")):
                fields.append([line])
            elif line.strip():
                warn(f"a line with no tag was joined to the field before it, {fields[-1][0][:14].strip()!r}")
                fields[-1][-1] = fields[-1][-1].rstrip()
                fields[-1].append(line)
        return [" ".join(parts) for parts in fields]
