"""The page of a manuscript, or of another book."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from urllib.parse import parse_qs, quote, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import NamedNode

from pecia import iris
from pecia.api.web.site.assets import is_web_address, root_of
from pecia.api.web.site.description import AFTER_THE_UNITS, FOLDED, Describer
from pecia.api.web.site.emblems import Fact, Link, Names
from pecia.api.web.site.prose import Prose
from pecia.api.web.site.rendering import page
from pecia.api.web.snapshots import View
from pecia.catalogue.search import years_in_words
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import MS
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.store.search.indexed_record import title_of

_UNITS_AND_TEXTS = re.compile(r"(?:(?:id-[^/]+|(?:unit|text)-[1-9]\d*)(?:/|$))*")
_HOST = re.compile(r"(?i)https?://(?:www\.)?([^/?#]+)")


def book_page(request: Request, view: View, path: str) -> Response | None:
    stored = view.snapshot.record_of(view.base + path)
    if stored is None:
        return None
    if inside := "/".join(path.split("/")[3:]):
        return _to_its_place(request, view, stored, path, inside)
    record = view.snapshot.record_graph(stored).record()
    root, names = record.root, Names(request, view.ledger, record.entities)
    prose = Prose(root_of(request), {entity.keys[0]: entity for entity in record.entities})
    shelfmark, title = root.get("shelfmark") or "", title_of(root)
    name = shelfmark or title or record.identifier or stored.path
    book = Describer(names, prose).part(root, "", name, [title])
    book.facts += [fact for fact in _from_other_records(request, view, stored) if fact.links]
    keepers = names.links("named", [*root.get_all("heldIn")[:1], *root.get_all("heldBy")])
    return page(
        request,
        "book.html",
        book=book,
        closing=AFTER_THE_UNITS,
        folded=FOLDED,
        kind=root.kind.value,
        subtitle=title if title != name else "",
        keepers=keepers,
        cited_as=", ".join([*(label for label, _ in keepers), name]),
        today=datetime.now(UTC).date(),
        iri=iris.book(view.base, stored.path),
        path=stored.path,
        is_draft=stored.path in view.drafts,
        private=view.private_places(stored.path),
        copies={found[1]: found.string for address in root.get_all("digitalCopy") if (found := _HOST.match(address))},
        manifests=list(dict.fromkeys(_manifests(root))),
        images=list(dict.fromkeys(filter(None, map(image_of, filter(is_web_address, root.get_all("digitalCopy")))))),
    )


def _to_its_place(request: Request, view: View, stored: StoredRecord, path: str, inside: str) -> Response | None:
    """The IRI of a unit, a text or a statement leads to where that stands on the page of its book."""
    try:
        subject = NamedNode(view.base + path)
    except ValueError:
        return None
    if not any(next(view.index.quads_for_pattern(*p), None) for p in ((subject, None, None), (None, None, subject))):
        return None
    found = _UNITS_AND_TEXTS.match(inside)
    anchor = found[0].rstrip("/") if found else ""
    return RedirectResponse(f"{root_of(request)}/item/{quote(stored.path)}{'#' * bool(anchor)}{quote(anchor)}", 303)


def image_of(address: str) -> str | None:
    """The picture that an info.json of the IIIF Image API describes."""
    found = re.fullmatch(r"([^?#]+)/info\.json(?:[?#].*)?", address)
    return f"{found[1]}/full/!1600,1600/0/default.jpg" if found else None


def manifest_of(address: str) -> str | None:
    try:
        given = parse_qs(urlsplit(address).query)
    except ValueError:
        return None
    if named := [
        value for name in ("manifest", "iiif-content") for value in given.get(name, ()) if is_web_address(value)
    ]:
        return None if image_of(named[0]) else named[0]
    if image_of(address):
        return None
    rules = load_table("display.toml")["manifests"].items()
    return next((found.expand(made) for pattern, made in rules if (found := re.match(pattern, address))), None)


def _manifests(root: Node) -> Iterator[str]:
    """A link in a note may be to another book, so only a digital copy counts, or a link that is called a manifest."""
    for node in root.walk():
        if node.kind in (Kind.DIGITAL_COPY, Kind.LINK) and is_web_address(target := node.get("target") or ""):
            is_called_so = re.search(r"(?i)iiif.?(presentation.)?manifest", f"{node.get('type')} {node.wording}")
            if is_called_so or node.kind is Kind.DIGITAL_COPY:
                yield from filter(
                    None, [manifest_of(target) or (target if is_called_so and not image_of(target) else None)]
                )


def _from_other_records(request: Request, view: View, stored: StoredRecord) -> Iterator[Fact]:
    book = iris.book(view.base, stored.path)

    def objects(subject: str, name: str) -> list[str]:
        quads = view.index.quads_for_pattern(NamedNode(subject), NamedNode(MS + name), None)
        return sorted(getattr(quad.object, "value", "") for quad in quads)

    def subjects(name: str, value: str) -> list[str]:
        quads = view.index.quads_for_pattern(None, NamedNode(MS + name), NamedNode(value))
        return sorted(getattr(quad.subject, "value", "") for quad in quads)

    def links(books: list[str]) -> list[Link]:
        others = filter(None, (view.snapshot.record_of(iri) for iri in dict.fromkeys(books) if iri != book))
        return [
            (other.description.shelfmark or other.name, f"{root_of(request)}/item/{other.path}") for other in others
        ]

    for date in (date for unit in objects(book, "hasUnit") for date in objects(unit, "hasInferredDate")):
        first, last = (int(objects(date, name)[0]) for name in ("inferredEarliestYear", "inferredLatestYear"))
        mark = objects(date, "evidenceMark")[0].removeprefix(view.base)
        yield Fact("Its paper suggests", [(years_in_words([(first, last)]), f"{root_of(request)}/{mark}")])
    fullest = objects(book, "countedAs") or [book]
    yield Fact("Also described in", links([*fullest, *subjects("countedAs", fullest[0])]))
    yield Fact("Other copies", links([*objects(book, "sameEditionAs"), *subjects("sameEditionAs", book)]))
