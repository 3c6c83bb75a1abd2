"""Finds the ARKs, Handles, DOIs and URNs of a book, by the forms of `identifiers.toml`."""

import re
from collections.abc import Iterator
from functools import cache

from pecia.mappings.tables import load_table
from pecia.model import Kind, Node


def with_persistent_ids(root: Node) -> Node:
    """One in a note or a bibliography is of another book, and one of a part is not the whole's."""
    given = [*_identifiers(root), *((address, "") for address in root.get_all("digitalCopy"))]
    return root.with_values(("persistentIdentifier", _resolvable(*each)) for each in given)


def _identifiers(node: Node, kind: str = "") -> Iterator[tuple[str, str]]:
    """Each with its type. A holding apart from the book's own is that of another copy or of a former owner."""
    for child in node.children(Kind.HOLDING, Kind.IDENTIFIER):
        stated = child.get("vocabulary") or child.get("type") or kind
        if child.kind is Kind.IDENTIFIER:
            yield child.wording.strip(), stated
        elif child.aspect != "other" or node.kind is Kind.HOLDING:
            yield from _identifiers(child, stated)


@cache
def _forms() -> list[tuple[re.Pattern[str], str]]:
    return [(re.compile(row["form"], re.IGNORECASE), row["iri"]) for row in load_table("identifiers.toml").values()]


def _resolvable(identifier: str, kind: str) -> str | None:
    if "/" not in identifier and ":" not in identifier:
        return None
    for text in (identifier, f"{kind}:{identifier}"):
        for form, iri in _forms():
            if found := form.fullmatch(text):
                return iri.format(id=found["id"].rstrip(".,;"))
    return None
