"""The indices and the bibliography, merged from all entries. They refer to entries by number."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from pecia.export.display.scripts import directed
from pecia.export.display.spans import ITALIC, REFERENCE, Span, Spans, as_sentence, cut, join, plain, tidy
from pecia.export.printing.blocks import Block, CatalogueEntry
from pecia.export.printing.filing import Filing
from pecia.export.printing.settings import Settings
from pecia.notation.shelfmarks import with_sortable_numerals

_FEWEST_FOR_LETTERS = 60
_SIGLUM = re.compile(r"\[([^\[\]]+ \d{4}[a-z]?)\]")  # "[Author 1983b] = publication data", given in full only once


def references(numbers: Iterable[int]) -> Spans:
    """Such as "3, 7–9, 12"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if not runs or runs[-1][-1] != number - 1:
            runs.append([])
        runs[-1].append(number)
    spans = []
    for run in runs:
        for first, text in [(run[0], f"{run[0]}–{run[-1]}")] if len(run) > 2 else [(n, str(n)) for n in run]:
            spans += [Span(", ", REFERENCE), Span(text, REFERENCE, f"#{first}")]
    return spans[1:]


def index_blocks(name: str, entries: Sequence[CatalogueEntry], filing: Filing, settings: Settings) -> Iterator[Block]:
    as_latin = name in settings.table("filing")["as_latin"]
    found: dict[tuple[str, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, entry in enumerate(entries, 1):
        for term in entry.index_terms:
            if term.index_name == name:
                found[term.filed_as or term.heading, term.heading][term.subheading].append(number)
    letter = ""
    sortable = with_sortable_numerals if name == "shelfmarks" else str
    for filed_as, heading in sorted(found, key=lambda pair: (filing.key(sortable(pair[0]), as_latin), pair[1])):
        initial = filing.initial(filed_as, as_latin)
        if len(found) >= _FEWEST_FOR_LETTERS and initial not in ("", letter) and not _is_ideograph(initial):
            yield Block("letter", [Span(letter := initial)])
        yield from _heading(heading, found[filed_as, heading], filing)


def _is_ideograph(letter: str) -> bool:
    return "\u2e80" <= letter < "\ua640"


def _heading(heading: str, under: dict[str, list[int]], filing: Filing) -> Iterator[Block]:
    subheadings = sorted(filter(None, under), key=filing.key)
    if len(under) == 1 and subheadings:
        spans = [
            directed(heading),
            Span(", "),
            Span(subheadings[0], ITALIC),
            Span("\u2002"),
            *references(under[subheadings[0]]),
        ]
        yield Block("line", spans, mark=heading)
        return
    bare = references(under.get("", ()))
    yield Block("line" if bare else "opening", join([[directed(heading)], bare], "\u2002"), mark=heading)
    for subheading in subheadings:
        yield Block("line", [Span(subheading, ITALIC), Span("\u2002"), *references(under[subheading])], depth=1)


def bibliography_blocks(entries: Sequence[CatalogueEntry], filing: Filing, settings: Settings) -> list[Block]:
    """Each work once, in its commonest form, however its pages and punctuation differ."""
    pages = re.compile(settings.table("filing")["pages"])
    cues = re.compile(settings.table("filing")["cues"])
    forms: dict[str, Counter[tuple[Span, ...]]] = defaultdict(Counter)
    numbers: dict[str, list[int]] = defaultdict(list)
    for number, entry in enumerate(entries, 1):
        for citation in entry.citations:
            citation = _without(citation, cues)
            text = plain(citation)
            siglum, found = _SIGLUM.match(text), pages.search(text)
            if found and not (siglum and "=" in text):
                citation, text = cut(citation, found.start()), text[: found.start()]
            if key := re.sub(r"[\W_]+", "", siglum[1] if siglum else text).casefold():
                forms[key][
                    tuple(as_sentence(_paired(tidy(span._replace(target="", language="") for span in citation))))
                ] += 1
                numbers[key].append(number)
    blocks = []
    for key, counts in forms.items():
        form = max(counts, key=lambda spans: ("] =" in plain(spans), counts[spans]))
        cited_in = [Span("\u2002→\u00a0"), *references(numbers[key])]
        blocks.append(Block("line", [*form, *cited_in], mark=plain(form)))
    return sorted(blocks, key=lambda block: filing.key(re.sub(r"^\W*(?:[^\W\d]\.[ -]*)+(?=\w\w)", "", block.mark)))


def _without(citation: Spans, cues: re.Pattern[str]) -> Spans:
    cue = cues.match(citation[0].text)
    return tidy([citation[0]._replace(text=citation[0].text[cue.end() :]), *citation[1:]]) if cue else citation


def _paired(citation: Spans) -> Spans:
    """Balance the parentheses, one of which may have been cut off with the pages or the cue."""
    text = plain(citation).rstrip(".")
    if text.count(")") > text.count("(") and text.endswith(")"):
        return cut(citation, len(text) - 1)
    return [*citation, Span(")")] if text.count("(") > text.count(")") else citation
