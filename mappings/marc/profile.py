"""A MARC profile: the tables of one folder, laid over those of the profile that it extends."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from pecia.mappings.marc.rules import (
    FieldRule,
    FieldTemplate,
    FieldTest,
    InnerRule,
    NoteRule,
    SeparateRule,
    StatementRule,
)
from pecia.mappings.profiles import definition, overlay
from pecia.model import Kind, keys, values_of

__all__ = ["Profile", "Table", "load_profile", "overlay", "profile_table"]

Table = Mapping[str, Any]


@cache
def load_profile(name: str = "marc21") -> "Profile":
    """The profile in the folder `mappings/marc/<name>`, or a library's own by its reference."""
    return Profile(profile_table(name))


def profile_table(name: str) -> Table:
    """All the tables of a profile as one."""
    return definition(name).table


class Profile:
    """The rules by which records of one format and practice are read and written."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.format: str = table["format"]
        self.patterns = {name: re.compile(pattern, re.IGNORECASE) for name, pattern in table["patterns"].items()}
        self.abbreviations = frozenset(table["abbreviations"])
        self.properties: Mapping[str, str] = table["values"]["leading"] | table["values"]["trailing"]
        self.field_rules = [self._rule(row) for row in table["fields"]]
        self.shelfmark_rules = [self._rule(row) for row in table["shelfmarks"]]
        self.summaries = {row["tags"]: self._rule(row) for row in table.get("summaries", ())}
        self.separate = [self._separate(row) for row in table.get("separate", ())]
        self.notes = [self._note(row) for row in table["notes"]]
        self.labels = {keys.fold(label): note for note in reversed(self.notes) for label in note.labels}
        self.sentences = [
            (re.compile(row["pattern"], re.IGNORECASE), self._shape({"kind": row["kind"]}) if "kind" in row else None)
            for row in table["sentences"]
        ]
        self.signs = {name: [self._sign(row) for row in rows] for name, rows in table["signs"].items()}
        self.shapes = {name: self._shape(spec) for name, spec in table["shapes"].items()}
        writing = table["writing"]
        self.forms = {name: _form(spec, writing["forms"]) for name, spec in writing["forms"].items()}
        self.homes = {
            _kind_and_aspect(rule.shape): rule
            for rule in reversed(self.field_rules)
            if rule.writes and self._still_applies(rule)
        }
        self.note_labels = {
            _kind_and_aspect(note.rule.shape): note.labels[0] for note in reversed(self.notes) if note.labels
        }
        self.echoed = frozenset(Kind[name] for name in writing["echoed"])
        self.naming_notes = frozenset(Kind[name] for name in writing["naming_notes"])
        self.lifted = {Kind[name]: frozenset(Kind[n] for n in names) for name, names in writing["lifted"].items()}
        self.as_if = {Kind[name]: Kind[other] for name, other in writing["as_if"].items()}
        self._rules_by_tag: dict[str, tuple[FieldRule, ...]] = {}

    def rules(self, tag: str) -> tuple[FieldRule, ...]:
        """The rules for a tag, best first. In a rule's tag, X stands for any character."""
        if tag not in self._rules_by_tag:
            self._rules_by_tag[tag] = tuple(rule for rule in self.field_rules if _covers(rule.tags, tag))
        return self._rules_by_tag[tag]

    def source(self, tag: str, code: str | None = None) -> str:
        """The value of `ms:source` for a field or one of its subfields."""
        return f"{self.format}:{tag}" if code is None else f"{self.format}:{tag}${code}"

    def _rule(self, row: Table) -> FieldRule:
        row = self._inherit(row)
        return FieldRule(
            tags=tuple(row.get("tags", "").split()),
            shape=self._shape(row),
            within=row.get("within", ""),
            indicator1=row.get("indicator1", "").replace("#", " "),
            indicator2=row.get("indicator2", "").replace("#", " "),
            has=self._sign(row["has"]) if "has" in row else None,
            root=Kind[row["root"]] if "root" in row else None,
            catalogue=row.get("catalogue", ""),
            linked=row.get("linked", False),
            makes_unit=row.get("makes_unit", False),
            writes=row.get("writes", "").replace("#", " "),
        )

    def _still_applies(self, rule: FieldRule) -> bool:
        """Whether its field still means that, and has not been given another use by a profile that extends this."""
        tag = rule.tags[0]
        usual = (other for other in self.field_rules if tag in other.tags and other.root in (None, Kind.MANUSCRIPT))
        first = next((r for r in usual if not (r.has or r.catalogue or r.indicator1 or r.indicator2 or r.linked)), rule)
        return first.shape.kind is rule.shape.kind or self.field_rules.index(first) > self.field_rules.index(rule)

    def _separate(self, row: Table) -> SeparateRule:
        words = tuple(self.table["leading_words"][row["words"]]) if "words" in row else ()
        marks = tuple(InnerRule(self._shape(mark), mark.get("value", "")) for mark in row.get("marks", ()))
        unless = tuple(row.get("unless", "").split())
        return SeparateRule(self._rule(row), row["codes"], words, row.get("words_in", ""), unless, marks)

    def _note(self, row: Table) -> NoteRule:
        opening = re.compile(row["opening"], re.IGNORECASE) if "opening" in row else None
        return NoteRule(self._rule({"like": "note", **row}), tuple(row.get("labels", ())), opening, "qualified" in row)

    def _sign(self, spec: str | Table) -> FieldTest:
        if isinstance(spec, str):
            return FieldTest((), spec)
        pattern = self.patterns[spec["pattern"]] if "pattern" in spec else None
        return FieldTest(tuple(spec.get("tags", "").split()), spec.get("codes", ""), pattern)

    def _inherit(self, spec: Table) -> Table:
        if "like" not in spec:
            return spec
        base = dict(self._inherit(self.table["shapes"][spec["like"]]))
        # A subfield that the row puts in the wording is no longer apart from it.
        base["apart"] = {
            code: part for code, part in base.get("apart", {}).items() if code not in spec.get("inline", {})
        }
        return overlay(base, spec)

    def _shape(self, spec: Table) -> StatementRule:
        spec = self._inherit(spec)
        kind, _, aspect = spec["kind"].partition(":")
        parts = {
            code: tuple(self._part(option, spec, placement == "inline") for option in _as_list(options))
            for placement in ("inline", "apart")
            for code, options in spec.get(placement, {}).items()
        }
        groups = {
            code: replace(self._shape(group), inline=group.get("in_wording", False))
            for group in spec.get("groups", {}).values()
            for code in group["opens"]
        }
        return StatementRule(
            kind=Kind[kind],
            values=values_of(aspect=spec.get("aspect", aspect), type=spec.get("type")),
            prose=spec.get("prose", False),
            unbracket=spec.get("unbracket", False),
            joint=spec.get("joint", " "),
            pattern=self.patterns[spec["pattern"]] if "pattern" in spec else None,
            once=spec.get("once", False),
            yields_to=spec.get("yields_to", ""),
            reader=spec.get("reader", ""),
            parts=parts,
            groups=groups,
            valued=frozenset(spec.get("valued", "")),
        )

    def _part(self, spec: str | Table, whole: Table, inline: bool) -> StatementRule:
        """A subfield's shape. A string is "KIND", "KIND:aspect", or the aspect of the whole's own kind of part."""
        own_part = whole.get("part", "FIELD_PART")
        if isinstance(spec, str):
            spec = {"kind": spec} if spec[:1].isupper() else {"aspect": spec}
        defaults = {} if "like" in spec else {"kind": own_part, "prose": inline and whole.get("prose", False)}
        shape = self._shape(defaults | dict(spec))
        return replace(shape, inline=inline, plain=inline and shape.kind is Kind[own_part] and not shape.values)


def _kind_and_aspect(shape: StatementRule) -> tuple[Kind, str | None]:
    return shape.kind, shape.aspect


def _whole_form(spec: Table, forms: Table) -> Table:
    return overlay(_whole_form(forms[spec["like"]], forms), spec) if "like" in spec else spec


def _form(spec: Table, forms: Table) -> FieldTemplate:
    spec = _whole_form(spec, forms)
    tag, _, indicators = spec["field"].partition(" ")
    subfields = tuple((pair[0], pair[2:]) for pair in spec.get("subfields", "").split())
    punctuation = spec.get("before", {}), spec.get("end", ""), spec.get("bare", "")
    return FieldTemplate(tag, indicators.replace("#", " "), subfields, *punctuation)


def _as_list(options: Any) -> list[Any]:
    return options if isinstance(options, list) else [options]


def _covers(tags: Iterable[str], tag: str) -> bool:
    return any(all(wanted in ("X", found) for wanted, found in zip(listed, tag, strict=False)) for listed in tags)
