"""Finds the letters in a manuscript: from a `correspDesc`, or else from a named addressee."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from pecia.ingest.interpret.facts import Pairs, StatementIndex, mark_parsed
from pecia.ingest.interpret.names import referents
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, keys, values_of

_ADDRESSEE = "rcp"
_SENDERS = frozenset({"aut", "crp"})
_APART = (Kind.TEXT, Kind.UNIT, Kind.CORRESPONDENCE)
_ISO_DATE = re.compile(r"\d{4}(-\d\d){0,2}")


def with_letters(root: Node, index: StatementIndex) -> Node:
    """The description with its letters. A single letter dates and places a book that has no origin of its own."""
    sendings = [node for node in index.anywhere(Kind.CORRESPONDENCE) if not node.aspect]
    if sendings:
        texts = [node for node in root.walk() if node.kind is Kind.TEXT]
        described = [root, *texts] if len(texts) == len(sendings) == 1 else [root]
        shared = [pair for node in described for pair in _letter_features(node)]
        found = [
            _from_corresp_desc(s) + shared + _letter_features(s) + _content_values([s, *described[1:]])
            for s in sendings
        ]
    else:
        names = (name for part in index.with_all_parts() for name in part.anywhere(Kind.MENTION))
        if not any(("role", _ADDRESSEE) in name.values for name in names):
            return root
        found = list(_from_roles(root))
    letters = [Node(Kind.LETTER, (), values_of(pairs), Placement.DERIVED) for pairs in found]
    if sendings and len(letters) == 1:
        root = root.with_values(_origin_values(letters[0], root))
    return root.with_content([*root.content, *letters])


def _from_corresp_desc(sending: Node) -> Pairs:
    """A letter that was redirected is from its first sender, and to all who received it."""
    actions = [action for action in sending.children(Kind.CORRESPONDENCE) if action.aspect == "action"]
    sent = [action for action in actions if action.get("type") == "sent"]
    sent = [action for action in sent if not action.get("subtype")] or sent[:1]
    received = [action for action in actions if action.get("type") == "received"]
    pairs: Pairs = []
    for steps, agent, place in ((sent, "sender", "sentFrom"), (received, "addressee", "sentTo")):
        found = (key for step in steps for name in step.children(Kind.MENTION) for key in referents(name))
        pairs += [(place if key.startswith(f"{keys.PLACE}/") else agent, key) for key in found]
    return pairs + _date_values([date for action in sent for date in action.children(Kind.DATE)])


def _from_roles(root: Node) -> Iterator[Pairs]:
    texts = [node for node in root.walk() if node.kind is Kind.TEXT]
    whole = next((text for text in texts if text.aspect == "main" or len(texts) == 1), None)
    # A library record names the addressee for the whole book, and the writer for its main text.
    units = (unit for unit in root.walk() if unit.kind is Kind.UNIT)
    # A unit with one text is that letter, so its envelope and its origin are the letter's.
    holders = {id(own[0]): unit for unit in units if len(own := list(unit.children(Kind.TEXT))) == 1}
    around = [(text, holders.get(id(text)), root if text is whole else None) for text in texts]
    parts = [tuple(filter(None, nodes)) for nodes in around] + ([(root,)] if whole is None else [])
    for described in parts:
        names = [name for node in described for name in _names(node)]
        if not (pairs := _in_role(names, "addressee", {_ADDRESSEE})):
            continue
        pairs += _in_role(names, "sender", _SENDERS)
        said = [inner for node in described for inner in _own_statements(node)]
        dates = [node for node in said if node.kind is Kind.DATE]
        places = [key for node in said if node.aspect == "origin" for key in referents(node)]
        named = (key for node in _own_statements(described[0]) for key in referents(node) if node.kind is Kind.MENTION)
        in_text = [key for key in named if key.startswith(f"{keys.PLACE}/") and described[0].kind is Kind.TEXT]
        places = places or in_text[:1]
        pairs += _content_values(described[:1])
        pairs += _date_values(sorted(dates, key=lambda date: (date.aspect != "origin", bool(date.get("parsed")))))
        yield (
            pairs
            + [("sentFrom", key) for key in places]
            + [pair for node in described for pair in _letter_features(node)]
        )


def _content_values(described: Sequence[Node]) -> Pairs:
    """The leaves of a letter, and what it says."""
    types = load_table("tei/letters.toml")["notes"]["summary"]
    said = (inner for node in described for inner in node.children(Kind.SUMMARY, Kind.NOTE))
    summaries = [n.wording for n in said if n.get("type") in types or (n.kind is Kind.SUMMARY and not n.aspect)]
    return [*(("locus", node.get("locus")) for node in described), *(("letterSummary", s) for s in summaries[:1])]


def _names(node: Node) -> list[Node]:
    return [name for holder in (node, *node.children(Kind.RESPONSIBILITY)) for name in holder.children(Kind.MENTION)]


def _in_role(names: list[Node], shortcut: str, roles: frozenset[str] | set[str]) -> Pairs:
    chosen = (name for name in names if not roles.isdisjoint(name.get_all("role")))
    return [(shortcut, key) for name in chosen for key in referents(name)]


def _own_statements(node: Node) -> Iterator[Node]:
    """Those that may tell of the making of a text or a book: not those in a name, a citation or a provenance."""
    for child in node.children():
        yield child
        if child.kind in (Kind.ORIGIN, Kind.HEADING) or (child.kind is Kind.NOTE and node.kind is Kind.TEXT):
            yield from child.children()


def _date_values(dates: list[Node]) -> Pairs:
    date = next((date for date in dates if date.get("startYear") or date.get("endYear")), None)
    if date is None:
        return []
    start, end = date.number("startYear"), date.number("endYear")
    year = f"{start if start is not None else end:04}"
    stated = _ISO_DATE.match(date.get("when") or date.get("notBefore") or date.get("from") or "")
    years: Pairs = [("startYear", start), ("endYear", end)]
    sent_on = stated[0] if stated and stated[0].startswith(year) else year
    return [*(mark_parsed(years) if date.get("parsed") else years), ("sentOn", sent_on)]


def _origin_values(letter: Node, root: Node) -> Pairs:
    pairs: Pairs = [] if root.get("originPlace") else [("originPlace", key) for key in letter.get_all("sentFrom")]
    if root.get("earliestYear") or root.get("latestYear"):
        return pairs
    years: Pairs = [("earliestYear", letter.get("startYear")), ("latestYear", letter.get("endYear"))]
    return pairs + (mark_parsed(years) if letter.get("parsed") else years)


def _letter_features(described: Node) -> Pairs:
    """Kind, stage and features, from the terms and forms of a book or a text, but not from those of its parts."""
    statements = [node for child in described.children() if child.kind not in _APART for node in child.walk()]
    terms = [node for node in statements if node.kind in (Kind.SUBJECT, Kind.FORM) and not node.get("vocabulary")]
    noted = load_table("tei/letters.toml")["notes"]["traits"]
    terms += [node for node in statements if node.kind is Kind.NOTE and node.get("type") in noted]
    words = [described.get("type"), *(word for term in terms for word in (term.wording, term.get("recordedForm")))]
    return [trait for word in words if word and (trait := _meanings().get(keys.fold(word)))]


@cache
def _meanings() -> dict[str, tuple[str, object]]:
    table = {name: words for name, words in load_table("tei/letters.toml").items() if name != "notes"}
    return {keys.fold(word): (name, value) for name in table for value, words in table[name].items() for word in words}
