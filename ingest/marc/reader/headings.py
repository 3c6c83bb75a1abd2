"""Names in UNIMARC, whose parts stand in any order and without punctuation."""

from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node

_SUBDIVISIONS = frozenset("jxyz")
# The parts of a personal name in the order of a heading, each with what stands around it.
_ORDER = (
    (None, " {}"),
    ("numeration", " {}"),
    ("forename", ", {}"),
    ("fuller", " ({})"),
    ("epithet", ", {}"),
    ("dates", ", {}"),
)


def with_headings(node: Node) -> Node:
    """Each personal name in a statement with the form that MARC21 would give it, where its wording is another."""
    if not any(isinstance(part, Node) for part in node.content):
        return node
    if node.kind is not Kind.MENTION or node.aspect not in ("person", "author"):
        return node.with_content(part if isinstance(part, str) else with_headings(part) for part in node.content)
    parts = [part for part in node.children(Kind.NAME_PART) if part.is_inline]
    heading = "".join(
        form.format(_bare(part.wording)) for aspect, form in _ORDER for part in parts if part.aspect == aspect
    ).lstrip(" ,")
    return node if heading == node.wording else node.with_values(heading=heading)


def _bare(words: str) -> str:
    """Without the brackets that some libraries type: "<1972-    >", "(évêque)"."""
    words = " ".join(words.split())
    is_enclosed = words[:1] + words[-1:] in ("<>", "()") and words[0] not in words[1:]
    return words[1:-1].strip() if is_enclosed else words


def with_key_of_name(subject: Node, field: Field) -> Node:
    """The $3 of a subject is that of its name if it comes first, or if the heading is not subdivided."""
    codes = [code for code, _ in field.subfields]
    if "3" not in codes or "a" not in codes or (codes.index("3") > codes.index("a") and _SUBDIVISIONS & set(codes)):
        return subject
    key = (field.get("3") or "").strip()
    return subject.with_content(
        part.with_values(key=key) if isinstance(part, Node) and part.kind is Kind.MENTION else part
        for part in subject.content
    )
