"""Aleph sequential: `000000001 24510 L $$aTitle`."""

import re

from pecia.errors import InputError
from pecia.ingest.encodings import Charset, Warn
from pecia.ingest.marc.containers.base import Piece, is_control, subfields_of
from pecia.ingest.marc.containers.lines import LineContainer, content_of, trimmed
from pecia.mappings.marc.record import Field, MarcRecord

_FIELD = re.compile(rb"\d{6,20} (?:\w{3}|DB )")
_OPENING = re.compile(rb"(?m)(?:^|\r)\d{6,20} (?:(?:LDR|FMT|00\d)   |\w{3}.. (?:[A-Z] )?\$\$)")
# The letter names the field's alphabet. Some exports leave that column out.
_LINE = re.compile(r"(\d+) (SYSID|DB |\w{3})((?<!SYSID).{0,2}|) ?(?:[A-Z](?: |$))?(.*)", re.DOTALL)
# Aleph cuts a field at 2,000 bytes. The next piece opens with one of these in $9.
_NEW_SUBFIELD, _SAME_SUBFIELD = ("9", "^"), ("9", "^^")


class AlephSequential(LineContainer):
    name = "aleph-sequential"

    @staticmethod
    def recognises(head: bytes) -> bool:
        return bool(_OPENING.search(content_of(head)[:2000]))

    def is_field(self, line: bytes) -> bool:
        return bool(_FIELD.match(line))

    def begins_record(self, line: bytes, earlier: list[bytes], after_blank: bool) -> bool:
        number, tag = line.split(b" ", 2)[:2]
        if not earlier[0].startswith(number + b" "):
            return True
        # Records that are yet to be loaded may all have the same number.
        opens_again = tag in (b"FMT", b"LDR") and earlier[0].startswith(b"%b %b" % (number, tag))
        return opens_again and len(earlier) > 2

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        number = leader = ""
        fields: list[Field] = []
        for line in self.lines(piece, charset, warn):
            found = _LINE.match(line)
            if not found:
                raise InputError(f"line {piece.line} is not Aleph sequential when it is read as {charset.name}")
            number, tag, indicators, content = found.groups()
            tag = tag.rstrip()
            if tag == "LDR":
                leader = leader or content
            elif is_control(tag, content, "$$"):
                fields.append(Field(tag, value=trimmed(tag, content).replace("^", " ")))
            else:
                field = Field(tag, indicators.ljust(2), subfields_of(tag, content, "$$", warn))
                fields.append(_joined(fields.pop(), field) if fields and _continues(fields[-1], field) else field)
        if not any(field.tag == "001" for field in fields) and number.strip("0"):
            fields.insert(0, Field("001", value=number))
        return MarcRecord(leader, tuple(fields))


def _continues(earlier: Field, field: Field) -> bool:
    is_piece = len(field.subfields) > 1 and field.subfields[0] in (_NEW_SUBFIELD, _SAME_SUBFIELD)
    return is_piece and earlier.tag == field.tag and bool(earlier.subfields)


def _joined(earlier: Field, piece: Field) -> Field:
    mark, first, *rest = piece.subfields
    *kept, (code, text) = earlier.subfields
    if mark == _SAME_SUBFIELD and first[0] == code:
        text = text[:-1] + " " if text.endswith("^") else text  # the space at which the field was cut
        return Field(earlier.tag, earlier.indicators, (*kept, (code, text + first[1]), *rest))
    return Field(earlier.tag, earlier.indicators, (*earlier.subfields, first, *rest))
