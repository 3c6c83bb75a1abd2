"""Reads a contents note (505) as a list of texts."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pecia.ingest.marc.reader.subfields import LABEL, MAIN_CODE, Pairs, Piece, SubfieldReader
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.rules import StatementRule
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, keys

_ITEM_BREAK = re.compile(r"((?<=\S)\s--\s+(?=\S)|(?<=[\w.)\]])--(?=[^\W\d])|\s--(?=\d+\. ))")
_BARE_LOCUS = re.compile(r"\d+[rv][-–]\d+[rv](?=[: ])")
_SIDE = re.compile(r"\d[rv]")
# An incipit ends at its dots if a reference or a remark follows.
_AFTER_INCIPIT = re.compile(r"(?:(?<=\.\.\.)|(?<=…))\s+(?=[(\[])")
_AFTER_LOCUS = re.compile(r"\)?\s*[:.,]?\s+|:")
_AUTHOR_BREAK = re.compile(r"\s/\s+(?=\S)")
_AFTER_AUTHOR = re.compile(r"\s*;\s+|\.?\s+--\s+|\.?\s+(?=[\[(])")
_NESTED_NUMBER = re.compile(r"(\d{1,3}(?:\.\d{1,3})+)(\. )")
_BEFORE_REMARKS = re.compile(r"(?<=\S)\. — (?=\S)")
_OPENS_WITH_INCIPIT = re.compile(r"(Incipit)(: )(?=\S)")
_AFTER_SENTENCE = re.compile(r"(?:(?<=\w{2})\.|(?<=…)) (?=[A-Z(\[])")
_LONGEST_TITLE = 250
_MOST_WORDS_IN_NAME = 12
_FEWEST_WORDS_OF_A_NOTE = 3
_LOCUS, _TITLE, _INCIPIT = StatementRule(Kind.LOCUS), StatementRule(Kind.TITLE), StatementRule(Kind.INCIPIT, prose=True)
_REMARK, _RESPONSIBILITY = StatementRule(Kind.NOTE, prose=True), StatementRule(Kind.RESPONSIBILITY)

Span = tuple[StatementRule, str, str]  # what the words are, the words, and the separator after them


def read_contents(
    reader: SubfieldReader, shape: StatementRule, subfields: Sequence[Subfield], values: Pairs
) -> list[Node]:
    """One text for each item. All carry the field's `values`, by which they are joined again."""
    enhanced = any(code in "tr" for code, _ in subfields)
    items = _enhanced_items(reader, subfields) if enhanced else _basic_items(reader, subfields)
    values = list(values)
    return [_numbered(reader, reader.statement(shape, item, values)) for item in items]


def _numbered(reader: SubfieldReader, text: Node) -> Node:
    label = next((part.wording for part in text.children(Kind.FIELD_PART) if part.aspect == "label"), "")
    number = reader.profile.patterns["itemNumber"].fullmatch(label.rstrip(".") + ".")
    return text.with_values(number=number[1]) if number else text


def with_number(profile: Profile, part: Node) -> Node:
    """A unit or a text that is tied by a link, with the number in its label. One in brackets was supplied."""
    label = next((node for node in part.children(Kind.FIELD_PART) if node.aspect == "label"), None)
    if label is None or label.wording.startswith("["):
        return part
    number, words = label.wording, profile.table["writing"]["words"]
    if part.kind is Kind.UNIT:
        number = re.sub(rf"^({re.escape(words['unit'])}|{re.escape(words['fragment'])})( |$)", "", number)
    return part.with_values(number=number.rstrip("."))


def _enhanced_items(reader: SubfieldReader, subfields: Sequence[Subfield]) -> list[list[Piece]]:
    opener = next(code for code, _ in subfields if code in "gtr")
    items: list[list[Piece]] = [[]]
    seen: set[str] = set()
    closed = False
    previous = ""
    for at, (code, text) in enumerate(subfields):
        is_remark = code == "g" and bool(seen) and not closed and not _leads_to_title(subfields[at:])
        if code == "t":
            repeats = "t" in seen and not previous.endswith("=")
        else:
            repeats = code == opener and bool(seen & {"t", "r"}) and not is_remark and not previous.endswith(";")
        if code in "gtr" and (closed or repeats):
            items.append([])
            seen = set()
        seen.add(code)
        previous = text.rstrip()
        closed = previous.endswith("--")
        if is_remark and (remark := _remark(reader, text)):
            items[-1] += remark
            continue
        number = reader.profile.patterns["itemNumber"].match(text) if code == "g" else None
        if number and text[number.end() :].strip():
            items[-1].append(reader.run_on(LABEL, code, text[: number.end(1)], number[2]))
            text = text[number.end() :]
        items[-1].append((code, text))
    return items


def _leads_to_title(subfields: Iterable[Subfield]) -> bool:
    """Whether a title or an author follows before the item ends."""
    for code, text in subfields:
        if code in "tr" or text.rstrip().endswith("--"):
            return code in "tr"
    return False


def _remark(reader: SubfieldReader, text: str) -> list[Node]:
    """A $g after a title that is no mere number or run of leaves: an incipit or the like by its label, or a note."""
    label, colon, words = text.partition(": ")
    known = reader.profile.labels.get(keys.fold(label)) if words.strip(" -") else None
    if known and known.rule.within == "text":
        return [reader.run_on(LABEL, "g", label, colon), reader.part(StatementRule(known.rule.shape.kind), "g", words)]
    is_short = len(reader.profile.patterns["locus"].sub("", text).strip(" ().-").split()) < _FEWEST_WORDS_OF_A_NOTE
    return [] if is_short else [reader.part(StatementRule(Kind.NOTE), "g", text)]


def _basic_items(reader: SubfieldReader, subfields: Sequence[Subfield]) -> list[list[Piece]]:
    items: list[list[Piece]] = [[]]
    opened = False
    for code, text in subfields:
        if code != MAIN_CODE or not text.strip():
            items[-1].append((code, text))
            continue
        for item, separator in _split_items(reader, text):
            if opened:
                items.append([])
            opened = True
            *first, (last_shape, last, closing) = _item_spans(reader, item)
            items[-1] += [reader.run_on(shape, code, words, after) for shape, words, after in first]
            if separator:
                items[-1].append(reader.run_on(last_shape, code, last, closing + separator))
            else:
                items[-1].append(reader.part(last_shape, code, last + closing))
    return items


def _split_items(reader: SubfieldReader, text: str) -> list[tuple[str, str]]:
    """Items and what follows each. After a numbered item, a dash opens another only if a number follows."""
    numbered = reader.profile.patterns["itemNumber"].match
    pieces = [*_ITEM_BREAK.split(text), ""]
    pairs = list(zip(pieces[::2], pieces[1::2], strict=True))
    if numbered(text) and not any(numbered(item) or _NESTED_NUMBER.match(item) for item, _ in pairs[1:]):
        return [(text, "")]
    return pairs


def _item_spans(reader: SubfieldReader, item: str) -> list[Span]:
    """The parts of "1. f. 1r-56r: Title / Author. Incipit: Words", or of "Title (folios 1-35)"."""
    patterns = reader.profile.patterns
    spans: list[Span] = []
    if (dash := _BEFORE_REMARKS.search(item)) and not patterns["incipit"].search(item[: dash.start()]):
        return _spans_with_remarks(reader, item[: dash.start()], dash[0], item[dash.end() :])
    if (number := _NESTED_NUMBER.match(item) or patterns["itemNumber"].match(item)) and item[number.end() :].strip():
        spans.append((LABEL, item[: number.end(1)], number[2]))
        item = item[number.end() :]
    locus = patterns["locus"].match(item) or _BARE_LOCUS.match(item) or _bracketed_locus(reader, item)
    if locus and (gap := _AFTER_LOCUS.match(item, locus.end())) and item[gap.end() :].strip():
        spans.append((_LOCUS, locus[0], gap[0]))
        item = item[gap.end() :]
    if (incipit := patterns["incipit"].search(item)) and incipit.start() and item[incipit.end() :].strip():
        *first, (shape, words, closing) = _title_spans(reader, item[: incipit.start()])
        label = (LABEL, incipit[1], item[incipit.end(1) : incipit.end()])
        gap_before = item[incipit.start() : incipit.start(1)]
        return [
            *spans,
            *first,
            (shape, words, closing + gap_before),
            label,
            *_incipit_spans(reader, item[incipit.end() :]),
        ]
    return [*spans, *_title_spans(reader, item)]


def _spans_with_remarks(reader: SubfieldReader, head: str, dash: str, remarks: str) -> list[Span]:
    """The parts of "1. f. 1r: Title / Author. — Incipit: Words", which may lack the title."""
    patterns = reader.profile.patterns
    *first, (shape, last, closing) = _item_spans(reader, head)
    if shape is _TITLE and (patterns["itemNumber"].fullmatch(f"{last}.") or _NESTED_NUMBER.fullmatch(f"{last}. ")):
        shape = LABEL
    elif shape is _TITLE and (patterns["locus"].fullmatch(last) or _BARE_LOCUS.match(f"{last}:")):
        shape = _LOCUS
    spans = [*first, (shape, last, closing + dash)]
    if (label := _OPENS_WITH_INCIPIT.match(remarks)) is None:
        return [*spans, (_REMARK, remarks, "")]
    words = remarks[label.end() :]
    spans.append((LABEL, label[1], label[2]))
    if end := _AFTER_SENTENCE.search(words):
        return [*spans, (_INCIPIT, words[: end.start()], end[0]), (_REMARK, words[end.end() :], "")]
    return [*spans, (_INCIPIT, words, "")]


def _bracketed_locus(reader: SubfieldReader, item: str) -> re.Match[str] | None:
    found = re.match(r"\(([^()]+)\)", item)
    return found if found and reader.profile.patterns["locus"].fullmatch(found[1]) else None


def _incipit_spans(reader: SubfieldReader, words: str) -> Iterator[Span]:
    slash = _AUTHOR_BREAK.search(words)
    # Within a quotation a slash is the end of a line.
    if slash and not words[: slash.start()].endswith(("...", "…", ")")):
        slash = None
    quoted = words[: slash.start()] if slash else words
    if end := _AFTER_INCIPIT.search(quoted):
        yield _INCIPIT, quoted[: end.start()], end[0]
    yield (_REMARK if end else _INCIPIT), quoted[end.end() if end else 0 :], slash[0] if slash else ""
    if slash:
        yield from _author_spans(reader, words[slash.end() :])


def _title_spans(reader: SubfieldReader, words: str) -> Iterator[Span]:
    for opening, end in ((" (", ")"), (", ", "")):
        title, _, rest = words.rpartition(opening)
        locus = reader.profile.patterns["locus"].match(rest)
        # After a comma, "c. 1400" is a date and "p. 5" may be of a reference.
        if title.strip() and locus and rest[locus.end() :].rstrip(". ") == end and (end or _SIDE.search(locus[0])):
            *first, (shape, last, closing) = _title_spans(reader, title)
            yield from (*first, (shape, last, closing + opening), (_LOCUS, locus[0], rest[locus.end() :]))
            return
    slash = _AUTHOR_BREAK.search(words)
    if not slash or not 0 < slash.start() <= _LONGEST_TITLE:
        yield (_TITLE if len(words) <= _LONGEST_TITLE else _REMARK), words, ""
        return
    yield _TITLE, words[: slash.start()], slash[0]
    yield from _author_spans(reader, words[slash.end() :])


def _author_spans(reader: SubfieldReader, author: str) -> Iterator[Span]:
    remark = ""
    if (end := _AFTER_AUTHOR.search(author)) and end.start() and author[end.end() :].strip():
        author, remark = author[: end.start()], author[end.end() :]
    initial = author.lstrip("[")[:1]
    is_name = (
        (not initial.islower() or "-" in author.split()[0])
        and len(author.split()) <= _MOST_WORDS_IN_NAME
        and not reader.profile.patterns["anonymous"].match(author)
    )
    yield (
        (reader.profile.shapes["itemAuthor"] if is_name else _RESPONSIBILITY),
        author,
        end[0] if end and remark else "",
    )
    # A conversion lists only authors there. A cataloguer's next name may be a translator's.
    if remark and end and end[0] == " ; " and reader.is_converted:
        yield from _author_spans(reader, remark)
    elif remark:
        yield _REMARK, remark, ""
