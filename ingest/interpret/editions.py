"""A printed book as an edition and its copies."""

from collections.abc import Callable, Iterator

from pecia.ingest.interpret import engravings
from pecia.ingest.interpret.copies import copies_in, copy_key, copy_node, is_of_a_copy, named_copy, part_named
from pecia.ingest.interpret.facts import Pairs
from pecia.ingest.interpret.names import Names, in_roles
from pecia.ingest.interpret.print_codes import coded_values
from pecia.model import Kind, Node, Placement, values_of
from pecia.notation.transcription import plain_words

_PARTS = (Kind.TEXT, Kind.UNIT)
_OF_STATEMENT_ALONE = ("unknownCode", "firstGroup", "secondGroup", "thirdGroup", "fourthGroup")


def with_edition(root: Node, names: Names) -> Node:
    """A printed book with its edition, a component part with its host, and any other description as it is."""
    if root.kind is Kind.COMPONENT_PART:
        names_in = ((name[0], name[1] or part_named(node)) for node in _fields(root) if (name := named_copy(node)))
        name = next(names_in, None)
        root = _with_each(root, coded_values)
        return _with_plain_titles(root).with_values(engravings.of_component(root), copyKey=name and copy_key(*name))
    if root.kind is not Kind.PRINTED_BOOK:
        return root
    fields = list(_fields(root))
    coded = {id(node): coded_values(node) for node in fields}
    copies = copies_in(fields, names.catalogue)
    keys = {id(node): copy.key for copy in copies for node in copy.statements}
    # A field for one of several copies of a library is no statement about the edition either.
    keys |= {id(node): copy_key(*name) for node in fields if id(node) not in keys and (name := named_copy(node))}

    def summary(statements: list[Node]) -> Pairs:
        pairs = (pair for node in statements for pair in coded[id(node)])
        return [pair for pair in pairs if pair[0] == "fingerprint" or not _is_detail(pair[0])]

    # Whichever copy a fingerprint was taken from, it is that of the edition.
    shared = [node for node in fields if node.kind is Kind.IDENTIFIER or not (id(node) in keys or is_of_a_copy(node))]
    pairs = summary(shared) + in_roles((node for node in shared if node.kind is Kind.MENTION), "printer")
    inner = tuple(copy_node(copy, names, summary(copy.statements)) for copy in copies)
    title = plain_words(root.get("title") or "")
    edition = Node(
        Kind.OF_EDITION, inner, values_of(pairs, label=title, plainTitle=_whole_title(root, fields)), Placement.DERIVED
    )
    root = _with_each(root, lambda node: [*coded[id(node)], ("copyKey", keys.get(id(node)))])
    root = _with_plain_titles(_kept_as(root, inner))
    return root.with_content([*root.content, edition])


def _whole_title(root: Node, fields: list[Node]) -> str:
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


def _with_each(whole: Node, values_for: Callable[[Node], Pairs]) -> Node:
    def changed(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.placement is Placement.DERIVED:
            return part
        return _with_each(part, values_for) if part.kind in _PARTS else part.with_values(values_for(part))

    return Node(whole.kind, tuple(map(changed, whole.content)), whole.values, whole.placement)


def _with_plain_titles(whole: Node) -> Node:
    titles = [plain for title in whole.get_all("title") if (plain := plain_words(title)) != title]
    pairs: Pairs = [("plainTitle", title) for title in titles]
    pairs += engravings.of_item(whole) if whole.kind is Kind.TEXT else []
    parts = (_with_plain_titles(p) if isinstance(p, Node) and p.kind in _PARTS else p for p in whole.content)
    return Node(whole.kind, tuple(parts), whole.values, whole.placement).with_values(pairs)


def _kept_as(root: Node, copies: tuple[Node, ...]) -> Node:
    """The book is the copy in hand. A $5 may give the shelfmark or the library that its holdings do not."""
    shelfmark = root.get("shelfmark")
    shelved = (copy for copy in copies if copy.get("shelfmark") and shelfmark in (None, copy.get("shelfmark")))
    if (copy := next(shelved, None)) is None:
        return root
    # The holder of another copy must not pass for that of this one.
    replaced = ("shelfmark", "label", *(("heldBy",) if copy.get("heldBy") or len(copies) > 1 else ()))
    values = [pair for pair in root.values if pair[0] not in replaced]
    mark = copy.get("shelfmark")
    return Node(root.kind, root.content, values_of(values, shelfmark=mark, label=mark, heldBy=copy.get("heldBy")))
