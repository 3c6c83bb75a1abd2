"""The fields of a card for a record that is not MARC.

The crosswalk would give them too, but with all that the way back needs, which no reader of a card wants.
"""

from collections.abc import Iterator

from pecia.export.display.attributes import integer
from pecia.export.display.basic_data import BasicData, title_statement
from pecia.export.display.spans import Spans, join, plain
from pecia.export.display.wording import Wording
from pecia.export.printing.settings import Settings
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node


def _field(tag: str, *subfields: tuple[str, Spans | str]) -> Field:
    texts = ((code, words if isinstance(words, str) else plain(words)) for code, words in subfields)
    return Field(tag, "  ", tuple(pair for pair in texts if pair[1]))


def brief_fields(root: Node, wording: Wording, settings: Settings) -> Iterator[Field]:
    summary, table = settings.table("summary"), settings.table("isbd")
    basic = BasicData(wording, summary["most_texts"], summary["longest_title"])
    parts = [node for node in root.walk() if node is root or node.kind is Kind.UNIT]
    texts = [text for part in parts for text in part.children(Kind.TEXT)]
    authors = {tuple(wording.authors(text)) for text in texts}
    # A book is entered under an author only if all of it is his or hers.
    author = next(iter(min(authors)), "") if len(authors) == 1 else ""
    yield _field("700", ("a", author))

    titles = list(dict.fromkeys(plain(title) for part in parts for _, title in basic.texts(part) if title))
    is_one_work = len(titles) == 1 and (author or not title_statement(root))
    named = "" if is_one_work else plain(basic.title(root))
    supplied = titles[0] if is_one_work else f"[{settings.translate('Miscellany' if titles else 'Untitled')}]"
    yield _field("200", ("a", (named or supplied).rstrip(".")))

    places, makers, dates = basic.imprint(root)
    if not dates and len(parts) > 1:
        first, last = ([y for part in parts if (y := integer(part, n))] for n in ("earliestYear", "latestYear"))
        span = wording.style.years(min(first, default=None), max(last, default=None))
    else:
        span = plain(join(dates, ", "))
    yield _field("210", *(("a", place) for place in places), *(("c", maker) for maker in makers), ("d", span))
    details = join((basic.fact(root, name) for name in ("material", "illumination")), ", ")
    yield _field("215", ("a", basic.fact(root, "leaves")), ("c", details), ("d", basic.fact(root, "size")))

    yield _field("300", ("a", basic.sentences(root, table["brief_notes"])))
    if not is_one_work:
        contents = join((basic.fact(part, "contents") for part in parts), "; ")
        yield _field("327", ("0", settings.translate("Contents")), ("a", contents))
    yield from (_field("330", ("a", basic.fact(root, name))) for name in table["further_notes"])
