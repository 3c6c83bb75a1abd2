"""Turns the statements of a book or a part into answers to the elements of the questionnaire."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from pecia.export.left_behind import is_housekeeping
from pecia.export.pcc import sentences
from pecia.export.pcc.markup import MarkupWriter, escape_marks, is_slot
from pecia.mappings.notation.collation import read_collation
from pecia.mappings.notation.dates import read_date
from pecia.mappings.pcc import Element
from pecia.mappings.pcc.marks import FREE
from pecia.mappings.pcc.questionnaire import (
    IDENTIFICATION,
    INVENTORY,
    PARS,
    PRESENT,
    PROSE,
    TEXTS,
    UNPARSED,
    WHAT,
    key_of,
    number_of,
    order_of,
)
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, keys

_RANGE, _TITLE, _REMARK = (f"{TEXTS}.{at}" for at in (1, 2, 4))
_COMPOSED = {"1.3": sentences.type_sentence, "1.7": sentences.date_sentence, "3.1": sentences.structure_sentence}
_PLACE, _LANGUAGE, _HANDS = "1.6", "1.5", "4.2"


@dataclass(frozen=True, slots=True)
class Answer:
    """One line of a description. With no text, it opens a unit of section 2."""

    number: str
    text: str
    statement: Node | None = None  # whose wording it is
    slots: sentences.Slots = field(default_factory=dict)  # that it was composed from, if it is no one statement
    holder: Node | None = None  # the book, part or text that it is said of


class UnitWriter:
    def __init__(self, prose: MarkupWriter, unit: Node) -> None:
        self._prose, self._unit = prose, unit
        self._questionnaire, self._elements = prose.questionnaire, prose.questionnaire.elements
        self._hidden = load_table("display.toml")["hidden"]
        self._elements_by_kind: dict[tuple[bool, str], Element] = {
            (element.key != element.number, what): element
            for element in self._elements.values()
            for what in element.takes
        }

    def answers(self, pars: str = "") -> list[Answer]:
        unit, found = self._unit, []
        if not self._prose.is_native:
            found += ([Answer(PARS, pars, holder=unit)] if pars else []) + list(
                self._composed_sentences(is_book=not pars)
            )
        texts = list(unit.children(Kind.TEXT))
        for node in unit.children():
            if node.kind is Kind.TEXT and self._prose.is_native and number_of(node) == WHAT:
                texts.remove(node)
                found += self._title_answers(WHAT, node, list(node.children()))
            elif node.kind is Kind.HOLDING and self._prose.is_native and number_of(node) and not node.get("subtype"):
                found.append(self._identification())
            elif node.kind is Kind.HOLDING and not self._prose.is_native:
                found += self._other_holding_answers(
                    node, " ".join(a.text for a in found if a.number == IDENTIFICATION)
                )
            elif node.kind not in (Kind.TEXT, Kind.UNIT):
                found += self._answers_for(node, unit)
        if pars and not any(answer.number == PARS for answer in found):
            found.append(Answer(PARS, pars, holder=unit))
        found += [answer for at, text in enumerate(texts, 1) for answer in self._text_answers(text, str(at))]
        found = [answer for answer in found if answer.text or key_of(answer.number) == answer.number != ""]
        return sorted(found, key=lambda answer: (answer.number != PARS, order_of(key_of(answer.number))))

    def _identification(self) -> Answer:
        text, slots = sentences.identification_sentence(self._prose, self._elements[IDENTIFICATION], self._unit)
        return Answer(IDENTIFICATION, text, None, slots, self._unit)

    def _other_holding_answers(self, holding: Node, identification: str) -> Iterator[Answer]:
        """The names and numbers for which 1.1 has no place."""
        for node in holding.children():
            if node.kind is Kind.HOLDING:
                yield from self._other_holding_answers(node, identification)
            elif node.aspect != "country" and node.wording not in identification.replace("\\", ""):
                yield from self._answers_for(node, self._unit)

    def _composed_sentences(self, is_book: bool) -> Iterator[Answer]:
        """The sentences of a record that has none of its own."""
        unit = self._unit
        if is_book:
            yield self._identification()
        yield from (Answer(number, text, holder=unit) for number, way in _COMPOSED.items() if (text := way(unit)))
        if (title := unit.get("title")) and not _is_mere_heading(unit, title):
            yield from self._title_answers(WHAT, unit, [Node(Kind.TITLE, (title,))])
        places = unit.own("originPlace")
        named = {node.get("refersTo"): node for node in reversed(list(unit.walk())) if node.names_one_of(places)}
        named.pop(None, None)
        ordered = sorted(named.values(), key=lambda node: (node.aspect != "country", node.wording))
        if marked := [
            self._prose.name(replace(node, content=(_label(node),)), self._elements[_PLACE]) for node in ordered
        ]:
            yield Answer(_PLACE, f"{FREE} {', '.join(marked)}.", holder=unit)
        worded = any(node.wording for node in unit.children(Kind.LANGUAGE))
        if not worded and (languages := sentences.concept_labels("language", unit.own("language"))):
            yield Answer(_LANGUAGE, f"{', '.join(languages)}.", holder=unit)
        counts = (hand.get("handCount") or "" for hand in unit.children(Kind.HAND))
        if count := next(filter(str.isdecimal, counts), None):
            yield Answer(_HANDS, "1 hand." if count == "1" else f"{count} hands.", holder=unit)

    def _title_answers(self, number: str, holder: Node, statements: list[Node]) -> Iterator[Answer]:
        if number == WHAT and holder.get("subtype") in (PROSE, UNPARSED) and number_of(holder):
            yield from self._answers_for(holder, holder)
            return
        for text, slots in sentences.title_sentences(self._prose, self._elements[number], statements):
            yield Answer(number, text, None, slots, holder)

    def _text_answers(self, text: Node, ordinal: str) -> Iterator[Answer]:
        is_native = bool(self._prose.is_native and number_of(text))
        number = text.get("number") if is_native else None if self._prose.is_native else ordinal
        parts = [part for part in text.children() if part.kind is not Kind.TEXT and not _is_span(part)]
        loci = [part for part in parts if part.kind is Kind.LOCUS and not number_of(part) and _label(part)][:1]
        titled = self._title_statements(parts)
        said = [
            a for part in parts if not _is_among(part, loci + titled) for a in self._answers_for(part, text, number)
        ]
        if text.wording.strip():
            said.append(Answer(_REMARK, self._prose.write(text, self._elements[_REMARK]), text))
        identified = [*self._title_answers(_TITLE, text, titled), *(a for a in said if key_of(a.number) != INVENTORY)]
        if number and (number_of(text) != INVENTORY or identified):
            leaves = "".join(f" ({escape_marks(_label(locus), '<{[|')})" for locus in loci)
            identified.append(Answer(_RANGE, f"{number}{leaves}.", None, {"locus": loci[0]} if loci else {}, text))
        for group, answers in ((TEXTS, identified), (INVENTORY, [a for a in said if key_of(a.number) == INVENTORY])):
            if answers:
                yield Answer(group, "", holder=text)
                yield from sorted(answers, key=lambda answer: order_of(answer.number))
        for at, inner in enumerate(text.children(Kind.TEXT), 1):
            yield from self._text_answers(inner, f"{ordinal}.{at}")

    def _title_statements(self, parts: list[Node]) -> list[Node]:
        """The statements that make the sentence "What"."""
        if self._prose.is_native:
            kinds = (Kind.MENTION, Kind.TITLE)
            return [
                p for p in parts if not number_of(p) and (p.kind in kinds or p.get("type") in sentences.SAID_OF_TITLE)
            ]
        authors = [part for part in parts if part.kind is Kind.MENTION and ("role", "aut") in part.values]
        titles = [part for part in parts if part.kind is Kind.TITLE and part.wording.strip()]
        titles[1:] = (title for title in titles[1:] if not any(title.children(Kind.LOCUS)))
        distinct = {title.wording.strip(" ."): title for title in titles}.values()
        return [*(author for author in authors if any(map(str.isalpha, author.wording))), *distinct]

    def _answers_for(
        self, node: Node, holder: Node, number: str | None = None, around: Element | None = None
    ) -> list[Answer]:
        """The answer for a statement, and those for the statements that stand apart in it."""
        if node.placement is Placement.DERIVED or node.kind in self._hidden["kinds"]:
            return []
        if node.aspect in self._hidden["aspects"]:
            return []
        if not self._prose.is_native and _is_apparatus(node):
            return []
        own = number_of(node) if self._prose.is_native else ""
        element = self._elements.get(own) or (
            Element(own, Kind.NOTE) if own else self._element_for(node, holder, around)
        )
        inner = list(_statements_apart(node))
        if own and element.sentence and element.sentence.listed and not node.wording:
            return [Answer(own, self._with_free_text_flag(node, self._prose.write(part, element))) for part in inner]
        is_host = not own and any(number_of(part) for part in node.children()) and self._prose.is_native
        inner = list(node.children()) if is_host else inner
        text = "" if is_host else self._wording(node, element, bool(own), number)
        found = [Answer(element.number, text, node, holder=holder)] if text else []
        return found + [answer for part in inner for answer in self._answers_for(part, holder, number, element)]

    def _element_for(self, node: Node, holder: Node, around: Element | None) -> Element:
        in_text = holder.kind is Kind.TEXT
        narrower = filter(None, (node.aspect, node.get("type"), *node.get_all("role")))
        wanted = [*(f"{node.kind}/{word}" for word in narrower), node.kind]
        if around and around.marks != "transcription" and not around.sentence and around.takes != ("*",):
            return around
        found = next(
            (self._elements_by_kind[in_text, what] for what in wanted if (in_text, what) in self._elements_by_kind),
            None,
        )
        if around and around.sentence and not in_text:
            found = next((e for e in reversed(self._elements.values()) if e.inside == around.number), found)
        found = found or (self._elements[_REMARK] if in_text else self._elements_by_kind[False, "*"])
        # What a part says of the whole description would be read back as the book's.
        return self._elements_by_kind[False, "*"] if found.of_book and holder.kind is Kind.UNIT else found

    def _wording(self, node: Node, element: Element, is_own: bool, number: str | None) -> str:
        if is_own and node.get("subtype") == PRESENT and node.wording == self._questionnaire.presence(element.number):
            return "."
        if element.marks == "transcription":
            said = self._prose.transcription(node, element, node.get("number") if is_own else number)
            return said if is_own or node.wording.strip() else ""
        whole = Node(Kind.NOTE, (replace(node, placement=Placement.INLINE),))
        is_marked = not is_own and node.kind in (Kind.MENTION, Kind.LINK, Kind.DIGITAL_COPY, Kind.DIMENSIONS)
        text = self._prose.write(whole if is_marked else node, element)
        if not is_own and not any(map(str.isalnum, text)):
            return ""
        if not is_own and "*" in element.takes and node.kind is not Kind.NOTE and not self._prose.is_native:
            return _kind_label(node) + text
        if not element.sentence:
            return text
        if is_own:
            split = element.sentence.split
            if node.kind is Kind.MENTION and not node.get("subtype"):
                text += "."
            return self._with_free_text_flag(
                node, escape_marks(text, split) if split and node.get("subtype") != PROSE else text
            )
        is_formula = element.sentence.grammar == "collation" and read_collation(" ".join(node.wording.split())).quires
        return text if is_formula else f"{FREE} {text}"

    @staticmethod
    def _with_free_text_flag(node: Node, text: str) -> str:
        return f"{FREE} {text}" if node.get("subtype") == PROSE else re.sub("^~", r"\\~", text)


def _label(node: Node) -> str:
    """The words of a name or a locus, which may be given by attributes alone."""
    words = " ".join(node.wording.split())
    if node.kind is Kind.LOCUS:
        ends = "-".join(dict.fromkeys(filter(None, (node.get("from"), node.get("to")))))
        return words if is_slot(node) else re.sub(r"^\((.*)\)$", r"\1", words.rstrip(" :")) or (ends and f"ff. {ends}")
    return node.get("heading") or words or "?"


def _is_mere_heading(unit: Node, title: str) -> bool:
    """A heading that also says when or where is no title. In 1.4 it would name one more text."""
    said = (node for heading in unit.children(Kind.HEADING) for node in heading.walk())
    is_origin = [node.kind in (Kind.DATE, Kind.LANGUAGE) or node.aspect == "origin" for node in said]
    if not is_origin or not (any(is_origin) or read_date(re.split("[;,]", title)[-1]).earliest):
        return False
    titles = {keys.fold(each) for node in unit.walk() if node.kind is Kind.TEXT for each in node.get_all("title")}
    return bool(titles) and keys.fold(title) not in titles


def _is_apparatus(node: Node) -> bool:
    """What MARC needs to label a note or a name, or to keep its records. The numbers and marks of PCC say it."""
    is_label = node.kind is Kind.ROLE_TERM or (node.kind is Kind.FIELD_PART and node.aspect == "label")
    return is_label or (is_housekeeping(node) and node.kind in (Kind.RECORD_SOURCE, Kind.IDENTIFIER))


def _kind_label(node: Node) -> str:
    """A label for the kind of a statement, where its element does not show it."""
    labels = (section.get(node.kind) for section in load_table("display.toml")["sections"].values())
    return "".join(f"{label}: " for label in labels if label)


def _is_span(node: Node) -> bool:
    return node.get("source") == f"pcc:{INVENTORY}#span"


def _is_among(node: Node, nodes: list[Node]) -> bool:
    return any(node is other for other in nodes)


def _statements_apart(node: Node) -> Iterator[Node]:
    for part in node.content:
        if isinstance(part, Node):
            yield from _statements_apart(part) if part.is_inline else [part]
