"""Choosing a media type by a request's Accept header."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pecia.errors import PeciaError

if TYPE_CHECKING:  # the processes that answer queries start sooner without it
    from fastapi import Request

HTML = "text/html"
# Media types, each with the name that `?format=` has for it. The first is the default.
GRAPH_TYPES = {
    "text/turtle": "turtle",
    "application/ld+json": "jsonld",
    "application/rdf+xml": "rdfxml",
    "application/n-triples": "ntriples",
    "application/n-quads": "nquads",
    "application/x-turtle": "turtle",
    "text/n3": "turtle",
    "application/json": "jsonld",
    "application/xml": "rdfxml",
    "text/plain": "ntriples",
}
TABLE_TYPES = {
    "application/sparql-results+json": "json",
    "application/sparql-results+xml": "xml",
    "text/csv": "csv",
    "text/tab-separated-values": "tsv",
    "application/json": "json",
    "application/xml": "xml",
    "text/xml": "xml",
}
_OTHER_NAMES = {"ttl": "turtle", "json": "jsonld", "xml": "rdfxml", "rdf": "rdfxml", "nt": "ntriples", "nq": "nquads"}


class RefusalError(PeciaError):
    """A request is not answered, with the HTTP status that says why."""

    def __init__(self, status: int, message: str) -> None:
        super().__init__(status, message)
        self.status, self.message = status, message

    def __str__(self) -> str:
        return self.message


def named_type(name: str, types: Mapping[str, str]) -> str | None:
    """The media type that a `format` parameter means."""
    name = name.lower().replace(" ", "+")
    plain = name.replace("-", "").replace("+", "")
    wanted = plain if plain in types.values() else _OTHER_NAMES.get(plain)
    return name if name in types else next((media for media in types if types[media] == wanted), None)


def chosen_type(accept: str, name: str | None, types: Mapping[str, str]) -> str:
    """A format that is named goes before the Accept header."""
    if media := named_type(name, types) if name else preferred(accept, list(types)):
        return media
    if name:
        raise RefusalError(400, f'There is no format "{name}" here. Choose {", ".join(dict.fromkeys(types.values()))}.')
    raise RefusalError(406, f"This cannot be given in a type that the request accepts. Accept {', '.join(types)}.")


def preferred(accept: str, offered: Sequence[str]) -> str | None:
    """As RFC 9110 has it: the most specific range gives a type its quality. A tie goes to what is offered first."""
    ranges: dict[str, float] = {}
    for part in accept.lower().split(","):
        media, *parameters = (piece.strip() for piece in part.split(";"))
        try:
            quality = next((float(p[2:]) for p in parameters if p.startswith("q=")), 1.0)
        except ValueError:
            quality = 1.0
        if media:
            ranges.setdefault("*/*" if media == "*" else media, quality)

    def rank(media: str) -> tuple[float, int]:
        patterns = (media, media.partition("/")[0] + "/*", "*/*")
        return next(((ranges[p], -vagueness) for vagueness, p in enumerate(patterns) if p in ranges), (0, 0))

    best = max(offered, key=rank)
    return best if not ranges or rank(best)[0] > 0 else None


def prefers_html(request: "Request") -> bool:
    offered = [*GRAPH_TYPES, *TABLE_TYPES, "application/tei+xml", "application/marcxml+xml", "application/marc", HTML]
    return preferred(request.headers.get("Accept", ""), offered) == HTML
