"""What a collector or a dealer got, held and parted with; a sale, lot by lot; and the list of sales."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response

from pecia import iris
from pecia.api.web.auth import CurrentView
from pecia.api.web.site.assets import root_of
from pecia.api.web.site.emblems import Fact, Link, Names
from pecia.api.web.site.provenance import StageWords
from pecia.api.web.site.rendering import Paging, page, page_of
from pecia.api.web.site.search import PageNumber
from pecia.api.web.site.search_index import finder
from pecia.api.web.snapshots import View
from pecia.model import Entity, keys
from pecia.notation.shelfmarks import shelf_order
from pecia.store.search import RELATIONS, Finder, Hit, Search
from pecia.store.search.history import OWNED, Party, Stage

router = APIRouter(include_in_schema=False)
OWNING = ("owner", "donor", "seller")  # the relations whose books a collection lists
_BOOKS_ON_A_PAGE, _LOTS_ON_A_PAGE, _CHIEF = 25, 100, 5
_UNDATED = 10**9  # a year that sorts last
_ROLES: dict[str, tuple[str, Callable[[Stage], tuple[str, ...]]]] = {
    "got": ("Got", lambda stage: stage.owner.keys if stage.is_transfer else ()),
    "held": ("Held", lambda stage: stage.owner.keys if stage.kind == OWNED else ()),
    "parted": ("Parted with", lambda stage: stage.source.keys),
    "agent": ("As auctioneer or agent", lambda stage: stage.agent.keys),
}


@dataclass(slots=True)
class Dealings:
    """Those of one party with one book."""

    stages: dict[str, list[Stage]] = field(default_factory=dict)  # by role
    named_as: list[str] = field(default_factory=list)  # what the record calls them, if it tells no more


@dataclass(frozen=True, slots=True)
class Collection:
    total: int
    tabs: list[tuple[str, str, int]]  # a role, its label, and the number of books
    shown: str  # a role, or empty for all
    columns: dict[str, str]  # the labels of the roles on this page
    rows: list[tuple[Hit, Dealings]]
    paging: Paging
    facts: list[Fact]
    searches: list[tuple[str, Search]]


def collection_of(request: Request, found: Finder, names: Names, key: str) -> Collection | None:
    books = _dealings(found, key)
    if not books:
        return None
    by_role = {role: [book for book, dealt in books.items() if role in dealt.stages] for role in _ROLES}
    shown = role if by_role.get(role := request.query_params.get("show", "")) else ""

    def first_dealing(book: int) -> tuple[int, str, int]:
        roles = [shown] if shown else ["got", "parted", "agent"]
        dated = ((s.years[0], s.edtf) for role in roles for s in books[book].stages.get(role, ()) if s.years)
        year, day = min(dated, default=(_UNDATED, ""))
        return year, day, found.facets.ranks[book]

    ordered = sorted(by_role[shown] if shown else books, key=first_dealing)
    paging = page_of(_page_number(request), len(ordered), _BOOKS_ON_A_PAGE)
    rows = [(found.hit(book), books[book]) for book in ordered[paging.start : paging.end]]
    used = {role for _, dealt in rows for role in (*dealt.stages, *["held"] * bool(dealt.named_as))}

    def chief(role: str, party: Callable[[Stage], Party]) -> list[Link]:
        others = ({other for s in books[book].stages[role] for other in party(s).keys} for book in by_role[role])
        return _commonest(names, (other for some in others for other in some if other != key))

    facts = [
        Fact("Got from", chief("got", lambda stage: stage.source)),
        Fact("Passed to", chief("parted", lambda stage: stage.owner)),
        Fact("Sales", _commonest(names, _sales_of(found, key), f"{root_of(request)}/sales?party={quote(key)}")),
    ]
    return Collection(
        len(books),
        [(role, _ROLES[role][0], len(some)) for role, some in by_role.items() if some],
        shown,
        {role: label for role, (label, _) in _ROLES.items() if role in used},
        rows,
        paging,
        [fact for fact in facts if fact.links and len(books) > 1],
        [(RELATIONS[name].label, Search(filters=((name, key),))) for name in OWNING if key in found.facets.books(name)],
    )


def _dealings(found: Finder, key: str) -> dict[int, Dealings]:
    books: dict[int, Dealings] = {}
    for book, stage in found.histories.of_entity.get(key, ()):
        for role, (_, parties) in _ROLES.items():
            if key in parties(stage):
                books.setdefault(book, Dealings()).stages.setdefault(role, []).append(stage)
    for name in OWNING:
        for book in found.facets.books(name).get(key, ()):
            if not (dealt := books.setdefault(book, Dealings())).stages:
                is_doubted = key in found.facets.doubted.get(name, {}).get(book, ())
                dealt.named_as.append(RELATIONS[name].label.lower() + " (?)" * is_doubted)
    return books


def _sales_of(found: Finder, party: str) -> list[str]:
    return [sale for _, stage in found.histories.of_entity.get(party, ()) for sale in stage.sale.keys]


def _commonest(names: Names, entity_keys: Iterable[str], address_of_all: str = "") -> list[Link]:
    counts = sorted(Counter(entity_keys).items(), key=lambda pair: (-pair[1], pair[0]))
    links = [(f"{label} ({n:,})", at) for key, n in counts[:_CHIEF] for label, at in names.links("named", [key])]
    return [*links, (f"and {len(counts) - _CHIEF:,} more", address_of_all)] if len(counts) > _CHIEF else links


def _page_number(request: Request) -> int:
    given = request.query_params.get("page", "")
    return int(given[:9]) if given.isdecimal() else 1


def sale_page(request: Request, view: View, sale: Entity) -> Response:
    key, names = sale.keys[0], Names(request, view.ledger)
    told = StageWords(names)
    with finder(request, view, Search()) as found:
        lots = sorted(
            found.histories.of_entity.get(key, ()),
            key=lambda lot: (not lot[1].lot, shelf_order(lot[1].lot), found.facets.ranks[lot[0]]),
        )
        paging = page_of(_page_number(request), len(lots), _LOTS_ON_A_PAGE)
        rows = [(found.hit(book), stage, _cells(stage, told)) for book, stage in lots[paging.start : paging.end]]
    facts = [
        # Until they are linked, each catalogue has a Sotheby's of its own.
        Fact("Auctioneer", list(dict(names.links("named", sale.get_all("auctioneer"))).items())),
        Fact("Place", names.links("named", (place for _, stage in lots for place in stage.places.keys))),
        Fact("Sellers", _commonest(names, (seller for _, stage in lots for seller in stage.source.keys))),
        Fact("Buyers", _commonest(names, (buyer for _, stage in lots for buyer in stage.owner.keys))),
    ]
    return page(
        request,
        "sale.html",
        entity=sale,
        iri=iris.absolute(view.base, key),
        facts=[fact for fact in facts if fact.links],
        total=len({book for book, _ in lots}),
        rows=rows,
        paging=paging,
        columns=[label for label in _cells(Stage("sale"), told) if any(cells[label] for _, _, cells in rows)],
        told=told,
        drafts=view.drafts,
    )


def _cells(lot: Stage, told: StageWords) -> dict[str, list[Link]]:
    return {
        "Seller": told.links(lot.source),
        "Buyer": told.links(lot.owner),
        "Price": [(lot.price, "")] * bool(lot.price),
    }


@router.get("/sales")
def sales_page(request: Request, view: CurrentView, party: str = "", number: PageNumber = 1) -> Response:
    entity = view.ledger.entity(party) if party else None
    if party and not entity:
        raise HTTPException(404, "There is no such person or body.")
    with finder(request, view, Search()) as found:
        wanted = set(_sales_of(found, entity.keys[0])) if entity else found.histories.of_entity.keys()
        sales = [
            (min(stage.edtf for _, stage in lots), found.facets.entity(key), len({book for book, _ in lots}))
            for key, lots in found.histories.of_entity.items()
            if key.startswith(f"{keys.SALE}/") and key in wanted
        ]
    paging = page_of(number, len(sales), 2 * _LOTS_ON_A_PAGE)
    shown = sorted(sales)[paging.start : paging.end]
    return page(request, "sales.html", total=len(sales), sales=shown, paging=paging, party=entity)
