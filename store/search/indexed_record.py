"""What the text index keeps of one record. It depends only on the record's triples, not on shared entities."""

import json
import zlib
from collections import defaultdict
from typing import NamedTuple

from pecia.graph.from_rdf import RecordGraph
from pecia.graph.to_rdf import has_main_unit
from pecia.graph.turtle import record_trig
from pecia.model import Kind, Node, Placement, keys
from pecia.model.kinds import doubtful_twin
from pecia.notation.shelfmarks import shelf_order
from pecia.store.search import history
from pecia.store.search.folding import fold
from pecia.store.search.relations import RELATIONS
from pecia.store.search.shelfmarks import index_tokens

COLUMNS = ("title", "incipit", "body")
PASSAGE_END = " ¶\n"  # a word that no search holds, so that no phrase runs from one passage into the next

_ANY_BASE = "http://localhost/"
_COLUMN_OF = {Kind.TITLE: "title", Kind.HEADING: "title", Kind.INCIPIT: "incipit"}
_RELATION_OF = {term: relation for relation in RELATIONS.values() for term in relation.terms}
_TEXTS_ON_A_CARD = 3


class IndexedRecord(NamedTuple):
    path: str
    statements: str  # their digest
    order: str  # by which shelfmarks sort
    facts: str  # JSON: spans of years, keys by relation, and the spans and keys in doubt
    card: str  # JSON: what a list of results shows
    history: str  # JSON: its stages
    passages: bytes  # as they are written, a line for each line of the columns
    columns: tuple[str, ...]  # shelfmarks, then COLUMNS


def index_records(records: list[tuple[str, str, bytes]]) -> list[IndexedRecord]:
    """Takes the path, and the digest and compressed text of the triples, of each record. Runs in a worker."""
    return [_index_record(*record) for record in records]


def _index_record(path: str, digest: str, packed: bytes) -> IndexedRecord:
    record = RecordGraph(record_trig(_ANY_BASE, path, zlib.decompress(packed).decode()), _ANY_BASE, path, ()).record()
    root, nodes = record.root, list(record.root.walk())
    passages: dict[str, list[str]] = {column: [] for column in COLUMNS}
    for node in nodes:
        is_own = node.placement is Placement.APART or node.kind in _COLUMN_OF
        if is_own and node.content and (wording := " ".join(node.wording.split())):
            passages[_COLUMN_OF.get(node.kind, "body")].append(wording)
            if " / " in wording and (corrected := " ".join(_corrected_wording(node).split())) != wording:
                passages[_COLUMN_OF.get(node.kind, "body")].append(corrected)
    units = [node for node in nodes if node.kind is Kind.UNIT] + ([root] if has_main_unit(root) else [])
    shelfmarks = {record.identifier, *root.get_all("shelfmark"), *root.get_all("otherShelfmark")}
    shelfmarks.update(mark for unit in units for name in ("shelfmark", "otherShelfmark") for mark in unit.get_all(name))
    shelfmarks.update(mark for node in nodes if node.kind is Kind.PRESSMARK for mark in node.get_all("label"))
    runs = sorted({run for shelfmark in shelfmarks for run in index_tokens(shelfmark)})
    folded = [fold("\n".join(passages[column])).replace("\n", PASSAGE_END) for column in COLUMNS]
    links, doubted = _links(nodes)
    card = {
        "kind": root.kind.value,
        "shelfmark": root.get("shelfmark") or "",
        "identifier": record.identifier,
        "title": title_of(root),
        "contents": _contents(nodes),
        "address": _address(root),
        "digitised": bool(root.get("digitalCopy")),
    }
    return IndexedRecord(
        path,
        digest,
        shelf_order(root.get("shelfmark") or "") or f"~{shelf_order(root.get('title') or record.identifier)}",
        _json([_spans(units), links, _doubted_spans(units), doubted]),
        _json(card),
        history.packed(history.history_of(root)),
        zlib.compress(_json(list(passages.values())).encode(), 1),
        (" ".join(runs), *folded),
    )


def title_of(root: Node) -> str:
    """A miscellany that has no title of its own must not pass for a copy of its first text."""
    title = root.get("title") or ""
    texts = [text for part in root.walk() if part.kind is not Kind.TEXT for text in part.children(Kind.TEXT)]
    is_borrowed = any(title in text.get_all("title") and text.aspect != "main" for text in texts)
    has_own = next(root.children(Kind.HEADING, Kind.TITLE), None) is not None
    return f"{title}, and other texts" if len(texts) > 1 and is_borrowed and not has_own else title


def _corrected_wording(node: Node) -> str:
    """The wording with only the expansion or correction of each choice, so that a phrase matches across it."""
    parts = [part for part in node.content if isinstance(part, str) or part.is_inline]
    if node.kind is Kind.MARKUP and node.aspect in ("choice", "substitution"):
        parts = parts[-1:]
    return "".join(part if isinstance(part, str) else _corrected_wording(part) for part in parts)


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _spans(units: list[Node]) -> list[tuple[int, int]]:
    """A date with an open end counts as its one year."""
    years = [[year for name in ("earliestYear", "latestYear") if (year := _year(u, name)) is not None] for u in units]
    return sorted({(bounds[0], bounds[-1]) for bounds in years if bounds})


def _doubted_spans(units: list[Node]) -> list[tuple[int, int]]:
    return sorted({*_spans(units)} - {*_spans([unit for unit in units if not unit.get("doubtfulDate")])})


def _year(unit: Node, name: str) -> int | None:
    try:
        return unit.number(name)
    except ValueError:
        return None


def _links(nodes: list[Node]) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """By relation: all the keys, and those that the record gives only with doubt."""
    found: defaultdict[str, dict[str, bool]] = defaultdict(dict)
    for node in nodes:
        for name, value in node.values:
            if name == "scribe" and node.kind in (Kind.HAND, Kind.ADDITIONS):  # perhaps no scribe of the book
                continue
            if relation := _RELATION_OF.get(name):
                key = keys.concept_key(relation.scheme, value) if relation.scheme else value
                is_doubted = (doubtful_twin(name), value) in node.values
                found[relation.name][key] = is_doubted and found[relation.name].get(key, True)
    doubted = {name: some for name, linked in found.items() if (some := list(filter(linked.get, linked)))}
    return {name: list(linked) for name, linked in found.items()}, doubted


def _address(root: Node) -> str:
    """That of the holder, which is all that many a MARC record tells of its town."""
    parts = (part for holding in root.children(Kind.HOLDING) for part in holding.children())
    given = list(dict.fromkeys(part.wording for part in parts if part.aspect == "address"))
    return given[0] if len(given) == 1 else ""


def _contents(nodes: list[Node]) -> list[str]:
    titles = list(dict.fromkeys(title for node in nodes if node.kind is Kind.TEXT and (title := node.get("title"))))
    return titles[:_TEXTS_ON_A_CARD] + (["…"] if len(titles) > _TEXTS_ON_A_CARD else [])
