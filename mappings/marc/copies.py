"""The fields that are written for a copy of a printed book, by the forms in `mappings/prints.toml`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from pecia.mappings.marc.record import Field
from pecia.mappings.tables import load_table

_SUBFIELD = re.compile(r" ?\$(\w)")


@cache
def copy_forms(*profiles: str) -> dict[str, str]:
    """`profiles` are a profile and those that it extends, nearest first."""
    tables = load_table("prints.toml")["forms"]
    return {name: form for profile in reversed(profiles) for name, form in tables.get(profile, {}).items()}


def split_subfields(text: str) -> list[tuple[str, str]]:
    parts = _SUBFIELD.split(text)[1:]
    return list(zip(parts[::2], parts[1::2], strict=True))


def filled(form: str, **slots: str) -> Field:
    """A field without the subfields whose slots are empty."""
    return Field(form[:3], form[4:6].replace("#", " "), _subfields(form[7:], slots))


def _subfields(form: str, slots: dict[str, str]) -> tuple[tuple[str, str], ...]:
    tidy = {name: " ".join(unicodedata.normalize("NFC", text).split()) for name, text in slots.items()}
    subfields = (
        (code, slot.format(**tidy).rstrip(":" if ":{" in slot else "")) for code, slot in split_subfields(form)
    )
    return tuple((code, text) for code, text in subfields if text)


@dataclass(frozen=True, slots=True)
class CopyFields:
    forms: dict[str, str]
    library: str
    shelfmark: str

    def field(self, form: str, words: str = "") -> Field:
        return filled(self.forms[form], words=words, library=self.library, shelfmark=self.shelfmark)

    def marked(self, field: Field) -> Field:
        """The field with the subfields that name the copy: $5 last, and any other first."""
        mark = dict(_subfields(self.forms["mark"], {"library": self.library, "shelfmark": self.shelfmark}))
        code = load_table("prints.toml")["copies"]["code"]
        if code not in mark:
            return field
        leading = [(other, text) for other, text in mark.items() if other != code and field.get(other) is None]
        own = [subfield for subfield in field.subfields if subfield[0] != code]
        return replace(field, subfields=(*leading, *own, (code, mark[code])))
