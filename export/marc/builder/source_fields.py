"""Restores the fields and subfields of the statements that were read from MARC."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from pecia.export.marc.builder.wording import statement_text
from pecia.mappings.marc import fixed, shelfmark_elements
from pecia.mappings.marc.addresses import address
from pecia.mappings.marc.links import prefix_part_name
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.rules import ORDER
from pecia.mappings.marc.values import Subfield, clean_value, value_subfields
from pecia.model import Kind, Node, Placement

_MAIN_CODE = "a"


def source_of(profile: Profile, node: Node) -> str | None:
    """Where in a record a statement stood: a field ("245"), a subfield ("245$a") or a code ("008/35-37")."""
    source = node.get("source") or ""
    return source[len(profile.format) + 1 :] if source.startswith(f"{profile.format}:") else None


def field_tag(profile: Profile, node: Node) -> str | None:
    """The tag of the field, if the statement is a whole one or an item of a list."""
    source = source_of(profile, node)
    if source and node.get(ORDER):
        return source.partition("$")[0]
    return source if source and "$" not in source and "/" not in source else None


def restored_fields(profile: Profile, root: Node) -> dict[int, Field]:
    """The fields that a record's statements were read from, by their number and in their order."""
    found: dict[int, tuple[str, list[Node]]] = {}
    for node in root.walk():
        if (number := node.number("fieldNumber")) and (tag := field_tag(profile, node)):
            found.setdefault(number, (tag, []))[1].append(node)
    fields = {number: restore_field(profile, *found[number]) for number in sorted(found)}
    if is_converted(profile, fields.values()):
        return {
            number: prefix_part_name(profile, _without_line_breaks(profile, each)) for number, each in fields.items()
        }
    return fields


def is_converted(profile: Profile, fields: Collection[Field]) -> bool:
    """Whether pecia wrote these fields from another format."""
    return any(sign.shown_by(each) for sign in profile.signs["converted"] for each in fields if each.tag in sign.tags)


def _without_line_breaks(profile: Profile, read: Field) -> Field:
    mark = profile.table["writing"]["line_break"]
    return replace(read, subfields=tuple((code, text.replace("\n", mark)) for code, text in read.subfields))


def restore_field(profile: Profile, tag: str, statements: Sequence[Node]) -> Field:
    """The field that these statements were read from."""
    first = statements[0]
    indicators = first.get("indicators")
    if indicators is None and first.kind is Kind.CODED_DATA and tag in profile.table["fixed"]:
        return Field(tag, value=fixed.encode(profile, tag, fixed.from_values(first.values)))
    if indicators is None and (tag.startswith("00") or first.get("fieldNumber")):
        return Field(tag, value=first.wording)
    linkage = first.get("linkage") or ""
    writer = _SubfieldWriter(profile, linkage[:3] if tag == "880" else tag)
    for statement in sorted(statements, key=lambda node: node.number(ORDER) or 0):
        writer.write(statement, _code_of(statement))
    subfields = writer.finish()
    if (code := profile.table["fixed"].get(tag, {}).get("subfield")) and (codes := fixed.from_values(first.values)):
        subfields = ((code, fixed.encode(profile, tag, codes)), *subfields)
    return Field(tag, (indicators or "##").replace("#", " "), subfields)


@dataclass(slots=True)
class _SubfieldWriter:
    profile: Profile
    tag: str
    _subfields: list[Subfield] = field(default_factory=list)
    _runs_on: bool = False

    def write(self, node: Node, code: str) -> None:
        placed = {
            (part.aspect, clean_value(part.wording)) for part in node.children(Kind.FIELD_PART) if self._is_value(part)
        }
        unplaced = tuple(pair for pair in node.values if pair not in placed)
        self._subfields += value_subfields(self.profile, self.tag, unplaced, "leading")
        self._write_content(node, code)
        self._subfields += value_subfields(self.profile, self.tag, unplaced, "trailing")

    def finish(self) -> tuple[Subfield, ...]:
        if self._runs_on:  # the last item of a list was deleted
            code, text = self._subfields.pop()
            self._subfields.append((code, text.rstrip(" -/")))
        return tuple(self._subfields)

    def _write_content(self, node: Node, code: str) -> None:
        parts = list(self._parts(node))
        joined = any(not isinstance(part, str) and part.placement is Placement.INLINE for part in parts)
        is_subfield = "$" in (node.get("source") or "")
        if is_subfield and not parts:
            parts = [""]
        for part in parts:
            if not isinstance(part, str):
                if not self._is_value(part) or (part.aspect, clean_value(part.wording)) in node.values:
                    self.write(part, (part.get("source") or "").partition("$")[2])
            elif not joined:
                part = (
                    shelfmark_elements.update_elements(recorded, part) if (recorded := node.get("elements")) else part
                )
                self._add(code, (node.get("leadingPunctuation") or "") + part + (node.get("punctuation") or ""))
                self._runs_on = node.get("runsOn") == "true"
            elif any(map(str.isalnum, part)):  # words that an edit put between the parts
                self._add(code, part.strip())
        if node.kind not in (Kind.TEXT, Kind.UNIT):
            for part in node.children():
                is_new = part.placement is Placement.APART and source_of(self.profile, part) is None
                if is_new and not _is_address(part):
                    self._add_new(part)

    def _parts(self, node: Node) -> Iterator[str | Node]:
        """The subfields in a statement, and the runs of words between them."""
        words = ""
        for part in node.content:
            if isinstance(part, str):
                words += part
            elif "$" in (source_of(self.profile, part) or "") and not part.get(ORDER):
                yield from (words, part) if words else (part,)
                words = ""
            else:
                words += _as_written(part)
        if words:
            yield words

    def _add(self, code: str, text: str) -> None:
        if self._runs_on and self._subfields[-1][0] == code:
            text = self._subfields.pop()[1] + text
        self._subfields.append((code, text))
        self._runs_on = False

    def _add_new(self, part: Node) -> None:
        """A statement that was added to a field goes to the subfield for its kind, or else joins the last one."""
        if not (words := statement_text(part)):
            return
        codes = (
            code
            for rule in self.profile.rules(self.tag)
            for code, shapes in rule.shape.parts.items()
            if any(shape.kind is part.kind and shape.aspect in (None, part.aspect) for shape in shapes)
        )
        if (code := next(codes, None)) or not self._subfields:
            self._add(code or _MAIN_CODE, words)
        else:
            code, text = self._subfields.pop()
            self._add(code, f"{text} {words}")

    def _is_value(self, part: Node) -> bool:
        """Whether a part only keeps the place of one of its statement's values."""
        return part.kind is Kind.FIELD_PART and part.aspect in self.profile.properties.values()


def _code_of(statement: Node) -> str:
    """The subfield that holds the words of a field, or of one of the several statements in it."""
    return (statement.get("source") or "").partition("$")[2] or _MAIN_CODE


def _is_address(node: Node) -> bool:
    return node.kind is Kind.LINK and not node.content


def _as_written(node: Node) -> str:
    """What a statement adds to the words of the subfield that it stands in."""
    if _is_address(node):
        return address(node.get("target") or "")
    parts = node.content if node.is_inline else ()
    words = "".join(part if isinstance(part, str) else _as_written(part) for part in parts)
    if node.aspect == "nonfiling":
        return f"{node.get('leadingPunctuation') or ''}{words}{node.get('punctuation') or ''}"
    return words
