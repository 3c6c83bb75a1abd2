"""Reshapes a MARC record, whose statements follow its fields, so that an `msDesc` can say each thing in one place."""

from collections.abc import Iterator
from dataclasses import replace

from pecia.mappings.marc.copies import describe_codes
from pecia.mappings.names import roles_in_codes, shortcuts_of
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.tei import tei_table
from pecia.model import Kind, Node, Placement, values_of

_ATTRIBUTES = ("authorityId", "recordedRole", "vocabulary", "fieldLink")
_CODES = ("mainLanguage", "otherLanguage")


def reshape_library_record(unit: Node) -> Node:
    unit = unit.with_content(map(_without_unimarc_codes, unit.content))
    statements = [part for child in unit.content for lifted in _lift_subfields(child) for part in _lift_date(lifted)]
    statements = _merge_all_of_kind(Kind.LANGUAGE, list(map(_codes_as_note, statements)))
    statements = _merge_all_of_kind(Kind.HOLDING, statements)
    statements = _move_into_main_text(statements)
    parts = (
        reshape_library_record(part) if isinstance(part, Node) and part.kind is Kind.UNIT else part
        for part in statements
    )
    return Node(unit.kind, tuple(parts), unit.values, unit.placement)


def _codes_as_note(statement: str | Node) -> str | Node:
    """The codes of an early print as a note."""
    if isinstance(statement, str) or not (words := describe_codes(statement)):
        return statement
    copy = [part for part in statement.children() if part.aspect == "institution"]
    return Node(Kind.NOTE, (words, *copy), values_of(source=statement.get("source")))


def _without_unimarc_codes(part: str | Node) -> str | Node:
    """A role goes by its relator and not by its number, and a $3 or $4 is only an attribute, wherever it stood."""
    if isinstance(part, str) or not (part.kind is Kind.TEXT or (part.get("source") or "").startswith("unimarc:")):
        return part
    inner = (each for each in part.content if isinstance(each, str) or each.aspect not in _ATTRIBUTES)
    node = part.with_content(map(_without_unimarc_codes, inner if part.kind is not Kind.TEXT else part.content))
    roles = [role for code in part.get_all("recordedRole") for role in roles_in_codes(code) or (code,)]
    others = [pair for pair in part.values if pair[0] != "recordedRole"]
    if part.aspect == "author" and roles and not any("author" in shortcuts_of(role) for role in roles):
        others = [("aspect", "person") if pair[0] == "aspect" else pair for pair in others]  # an engraver in 700
    return replace(node, values=values_of([*others, *(("recordedRole", role) for role in roles)]))


def _lift_subfields(statement: str | Node) -> Iterator[str | Node]:
    """A field, and after it those of its subfields that have an element of their own: the support in an extent."""
    if isinstance(statement, str) or not (kinds := tei_table().lifted.get(statement.kind)):
        yield statement
        return
    inner = (part for part in statement.content if isinstance(part, Node))
    lifted = [part for part in inner if part.kind in kinds and part.placement is Placement.APART]
    yield statement.with_content(part for part in statement.content if part not in lifted)
    yield from lifted


def _lift_date(statement: str | Node) -> Iterator[str | Node]:
    """A text with its titles alone, and after it the date of making that the title of the main text had."""
    if isinstance(statement, str) or statement.kind is not Kind.TEXT:
        yield statement
        return
    parts = [part for child in statement.content for part in _lift_subfields(child)]
    dates = [part for part in parts if isinstance(part, Node) and part.kind is Kind.DATE and statement.aspect == "main"]
    yield statement.with_content(part for part in parts if part not in dates)
    yield from dates


def _move_into_main_text(statements: list[str | Node]) -> list[str | Node]:
    """TEI has subjects and statements of responsibility only in an `msItem`."""
    nodes = [part for part in statements if isinstance(part, Node)]
    main = next((node for node in nodes if node.kind is Kind.TEXT and node.aspect == "main"), None)
    moved = {id(node): node for node in nodes if _belongs_to_text(node)}
    if main is None or not moved:
        return statements
    added = [_responsibility(node) if node.kind is Kind.MENTION else node for node in moved.values()]
    at = next((at for at, part in enumerate(main.content) if isinstance(part, Node) and part.kind is Kind.TEXT), None)
    filled = main.with_content([*main.content[:at], *added, *(main.content[at:] if at is not None else ())])
    return [filled if part is main else part for part in statements if id(part) not in moved]


def _belongs_to_text(node: Node) -> bool:
    table = tei_table()
    if node.kind is Kind.MENTION:
        is_agent = node.aspect in ("person", "organization", "family", "name")
        if not is_agent or not table.role_homes.keys().isdisjoint(node.get_all("role")):
            return False
    return node.kind in table.in_main_text


def _responsibility(name: Node) -> Node:
    """A name with its relator terms beside it. `respStmt` must have a `resp`, if only an empty one."""
    terms = list(name.children(Kind.ROLE_TERM)) or [Node(Kind.ROLE_TERM)]
    bare = name.with_content(part for part in name.content if part not in terms)
    if not name.get("recordedRole"):
        bare = bare.with_values(("recordedRole", role) for role in name.get_all("role"))
    parts = [replace(part, placement=Placement.INLINE) for part in (*terms, bare)]
    return Node(Kind.RESPONSIBILITY).with_content([piece for part in parts for piece in (" ", part)][1:])


def _merge_all_of_kind(kind: Kind, statements: list[str | Node]) -> list[str | Node]:
    alike = [part for part in statements if isinstance(part, Node) and part.kind is kind and not part.aspect]
    if not alike:
        return statements
    merged = [_merge_languages(alike)] if kind is Kind.LANGUAGE else _merge_holdings(alike)
    return [*merged, *(part for part in statements if not any(part is other for other in alike))]


def _merge_languages(statements: list[Node]) -> Node:
    """The codes and the notes as one statement, with the tags that TEI uses: "la" for "lat"."""
    codes = [code for name in _CODES for statement in statements for code in statement.get_all(name)]
    tags = dict.fromkeys(concept.key if (concept := concept_for("language", code)) else code for code in codes)
    pairs = [pair for statement in statements for pair in statement.values if pair[0] not in _CODES]
    values = values_of([*pairs, *((_CODES[bool(at)], tag) for at, tag in enumerate(tags))])
    worded = sorted((node for node in statements if node.content), key=lambda node: not node.wording)
    content = [part for node in worded for part in ((" ", *node.content) if node.wording else node.content)]
    return Node(Kind.LANGUAGE, (), values).with_content(content[1:] if content[:1] == [" "] else content)


def _merge_holdings(holdings: list[Node]) -> list[Node]:
    """The first holding takes from the others the town, the library and the number that it lacks."""
    main = list(holdings[0].content)
    others = []
    for holding in holdings[1:]:
        known = {(part.kind, part.aspect) for part in main if isinstance(part, Node)}
        taken = [
            part for part in holding.children(Kind.MENTION, Kind.IDENTIFIER) if (part.kind, part.aspect) not in known
        ]
        taken = taken if holding.get("copyKey") == holdings[0].get("copyKey") else []  # another copy of a print
        main += taken
        if rest := [part for part in holding.content if part not in taken]:
            others.append(holding.with_content(rest).with_values(aspect="other"))
    return [holdings[0].with_content(main), *others]
