"""Derives the edition and copies of a printed book, the host of a component part, and which parts are engravings."""

from collections.abc import Callable, Iterator

from pecia.ingest.interpret.copies import (
    copy_in_materials_subfield,
    copy_key,
    copy_node,
    find_copies,
    is_of_a_copy,
    named_copy,
)
from pecia.ingest.interpret.facts import Pairs, mark_parsed
from pecia.ingest.interpret.names import EntityCollector, role_shortcuts
from pecia.ingest.interpret.print_codes import coded_values
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, values_of
from pecia.notation.transcription import plain_words

_PARTS = (Kind.TEXT, Kind.UNIT)
_OF_STATEMENT_ALONE = ("unknownCode", "firstGroup", "secondGroup", "thirdGroup", "fourthGroup")

_DESCRIBING = (Kind.NOTE, Kind.DECORATION, Kind.EXTENT, Kind.SUPPORT, Kind.SUBJECT, Kind.TITLE_PART, Kind.FIELD_PART)


def with_edition(root: Node, names: EntityCollector) -> Node:
    """A printed book with its edition, a component part with its host, and any other description as it is."""
    if root.kind is Kind.COMPONENT_PART:
        names_in = (
            (name[0], name[1] or copy_in_materials_subfield(node))
            for node in _fields(root)
            if (name := named_copy(node))
        )
        name = next(names_in, None)
        root = _add_to_each_field(root, coded_values)
        return _with_plain_titles(root).with_values(_component_values(root), copyKey=name and copy_key(*name))
    if root.kind is not Kind.PRINTED_BOOK:
        return root
    fields = list(_fields(root))
    coded = {id(node): coded_values(node) for node in fields}
    copies = find_copies(fields, names.catalogue)
    keys = {id(node): copy.key for copy in copies for node in copy.statements}
    # A field for one of several copies of a library is no statement about the edition either.
    keys |= {id(node): copy_key(*name) for node in fields if id(node) not in keys and (name := named_copy(node))}

    def summary(statements: list[Node]) -> Pairs:
        pairs = (pair for node in statements for pair in coded[id(node)])
        return [pair for pair in pairs if pair[0] == "fingerprint" or not _is_detail(pair[0])]

    # Whichever copy a fingerprint was taken from, it is that of the edition.
    shared = [node for node in fields if node.kind is Kind.IDENTIFIER or not (id(node) in keys or is_of_a_copy(node))]
    pairs = summary(shared) + role_shortcuts((node for node in shared if node.kind is Kind.MENTION), "printer")
    inner = tuple(copy_node(copy, names, summary(copy.statements)) for copy in copies)
    title = plain_words(root.get("title") or "")
    edition = Node(
        Kind.OF_EDITION, inner, values_of(pairs, label=title, plainTitle=_full_title(root, fields)), Placement.DERIVED
    )
    root = _add_to_each_field(root, lambda node: [*coded[id(node)], ("copyKey", keys.get(id(node)))])
    root = _with_plain_titles(_with_copy_shelfmark(root, inner))
    return root.with_content([*root.content, edition])


def _full_title(root: Node, fields: list[Node]) -> str:
    """On an early title page, the statement of responsibility goes on with the sentence of the title."""
    title = root.get("title") or ""
    stated = next((node for node in fields if node.kind is Kind.TITLE and node.wording == title), None)
    rest = [node.wording for node in stated.children(Kind.RESPONSIBILITY) if not node.is_inline] if stated else []
    return plain_words(" ".join([title, *rest]))


def _is_detail(name: str) -> bool:
    return name in _OF_STATEMENT_ALONE or name.startswith("fingerprint")


def _fields(whole: Node) -> Iterator[Node]:
    for part in whole.content:
        if isinstance(part, Node) and part.placement is not Placement.DERIVED:
            yield from _fields(part) if part.kind in _PARTS else (part,)


def _add_to_each_field(whole: Node, values_for: Callable[[Node], Pairs]) -> Node:
    def changed(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.placement is Placement.DERIVED:
            return part
        return _add_to_each_field(part, values_for) if part.kind in _PARTS else part.with_values(values_for(part))

    return Node(whole.kind, tuple(map(changed, whole.content)), whole.values, whole.placement)


def _with_plain_titles(whole: Node) -> Node:
    titles = [plain for title in whole.get_all("title") if (plain := plain_words(title)) != title]
    pairs: Pairs = [("plainTitle", title) for title in titles]
    pairs += _item_values(whole) if whole.kind is Kind.TEXT else []
    parts = (_with_plain_titles(p) if isinstance(p, Node) and p.kind in _PARTS else p for p in whole.content)
    return Node(whole.kind, tuple(parts), whole.values, whole.placement).with_values(pairs)


def _with_copy_shelfmark(root: Node, copies: tuple[Node, ...]) -> Node:
    """Give the book the shelfmark and the library of the described copy, which only a $5 may state."""
    shelfmark = root.get("shelfmark")
    shelved = (copy for copy in copies if copy.get("shelfmark") and shelfmark in (None, copy.get("shelfmark")))
    if (copy := next(shelved, None)) is None:
        return root
    # The holder of another copy must not pass for that of this one.
    replaced = ("shelfmark", "label", *(("heldBy",) if copy.get("heldBy") or len(copies) > 1 else ()))
    values = [pair for pair in root.values if pair[0] not in replaced]
    mark = copy.get("shelfmark")
    return Node(root.kind, root.content, values_of(values, shelfmark=mark, label=mark, heldBy=copy.get("heldBy")))


def _component_values(root: Node) -> Pairs:
    hosts = [node for node in root.children(Kind.RELATED_ITEM) if node.aspect == "host"]
    parts = [part for host in hosts for part in host.walk()]
    pairs: Pairs = [("hostIdentifier", _record_number(part.wording)) for part in parts if part.aspect == "recordNumber"]
    pairs += [("placeInHost", part.wording) for part in parts if _is_place(part)]
    types = [f"typeOfRecord={code}" for code in load_table("prints.toml")["engravings"]["types"]]
    is_coded = any(code in types for node in root.children(Kind.CODED_DATA) for code in node.get_all("code"))
    own = list(_own_statements(root))
    return pairs + (_engraving_values(own) if is_coded or _is_called_engraving(own) else [])


def _item_values(text: Node) -> Pairs:
    """An engraving may also be listed among the contents."""
    own = list(_own_statements(text))
    return _engraving_values(own) if text.aspect != "main" and _is_called_engraving(own) else []


def _is_place(part: Node) -> bool:
    """UNIMARC's $v may follow any embedded field."""
    return part.aspect == "relatedParts" or (part.get("source") or "").endswith("$v")


def _record_number(words: str) -> str:
    """MARC21 puts the code of the agency in parentheses before the number."""
    return (words.partition(")")[2] if words.startswith("(") else words).strip()


def _own_statements(whole: Node) -> Iterator[Node]:
    for child in whole.children():
        if child.kind is not Kind.RELATED_ITEM and (child.kind is not Kind.TEXT or child.aspect == "main"):
            yield child
            yield from _own_statements(child)


def _is_called_engraving(statements: list[Node]) -> bool:
    stems = tuple(load_table("prints.toml")["engravings"]["designations"])
    return any(node.aspect == "medium" and node.wording.lower().strip("[ ").startswith(stems) for node in statements)


def _engraving_values(statements: list[Node]) -> Pairs:
    words = " ".join(node.wording for node in statements if node.kind in _DESCRIBING).lower()
    techniques = load_table("prints.toml")["engravings"]["techniques"]
    technique = next((name for name, stems in techniques.items() if any(stem in words for stem in stems)), None)
    return [("engraving", "true"), *mark_parsed([("illustrationTechnique", technique)])]
