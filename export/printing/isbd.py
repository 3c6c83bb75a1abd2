"""Cards, lists and ISBD entries. They are made from UNIMARC fields, whatever format a record came in."""

import re
from collections.abc import Iterator, Mapping

from pecia.errors import ignore
from pecia.export.display.attributes import integer
from pecia.export.display.basic_data import BasicData, title_statement
from pecia.export.display.scripts import directed
from pecia.export.display.spans import SMALL_CAPS, Span, Spans, join, plain, printable, shorten
from pecia.export.display.wording import Wording
from pecia.export.marc.builder import build_marc
from pecia.export.printing.blocks import Block
from pecia.export.printing.filing import article_pattern
from pecia.export.printing.settings import Settings
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field
from pecia.model import Kind, Node, Record

_UNIMARC = "unimarc"
_OPENING_WORD = re.compile(r"(?:[\x88\x98][^\x89\x9c]*[\x89\x9c])?\W*[^\s\]]+")
_TITLE, _MEDIUM = "200", "b"


def _followed(text: str, joint: str, more: str) -> str:
    """Append without doubling a sign: neither the point of an abbreviation, nor one that the cataloguer typed."""
    if not text:
        return more
    sign = joint.strip()[:1]
    if sign and more.startswith(sign) and sign not in ".(":
        more = more[1:].lstrip()
    if sign and text.endswith(sign) and sign != "(":
        text = text[:-1].rstrip()
    return text + joint + more


def punctuated(field: Field, signs: Mapping[str, str]) -> str:
    """`signs` has what precedes each subfield that is shown, and under "aa" what precedes $a after $a."""
    text, before = "", ""
    for code, value in field.subfields:
        if code in signs and (value := value.strip()):
            joint, _, closing = signs.get(before + code, signs[code]).partition("…")
            if closing and value.startswith(joint.strip()):
                joint, closing = " ", ""
            opening = joint.strip() if closing else ""
            text, before = _followed(text, joint, value + closing) if text else opening + value + closing, code
    return text


def _with_medium_in_place(field: Field) -> Field:
    """The general material designation follows the first title, and stands outside a supplied title's brackets."""
    subfields = [pair for pair in field.subfields if pair[0] != _MEDIUM]
    media = [pair for pair in field.subfields if pair[0] == _MEDIUM]
    at = next((at for at, (code, _) in enumerate(subfields) if code == "a"), None)
    if not media or at is None:
        return field
    title, rest = subfields[at][1], subfields[at + 1 :]
    if title.count("[") > title.count("]") and rest:
        title, rest = f"{title}]", [(rest[0][0], f"[{rest[0][1]}"), *rest[1:]]
    return Field(field.tag, field.indicators, (*subfields[:at], ("a", title), *media, *rest))


class Isbd:
    def __init__(self, record: Record, profile: str, wording: Wording, settings: Settings) -> None:
        self._is_own = record.format == _UNIMARC
        if record.format in (_UNIMARC, "marc21"):
            written_as = load_profile(profile if self._is_own and profile else _UNIMARC)
            self._all = build_marc(record, ignore, written_as).fields
        else:
            self._all = tuple(_basic_fields(record.root, wording, settings))
        self._kind, self._table = settings.kind, settings.table("isbd")
        self._article = article_pattern(settings)
        self._title = record.root.get("title") or ""

    def heading(self) -> str:
        """Nothing, if the entry opens with its title."""
        for rule in self._table["headings"]:
            for field in self._fields(rule["field"])[: None if "indicators" in rule else 1]:
                if rule.get("indicators", field.indicators) == field.indicators and field.get("a"):
                    signs = rule["subfields"] if self._is_own else rule.get("converted", rule["subfields"])
                    return punctuated(field, signs).rstrip(",")
        return ""

    def filed_as(self) -> str:
        titles = (field.get("a") for field in self._fields(_TITLE))
        return ", ".join(filter(None, (self.heading(), next(titles, self._title))))

    def description(self, tags: list[str]) -> str:
        text = ""
        for tag in tags:
            # Further fields are forms in another script; in a converted record, also the extents of parts.
            for field in self._fields(tag)[: None if self._is_own and tag in self._table["repeated"] else 1]:
                area = punctuated(_with_medium_in_place(field) if tag == _TITLE else field, self._table["areas"][tag])
                if area:
                    area = f"({area})" if tag in self._table["parenthesised"] else area
                    text = _followed(text, self._table["between_areas"], area)
        article = self._article.match(text)
        if not self.heading() and (opening := _OPENING_WORD.match(text, article.end() if article else 0)):
            text = text[: opening.end()].upper() + text[opening.end() :]
        return printable(text)

    def blocks(self) -> list[Block]:
        heading = printable(self.heading())
        if self._kind == "list":
            opening = [directed(heading.rstrip("."))._replace(style=SMALL_CAPS), Span(". ")] if heading else []
            return [Block("text", [*opening, Span(_followed(self.description(self._table["in_lists"]), ".", ""))])]
        blocks = [
            Block("heading", [directed(heading)]),
            Block("text", [Span(self.description(list(self._table["areas"])))]),
        ]
        notes = list(self._notes(self._table["on_cards" if self._kind == "cards" else "notes"]))
        if self._kind == "cards":
            notes = [shorten(note, self._table["longest_on_cards"]) for note in notes]
        blocks += (Block("note", [Span(note)]) for note in notes)
        for lines in self._table["closing"]:
            for field in self._fields(lines["field"]):
                blocks.append(Block("closing", [Span(printable(self._closing(field, lines["subfields"])))]))
        return [block for block in blocks if block.spans[0].text]

    def _fields(self, tag: str) -> list[Field]:
        return [field for field in self._all if field.tag == tag]

    def _notes(self, tags: list[str]) -> Iterator[str]:
        wanted = re.compile("|".join(tags).replace("X", r"\d") or "(?!)")
        for field in self._all:
            if wanted.fullmatch(field.tag):
                signs = self._table["note_signs"]
                text = punctuated(field, signs.get(field.tag, signs["other"]))
                label = field.get("0") if field.tag in signs else None
                yield printable(f"{label.rstrip(': ')} : {text}" if label and text else text)

    @staticmethod
    def _closing(field: Field, signs: Mapping[str, str]) -> str:
        """A class number, or where a copy stands and its accession number."""
        if not field.get("f") and "f" in signs:
            return ""
        # COMARC's call number has elements of its own, of which l is the location.
        subfields = [
            (code, next((each[1:] for each in text.split("\\") if each[:1] == "l"), "") if code == "d" else text)
            for code, text in field.subfields
        ]
        return punctuated(Field(field.tag, field.indicators, tuple(subfields)), signs)


def _field(tag: str, *subfields: tuple[str, Spans | str]) -> Field:
    texts = ((code, words if isinstance(words, str) else plain(words)) for code, words in subfields)
    return Field(tag, "  ", tuple(pair for pair in texts if pair[1]))


def _basic_fields(root: Node, wording: Wording, settings: Settings) -> Iterator[Field]:
    """The fields of a card for a record that is not MARC. The crosswalk would add much that only a round trip needs."""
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
