"""Reads one field as statements, by the first rule that fits it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pecia.errors import InputError
from pecia.ingest.marc.reader import codes, notes, unimarc
from pecia.ingest.marc.reader.codes import iso_years, split_coded_positions
from pecia.ingest.marc.reader.contents import read_contents, with_number
from pecia.ingest.marc.reader.links import LinkedField
from pecia.ingest.marc.reader.punctuation import with_nonfiling
from pecia.ingest.marc.reader.separate import separate_statements
from pecia.ingest.marc.reader.subfields import MAIN_CODE, Piece, SubfieldReader
from pecia.ingest.marc.reader.unimarc import with_headings, with_key_of_name
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.rules import FieldRule
from pecia.mappings.marc.values import IMPLIED_ROLE
from pecia.model import Kind, Node, keys, values_of

PARTS = (Kind.TEXT, Kind.UNIT)
_CONTENTS = "505"
_NAMING = (Kind.MENTION, Kind.TITLE, Kind.DATE, Kind.IDENTIFIER)
_LABELLED = ("label", "identifier", "callNumber", "shelfmark")


@dataclass(slots=True)
class ReadField:
    """A field's statements: one, or for a contents note one for each item."""

    entry: LinkedField
    rule: FieldRule
    statements: list[Node]
    is_shelfmark: bool = False


class FieldReader:
    """Reads the fields of one record."""

    def __init__(
        self,
        profile: Profile,
        entries: Sequence[LinkedField],
        root: Kind,
        catalogue: str,
        warn: Callable[[str], None],
        is_converted: bool = False,
    ) -> None:
        self._profile, self._root, self._catalogue, self._warn = profile, root, catalogue, warn
        by_tag: dict[str, list[LinkedField]] = {}
        for entry in entries:
            if entry.repeats is None and entry.field.value is None:
                by_tag.setdefault(entry.tag, []).append(entry)
        self._tags, self._is_converted = by_tag.keys(), is_converted
        self._summaries = _summaries(profile, entries) if is_converted and root is Kind.MANUSCRIPT else {}
        self._shelfmarks = self._best_shelfmarks(by_tag)
        self._headings: dict[str | None, frozenset[str]] = {}
        for sort in ("author", "origin"):
            for sign in profile.signs[sort]:
                for entry in (entry for tag in sign.tags for entry in by_tag.get(tag, ())):
                    if sign.shown_by(entry.field) and (sort != "origin" or self._names_origin(entry)):
                        self._headings[entry.within] = self._headings.get(entry.within, frozenset()) | {sort}

    def _names_origin(self, entry: LinkedField) -> bool:
        return (self._summaries.get(entry.number) or self._rule(entry)).shape.aspect == "origin"

    def read_all(self, entry: LinkedField) -> list[ReadField]:
        """The field as a whole, or else as the several statements that the profile finds in it."""
        field, profile = entry.field, self._profile
        is_whole = entry.repeats is not None or entry.opens or field.value is not None
        if not profile.separate or is_whole or self._root is not Kind.MANUSCRIPT:
            return [self.read(entry)]
        values = [("fieldNumber", str(entry.number)), ("source", profile.source(field.tag))]
        values.append(("indicators", field.indicators.replace(" ", "#") or "##"))
        reader = SubfieldReader(profile, entry.tag, self._headings.get(entry.within, frozenset()))
        found = separate_statements(reader, field, self._rule(entry), self._tags, values)
        return [ReadField(entry, rule, statements) for rule, statements in found] or [self.read(entry)]

    def read(self, entry: LinkedField) -> ReadField:
        field = entry.field
        rule = self._shelfmarks.get(entry.number) or self._summaries.get(entry.number) or self._rule(entry)
        values = [("fieldNumber", str(entry.number)), ("source", self._profile.source(field.tag))]
        if field.value is not None:
            kind = Kind.NOTE if rule.shape.kind in PARTS else rule.shape.kind
            node = Node(kind, (field.value,) if field.value else (), tuple(sorted([*rule.shape.values, *values])))
            return ReadField(entry, rule, [node])
        values.append(("indicators", field.indicators.replace(" ", "#") or "##"))
        if rule.shape.reader == "label":
            rule = notes.note_rule(self._profile, field.get(MAIN_CODE) or "") or rule
            statements = self._statements(entry, rule, values, labelled=True)
        else:
            statements = self._statements(entry, rule, values, rule.shape.reader in _LABELLED)
        texts = "\0".join([text for _, text in field.subfields])
        for marks in self._profile.table["nonfiling"]:
            if marks[0] in texts and not rule.shape.prose:
                statements = [
                    with_nonfiling(statement, self._profile.properties.values(), *marks) for statement in statements
                ]
        if "relators" in self._profile.table:
            statements = [with_headings(statement) for statement in statements]
        if entry.repeats is not None:
            statements = [_mark_parallel(statement) for statement in statements]
        for code, text in field.subfields if "http" in texts else ():
            if code in ("0", "1", "u") and text.startswith("http") and " " in text.strip():
                self._warn(f"{field.tag} ${code}: the address {text!r} has a space, which is read as %20")
        return ReadField(entry, rule, statements, entry.number in self._shelfmarks)

    def _statements(
        self, entry: LinkedField, rule: FieldRule, values: list[tuple[str, str]], labelled: bool
    ) -> list[Node]:
        field, shape = entry.field, rule.shape
        headings = self._headings.get(entry.opens or entry.within, frozenset())
        reader = SubfieldReader(self._profile, entry.tag, headings, self._is_converted)
        subfields, positions = split_coded_positions(self._profile, entry.tag, shape, field.subfields)
        pieces: Sequence[Piece] = notes.split_label(reader, subfields) if labelled else subfields
        values += positions
        match shape.reader:
            case "contents":
                return read_contents(reader, shape, field.subfields, values)
            case "languages":
                values += codes.language_values(field, shape)
            case "years":
                values += codes.year_values(self._profile, field)
            case "isoYears":
                values += iso_years(field)
            case "embedded":
                pieces = unimarc.read_embedded_fields(reader, subfields)
        node = reader.statement(shape, pieces, values)
        match shape.reader:
            case "embedded" if shape.kind is Kind.SUBJECT:
                node = unimarc.as_one_heading(node)
            case "namedSubject":
                node = with_key_of_name(node, field)
            case "owner" if not node.get("recordedRole"):
                node = node.with_values(type="former owner")
            case "numbered":
                node = with_number(self._profile, node)
            case "author" if not node.get("recordedRole") and not any(node.children(Kind.ROLE_TERM)):
                node = node.with_values([IMPLIED_ROLE])
            case "identifier" | "callNumber" | "shelfmark":
                identifier_type = "shelfmark" if shape.reader == "shelfmark" else None
                node = notes.with_identifier(self._profile, node, shape.reader != "identifier", identifier_type)
        return [notes.with_addresses(node) if shape.prose or shape.kind is Kind.SUPPORT else node]

    def _rule(self, entry: LinkedField) -> FieldRule:
        # What repeats a text in another script is not a second text.
        for rule in self._profile.rules(entry.tag):
            if self._fits(rule, entry) and (entry.repeats is None or rule.shape.kind not in PARTS):
                return rule
        raise InputError(f"field {entry.tag}: no rule of the profile fits it")

    def _fits(self, rule: FieldRule, entry: LinkedField) -> bool:
        if rule.shape.reader == "embedded" and rule.shape.kind is Kind.TEXT and not unimarc.has_title(entry.field):
            return False
        return rule.fits(entry.field, self._root, self._catalogue, entry.opens is not None)

    def _best_shelfmarks(self, by_tag: dict[str, list[LinkedField]]) -> dict[int, FieldRule]:
        """The field that best gives the shelfmark of the book, and of each linked part, with its rule."""
        best: dict[str | None, tuple[int, FieldRule]] = {}
        for rule in self._profile.shelfmark_rules:
            for tag in rule.tags:
                for entry in by_tag.get(tag, ()):
                    if entry.within not in best and self._fits(rule, entry):
                        best[entry.within] = entry.number, rule
        return dict(best.values())


def _summaries(profile: Profile, entries: Sequence[LinkedField]) -> dict[int, FieldRule]:
    """In a converted record, what only repeats other fields: an analytic of a listed text, a composite's imprint."""
    listed = {keys.fold(text) for entry in entries for text in entry.field.get_all("t") if entry.tag == _CONTENTS}
    part = profile.table["writing"]["part_code"]
    of_parts = {entry.tag for entry in entries if profile.patterns["convertedPart"].match(entry.field.get(part) or "")}
    # What no part states for itself is the book's own, and no sum.
    sums = {
        tag
        for tag in profile.summaries
        if of_parts and of_parts >= set(profile.table.get("summed_from", {}).get(tag, ()))
    }
    # A list with no subfield for titles has all the texts that its analytics name.
    plain = profile.forms.get("contents")
    has_plain_list = plain and any(entry.tag == plain.tag for entry in entries)
    has_plain_list = has_plain_list and profile.table["conversion"].get("lists_texts", True)
    analytics = {e.number for e in entries if keys.fold(e.field.get("t") or e.field.get("a") or "") in listed}
    forms = {(form.tag, form.indicators) for name, form in profile.forms.items() if name.endswith("Analytic")}
    found = {}
    for entry in entries:
        is_analytic = entry.tag.startswith("7") and (entry.repeats or entry.number) in analytics
        is_analytic = is_analytic or bool(has_plain_list and (entry.tag, entry.field.indicators) in forms)
        if is_analytic and (rule := next((r for r in profile.rules(entry.tag) if r.shape.aspect == "work"), None)):
            found[entry.number] = rule
        elif entry.tag in sums and not entry.field.get(part):
            found[entry.number] = profile.summaries[entry.tag]
    return found


def _mark_parallel(node: Node, is_field: bool = True) -> Node:
    content = tuple(part if isinstance(part, str) else _mark_parallel(part, is_field=False) for part in node.content)
    marked = is_field or node.kind in _NAMING
    return Node(
        node.kind, content, values_of(node.values, parallelForm="true") if marked else node.values, node.placement
    )
