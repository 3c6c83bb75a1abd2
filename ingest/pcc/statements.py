"""From one answer to its statements."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from pecia.ingest.pcc.wording import Span, Wording
from pecia.mappings.notation.collation import read_collation
from pecia.mappings.notation.dates import read_date
from pecia.mappings.notation.loci import read_locus
from pecia.mappings.pcc import Element, Questionnaire
from pecia.mappings.pcc.marks import FREE, HEAD, MARKS, PLACES
from pecia.mappings.pcc.questionnaire import PRESENT, PROSE, UNPARSED, Sentence, Slot
from pecia.model import Kind, Node, Placement, values_of

_COLUMNS = {"a": "ra", "b": "rb", "c": "va", "d": "vb"}
_LONGEST_SENTENCE = 4000  # some patterns take cubic time to fail
_MOST_JOINTS = 60
_JOINT = re.compile(",| at | from ")
# What holds the words of a listed sentence that did not parse, so that the book still has a shelfmark and a title.
_WHOLE = {Kind.HOLDING: Kind.IDENTIFIER, Kind.TEXT: Kind.TITLE}


@dataclass(frozen=True, slots=True)
class StatementReader:
    questionnaire: Questionnaire
    cyrillic: bool = False
    has_columns: bool = False  # the letter after a leaf counts its four columns, and not its two sides
    bibliography: Mapping[str, str] = field(default_factory=dict)  # the id of the entry for each short reference

    def read(self, element: Element, answer: str) -> list[Node]:
        """One statement, unless the answer holds several sentences."""
        sentence = element.sentence
        if sentence and sentence.split and not answer.startswith(FREE):
            return [self._statement(element, piece) for piece in _split(answer, sentence.split, element.marks)]
        return [self._statement(element, answer)]

    def _statement(self, element: Element, answer: str) -> Node:
        assert element.kind
        node = Node(element.kind, (), element.values).with_values(source=element.source)
        sentence = element.sentence
        if answer == "." and not (sentence and sentence.listed):
            return node.with_content([self.questionnaire.presence(element.number)]).with_values(subtype=PRESENT)
        if element.marks == "transcription":
            return self._transcription(node, element, answer)
        is_free = bool(sentence and answer.startswith(FREE) and answer != FREE)
        wording = Wording(answer[1:].strip() if is_free else answer, element.marks, self.cyrillic)
        found = _match(sentence, wording) if sentence and not is_free else None
        if sentence and found:
            return self._sentence(node, element, sentence, wording, found)
        node = node.with_values(subtype=sentence and (PROSE if is_free else UNPARSED))
        content = self._content(wording, element)
        return node.with_content([Node(_WHOLE[node.kind], content)] if sentence and node.kind in _WHOLE else content)

    def _content(self, wording: Wording, element: Element) -> tuple[str | Node, ...]:
        for span in list(wording.spans):
            words = wording.text[span.start : span.end]
            if span.kind is Kind.MENTION:
                aspect = span.values.setdefault("aspect", self.questionnaire.aspect_of_name(words))
                if aspect in ("person", "organization") and element.role:
                    span.values.setdefault("recordedRole", element.role)
                if aspect == "country" and words in self.questionnaire.countries:
                    span.values["heading"] = self.questionnaire.countries[words]
            is_cited = span.kind is Kind.CITATION and not wording.text.startswith("] =", span.end)
            if is_cited and (target := self.bibliography.get(short_reference(words))):
                wording.spans.append(Span(span.start, span.end, Kind.LINK, {"target": f"#{target}"}))
        return wording.content()

    def _transcription(self, node: Node, element: Element, answer: str) -> Node:
        head = HEAD.match(answer)
        assert head
        content = self._content(Wording(answer[head.end() :], element.marks, self.cyrillic), element)
        if leaf := head["locus"]:
            content = (Node(Kind.LOCUS, (leaf,), values_of(self._leaves(leaf)), Placement.INLINE), " ", *content)
        return node.with_content(content).with_values(number=head["number"])

    def _leaves(self, locus: str) -> list[tuple[str, object]]:
        if self.has_columns and (found := re.fullmatch(r"[FfЛл]\. ?(\d+)([a-d])", locus)):
            return [(end, found[1] + _COLUMNS[found[2]]) for end in ("from", "to")]
        read = read_locus(locus)
        return [("from", read.start), ("to", read.end)] if locus[0] in "FfЛл" else []

    def _sentence(
        self, node: Node, element: Element, sentence: Sentence, wording: Wording, found: re.Match[str]
    ) -> Node:
        marks, slots = list(wording.spans), []
        for name, slot in sentence.slots.items():
            start, end = found.span(name)
            if wording.masked[start:end] in ("", "?") or re.match(r"\? ?\w+\.$|\? ?[x×] ?\?", wording.text[start:end]):
                continue
            if slot.kind is None:
                node = node.with_values([(slot.value, wording.text[start:end])])
                continue
            inside = [mark for mark in marks if start <= mark.start and mark.end <= end and _fits(mark, slot)]
            rest = "".join(c for at, c in enumerate(wording.text[start:end], start) if not _covers(inside, at))
            if inside and not (sentence.listed and rest.strip("; ")):
                for mark in inside:
                    mark.values = dict(slot.values) | mark.values | {k: v for k, v in slot.values if k == "aspect"}
            else:
                slots.append(Span(start, end, slot.kind, dict(slot.values, source=f"{element.source}#{name}")))
        wording.spans = [*sorted(slots, key=lambda span: span.kind is not Kind.DIMENSIONS), *marks]
        if node.kind is Kind.MENTION:  # a full stop is no part of a name
            wording.text = wording.text[: found.end()]
        content = self._content(wording, element)
        if not sentence.listed:
            return node.with_content(_with_plain_sizes(content))
        return node.with_content(_listed(part, sentence.slots) for part in content if isinstance(part, Node))


def _with_plain_sizes(content: tuple[str | Node, ...]) -> Iterator[str | Node]:
    """As in TEI, the unit of a size is an attribute, and is not also in the wording."""
    follows_size = False
    for part in content:
        if isinstance(part, str):
            yield re.sub("^ ?(?:mm|мм)", "", part) if follows_size else part
        elif part.kind is Kind.DIMENSIONS:
            yield part.with_content(re.sub(" ?[x×х] ?", " × ", p) if isinstance(p, str) else p for p in part.content)
        else:
            yield part
        follows_size = isinstance(part, Node) and part.kind is Kind.DIMENSIONS


def _fits(mark: Span, slot: Slot) -> bool:
    is_of_place = dict(slot.values).get("aspect") in PLACES
    return mark.kind is slot.kind and (mark.values.get("aspect") == "place") == is_of_place


def _covers(spans: list[Span], at: int) -> bool:
    return any(span.start <= at < span.end for span in spans)


def _listed(part: Node, slots: Mapping[str, Slot]) -> Node:
    part = replace(part, placement=Placement.APART)
    slot = slots.get((part.get("source") or "").partition("#")[2])
    return Node(slot.within, (part,), values_of(aspect="other")) if slot and slot.within else part


def _split(answer: str, mark: str, marks: str) -> list[str]:
    """At each mark that is not escaped, and not inside a name or a quotation."""
    hidden = MARKS[marks].sub(lambda found: "_" * len(found[0]), answer)
    pieces = (answer[slice(*found.span())].strip() for found in re.finditer(f"[^{re.escape(mark)}]+", hidden))
    return list(filter(None, pieces)) or [answer]


def _match(sentence: Sentence, wording: Wording) -> re.Match[str] | None:
    masked = wording.masked
    if sentence.grammar != "collation" and (
        len(masked) > _LONGEST_SENTENCE or len(_JOINT.findall(masked)) > _MOST_JOINTS
    ):
        return None
    found = sentence.pattern.fullmatch(masked[:-1].rstrip() if masked.endswith((".", ",", ";")) else masked)
    if found and sentence.grammar == "collation" and not read_collation(wording.text).quires:
        return None
    if found and sentence.grammar == "date":
        start, end = found.span("date" if "date" in found.groupdict() else 0)
        date = read_date(wording.text[start:end])
        return found if date.earliest or date.latest else None
    return found


def short_reference(words: str) -> str:
    """Author and year, without the page that may follow."""
    found = re.match(r".*?\d{4}[a-z]?", words)
    return found[0] if found else words


def fault_in(questionnaire: Questionnaire, element: Element, answer: str, language: str = "en") -> str:
    """What is expected of an answer that does not parse; else nothing."""
    statements = StatementReader(questionnaire).read(element, answer)
    if all(statement.get("subtype") != UNPARSED for statement in statements):
        return ""
    return questionnaire.form(element, language) or (element.sentence.pattern.pattern if element.sentence else "")
