"""What the tables of a MARC profile are compiled to. The header of `marc21/fields.toml` describes their keys."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pecia.mappings.marc.record import Field
from pecia.model import Kind, Values

ORDER = "statementNumber"
"""The value that keeps the order of the statements of one field, wherever in the record each goes."""


@dataclass(frozen=True, slots=True, eq=False)
class StatementRule:
    """The statement that a field, a run of subfields or one subfield stands for. The tables call it a *shape*."""

    kind: Kind
    values: Values = ()
    inline: bool = False
    plain: bool = False  # says no more than that its words belong to the statement around it
    prose: bool = False  # keeps its closing punctuation
    unbracket: bool = False
    joint: str = " "  # stands before it in the wording around it, where the record has no punctuation
    pattern: re.Pattern[str] | None = None  # what a subfield must contain to take this shape
    once: bool = False  # only for the first subfield with its code
    yields_to: str = ""  # not taken where a heading of this sort names the same thing with more authority
    reader: str = ""  # code for what a table cannot say
    parts: Mapping[str, tuple[StatementRule, ...]] = field(
        default_factory=dict
    )  # by subfield code; the first that fits
    groups: Mapping[str, StatementRule] = field(default_factory=dict)  # by the code that opens the run
    valued: frozenset[str] = frozenset()  # codes of the subfields that become values

    @property
    def aspect(self) -> str | None:
        for name, value in self.values:
            if name == "aspect":
                return value
        return None


@dataclass(frozen=True, slots=True)
class FieldTest:
    """A subfield, with one of `codes`, in which `pattern` is found. Without codes, any field with one of `tags`."""

    tags: tuple[str, ...]
    codes: str
    pattern: re.Pattern[str] | None = None

    def shown_by(self, marc_field: Field) -> bool:
        for code, text in marc_field.subfields:
            if code in self.codes and (self.pattern is None or self.pattern.search(text)):
                return True
        return not self.codes


@dataclass(frozen=True, slots=True)
class FieldRule:
    """When a field takes a shape, and where its statement goes."""

    tags: tuple[str, ...]
    shape: StatementRule
    within: str = ""  # "heading" or "text": in the main text; otherwise it is said of the book
    indicator1: str = ""
    indicator2: str = ""
    has: FieldTest | None = None
    root: Kind | None = None
    catalogue: str = ""
    linked: bool = False  # only for a field that opens a link of its own
    makes_unit: bool = False  # a part that its $3 names is a codicological unit
    writes: str = ""  # the indicators with which statements of this kind from other formats are written here

    def fits(self, marc_field: Field, root: Kind, catalogue: str, opens_link: bool) -> bool:
        return (
            (not self.indicator1 or marc_field.indicators[:1] in self.indicator1)
            and (not self.indicator2 or marc_field.indicators[1:] in self.indicator2)
            and (self.root is None or self.root is root)
            and (not self.catalogue or self.catalogue == catalogue)
            and (opens_link or not self.linked)
            and (self.has is None or self.has.shown_by(marc_field))
        )


@dataclass(frozen=True, slots=True)
class NoteRule:
    """A kind of general note, known by its label ("Binding:") or by how it opens. The first label is written."""

    rule: FieldRule
    labels: tuple[str, ...]
    opening: re.Pattern[str] | None
    qualified: bool = False  # its label may go on with other words


@dataclass(frozen=True, slots=True)
class FieldTemplate:
    """A field to be filled in with statements from another format."""

    tag: str
    indicators: str
    subfields: tuple[tuple[str, str], ...]  # each code with the slot that fills it
    before: Mapping[str, str]  # the punctuation before a code, or between two codes
    end: str
    bare: str  # a slot after which no punctuation is put


@dataclass(frozen=True, slots=True)
class InnerRule:
    """Finds a statement within the words of another: the name in a provenance."""

    shape: StatementRule
    value: str = ""  # takes the words too


@dataclass(frozen=True, slots=True, eq=False)
class SeparateRule:
    """A row of `separate`: a subfield that is a statement of its own, perhaps known by a leading word."""

    rule: FieldRule
    codes: str  # of the subfields that may hold it; the first is written
    words: tuple[str, ...] = ()  # the first is written
    words_in: str = ""  # the code of a subfield that holds the leading word by itself
    unless: tuple[str, ...] = ()  # tags of which the record must have none
    marks: tuple[InnerRule, ...] = ()


def leading_words_pattern(rows: Sequence[SeparateRule]) -> re.Pattern[str]:
    """A leading word opens its subfield, or else follows a stop and has a colon. It may have a remark in brackets."""
    words = sorted((word for row in rows for word in row.words), key=len, reverse=True)
    any_word = "|".join(map(re.escape, words)) or "(?!)"
    remark = r"(?: \([^:]{1,80}\)(?=\s?:))?"
    return re.compile(
        rf"(?:^\s*|(?<=[.;,]\s)(?=(?:{any_word}){remark}\s?:))(?P<word>{any_word}){remark}"
        r"(?P<gap>\s?:\s*|\s+[-–—]\s+|[.,;]?\s*$|\s+)",
        re.IGNORECASE,
    )
