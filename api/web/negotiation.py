"""Choosing a media type by a request's Accept header."""

from collections.abc import Sequence

from fastapi import Request

HTML = "text/html"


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


def prefers_html(request: Request) -> bool:
    return preferred(request.headers.get("Accept", ""), ["text/turtle", "application/json", HTML]) == HTML
