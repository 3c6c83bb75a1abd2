"""The value of `ms:arrangement`: the order of a statement's content, and its typography.

It is a list of tokens separated by spaces. A number stands for that many characters of the wording, `note-1` for the
statement whose IRI ends so, `mention-1:12` for one that makes up the next 12 characters, and
`(highlight;rendition=italic` … `)` for markup around the tokens between.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from urllib.parse import quote, unquote

from pecia.model import Kind, Node, Placement, Values, values_of

_INLINE, _MARKUP = Placement.INLINE, Kind.MARKUP  # Python 3.11 is slow to look these up


def encode(content: Sequence[str | Node], names: Iterator[str]) -> str:
    """`names` gives the last segment of the IRI of each statement in `content`, in order."""
    tokens = []
    for part in content:
        if isinstance(part, str):
            tokens.append(str(len(part)))
        elif part.kind is _MARKUP:
            tokens += filter(None, (_opening(part.values), encode(part.content, names), ")"))
        else:
            tokens.append(f"{next(names)}:{len(part.wording)}" if part.placement is _INLINE else next(names))
    return " ".join(tokens)


@lru_cache(maxsize=2000)
def _opening(values: Values) -> str:
    aspect = dict(values).get("aspect", "")
    others = (f";{name}={quote(value, safe='/:#')}" for name, value in values if name != "aspect")
    return f"({quote(aspect)}{''.join(others)}"


@dataclass(slots=True)
class Span:
    """A stretch of a wording: plain words, a statement (`name`), or markup (`values`) around other spans."""

    start: int
    end: int
    name: str | None = None
    is_inline: bool = True
    values: Values | None = None
    inner: list["Span"] = field(default_factory=list)


def decode(arrangement: str) -> Span:
    """The span of the whole wording. Malformed tokens are skipped."""
    open_spans = [Span(0, 0, values=())]
    offset = 0
    for token in arrangement.split():
        if token[0] == "(":
            span = Span(offset, offset, values=_markup_values(token))
            open_spans[-1].inner.append(span)
            open_spans.append(span)
        elif token == ")":
            if len(open_spans) > 1:
                open_spans.pop().end = offset
        else:
            name, _, length = ("", "", token) if token[0].isdigit() else token.partition(":")
            end = offset + (int(length) if length.isdecimal() and len(length) < 12 else 0)
            open_spans[-1].inner.append(Span(offset, end, name or None, is_inline=bool(length)))
            offset = end
    for span in open_spans:
        span.end = offset
    return open_spans[0]


@lru_cache(maxsize=2000)
def _markup_values(token: str) -> Values:
    aspect, *others = token[1:].split(";")
    pairs = (other.partition("=") for other in others)
    return values_of(((name, unquote(value)) for name, _, value in pairs), aspect=unquote(aspect))
