"""Parts that have a record of their own: which book they are in, and whether they are engravings."""

from collections.abc import Iterator

from pecia.ingest.interpret.facts import Pairs, parsed
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

_DESCRIBING = (Kind.NOTE, Kind.DECORATION, Kind.EXTENT, Kind.SUPPORT, Kind.SUBJECT, Kind.TITLE_PART, Kind.FIELD_PART)


def of_component(root: Node) -> Pairs:
    hosts = [node for node in root.children(Kind.RELATED_ITEM) if node.aspect == "host"]
    parts = [part for host in hosts for part in host.walk()]
    pairs: Pairs = [("hostIdentifier", _number(part.wording)) for part in parts if part.aspect == "recordNumber"]
    pairs += [("placeInHost", part.wording) for part in parts if _is_place(part)]
    types = [f"typeOfRecord={code}" for code in load_table("prints.toml")["engravings"]["types"]]
    is_coded = any(code in types for node in root.children(Kind.CODED_DATA) for code in node.get_all("code"))
    own = list(_own_statements(root))
    return pairs + (_engraving(own) if is_coded or _is_designated(own) else [])


def of_item(text: Node) -> Pairs:
    """An engraving may also be listed among the contents."""
    own = list(_own_statements(text))
    return _engraving(own) if text.aspect != "main" and _is_designated(own) else []


def _is_place(part: Node) -> bool:
    """UNIMARC's $v may follow any embedded field."""
    return part.aspect == "relatedParts" or (part.get("source") or "").endswith("$v")


def _number(words: str) -> str:
    """MARC21 puts the code of the agency in parentheses before the number."""
    return (words.partition(")")[2] if words.startswith("(") else words).strip()


def _own_statements(whole: Node) -> Iterator[Node]:
    for child in whole.children():
        if child.kind is not Kind.RELATED_ITEM and (child.kind is not Kind.TEXT or child.aspect == "main"):
            yield child
            yield from _own_statements(child)


def _is_designated(statements: list[Node]) -> bool:
    stems = tuple(load_table("prints.toml")["engravings"]["designations"])
    return any(node.aspect == "medium" and node.wording.lower().strip("[ ").startswith(stems) for node in statements)


def _engraving(statements: list[Node]) -> Pairs:
    words = " ".join(node.wording for node in statements if node.kind in _DESCRIBING).lower()
    techniques = load_table("prints.toml")["engravings"]["techniques"]
    technique = next((name for name, stems in techniques.items() if any(stem in words for stem in stems)), None)
    return [("engraving", "true"), *parsed([("illustrationTechnique", technique)])]
