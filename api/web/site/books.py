"""The page of a manuscript, or of another book."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from urllib.parse import parse_qs, quote, urlencode, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from pyoxigraph import NamedNode

from pecia import iris
from pecia.api.web.site.assets import is_web_address, root_of
from pecia.api.web.site.description import DescriptionView
from pecia.api.web.site.emblems import Fact, Link, Names
from pecia.api.web.site.provenance import StageWords, timelines
from pecia.api.web.site.rendering import page
from pecia.api.web.snapshots import View
from pecia.catalogue.identify import bearer_links
from pecia.catalogue.search import years_in_words
from pecia.export.display.scripts import directed
from pecia.export.display.spans import plain
from pecia.export.display.style import display_table
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import MS
from pecia.model import Kind, Node
from pecia.store.search.indexed_record import title_of

_UNITS_AND_TEXTS = re.compile(r"(?:(?:id-[^/]+|(?:unit|text)-[1-9]\d*)(?:/|$))*")
_HOST = re.compile(r"(?i)https?://(?:www\.)?([^/?#]+)")


def book_page(request: Request, view: View, path: str) -> Response | None:
    stored = view.snapshot.record_of(iris.absolute(view.base, path))
    if stored is None:
        return None
    if (found := iris.in_record("", path)) and found.part:
        return _redirect_to_anchor(request, view, stored, path, found.part)
    record = view.snapshot.record_graph(stored).record()
    bearers = partial(bearer_links, view.snapshot, stored.path)
    root, names = record.root, Names(request, view.ledger, record.entities, bearers)
    described = DescriptionView(record, names)
    title = described.book.title or [directed(title_of(root))]
    name = described.book.name or title_of(root) or record.identifier or stored.path
    keepers = names.links("named", filter(None, (described.holder.town, described.holder.library)))
    if described.holder.name and not keepers:  # known only by a code in $5
        keepers = [(described.holder.name, "")]
    return page(
        request,
        "book.html",
        view=described,
        name=name,
        facts=[*described.facts(root), *(fact for fact in _from_other_records(request, view, stored) if fact.links)],
        timelines=timelines(described.book),
        told=StageWords(names),
        kind=root.kind.value,
        subtitle=[] if plain(title) in ("", name) else title,
        keepers=keepers,
        cited_as=", ".join([*(label for label, _ in keepers), name]),
        today=datetime.now(UTC).date(),
        iri=iris.book(view.base, stored.path),
        path=stored.path,
        is_draft=stored.path in view.drafts,
        private=view.private_places(stored.path),
        copies={host[1]: address for address in root.get_all("digitalCopy") if (host := _HOST.match(address))},
        identifiers=[(given, given if is_web_address(given) else "") for given in root.get_all("persistentIdentifier")],
        manifests=list(dict.fromkeys(_manifests(root))),
        images=list(dict.fromkeys(filter(None, map(image_of, filter(is_web_address, root.get_all("digitalCopy")))))),
    )


def _redirect_to_anchor(request: Request, view: View, stored: StoredRecord, path: str, inside: str) -> Response | None:
    """The IRI of a unit, a text or a statement leads to where that stands on the page of its book."""
    try:
        subject = NamedNode(iris.absolute(view.base, path))
    except ValueError:
        return None
    if not any(next(view.index.quads_for_pattern(*p), None) for p in ((subject, None, None), (None, None, subject))):
        return None
    found = _UNITS_AND_TEXTS.match(inside)
    anchor = found[0].rstrip("/") if found else ""
    address = iris.book(f"{root_of(request)}/", quote(stored.path))
    return RedirectResponse(f"{address}#{quote(anchor)}" if anchor else address, 303)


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
    rules = display_table("manifests").items()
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
            (other.description.shelfmark or other.name, iris.book(f"{root_of(request)}/", other.path))
            for other in others
        ]

    spans = [
        (int(first), int(last))
        for unit in objects(book, "hasUnitOrWhole")
        for first, last in zip(objects(unit, "paperEarliestYear"), objects(unit, "paperLatestYear"), strict=True)
    ]
    evidence = f"{root_of(request)}/queries/dates-from-watermarks?{urlencode({'manuscript': book})}"
    yield Fact("Its paper suggests", [(years_in_words([span]), evidence) for span in dict.fromkeys(spans)])
    fullest = objects(book, "countedAs") or [book]
    yield Fact("Also described in", links([*fullest, *subjects("countedAs", fullest[0])]))
    yield Fact("Other copies", links([*objects(book, "sameEditionAs"), *subjects("sameEditionAs", book)]))
