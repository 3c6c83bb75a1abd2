"""A book's history in brief: its making, transfers and ownerships, as the site's timelines, lists and map need them."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pecia.model import Kind, Node

MADE, OWNED = "made", "owned"  # the kinds of a stage that is no transfer


class Party(NamedTuple):
    """Those who act jointly."""

    keys: tuple[str, ...] = ()
    name: str = ""  # as the record has it, also of those who have no entity

    def __bool__(self) -> bool:
        return bool(self.keys or self.name)


class Stage(NamedTuple):
    kind: str  # MADE, OWNED, or that of a transfer
    part: str = ""  # the number of a unit, such as "2.1"; empty for the whole book
    copy: str = ""  # only in a record of several copies
    start: int | None = None
    end: int | None = None
    edtf: str = ""
    source: Party = Party()
    owner: Party = Party()  # who has the book at this stage, or after it
    agent: Party = Party()
    places: Party = Party()
    sale: Party = Party()
    lot: str = ""
    price: str = ""
    catalogue: str = ""
    words: str = ""
    marks: tuple[str, ...] = ()  # those of _MARKS that are true of it, and "parsedDate"

    @property
    def is_transfer(self) -> bool:
        return self.kind not in (MADE, OWNED)

    @property
    def years(self) -> tuple[int, int] | None:
        """A date with an open end counts as its one year, as in a search."""
        known = [year for year in (self.start, self.end) if year is not None]
        return (known[0], known[-1]) if known else None


def is_within(part: str, whole: str) -> bool:
    """Whether the number of one unit is that of another, or of a unit in it."""
    return not whole or f"{part}.".startswith(f"{whole}.")


_MARKS = ("doubtful", "doubtfulDate", "doubtfulOrigin", "approximate", "withinLife", "gapBefore", "toHolder")
_SHORT_NOTE = 300  # characters
_PARTIES = ("source", "owner", "agent", "places", "sale")


def history_of(root: Node) -> list[Stage]:
    """The making of each undivided unit, and then the transfers and ownerships in order of time."""
    units = [("", root), *root.numbered_units()]
    told = [
        (node, note, number)
        for number, unit in units
        for note in unit.children(Kind.PROVENANCE)
        for node in note.children(Kind.TRANSFER, Kind.OWNERSHIP)
    ]
    told.sort(key=lambda each: _integer(each[0], "chainPosition") or 0)
    has_copies = len({note.get("copyKey") for _, note, _ in told} - {None}) > 1
    made = [_making(unit, number) for number, unit in units if next(unit.children(Kind.UNIT), None) is None]
    return [*made, *(_stage(node, note, number, has_copies) for node, note, number in told)]


def _making(unit: Node, number: str) -> Stage:
    start, end, places = _integer(unit, "earliestYear"), _integer(unit, "latestYear"), _party(unit, "originPlace")
    return Stage(MADE, number, "", start, end, places=places, marks=_marks(unit, "earliestYear", "latestYear"))


def _stage(node: Node, note: Node, part: str, has_copies: bool) -> Stage:
    is_transfer = node.kind is Kind.TRANSFER
    return Stage(
        (node.get("transferKind") or "other") if is_transfer else OWNED,
        part,
        (note.get("copyKey") or "") if has_copies else "",
        _integer(node, "startYear"),
        _integer(node, "endYear"),
        node.get("edtf") or "",
        _party(node, "transferredFrom", "sourceName"),
        _party(node, "transferredTo", "recipientName") if is_transfer else _party(node, "owner", "ownerName"),
        _party(node, "transferAgent", "agentName"),
        _party(node, "transferPlace"),
        _party(node, "inSale"),
        node.get("lot") or "",
        node.get("price") or "",
        node.get("saleCatalogue") or "",
        _words(node, note),
        _marks(node, "startYear", "endYear"),
    )


def _words(node: Node, note: Node) -> str:
    """A bare name is no evidence of its owning a book, so a short note is given whole."""
    words, whole = node.get("restsOn") or "", " ".join(note.wording.split())
    return whole if words in (node.get("ownerName") or "") and len(whole) <= _SHORT_NOTE else words


def _party(node: Node, link: str, literal: str = "") -> Party:
    return Party(tuple(node.get_all(link)), node.get(literal) or "")


def _marks(node: Node, *years: str) -> tuple[str, ...]:
    return (*filter(node.get, _MARKS), *["parsedDate"] * any(name in years for name in node.get_all("parsed")))


def _integer(node: Node, name: str) -> int | None:
    try:
        return node.number(name)
    except ValueError:
        return None


def packed(history: Iterable[Stage]) -> str:
    given = [{name: value for name, value in stage._asdict().items() if value or value == 0} for stage in history]
    return json.dumps(given, ensure_ascii=False, separators=(",", ":"))


def unpacked(text: str, aliases: Mapping[str, str]) -> list[Stage]:
    """With the canonical keys in place of the record's own."""

    def party(own: list[str], name: str) -> Party:
        return Party(tuple(dict.fromkeys(aliases.get(key, key) for key in own)), name)

    def stage(given: dict[str, Any]) -> Stage:
        given |= {name: party(*given[name]) for name in _PARTIES if name in given}
        return Stage(**{**given, "marks": tuple(given.get("marks", ()))})

    return list(map(stage, json.loads(text)))


class Histories:
    """Those of all books, by their numbers in the text index."""

    def __init__(self, of_book: dict[int, list[Stage]]) -> None:
        self.of_book = of_book
        found: defaultdict[str, list[tuple[int, Stage]]] = defaultdict(list)
        for book, history in of_book.items():
            for stage in history:
                for key in {*stage.source.keys, *stage.owner.keys, *stage.agent.keys, *stage.sale.keys}:
                    found[key].append((book, stage))
        self.of_entity = dict(found)  # a party or a sale
