"""The content of a statement from its wording, its arrangement and the statements in it, whether or not they agree."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from pecia.graph.arrangement import Span, decode
from pecia.model import Kind, Node, Placement

# These stand within a sentence far more often than after one that repeats them.
_WITHIN_PROSE = frozenset({Kind.MENTION, Kind.DATE, Kind.LOCUS, Kind.MATERIAL, Kind.MEASURE})


def wording_length(arrangement: str) -> int:
    return decode(arrangement).end


def looks_unarranged(wording: str, children: Iterable[Node]) -> bool:
    """Whether statements that follow a wording were most likely part of it."""
    stated = [child for child in children if child.placement is not Placement.DERIVED and child.wording]
    return any(child.kind in _WITHIN_PROSE for child in stated) and all(child.wording in wording for child in stated)


def fit(
    arrangement: str, wording: str, children: Mapping[str, Node], room: int, warn: Callable[[str], None]
) -> list[str | Node]:
    """`children` are by IRI. `room` is how deep markup may go. Every word and every child is in the result."""
    whole = decode(arrangement)
    named = {iri.rpartition("/")[2]: iri for iri in children}
    waiting = dict(children)

    def parts(spans: list[Span]) -> Iterator[str | Node]:
        for span in spans:
            if span.values is not None:
                yield Node(Kind.MARKUP, (), span.values, Placement.INLINE).with_content(list(parts(span.inner)))
                continue
            words = wording[span.start : span.end]
            if span.name is None:
                yield words
            elif (child := waiting.pop(named.get(span.name, ""), None)) is None:
                warn(f"its ms:arrangement names {span.name}, which is not in it")
                yield words
            elif not span.is_inline or child.placement is Placement.DERIVED:
                yield from (words, child)
            elif child.wording == words:
                yield _inline(child)
            else:
                warn(f'its wording has "{words[:60]}" where {span.name} has "{child.wording[:60]}"; both are kept')
                yield from (words, child)

    if whole.end == len(wording) and _depth(whole) <= room:
        content = list(parts(whole.inner))
        if waiting:
            warn(f"its ms:arrangement leaves out {', '.join(iri.rpartition('/')[2] for iri in waiting)}; put last")
    else:
        warn("its ms:wording does not fit its ms:arrangement; the words are kept, without their typography")
        content = list(_found_again(whole, wording, named, waiting))
    return [*content, *waiting.values()]


def _inline(node: Node) -> Node:
    return Node(node.kind, node.content, node.values, Placement.INLINE)


def _depth(whole: Span) -> int:
    depth, level = 0, [whole]
    while level := [inner for span in level for inner in span.inner if inner.values is not None]:
        depth += 1
    return depth


def _found_again(whole: Span, wording: str, named: Mapping[str, str], waiting: dict[str, Node]) -> Iterator[str | Node]:
    """The wording, with each statement that was in it where its words still are. Those leave `waiting`."""
    done, spans, apart = 0, [whole], []
    while spans:
        span = spans.pop()
        spans += reversed(span.inner)
        if (child := waiting.pop(named.get(span.name or "", ""), None)) is None:
            continue
        # An edit before the statement moves it by as much as the wording has grown; one after it, not at all.
        likely = (span.start, span.start + len(wording) - whole.end)
        starts = [start for start in likely if start >= done and wording.startswith(child.wording, start)]
        start = starts[0] if starts else wording.find(child.wording, done)
        if span.is_inline and start >= 0 and child.wording and child.placement is not Placement.DERIVED:
            yield from (wording[done:start], _inline(child))
            done = start + len(child.wording)
        else:
            apart.append(child)
    yield wording[done:]
    yield from apart
