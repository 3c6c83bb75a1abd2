"""A statement as spans: the cataloguer's words in their order, with their typography and links."""

import re
from collections.abc import Callable
from dataclasses import replace

from pecia.export.display import attributes
from pecia.export.display.scripts import mark_direction
from pecia.export.display.spans import (
    ASIDE,
    BOLD,
    BREAK,
    DAMAGED,
    ITALIC,
    LOWERED,
    RAISED,
    SMALL_CAPS,
    STRUCK,
    UNDERLINED,
    Span,
    Spans,
    add_style,
    is_punctuated,
    last_characters,
    printable,
    strip_end,
    strip_separator,
    tidy,
)
from pecia.export.display.style import Style, display_table
from pecia.mappings.display import in_words, is_label, is_shown
from pecia.mappings.doubt import expresses_doubt, has_doubting_attribute
from pecia.mappings.tables import load_table
from pecia.mappings.tei import LOWERED_DIGITS
from pecia.model import Kind, Node, Record
from pecia.model.kinds import PIECES

TRANSCRIBED = frozenset({Kind.RUBRIC, Kind.INCIPIT, Kind.EXPLICIT, Kind.FINAL_RUBRIC, Kind.COLOPHON})
_BLOCKS = frozenset({"paragraph", "block", "list", "item", "stanza", "verse", "table", "row"})
_LISTS = frozenset({Kind.BIBLIOGRAPHY, Kind.SURROGATES, Kind.RECORD_SOURCE})
_MARKUP_STYLES = {
    **dict.fromkeys(("emphasis", "foreign", "mentioned", "expanded", "label"), ITALIC),
    **{"deleted": STRUCK, "damaged": DAMAGED},
}
_RENDITIONS = {
    **{"ital": ITALIC, "bold": BOLD, "underl": UNDERLINED, "strike": STRUCK},
    **{"sub": LOWERED, "sup": RAISED, "small": SMALL_CAPS},
}
_EDITORIAL_SIGNS = {"supplied": "⟨⟩", "added": "\\/", "surplus": "{}", "quoted": "‘’", "soCalled": "‘’"}
_QUOTES = tuple("‘“\"'«„")
_WEB_ADDRESS = re.compile(r"https?://[^\s<>]{1,2000}", re.IGNORECASE)
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*")
_END_OF_A_COUNT = re.compile(r"(?:\b(?:leaves|folios|pages|ff\.?|[ivx]+)|[\d)])$")
_BARE_NUMBER = re.compile(r"[\d.,–-]+|[IVXivx]+")
_OPENS_A_WORD = re.compile(r"[^\W\d]{3}|[A-Z]")  # and not the "v" or "rb" of a leaf
_SPACE_BEFORE_SIGN = re.compile(r"^ (?=[.,;:)\]])")


def is_nameless(name: str) -> bool:
    return name.strip("[]. ").lower() in load_table("roles.toml")["names"]["nameless"]


def without(node: Node, is_dropped: Callable[[Node], bool]) -> Node:
    """A copy that lacks some of the statements directly inside it, looking through markup."""
    return node.with_content(
        part if isinstance(part, str) else without(part, is_dropped) if part.kind is Kind.MARKUP else part
        for part in node.content
        if isinstance(part, str) or part.kind is Kind.MARKUP or not is_dropped(part)
    )


def is_copy_code(node: Node) -> bool:
    """Whether this is a MARC $5: the library whose copy a field describes."""
    return node.kind in PIECES and node.aspect == "institution"


def is_footnote(node: Node) -> bool:
    """Whether a statement inside another has words that are no part of that one's sentence."""
    return not node.is_inline and any(each.wording for each in node.walk())


class Wording:
    """Words the statements of one record. With `links_entities`, names lead to the pages of their entities."""

    def __init__(self, record: Record, style: Style, links_entities: bool = False) -> None:
        self.record, self.style = record, style
        self.entities = {key: entity for entity in record.entities for key in entity.keys}
        self._links_entities = links_entities
        self._roles: dict[str, str] = style.table("roles")

    def statement(self, node: Node) -> Spans:
        """All that a statement says, less a label that opens it."""
        return strip_separator(tidy(self._spans(node, is_row=True)))

    def term(self, node: Node, entity: str | None = None) -> Spans:
        """A statement without its closing punctuation. It leads to `entity`, if it names none itself."""
        closing = (node.get("punctuation") or "").strip()
        if closing and not closing.strip(".,;:/=- ") and all(child.is_inline for child in node.children()):
            node = replace(node, values=tuple(pair for pair in node.values if pair[0] != "punctuation"))
        if entity and node.wording and not node.get("refersTo"):
            node = node.with_values(refersTo=entity)
        spans = self.statement(node)
        return [span._replace(text=span.text.replace(" -- ", " — ")) if "--" in span.text else span for span in spans]

    def sentence(self, node: Node) -> Spans:
        """The words of a heading or a title, without its footnotes and the style of its kind."""
        return self.statement(Node(Kind.HEADING, without(node, is_footnote).content))

    def own_words(self, node: Node) -> Spans:
        """What a book, a unit or a text says outside the statements that are apart from it."""
        return self.sentence(without(node, lambda child: not child.is_inline)) if node.wording else []

    def name(self, key: str | None) -> str:
        entity = self.entities.get(key or "")
        return printable(entity.label) if entity else ""

    def authors(self, text: Node) -> list[str]:
        return [name for name in map(self.name, text.get_all("author")) if name and not is_nameless(name)]

    def _spans(self, node: Node, is_row: bool = False, before: str = "", after: str = "") -> Spans:
        """`before` and `after` are the words around a statement, where it is in a sentence."""
        if node.kind is Kind.LAYOUT:
            node = self._with_counts(node)
        spans, following = self._content(node)
        if not spans and not node.wording:
            spans = [Span(printable(text))] if (text := self._attribute_text(node)) else []
        if spans:
            spans = self._annotate(node, self._typeset(node, spans, is_row, before, after))
        for previous, child in following:
            self._append_apart(node, previous, child, spans)
        for label in (part for part in node.content if isinstance(part, Node) and is_label(part)):
            if not label.is_inline and not (is_row and label.get("runsOn")):  # else it is the label of the row
                spans.insert(0, Span(printable(label.wording).rstrip(": ") + ": ", ITALIC))
        if node.kind is Kind.MARKUP and node.aspect in _BLOCKS:
            return [BREAK, *mark_direction(spans), BREAK]
        return mark_direction(spans)

    def _content(self, node: Node) -> tuple[Spans, list[tuple[Node | None, Node]]]:
        """A statement's words with all that stands among them; and each statement after them, with the one before."""
        parts = [p for p in node.content if isinstance(p, str) or (is_shown(p) and (p.is_inline or not is_label(p)))]
        end = len(parts)
        while end and _is_apart(parts[end - 1]) and node.kind is not Kind.DIMENSIONS:
            end -= 1
        is_fielded = not any(isinstance(part, str) and part.strip(" \nx×") for part in parts)
        spans: Spans = []
        previous: Node | None = None  # the statement just before, if nothing but spaces came since
        for number, part in enumerate(parts[:end]):
            before = parts[number - 1] if number else ""
            after = next((text[:20] for text in parts[number + 1 : number + 2] if isinstance(text, str)), "")
            if gap := _missing_gap(before, part, number == 1):
                spans.append(Span(gap))
            if isinstance(part, str):
                # The reader keeps the spaces on both sides of a statement that is apart as one space after it.
                spans += _text_spans(_SPACE_BEFORE_SIGN.sub("", part) if _is_apart(before) else part)
                previous = None if part.strip() else previous
                continue
            if not part.is_inline:
                self._append_apart(node, previous, part, spans, after)
            elif more := self._inline(node, part, is_fielded, spans, after):
                if sign := _missing_sign(node, previous, part, spans):
                    strip_end(spans)
                    spans.append(Span(sign))
                spans += self._label(part, spans, after) + more
            previous = part
        following = [part for part in parts[end:] if isinstance(part, Node)]
        has_words = any(span.text.strip() for span in spans)
        return spans if has_words else [], list(zip([previous, *following], following, strict=False))

    def _inline(self, parent: Node, node: Node, is_fielded: bool, before: Spans, after: str) -> Spans:
        if node.kind is Kind.MEASURE and is_fielded and parent.kind is not Kind.DIMENSIONS:
            # Manus OnLine gives bare numbers, and says in attributes what they count.
            if node.aspect in ("height", "width", "depth"):
                unit = "" if after.strip() else node.get("unitOfMeasure")
                return [*self._spans(node), Span(f"\u00a0{unit}" if unit and node.wording[-1].isdecimal() else "")]
            if _BARE_NUMBER.fullmatch(node.wording):
                return [Span(attributes.measure_text(node, self.style))]
        return self._spans(node, False, last_characters(before) if node.kind is Kind.DIMENSIONS else "", after)

    def _append_apart(self, parent: Node, previous: Node | None, node: Node, spans: Spans, after: str = "") -> None:
        """Add a statement that is no part of its parent's wording, in its place and with a sign before it."""
        end = last_characters(spans)
        if parent.kind is Kind.DIMENSIONS and node.kind is Kind.MEASURE:
            if number := attributes.amount(node):
                spans.append(Span(f" × {printable(number)}" if end and end[-1] != "×" else f" {printable(number)}"))
            return
        if not (
            more := tidy(
                self._spans(node, False, end if node.kind is Kind.DIMENSIONS and _has_prose(parent) else "", after)
            )
        ):
            return
        if node.kind is Kind.HEADING:
            spans += [BREAK, *add_style(strip_separator(more), BOLD), BREAK]
        elif is_copy_code(node):
            spans += add_style([Span(" ["), *more, Span("]")], ASIDE)
        elif parent.kind is Kind.LANGUAGE and re.fullmatch("[a-z]{3}", node.wording):
            of = f" ({in_words(node.aspect)})" if node.aspect and node.aspect != "text" else ""
            spans.append(Span((", " if end else "") + self.style.concept("language", node.wording) + of))
        elif node.kind is Kind.ROLE_TERM and node.wording.isdecimal():
            spans.append(Span(f", {self.style.translate(self._roles.get(parent.get('role') or '', node.wording))}"))
        elif node.kind is Kind.BIBLIOGRAPHY or (parent.kind in _LISTS and node.kind is Kind.CITATION and not after):
            spans += [BREAK, *more, BREAK]
        elif (node.kind is Kind.NOTE or node.aspect == "index") and end and BREAK not in more and _has_prose(parent):
            is_enclosed = more[0].text.startswith(("(", "["))
            spans += [Span(" "), *add_style(more if is_enclosed else [Span("("), *more, Span(")")], ASIDE)]
        else:
            sign = " " if more[0].text.startswith("(") else _separator(parent, previous, node, spans)
            spans += [Span(sign), *self._label(node, spans, after), *more]

    def _label(self, node: Node, before: Spans, after: str) -> Spans:
        """The label of a statement that stands alone inside another, where only its tag says what it is."""
        if not (rule := display_table("labelled_inside").get(node.kind)):
            return []
        end = last_characters(before)
        stands_alone = end[-1:] in ("", ".") and not any(map(str.isalpha, after.partition(".")[0]))
        if not stands_alone or re.search(rule["unless"], f"{end} {node.wording}"):
            return []
        return [Span(f"{self.style.translate(rule['label'])}: ", ITALIC)]

    def _with_counts(self, layout: Node) -> Node:
        """A copy with its columns and lines in words: after its leaves, or after its prose if it has any."""
        if not layout.values or not (counts := attributes.unstated_layout(layout, self.style)):
            return layout
        parts = list(layout.content)
        others = (at for at, part in enumerate(parts) if isinstance(part, Node) and part.kind is not Kind.LOCUS)
        if _has_prose(layout):
            return layout.with_content([*parts, Node(Kind.NOTE, (counts,))])
        parts.insert(next(others, len(parts)), Node(Kind.FIELD_PART, (counts,)))
        return layout.with_content(parts)

    def _attribute_text(self, node: Node) -> str:
        if name := self.name(node.get("refersTo")):
            return name if next(node.children(Kind.MENTION), None) is None else ""
        text = attributes.attribute_text(node, self.style) if node.values else ""
        return text or re.sub(r"(?i)^https?://(www\.)?", "", node.get("target") or "")

    def _typeset(self, node: Node, spans: Spans, is_row: bool, before: str, after: str) -> Spans:
        """Apply the type and the editorial signs that a statement's kind and attributes ask for."""
        rendition = (node.get("rendition") or "").lower()
        styles = [style for word, style in _RENDITIONS.items() if word in rendition] if rendition else []
        if RAISED in styles:
            spans = [s if s is BREAK else s._replace(text=s.text.translate(LOWERED_DIGITS)) for s in spans]
        opening = closing = aside = ""
        if node.kind is Kind.MARKUP:
            aspect = node.aspect or ""
            styles = styles or [*_MARKUP_STYLES.get(aspect, ITALIC if aspect == "highlight" and not rendition else "")]
            if aspect in _EDITORIAL_SIGNS and not node.wording.startswith((*_QUOTES, *"[⟨<\\{")):
                opening, closing = _EDITORIAL_SIGNS[aspect][0], _EDITORIAL_SIGNS[aspect][1]
            elif aspect in ("sic", "unclear") and not re.search(r"sic\b|[?!]", node.wording):
                closing = "\u00a0[sic]" if aspect == "sic" else "[?]"
        elif node.kind is Kind.TITLE:
            styles = styles or ([] if node.get("type") == "desc" or "roman" in rendition else [ITALIC])
        elif node.kind is Kind.QUOTATION:
            if not is_row and not node.wording.startswith(_QUOTES) and BREAK not in spans:
                opening, closing = "‘", "’"
        elif node.kind in TRANSCRIBED:
            styles = styles or ([] if is_row else [ITALIC])
            if node.get("defective") == "true":
                opening = "‖ " if node.kind is Kind.INCIPIT else ""
                closing = " ‖" if node.kind is Kind.EXPLICIT else ""
        elif node.kind is Kind.DIMENSIONS:
            unit, aside = attributes.dimensions_suffix(node, before, after, self.style)
            closing = f"\u00a0{unit}" if unit else ""
        elif node.kind is Kind.DATE and (era := attributes.unstated_era(node, self.style)):
            closing = f"\u00a0{era}"
        elif node.kind is Kind.IDENTIFIER and not node.is_inline:
            aside = in_words(node.get("subtype") or node.get("type") or "")
        elif node.kind in (Kind.LAYOUT, Kind.HAND) and node.get("source") == "tei:note":  # typed, in Manus OnLine
            aside = self.style.translate(in_words(node.aspect or ""))
        for style in styles:
            spans = add_style(spans, style)
        if opening or closing:
            spans = [Span(opening), *spans, Span(printable(closing))]
        return [*spans, Span(f" ({printable(aside)})", ASIDE)] if aside not in ("", "shelfmark") else spans

    def _annotate(self, node: Node, spans: Spans) -> Spans:
        """Add a statement's link, language, doubt and MARC punctuation. Inner links and languages win."""
        if not node.values:
            return spans
        if target := self._target(node):
            spans = [s if s is BREAK or s.target or ASIDE in s.style else s._replace(target=target) for s in spans]
        if _LANGUAGE_TAG.fullmatch(language := node.get("languageTag") or ""):
            spans = [s if s is BREAK or s.language else s._replace(language=language) for s in spans]
        if _needs_query(node):
            spans = [*spans, Span("\u00a0(?)")]
        if node.is_inline:
            return spans
        leading, closing = (printable(node.get(name) or "") for name in ("leadingPunctuation", "punctuation"))
        return [Span(leading), *spans, Span(closing)] if leading or closing else spans

    def _target(self, node: Node) -> str:
        if self._links_entities and (entity := self.entities.get(node.get("refersTo") or "")):
            return f"/{entity.keys[0]}"
        address = node.get("target") or node.get("facsimile") or ""
        return address if _WEB_ADDRESS.fullmatch(address) else ""


def _is_apart(part: str | Node) -> bool:
    return isinstance(part, Node) and not part.is_inline


def _text_spans(text: str) -> Spans:
    first, *more = text.split("\n")
    return [Span(printable(first)), *(span for line in more for span in (BREAK, Span(printable(line))))]


def _has_prose(node: Node) -> bool:
    """Whether a statement has words of its own, besides the leaves that it is about."""
    return any(
        part.strip() if isinstance(part, str) else part.is_inline and part.kind is not Kind.LOCUS and part.wording
        for part in node.content
    )


def _separator(parent: Node, previous: Node | None, node: Node, spans: Spans) -> str:
    """What stands before a statement that is apart. `previous` is the one before it, if no words lie between."""
    end = last_characters(spans)
    if not end or end[-1] in "([‘“«„" or (not node.content and re.search(r"\d[–/-]$", end)):
        return ""
    if is_punctuated(spans) or end[-1] in "/=–-":
        return " "
    if previous is None:
        return ", " if node.wording or node.kind is Kind.CITATION_PART else " "
    if previous.kind is Kind.LOCUS and node.kind is not Kind.LOCUS:
        return ": "
    return "; " if node.kind is Kind.NOTE or parent.kind in (Kind.EXTENT, Kind.ORIGIN) else ", "


def _missing_gap(before: str | Node, part: str | Node, follows_first: bool) -> str:
    """Records leave no space after an empty element or a locus, where their own stylesheet adds one."""
    if isinstance(before, str) or (before.is_inline and before.kind is not Kind.LOCUS) or _is_apart(part):
        return ""
    words = part if isinstance(part, str) else part.wording
    if not before.is_inline:
        return " " if words[:1].isalnum() else ""
    return "" if not _OPENS_A_WORD.match(words) else ": " if follows_first else " "


def _missing_sign(parent: Node, previous: Node | None, node: Node, spans: Spans) -> str:
    """The sign for a date, a place or a size that follows another with none between: "249 leaves 290 × 200"."""
    if parent.kind not in (Kind.ORIGIN, Kind.EXTENT, Kind.MENTION) or is_punctuated(spans):
        return ""
    kinds = {node.kind, previous.kind} if previous else set()
    if parent.kind is Kind.MENTION:
        return ", " if parent.aspect == "origin" and kinds == {Kind.MENTION} else ""
    if parent.kind is Kind.ORIGIN:
        return "; " if kinds in ({Kind.DATE}, {Kind.DATE, Kind.MENTION}) else ""
    are_numbers = kinds & {Kind.DIMENSIONS, Kind.MEASURE} and Kind.MARKUP not in kinds
    follows_count = node.kind is Kind.DIMENSIONS and _END_OF_A_COUNT.search(last_characters(spans))
    return "; " if are_numbers or follows_count else ""


def _needs_query(node: Node) -> bool:
    """Whether there is doubt that the reader would not see. A name in a sentence has the sentence to show it."""
    stands_alone = not node.is_inline and node.kind in (Kind.MENTION, Kind.DATE)
    if not has_doubting_attribute(node) and not (stands_alone and node.get("doubtful")):
        return False
    if "?" in node.wording:
        return node.kind is Kind.MENTION and not expresses_doubt(node.wording) and not node.wording.endswith("?")
    return not any(expresses_doubt(part.wording) for part in (node, *node.children(Kind.ROLE_TERM, Kind.NAME_PART)))
