"""Derives a book's shelfmark, title and holder."""

from pecia.ingest.interpret.facts import Pairs, wording_without
from pecia.ingest.interpret.names import referents
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.model.keys import fold

_SECONDARY = frozenset({"uniform", "variant", "alt", "sub"})
_LONGEST_TITLE = 200  # a longer summary is a description, and no title


def identity_values(root: Node) -> Pairs:
    shelfmark, title = _shelfmark(_holdings(root)), _title(root)
    pairs: Pairs = [("shelfmark", shelfmark), ("title", title), ("label", shelfmark or title)]
    pairs.append(("sortTitle", _sort_title(root, title)))
    pairs += [("otherShelfmark", other) for other in _identifiers_in(root) if other != shelfmark]
    return pairs + _holder(root)


def with_holders_of_fragments(root: Node) -> Node:
    """A dispersed book is held by each library that has a fragment. A fragment kept with the book names no holder."""
    if not any(unit.aspect == "fragment" for unit in root.children(Kind.UNIT)):
        return root
    content, elsewhere = list(root.content), []
    for at, part in enumerate(content):
        if not isinstance(part, str) and part.kind is Kind.UNIT and part.aspect == "fragment":
            pairs = [pair for pair in _holder(part) if pair not in root.values]
            content[at] = part.with_values(pairs)
            elsewhere += pairs
    return root.with_content(content).with_values(elsewhere)


def _holdings(node: Node) -> list[Node]:
    return [holding for holding in node.children(Kind.HOLDING) if holding.aspect != "other"]


def _holder(node: Node) -> Pairs:
    pairs: Pairs = []
    names = [name for holding in _holdings(node) for name in holding.children(Kind.MENTION)]
    for shortcut, aspects in (("heldBy", ("repository", "institution", "organization")), ("heldIn", ("settlement",))):
        found = [key for aspect in aspects for name in names if name.aspect == aspect for key in referents(name)]
        pairs += [(shortcut, key) for key in found[:1]]
    return pairs


def label_of_unit(unit: Node) -> str | None:
    return next(iter(_identifiers_in(unit)), None) or unit.get("number")


def _shelfmark(holdings: list[Node]) -> str | None:
    numbers = [number for holding in holdings for number in holding.children(Kind.IDENTIFIER) if number.wording]
    ranking = load_table("codicology.toml")["shelfmarks"]["types"]

    def rank(number: Node) -> int:
        kind = fold(number.get("type") or "").replace(" ", "")
        return ranking.index(kind) if kind in ranking else len(ranking)

    if numbers:
        return min(numbers, key=rank).wording
    # A famous book may have only a name, and a lost one only a former number.
    names = [name.wording for holding in holdings for name in holding.children(Kind.TITLE)]
    return next(filter(None, [*names, *(number for holding in holdings for number in _identifiers_in(holding))]), None)


def _identifiers_in(node: Node) -> list[str]:
    """The identifiers in the holdings of a book or a unit and of its units, less those that are addresses."""
    numbers = []
    for child in node.children(Kind.HOLDING, Kind.UNIT, Kind.IDENTIFIER):
        if child.kind is not Kind.IDENTIFIER:
            numbers += _identifiers_in(child)
        elif node.kind is Kind.HOLDING and child.wording and not child.wording.startswith(("ark:", "http", "urn:")):
            numbers.append(child.wording)
    return numbers


def _title(root: Node) -> str | None:
    for heading in root.children(Kind.HEADING):
        # A heading that is a list of fields has the title as one of them.
        is_sentence = any(isinstance(part, str) and fold(part) for part in heading.content)
        titles = [] if is_sentence else [title.wording for title in heading.children(Kind.TITLE)]
        if title := next(filter(None, titles), None) or wording_without(heading, Kind.DATE, Kind.LOCUS):
            return title
    texts = [text for unit in (root, *root.children(Kind.UNIT)) for text in unit.children(Kind.TEXT)]
    summaries = [node.wording for node in root.children(Kind.SUMMARY) if node.aspect in (None, "contents")]
    candidates = [
        _titles(root),
        _titles(texts[0]) if len(texts) == 1 or (texts and texts[0].aspect == "main") else [],
        [title for holding in root.children(Kind.HOLDING) for title in _titles(holding)],
        [summary for summary in summaries if len(summary) <= _LONGEST_TITLE],
        [title for text in texts for title in _titles(text)],
    ]
    return next((title for titles in candidates for title in titles if title), None)


def _sort_title(root: Node, title: str | None) -> str | None:
    """MARC marks the words, or counts their characters in the second indicator of 245."""
    titles = (node for whole in (root, *root.children(Kind.TEXT)) for node in whole.children(Kind.TITLE))
    if not title or (stated := next((n for n in titles if n.get("source") and n.wording == title), None)) is None:
        return None
    marked = next((node.wording for node in stated.walk() if node.aspect == "nonfiling"), "")
    counted = (stated.get("indicators") or "")[1:] if stated.get("source") == "marc21:245" else ""
    skipped = len(marked) if marked and title.startswith(marked) else int(counted) if counted.isdecimal() else 0
    return title[skipped:].lstrip() if skipped else None


def _titles(node: Node) -> list[str]:
    """The title as the book or the cataloguer gives it comes before uniform and variant ones."""
    titles = sorted(
        node.children(Kind.TITLE),
        key=lambda title: bool(title.get("parallelForm") or _SECONDARY & {title.get("type"), title.get("subtype")}),
    )
    return [wording_without(title, Kind.LOCUS) for title in titles]
