"""Builds the statement for a run of subfields, so that each subfield can be written again."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from pecia.ingest.marc.reader.punctuation import split_punctuation, split_space
from pecia.mappings.marc import shelfmark_elements
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.rules import StatementRule
from pecia.mappings.marc.values import Subfield, clean_value, value_subfields
from pecia.model import Kind, Node, Placement

Pairs = Iterable[tuple[str, str]]
Piece = Subfield | Node  # a subfield, or the statement already made of one

MAIN_CODE = "a"
LABEL = StatementRule(Kind.FIELD_PART, (("aspect", "label"),))
_INLINE, _APART = Placement.INLINE, Placement.APART  # Python 3.11 is slow to look these up
_OTHER_PART = StatementRule(Kind.FIELD_PART, prose=True)


@dataclass(slots=True)
class SubfieldReader:
    """Reads the subfields of one field. `headings` are the sorts of heading that outrank its transcribed names."""

    profile: Profile
    tag: str
    headings: frozenset[str] = frozenset()
    is_converted: bool = False
    _closing: str = ""  # the punctuation since the last words

    def statement(self, shape: StatementRule, pieces: Sequence[Piece], values: Pairs, is_field: bool = True) -> Node:
        own = [*shape.values, *values]
        if shape.valued:
            pieces = self._without_usual_values(shape, pieces, own)
        content: list[str | Node] = []
        worded: list[tuple[int, str, StatementRule]] = []
        seen: set[str] = set()
        at = 0
        while at < len(pieces):
            piece, closing = pieces[at], self._closing
            at += 1
            if isinstance(piece, Node):
                content.append(piece)
                continue
            code, text = piece
            if code in shape.groups:
                part_shape, start = shape.groups[code], at - 1
                while at < len(pieces) and _continues(part_shape, pieces[at]):
                    at += 1
                part = self.statement(part_shape, pieces[start:at], [self.source(code)], is_field=False)
            elif code in shape.valued and (value := clean_value(text)):
                own.append((self.profile.properties[code], value))
                content.append(self.part(_value_part(self.profile.properties[code]), code, text))
                continue
            else:
                part_shape = self._shape_of(shape, code, text, code in seen)
                part = self.part(part_shape, code, text)
            seen.add(code)
            if part.placement is _INLINE:
                if worded:
                    content.append(f"{closing} " if closing else part_shape.joint)
                worded.append((len(content), code, part_shape))
            content.append(part)
        if len(worded) == 1 and worded[0][2].plain and (worded[0][1] == MAIN_CODE or not is_field):
            own = _lift_only_part(content, worded[0][0], own, is_field)
        placement = _INLINE if shape.inline and worded else _APART
        return Node(shape.kind, tuple(content), tuple(sorted(set(own))), placement)

    def part(self, shape: StatementRule, code: str, text: str) -> Node:
        """The statement for one subfield."""
        node, closing = _part(self.profile, shape, self.tag, code, text)
        if closing or shape.inline:
            self._closing = closing
        return node

    def run_on(self, shape: StatementRule, code: str, text: str, separator: str) -> Node:
        """The statement for the first words of a subfield, which `separator` parts from the rest."""
        node = self.part(shape, code, text)
        values = dict(node.values) | {"runsOn": "true", "punctuation": (node.get("punctuation") or "") + separator}
        return Node(node.kind, node.content, tuple(sorted(pair for pair in values.items() if pair[1])), node.placement)

    def source(self, code: str) -> tuple[str, str]:
        return "source", self.profile.source(self.tag, code)

    def _shape_of(self, whole: StatementRule, code: str, text: str, repeated: bool) -> StatementRule:
        for shape in whole.parts.get(code, ()):
            if (
                (shape.pattern is None or shape.pattern.search(text))
                and not (shape.once and repeated)
                and shape.yields_to not in self.headings
            ):
                return shape
        return _OTHER_PART

    def _without_usual_values(
        self, shape: StatementRule, pieces: Sequence[Piece], own: list[tuple[str, str]]
    ) -> Sequence[Piece]:
        """Takes off the values that stand where and as they would be written. Others stay, to keep their place."""
        valued = tuple([piece for piece in pieces if not isinstance(piece, Node) and piece[0] in shape.valued])
        if not valued or (len(valued) > 1 and len({(code, clean_value(text)) for code, text in valued}) < len(valued)):
            return pieces
        leading, trailing = _usual_values(self.profile, self.tag, valued)
        taken: list[Subfield] = []
        if leading and list(pieces[: len(leading)]) == leading:
            pieces, taken = pieces[len(leading) :], leading
        if trailing and list(pieces[-len(trailing) :]) == trailing and not _ends_in_group(shape, pieces):
            pieces, taken = pieces[: -len(trailing)], taken + trailing
        own += [(self.profile.properties[code], value) for code, value in taken]
        return pieces


@lru_cache(maxsize=4096)
def _usual_values(profile: Profile, tag: str, valued: tuple[Subfield, ...]) -> tuple[list[Subfield], list[Subfield]]:
    values = tuple(sorted({(profile.properties[code], value) for code, text in valued if (value := clean_value(text))}))
    return value_subfields(profile, tag, values, "leading"), value_subfields(profile, tag, values, "trailing")


@lru_cache(maxsize=16_384)
def _part(profile: Profile, shape: StatementRule, tag: str, code: str, text: str) -> tuple[Node, str]:
    before, words, after = (
        split_space(text) if shape.prose else split_punctuation(text, profile.abbreviations, shape.unbracket)
    )
    if not shape.prose and (bare := words.lstrip(profile.table.get("leading_marks", ""))):
        before, words = before + words.removesuffix(bare), bare
    values = [*shape.values, ("source", profile.source(tag, code))]
    if before:
        values.append(("leadingPunctuation", before))
    if after:
        values.append(("punctuation", after))
    if shape.reader == "elements" and shelfmark_elements.has_elements(words):
        values.append(("elements", words))
        words = shelfmark_elements.join_elements(words)
    if shape.reader == "sigil" and profile.patterns["sigil"].match(words):
        values.append(("sigil", words))
    placement = _INLINE if shape.inline and words else _APART
    return Node(shape.kind, (words,) if words else (), tuple(sorted(values)), placement), after.rstrip().lstrip("]")


@lru_cache
def _value_part(name: str) -> StatementRule:
    return StatementRule(Kind.FIELD_PART, (("aspect", name),), prose=True)


def _continues(group: StatementRule, piece: Piece) -> bool:
    return not isinstance(piece, Node) and (piece[0] in group.parts or piece[0] in group.valued)


def _ends_in_group(shape: StatementRule, pieces: Sequence[Piece]) -> bool:
    """Whether the values at the end belong to a name or title inside the statement."""
    group: StatementRule | None = None
    for piece in pieces if shape.groups else ():
        if group is not None and _continues(group, piece):
            if not isinstance(piece, Node) and piece[0] in shape.valued:
                return True
        else:
            group = None if isinstance(piece, Node) else shape.groups.get(piece[0])
    return False


def _lift_only_part(
    content: list[str | Node], at: int, own: list[tuple[str, str]], is_field: bool
) -> list[tuple[str, str]]:
    """Makes the only worded part the statement's own wording. Gives the statement's values."""
    part = content[at]
    assert isinstance(part, Node)
    content[at] = part.content[0]
    outer, inner = (own, part.values) if is_field else (list(part.values), own)
    return outer + [pair for pair in inner if pair[0] != "source"]
