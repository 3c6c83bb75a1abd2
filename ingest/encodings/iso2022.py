"""MARC-8 and ISO 5426: escape sequences choose the script, and a diacritic comes before its letter.

The MARC-8 tables are pymarc's. Its decoder is not used: it writes faults to stderr, drops what it does not know,
and forgets the script at every subfield.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

from pecia.mappings.tables import load_table

Table = Mapping[int, str]

ESCAPE = re.compile(rb"\x1b(?:([gbps])|(\$?[(,)-]|\$)!?([0-~]))")
# A character that the sets lack is spelt as a numeric reference.
CHARACTER_REFERENCE = re.compile(rb"&#x([0-9A-Fa-f]{4,5});")
_SUBFIELD_CODE = re.compile(rb"[a-z0-9]")
_PLAIN_RUN = re.compile(rb"[ -%'-~]+")
_ASCII, _ANSEL, _EAST_ASIAN = b"BE1"
_DELIMITER, _BAR = 0x1F, 0x7C
# Unicode writes a mark that spans two letters once, after the first of them.
_HALF_MARKS = {0xFE20: "\u0361", 0xFE21: None, 0xFE22: "\u0360", 0xFE23: None}


def decode_marc8(data: bytes, warn: Callable[[str], None]) -> str:
    return _decode(data, _marc8_sets(), _marc8_sets()[_ANSEL], warn)


def decode_iso5426(data: bytes, warn: Callable[[str], None]) -> str:
    return _decode(data, _unimarc_sets(), _unimarc_sets()[ord("P")], warn)


@cache
def _marc8_sets() -> dict[int, Table]:
    """By the last byte of the escape sequence. A set may stand in either half, so the high bit is left out."""
    from pymarc.marc8_mapping import CODESETS, ODD_MAP  # large, and most runs never need it

    sets = {
        final: {code & 0x7F7F7F: chr(point) for code, (point, _) in table.items()} for final, table in CODESETS.items()
    }
    sets[_EAST_ASIAN].update({code: chr(point) for code, point in ODD_MAP.items()})
    return dict(sets)


@cache
def _unimarc_sets() -> dict[int, Table]:
    latin = {int(code, 16) & 0x7F: text for code, text in load_table("encodings/iso5426.toml").items()}
    return {**_marc8_sets(), ord("@"): _marc8_sets()[_ASCII], ord("P"): latin}


def _decode(data: bytes, sets: dict[int, Table], default_upper: Table, warn: Callable[[str], None]) -> str:
    ascii_set = sets[_ASCII]
    lower, upper = ascii_set, default_upper
    text: list[str] = []
    marks: list[str] = []
    at = 0
    while at < len(data):
        byte = data[at]
        if lower is ascii_set and not marks and (run := _PLAIN_RUN.match(data, at)):
            text.append(run[0].decode())
            at = run.end()
            continue
        if lower is ascii_set and (reference := CHARACTER_REFERENCE.match(data, at)):
            text += [chr(int(reference[1], 16)), *marks]
            marks.clear()
            at = reference.end()
            continue
        if escape := ESCAPE.match(data, at):
            chosen = ascii_set if escape[1] == b"s" else sets.get(ord(escape[1] or escape[3]), {})
            if escape[2] and escape[2].endswith((b")", b"-")):
                upper = chosen
            else:
                lower = chosen
            at = escape.end()
            continue
        if byte == _DELIMITER and lower is not ascii_set and not _SUBFIELD_CODE.match(data, at + 1):
            # Systems that show the delimiter as a bar turn the letter that has the bar's code into a delimiter.
            warn("a subfield delimiter inside a word was read as the letter that it had replaced")
            byte = _BAR
        if byte < 0x20:
            width = 2 if byte == _DELIMITER and _SUBFIELD_CODE.match(data, at + 1) else 1
            text += [*marks, data[at : at + width].decode()]
            marks.clear()
            lower, upper = ascii_set, default_upper
            at += width
            continue
        table = lower if byte < 0x80 else upper if byte >= 0xA0 else default_upper
        width = 3 if table is sets[_EAST_ASIAN] and byte != 0x20 else 1
        code = int.from_bytes(bytes([byte]) + data[at + 1 : at + width]) & 0x7F7F7F
        character = " " if byte == 0x20 else table.get(code) if table is not ascii_set else chr(code)
        if character is None and width == 3 and not re.fullmatch(rb"[^\0-\x1f]{3}", data[at : at + 3]):
            width = 1  # a broken character must not swallow the delimiter or escape that follows it
        at += width
        if character is None:
            warn("bytes that have no meaning in the character set in force became U+FFFD")
            character = "\ufffd"
        if unicodedata.category(character) == "Mn":
            marks.append(character)
        else:
            text += [character, *marks]
            marks.clear()
    return "".join(text + marks).translate(_HALF_MARKS)
