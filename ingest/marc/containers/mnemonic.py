"""The mnemonic text of MARCMaker and MarcEdit: `=245  10$aTitle`."""

import re
from html.entities import html5

from pecia.ingest.encodings import MARC_8, Charset, Warn
from pecia.ingest.marc.containers.base import Piece, in_field, is_control, subfields_of
from pecia.ingest.marc.containers.lines import LineContainer, content_of, trimmed
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.tables import load_table

_FIELD = re.compile(rb"=(?:\w{3}|DB|SYSID)(?:\s|$)")
_OPENING = re.compile(rb"(?m)(?:^|\r)=(?:LDR|\d{3})[ \t][^\r\n]*\s+=\w{3}[ \t]")
_LEADERS = (b"=LDR", b"=000")


class Mnemonic(LineContainer):
    name = "mnemonic"

    @staticmethod
    def recognises(head: bytes) -> bool:
        return content_of(head).startswith(b"=LDR ") or bool(_OPENING.search(content_of(head)[:2000]))

    def is_field(self, line: bytes) -> bool:
        return bool(_FIELD.match(line))

    def begins_record(self, line: bytes, earlier: list[bytes], after_blank: bool) -> bool:
        if line.startswith(_LEADERS):
            return after_blank or any(field.startswith(_LEADERS) for field in earlier)
        return after_blank and line.startswith(b"=001") and any(field.startswith(b"=001") for field in earlier)

    def parse(self, piece: Piece, charset: Charset, warn: Warn) -> MarcRecord:
        leader = ""
        fields = []
        for line in self.lines(piece, charset, warn):
            end = 6 if line.startswith("=SYSID") else 4  # Aleph's templates have the tags DB and SYSID
            tag, content = line[1:end].rstrip(), re.sub(r"\A(?:  ?|\t)", "", line[end:])
            if tag in ("LDR", "000"):
                leader = content.replace("\\", " ")
            elif is_control(tag, content, "$"):
                value = trimmed(tag, content).replace("\\", " ")
                fields.append(Field(tag, value=expand_mnemonics(value, in_field(tag, warn))))
            else:
                width = content.find("$", 0, 2) if "$" in content[:2] else 2
                subfields = subfields_of(tag, content[width:], "$", warn)
                spelt = tuple((code, expand_mnemonics(text, in_field(tag, warn))) for code, text in subfields)
                fields.append(Field(tag, content[:width].ljust(2), spelt))
        return MarcRecord(leader, tuple(fields))


_MNEMONIC = re.compile(r"\{(\w{2,10}|U\+[0-9A-Fa-f]{4,5})\}", re.ASCII)
_ASCII_RUN = re.compile(r"[ -~]+")
_BYTE = re.compile(r"1B|[89A-F][0-9A-F]")
# Whole letters have the names that they have in SGML and HTML.
_LETTER = re.compile(
    r"[A-Za-z](?:acute|grave|circ|tilde|uml|ring|cedil|caron|ogon|slash|dblac|dot)|\w+cy|szlig|[lr]aquo"
)


def expand_mnemonics(text: str, warn: Warn) -> str:
    """Replaces each {mnemonic} by its character. Braces that hold none are text."""
    return _ASCII_RUN.sub(lambda run: _expanded(run[0], warn), text) if "{" in text else text


def _expanded(run: str, warn: Warn) -> str:
    # By way of MARC-8, as a diacritic comes before its letter and {esc} changes the script.
    spelt = _MNEMONIC.sub(_as_marc8, run)
    return run if spelt == run else MARC_8.decode(spelt.encode("latin-1"), warn)


def _as_marc8(found: re.Match[str]) -> str:
    name = found[1]
    if byte := load_table("encodings/mnemonics.toml").get(name):
        return chr(byte)
    if _BYTE.fullmatch(name):
        return chr(int(name, 16))
    if name.startswith("U+"):
        return f"&#x{name[2:]};"
    if _LETTER.fullmatch(name) and (letter := html5.get(f"{name};")):
        return f"&#x{ord(letter[0]):04X};"
    return found[0]
