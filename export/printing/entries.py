"""Lays out one record as an entry of a printed catalogue."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from pecia.export.display.attributes import integer
from pecia.export.display.basic_data import BasicData
from pecia.export.display.bearers import naming_bearers
from pecia.export.display.description import Item, Part, Row, Text, describe, usual_label
from pecia.export.display.holder import holder_of
from pecia.export.display.pictures import framed_picture
from pecia.export.display.shield import shield_of
from pecia.export.display.spans import (
    BREAK,
    ITALIC,
    SMALL_CAPS,
    Span,
    Spans,
    as_sentence,
    join,
    plain,
    printable,
    split_paragraphs,
    tidy,
)
from pecia.export.display.wording import TRANSCRIBED, Wording
from pecia.export.printing.blocks import Block, CatalogueEntry
from pecia.export.printing.index_terms import Indexer
from pecia.export.printing.isbd import Isbd
from pecia.export.printing.settings import CATALOGUES, Settings
from pecia.model import Kind, Node, Record

_DEEPEST = 4  # deeper texts are indented no further
_LONGEST_RUN_ON = 160  # longer statements get a paragraph each
_UNLABELLED = (Kind.NOTE, Kind.CITATION, Kind.LOCUS, Kind.FIELD_PART)  # in a text


def make_entry(record: Record, path: str, profile: str, settings: Settings) -> CatalogueEntry:
    """`profile` is the one that the record was read by."""
    root, wording = record.root, Wording(record, settings)
    if settings.kind in CATALOGUES:
        blocks = _summary(root, wording) if settings.kind == "summary" else _AnalyticalEntry(wording).blocks()
        # Small type closes the entry.
        blocks = sorted([*blocks, *_shields(root, wording, settings.store)], key=lambda block: block.style == "small")
        heading = plain(BasicData(wording).title(root)) or root.get("title") or ""
    else:
        isbd = Isbd(record, profile, wording, settings)
        blocks, heading = isbd.blocks(), isbd.filed_as()
    parts = (node for node in root.walk() if node is root or node.kind is Kind.UNIT)
    years = [year for part in parts for name in ("earliestYear", "latestYear") if (year := integer(part, name))]
    holder, indexer = holder_of(wording), Indexer(root, wording, settings)
    return CatalogueEntry(
        path,
        printable(root.get("shelfmark") or ""),
        holder.name,
        heading,
        min(years, default=None),
        blocks,
        indexer.index_terms(),
        indexer.citations() if settings.with_bibliography else [],
        holder.code,
    )


def _shields(root: Node, wording: Wording, store: Path | None) -> Iterator[Block]:
    """Each coat that the library has a picture of, or that can be drawn, with its blazon and its bearer."""
    translate = wording.style.translate
    shown: defaultdict[str, list[str]] = defaultdict(list)
    for node in (node for node in root.walk() if node.kind is Kind.ARMS_OCCURRENCE):
        key = node.get("refersTo") or ""
        shown[key] += naming_bearers(node, wording.entities.get(key)).get_all("bearerName")
    for key, names in shown.items():
        if not (coat := wording.entities.get(key)):
            continue
        shield = shield_of(coat)
        own = next(filter(None, (framed_picture(store, name) for name in coat.get_all("image") if store)), None)
        if drawing := own or (shield and shield.svg):
            bearers = "; ".join(dict.fromkeys(names))
            named = shield.blazon.rstrip(".") if shield else coat.label
            words = as_sentence([Span(printable(named + (f" ({bearers})" if bearers else "")))])
            if shield and shield.left_out and not own:
                words = [*words, Span(f" {translate('Drawn in part.')}", ITALIC)]
            yield Block("arms", words, translate("Arms"), drawing=drawing)


def _summary(root: Node, wording: Wording) -> list[Block]:
    table = wording.style.table("summary")
    basic = BasicData(wording, table["most_texts"], table["longest_title"])
    blocks = [Block("title", basic.title(root)), Block("text", basic.sentences(root, table["basic"]))]
    for number, unit in root.numbered_units():
        words = join([as_sentence(basic.title(unit)), basic.sentences(unit, table["basic"])], " ")
        blocks.append(Block("item", words, f"({number})"))
    return [block for block in blocks if block.spans]


class _AnalyticalEntry:
    """Sets a description as paragraphs. To save paper, short statements are run on."""

    def __init__(self, wording: Wording) -> None:
        self._table, self._basic = wording.style.table("analytical"), BasicData(wording)
        self._translate = wording.style.translate
        self._book = describe(wording, self._table["left_out"]).book

    def blocks(self) -> list[Block]:
        return [block for block in self._part(self._book) if block.spans]

    def _part(self, part: Part) -> Iterator[Block]:
        title = self._basic.title(part.node)
        yield Block("title", title)
        yield Block("facts", self._basic.sentences(part.node, self._table["heading"]))
        for section in part.sections:
            blocks: list[Block] = []
            for row in section.rows:
                if section.name in self._table["small"] or row.name in self._table["small"]:
                    yield from (block._replace(style="small") for block in self._row(row))
                else:
                    blocks += self._row(row, section.title)
            blocks += self._texts(section.texts, 0, plain(title))
            if blocks:
                yield Block("section", [Span(section.title)])
                yield from blocks
        for inner in part.parts:
            yield Block("part", [Span(inner.name)])
            yield from self._part(inner)

    def _row(self, row: Row, section: str = "") -> Iterator[Block]:
        paragraphs = [paragraph for item in row.items for paragraph in _dated(item)]
        if all(map(_is_short, row.items)):
            paragraphs = [tidy(join(map(as_sentence, paragraphs), " "))]
        lead = "" if row.label in (section, self._translate("Note")) else row.label
        yield Block("text", paragraphs[0], lead)
        yield from (Block("more", paragraph) for paragraph in paragraphs[1:])

    def _texts(self, texts: list[Text], depth: int, title: str) -> Iterator[Block]:
        # Where the cataloguer numbers some texts, a number of ours would be taken for one of theirs.
        are_counted = len(texts) > 1 and not depth and not any(text.number for text in texts)
        for ordinal, text in enumerate(texts, 1):
            if text.node.aspect == "main":
                yield from self._main_text(text, title)
                yield from self._texts(text.texts, depth, title)
                continue
            lead = f"{text.number or ordinal}." if text.number or are_counted else ""
            for at, words in enumerate(_text_paragraphs(text)):
                yield Block("detail" if at else "item", words, "" if at else lead, min(depth, _DEEPEST))
            yield from self._texts(text.texts, depth + 1, title)

    def _main_text(self, text: Text, title: str) -> Iterator[Block]:
        """The text of a library record, whose author and title already head the entry."""
        yield Block("text", text.locus, self._translate("Leaves"))
        others = (item for item in text.heading if plain(item.spans).rstrip(".") not in title)
        for name, items in groupby(others, lambda item: usual_label(item.statement)):
            yield from self._row(Row(self._translate(name), name, list(items)))
        for row in text.rows:
            yield from self._row(row)


def _is_short(item: Item) -> bool:
    return len(item.paragraphs) == 1 and len(plain(item.spans)) <= _LONGEST_RUN_ON


def _dated(item: Item) -> list[Spans]:
    """The paragraphs of an item, led by the date of an event unless its words give that."""
    if item.date in plain(item.spans):
        return item.paragraphs
    return [[Span(f"[{item.date}] "), *item.paragraphs[0]], *item.paragraphs[1:]]


def _text_paragraphs(text: Text) -> list[Spans]:
    """Its leaves, authors and titles; then its rows, of which each transcribed passage has a line of its own."""
    heading = as_sentence(join((item.spans for item in text.heading), ", "))
    rest: Spans = []
    for row in text.rows:
        for at, item in enumerate(row.items):
            kind = item.statement.kind
            is_labelled = kind in TRANSCRIBED or (not at and kind not in _UNLABELLED)
            label = Span(f" {row.label}: ", SMALL_CAPS) if is_labelled else Span(" ")
            if kind in TRANSCRIBED or not _is_short(item):
                rest += [BREAK, label, *(span for paragraph in _dated(item) for span in (*paragraph, BREAK))]
            else:
                rest += [label, *as_sentence(_dated(item)[0])]
    locus = [] if not heading and _repeats_locus(text.node) else text.locus
    if locus and (heading or rest) and locus[-1].text[-1].isalnum():
        locus = [*locus, Span(":")]
    return split_paragraphs([*locus, Span(" "), *heading, Span(" "), *(rest if heading else tidy(rest))])


def _repeats_locus(text: Node) -> bool:
    """Whether a text's leaf is given again, with its incipit or another transcribed passage."""
    quoted = {locus.wording for passage in text.children(*TRANSCRIBED) for locus in passage.children(Kind.LOCUS)}
    return next(text.children(Kind.LOCUS), text).wording in quoted - {""}
