"""Browsing a vocabulary as a tree, with the number of books under each concept."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response

from pecia.api.web.auth import CurrentView
from pecia.api.web.site.assets import root_of
from pecia.api.web.site.emblems import Link, Names, Picture
from pecia.api.web.site.marks import marks_of_motif
from pecia.api.web.site.rendering import page
from pecia.api.web.site.search_index import finder
from pecia.api.web.snapshots import View
from pecia.model import keys
from pecia.store.search import RELATIONS, Search
from pecia.store.search.facets import FacetIndex

router = APIRouter(include_in_schema=False)

_MOST_COATS = 60


class Tree(NamedTuple):
    path: str
    title: str
    relation: str  # of `RELATIONS`
    members_title: str = ""
    members: Callable[[View, str, str], Iterable[tuple[Link, str]]] | None = None  # by the concept's key and the root


class Branch(NamedTuple):
    label: str
    address: str
    books: int
    narrower: list["Branch"]


MOTIFS = Tree("/motifs", "Watermark motifs", "motif", "Marks cited for it", marks_of_motif)
CHARGES = Tree("/charges", "Heraldic charges", "charge")
TREES = (MOTIFS, CHARGES)


@router.get(MOTIFS.path)
def motifs(request: Request, view: CurrentView, under: str = "") -> Response:
    return _tree_page(request, view, MOTIFS, under)


@router.get(CHARGES.path)
def charges(request: Request, view: CurrentView, under: str = "") -> Response:
    return _tree_page(request, view, CHARGES, under)


def _tree_page(request: Request, view: View, tree: Tree, under: str) -> Response:
    """The whole tree, or the part under one concept. Concepts that no book has are left out."""
    root = root_of(request)
    chosen = keys.concept_key(RELATIONS[tree.relation].scheme, under) if under else ""
    with finder(request, view, Search()) as everything:
        facets = everything.facets
    books = facets.books(tree.relation)
    if chosen and chosen not in books:
        raise HTTPException(404, f"no book here has the {tree.relation} {under}")
    narrower = defaultdict(list)
    for key in books:
        narrower[next((wider for wider in facets.entity(key).all("broader") if wider in books), "")].append(key)

    def branch(key: str) -> Branch:
        address = f"{root}{tree.path}?under={quote(key.rpartition('/')[2])}"
        return Branch(facets.entity(key).label, address, len(books[key]), branches(key))

    def branches(key: str) -> list[Branch]:
        return sorted(map(branch, narrower[key]), key=lambda each: each.label.casefold())

    line = [branch(key) for key in reversed(facets.with_wider([chosen], "broader"))] if chosen else []
    return page(
        request,
        "tree.html",
        tree=tree,
        trees=TREES,
        line=line,
        branches=branches(chosen),
        search=Search(filters=((tree.relation, chosen),), order="oldest") if chosen else None,
        members=tree.members(view, chosen, root) if chosen and tree.members else (),
        coats=_coats(Names(request, view.ledger), facets, chosen) if chosen and tree is CHARGES else (),
        most_coats=_MOST_COATS,
    )


def _coats(names: Names, facets: FacetIndex, charge: str) -> list[tuple[Link, int, list[Picture]]]:
    """The books' coats that have a charge, or a kind of it, each with its number of books. Those in most come first."""
    books = facets.books("arms")

    def charges_of(coat: str) -> tuple[str, ...]:
        own = [keys.concept_key("charge", value) for value in facets.entity(coat).all("charge")]
        return facets.with_wider(own, "broader")

    having = (key for key in books if charge in charges_of(key))
    shown = sorted(having, key=lambda key: (-len(books[key]), facets.entity(key).label))[:_MOST_COATS]
    return [(link, len(books[key]), names.arms_in_small([key])) for key in shown for link in names.links("arms", [key])]
