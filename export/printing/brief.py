"""The fields of a card for a record that is not MARC.

The crosswalk would give them too, but with all that the way back needs, which no reader of a card wants.
"""

from collections.abc import Iterator

from pecia.export.printing.blocks import Spans, joined, plain
from pecia.export.printing.facts import Facts, title_statement
from pecia.export.printing.prose import Prose, year_of
from pecia.export.printing.settings import Settings
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node


def _field(tag: str, *subfields: tuple[str, Spans | str]) -> Field:
    texts = ((code, words if isinstance(words, str) else plain(words)) for code, words in subfields)
    return Field(tag, "  ", tuple(pair for pair in texts if pair[1]))


def brief_fields(root: Node, prose: Prose, settings: Settings) -> Iterator[Field]:
    summary, table = settings.table("summary"), settings.table("isbd")
    facts = Facts(prose, summary["most_texts"], summary["longest_title"])
    parts = [node for node in root.walk() if node is root or node.kind is Kind.UNIT]
    texts = [text for part in parts for text in part.children(Kind.TEXT)]
    authors = {tuple(prose.authors(text)) for text in texts}
    # A book is entered under an author only if all of it is his or hers.
    author = next(iter(min(authors)), "") if len(authors) == 1 else ""
    yield _field("700", ("a", author))

    titles = list(dict.fromkeys(plain(title) for part in parts for _, title in facts.texts(part) if title))
    is_one_work = len(titles) == 1 and (author or not title_statement(root))
    named = "" if is_one_work else plain(facts.title(root))
    supplied = titles[0] if is_one_work else f"[{settings.say('Miscellany' if titles else 'Untitled')}]"
    yield _field("200", ("a", (named or supplied).rstrip(".")))

    places, makers, dates = facts.imprint(root)
    if not dates and len(parts) > 1:
        first, last = ([y for part in parts if (y := year_of(part, n))] for n in ("earliestYear", "latestYear"))
        span = prose.years(min(first, default=None), max(last, default=None))
    else:
        span = plain(joined(dates, ", "))
    yield _field("210", *(("a", place) for place in places), *(("c", maker) for maker in makers), ("d", span))
    details = joined((facts.fact(root, name) for name in ("material", "illumination")), ", ")
    yield _field("215", ("a", facts.fact(root, "leaves")), ("c", details), ("d", facts.fact(root, "size")))

    yield _field("300", ("a", facts.sentences(root, table["brief_notes"])))
    if not is_one_work:
        contents = joined((facts.fact(part, "contents") for part in parts), "; ")
        yield _field("327", ("0", settings.say("Contents")), ("a", contents))
    yield from (_field("330", ("a", facts.fact(root, name))) for name in table["further_notes"])
