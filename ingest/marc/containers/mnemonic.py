"""The mnemonic text of MARCMaker and MarcEdit: `=245  10$aTitle`."""

import re

from pecia.ingest.marc.containers.base import Piece, in_field, is_control, subfields_of
from pecia.ingest.marc.containers.lines import LineContainer, content_of, trimmed
from pecia.ingest.marc.encodings import Charset, Warn
from pecia.ingest.marc.encodings.mnemonics import expand_mnemonics
from pecia.mappings.marc.record import Field, MarcRecord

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
