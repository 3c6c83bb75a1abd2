"""The page of a person, an organization, a place, a work, a watermark, a coat of arms or a design."""

from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from fastapi import Request, Response

from pecia import iris
from pecia.api.web.site import dealings, maps, marks
from pecia.api.web.site.assets import is_web_address, root_of
from pecia.api.web.site.emblems import Fact, Link, Names
from pecia.api.web.site.provenance import StageWords
from pecia.api.web.site.rendering import page
from pecia.api.web.site.search_index import finder
from pecia.api.web.snapshots import View
from pecia.catalogue.search import years_in_words
from pecia.export.display.shield import shield_of
from pecia.model import Entity, EntityKind, keys
from pecia.store.search import RELATIONS, Finder, Hit, Search
from pecia.store.search.facets import FacetIndex

_BOOKS_SHOWN, _MOST_LINKS = 10, 40
_PLAIN = {
    "altLabel": "Also called",
    "occupation": "Occupation",
    "blazon": "Blazon",
    "division": "Division",
    "repertory": "Repertory",
    "repertoryNumber": "Number",
    "listNumber": "Number in its list",
    "basedOn": "Source",
    "remark": "Notes",
    "controlNumber": "Authority number",
}
_LINKED = {
    "within": "In",
    "associatedCountry": "Country",
    "author": "Author",
    "workAuthor": "Author",
    "quartering": "Quarters",
    "broaderDesign": "Falls under",
    "placeOfUse": "Used in",
}
_LINKING = {
    "within": "Includes",
    "bearer": "Arms and devices",
    "workAuthor": "Works",
    "quartering": "Quartered in",
    "broaderDesign": "Includes",
}
_OUTSIDE = {"sameAs": "Elsewhere", "exactMatch": "Elsewhere", "repertoryUrl": "In the repertory"}


@dataclass(frozen=True, slots=True)
class RelatedBooks:
    """The books that are related to an entity in one way."""

    title: str
    search: Search
    total: int
    hits: list[Hit]


def entity_page(request: Request, view: View, key: str) -> Response | None:
    entity = view.ledger.entity(key)
    if entity is None:
        return None
    if entity.kind is EntityKind.SALE:
        return dealings.sale_page(request, view, entity)
    key, names = entity.keys[0], Names(request, view.ledger)
    with finder(request, view, Search()) as everything:
        facets = everything.facets
        collection = dealings.collection_of(request, everything, names, key)
        shelves = list(_related_books(everything, key))
        facts = [*_facts(entity, names), *names.facts_of(entity)]
        for name, label in _LINKING.items():
            linking = {thing.key: thing.label for thing in facets.pointing_to(name, key)}
            facts.append(Fact(label, _links(request, facets, linking)))
        others = facets.namesakes.of(key, [entity.label, *entity.get_all("altLabel")])
        labels = facets.told_apart([key, *others])
        namesakes = _links(request, facets, {other: labels[other] for other in others})
    located = facets.located(key)
    spot = maps.spot_of(located, 1, "") if located and located.key == key else None
    return page(
        request,
        "entity.html",
        entity=entity,
        iri=iris.absolute(view.base, key),
        life=_life(entity),
        facts=[fact for fact in facts if fact.links],
        namesakes=[] if entity.get_all("genericTitle") else namesakes,
        pictures=names.pictures([entity]),
        shield=shield_of(entity),
        arms_in_small=names.arms_in_small,
        shelves=shelves,
        collection=collection,
        told=StageWords(names),
        years=marks.mark_timeline(view, key, root_of(request)) if key.startswith(f"{keys.MARK}/") else None,
        most=marks.MOST_ON_TIMELINE,
        spot=spot,
        drafts=view.drafts,
    )


def _links(request: Request, facets: FacetIndex, labels: dict[str, str]) -> list[Link]:
    """Of many entities, those with most books, in the order of their labels. A last line counts the others."""
    shown = sorted(labels, key=lambda key: (-len(facets.related.get(key, ())), key))[:_MOST_LINKS]
    links = sorted((labels[key], f"{root_of(request)}/{quote(key)}") for key in shown)
    return [*links, (f"and {len(labels) - len(shown)} more", "")] if len(labels) > len(shown) else links


def _related_books(everything: Finder, key: str) -> Iterator[RelatedBooks]:
    """Without those that a collection lists."""
    seen = {book for book, _ in everything.histories.of_entity.get(key, ())}
    for name, relation in RELATIONS.items():
        books = everything.facets.books(name).get(key)
        if name in dealings.OWNING:
            seen.update(books or ())
        elif books and not (name == "named" and seen.issuperset(books)):
            seen.update(books)
            found = everything.anew(Search(filters=((name, key),), order="oldest"))
            yield RelatedBooks(relation.heading, found.search, len(found.books), found.hits(0, _BOOKS_SHOWN))


def _year(entity: Entity, name: str) -> int | None:
    return next((int(year) for year in entity.get_all(name) if year.removeprefix("-").isdecimal()), None)


def _life(entity: Entity) -> str:
    born, died = _year(entity, "birthYear"), _year(entity, "deathYear")
    if born is None or died is None:
        known = born if died is None else died
        return "" if known is None else f"{'born' if died is None else 'died'} {years_in_words([(known, known)])}"
    return f"{years_in_words([(born, born)])}–{years_in_words([(died, died)])}"


def _facts(entity: Entity, names: Names) -> Iterator[Fact]:
    for name, label in _PLAIN.items():
        yield Fact(label, [(value, "") for value in entity.get_all(name) if value != entity.label])
    if used := years_in_words([(_year(entity, "startYear"), _year(entity, "endYear"))]):
        yield Fact("Date", [(used, "")])
    for name, label in _LINKED.items():
        yield Fact(label, names.links("named", entity.get_all(name)))
    for name, label in _OUTSIDE.items():
        yield Fact(label, list(map(_outside, entity.get_all(name))))


def _outside(address: str) -> Link:
    try:
        parts = urlsplit(address)
    except ValueError:
        return address, ""
    if not is_web_address(address):
        return address, ""
    return f"{(parts.hostname or '').removeprefix('www.')} {parts.path.rstrip('/').rpartition('/')[2]}", address
