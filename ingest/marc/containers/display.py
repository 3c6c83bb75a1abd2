"""Records as catalogues and tools show them: `245 10 $a Title`, and COBISS's `200 1# [a]Title`."""

import re

from pecia.ingest.encodings import Charset, Warn
from pecia.ingest.marc.containers.base import Piece, is_control
from pecia.ingest.marc.containers.lines import LineContainer, content_of, trimmed
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.tables import load_table

Subfields = tuple[tuple[str, str], ...]

_LEADER = r"(?:(?:LDR|LEADER|Leader|marker|000):?\s+|(?=\d{5}[a-z].{4}22))"
_LEADER_BYTES, _LEADER_TEXT = re.compile(_LEADER.encode()), re.compile(_LEADER)
_FIELD = re.compile(rb"\d{3}(?::|\s|[\d #_]{2}\s*(?:[$|]|\xe2\x80\xa1))|[A-Z]{3}(?:\t|:? {2})")
_DELIMITED_LINE = re.compile(rb"(?m)(?:^|\r)\d{3}[:\s\d#_\\]{1,7}(?:\$\$?|\||\xe2\x80\xa1|\xc7\x82|\x87)[a-z0-9]")
_DATA = re.compile(r"([^$|‡ǂ]{0,7}?)(\$\$|[$|‡ǂ])(?=[a-z0-9])")
_BLANKS = str.maketrans("□␣", "  ")

_COBISS_INDICATORS = rb"(?:[\d#_ ]|\xe2\x96\xa1|\xe2\x90\xa3){0,2}"
_COBISS_OPENING = re.compile(rb"(?m)(?:^|\r)001\s+%b\s*(?:\[[a-z0-9]\]|a[a-z] +b[a-z] +c[a-z]\b)" % _COBISS_INDICATORS)
_COBISS_LINE = re.compile(r"(\d{3})[ \t]?([\d#_ □␣]{2}(?=[\s\[])|)\s*(.*)", re.DOTALL)
_BRACKETED_CODE = re.compile(r"(?:\A|(?<=\s\s)|(?<=\}\})|(?<=\}\} ))\[([a-z0-9])\]")
_LOOSELY_BRACKETED_CODE = re.compile(r"(?:\A|(?<=\s))\[([a-z0-9])\]")
_EMBEDDED = re.compile(r"\{\{(\d{3}) (..) +(.*?) *\}\}")
_EMBEDDED_CODE = re.compile(r"(?:\A| )([a-z0-9]) ")


class Display(LineContainer):
    name = "display"

    @staticmethod
    def recognises(head: bytes) -> bool:
        opening = content_of(head)[:4000]
        is_led = _LEADER_BYTES.match(opening) or _FIELD.match(opening)
        return bool(is_led) and len(_DELIMITED_LINE.findall(opening)) > (not _LEADER_BYTES.match(opening))

    def is_field(self, line: bytes) -> bool:
        return bool(_FIELD.match(line) or _LEADER_BYTES.match(line))

    def begins_record(self, line: bytes, earlier: list[bytes], after_blank: bool) -> bool:
        if _LEADER_BYTES.match(line):
            return len(earlier) > 1
        # Some displays put a blank line after every field; a new record starts its tags again.
        restarts = line[:3] == earlier[0][:3] or line[:3] in (b"001", b"FMT")
        return restarts and any(field[:3] == line[:3] for field in earlier) and (after_blank or line[:3] == b"001")

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        leader = ""
        fields = []
        for line in self.lines(piece, charset, warn):
            if found := _LEADER_TEXT.match(line):
                leader = line[found.end() :]
            else:
                fields.append(self._field(line, warn))
        return MarcRecord(leader, tuple(fields))

    def _field(self, line: str, warn: Warn) -> Field:
        tag, rest = line[:3], line[3:].removeprefix(":")
        found = _DATA.match(rest)
        if tag.startswith("00") and not (found and found[2] != "|" and len(found[1]) < 5):
            return Field(tag, value=trimmed(tag, rest.lstrip()))
        if not found:
            if is_control(tag, rest, "$"):
                return Field(tag, value=rest.strip())
            warn(f"field {tag}: text outside any subfield was read as $a")
            return Field(tag, subfields=(("a", rest.strip()),))
        shown = found[1].translate(_BLANKS)
        indicators = shown[1:3] if shown[:1] in " \t" and len(shown) > 2 else shown[:2]
        # A bar is also MARC's fill character, and a dollar sign may be a price.
        content = rest[found.start(2) :]
        spaced = content[len(found[2]) + 1 :].startswith(" ") and (found[2] == "|" or shown.endswith(" "))
        pattern = rf"(?:\A| ){re.escape(found[2])}([a-z0-9])(?: |\Z)" if spaced else rf"{re.escape(found[2])}([a-z0-9])"
        parts = re.split(pattern, content)
        subfields = tuple(zip(parts[1::2], parts[2::2], strict=True))
        return Field(tag, indicators.replace("\t", " ").ljust(2), subfields)


class Cobiss(Display):
    """COMARC has no leader: its codes are subfields of 001."""

    name = "cobiss"

    @staticmethod
    def recognises(head: bytes) -> bool:
        return bool(_COBISS_OPENING.search(content_of(head)[:2000]))

    def _field(self, line: str, warn: Warn) -> Field:
        found = _COBISS_LINE.match(line)
        if not found:
            return super()._field(line, warn)
        tag, indicators, content = found.groups()
        subfields = _bracketed(content) if _BRACKETED_CODE.match(content) else _unmarked(tag, content, warn)
        return Field(tag, indicators.translate(_BLANKS).ljust(2), subfields)


def _bracketed(content: str) -> Subfields:
    """Where the display has them, two spaces before a code distinguish it from a letter supplied in brackets."""
    parts = (_BRACKETED_CODE if "  [" in content or "{{" in content else _LOOSELY_BRACKETED_CODE).split(content)
    subfields = []
    for code, text in zip(parts[1::2], parts[2::2], strict=True):
        if code == "1" and (embedded := _EMBEDDED.fullmatch(text.strip())):
            loose, *inner = _EMBEDDED_CODE.split(embedded[3])
            subfields.append(("1", embedded[1] + embedded[2].replace("#", " ")))
            subfields += [("a", loose)] if loose else []
            subfields += zip(inner[::2], inner[1::2], strict=True)
        else:
            subfields.append((code, text.strip()))
    return tuple(subfields)


def _unmarked(tag: str, content: str, warn: Warn) -> Subfields:
    """COBISS marks a code only by its typeface, which is lost in plain text: `aLjubljana cDZS d1998`."""
    is_coded = tag in load_table("marc/containers/local.toml")["cobiss"]["coded"]
    if not is_coded:
        warn("subfield codes are not marked, so one that a small letter follows was read as text")
    subfields: list[tuple[str, list[str]]] = []
    words = content.split()
    is_spaced = bool(words) and len(words[0]) == 1
    for word, following in zip(words, [*words[1:], ""], strict=False):
        code, text = word[0], word[1:]
        opens_text = text[:1].isupper() or text[:1].isdigit() or text[:1] in ("[", "<", '"') or text in ("s.", "cop.")
        is_relator = tag.startswith("7") and re.fullmatch(r"4\d{3}", word)
        # Where a space follows the code, a letter by itself before a number is one too.
        is_apart = is_spaced and word.isascii() and word.islower() and not text and following[:1].isdigit()
        if subfields and subfields[-1][1] == [""]:
            subfields[-1][1].append(word)
        elif (
            not subfields
            or is_apart
            or is_relator
            or (code.isascii() and (is_coded or (code.islower() and opens_text)))
        ):
            subfields.append((code, [text]))
        else:
            subfields[-1][1].append(word)
    return tuple((code, " ".join(texts).strip()) for code, texts in subfields)
