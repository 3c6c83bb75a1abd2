"""The fields that are written for a copy of a printed book, by the forms in `mappings/prints.toml`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from pecia.mappings.marc.record import Field
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_HUMP = re.compile(r"(?=[A-Z])")
_SUBFIELD = re.compile(r" ?\$(\w)")


@cache
def copy_forms(*profiles: str) -> dict[str, str]:
    """`profiles` are a profile and those that it extends, nearest first."""
    tables = load_table("prints.toml")["forms"]
    return {name: form for profile in reversed(profiles) for name, form in tables.get(profile, {}).items()}


def split_subfields(text: str) -> list[tuple[str, str]]:
    parts = _SUBFIELD.split(text)[1:]
    return list(zip(parts[::2], parts[1::2], strict=True))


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

    def field(self, name: str, words: str = "") -> Field:
        form, slots = self.forms[name], {"words": words, "library": self.library, "shelfmark": self.shelfmark}
        return Field(form[:3], form[4:6].replace("#", " "), _subfields(form[7:], slots))

    def marked(self, field: Field) -> Field:
        """The field with the subfields that name the copy: $5 last, and any other first."""
        mark = dict(_subfields(self.forms["mark"], {"library": self.library, "shelfmark": self.shelfmark}))
        code = load_table("prints.toml")["copies"]["code"]
        leading = [(other, text) for other, text in mark.items() if other != code and field.get(other) is None]
        own = [subfield for subfield in field.subfields if subfield[0] != code]
        return replace(field, subfields=(*leading, *own, (code, mark[code])))


def describe_codes(statement: Node) -> str:
    """What a 140 or a 141 says, for a format that has no such codes: "Binding material: leather, wood"."""
    fields = load_table("print_codes.toml")["fields"] if statement.kind is Kind.CODED_DATA else {}
    phrases = []
    for name in dict.fromkeys(element["gives"] for elements in fields.values() for element in elements):
        words = _HUMP.sub(" ", name)
        if (meanings := statement.get_all(name)) and meanings != ["false"]:
            phrases.append(words if meanings == ["true"] else f"{words}: {', '.join(meanings)}")
    return "; ".join(phrases).capitalize()
