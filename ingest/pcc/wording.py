"""From an answer with its marks to plain wording, and the stretches of it that are statements."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pecia.mappings.names import roles_in_codes
from pecia.mappings.pcc.cyrillic import to_cyrillic
from pecia.mappings.pcc.marks import ASPECTS, GLOSS, HEADING, MARKS, NO_ROLE, RAISED
from pecia.model import Kind, Node, Placement, values_of

# What a pattern sees in place of an escaped character or of punctuation within a mark, and of a marked name.
_HIDDEN, _NAME = "\ue000", "\ue001"
_ESCAPE = MARKS["none"]


@dataclass(slots=True)
class Span:
    start: int
    end: int
    kind: Kind
    values: dict[str, str] = field(default_factory=dict)


class Wording:
    """`masked` is as long as `text`. `cyrillic` says that the words of the manuscript are in the ASCII of PCC."""

    def __init__(self, answer: str, marks: str, cyrillic: bool = False) -> None:
        self.text = self.masked = ""
        self.spans: list[Span] = []
        self._cyrillic = cyrillic
        self._read(answer, marks, is_quoted=marks == "transcription", converts=cyrillic and marks == "transcription")

    def _add(self, words: str, mask: str = "") -> None:
        self.text += words
        self.masked += mask or words

    def _read(self, answer: str, marks: str, is_quoted: bool, converts: bool) -> None:
        def plain(words: str) -> None:
            words = to_cyrillic(words) if converts else words
            self._add(words, re.sub(r"[,;()\"]", _HIDDEN, words) if is_quoted else "")

        done = 0
        for found in MARKS[marks].finditer(answer):
            plain(answer[done : found.start()])
            done, mark = found.end(), found.lastgroup or ""
            if mark == "escaped":
                self._add(found[mark], _HIDDEN)
            elif mark in ("name", "place"):
                self._name(found[mark], mark == "place", converts)
            elif mark == "superscript":
                raised = {"aspect": "highlight", "rendition": "superscript"}
                self.spans.append(Span(len(self.text), len(self.text) + len(found[mark]), Kind.MARKUP, raised))
                self._add(found[mark].translate(RAISED))
            else:
                self._enclosed(mark, found[0])
        plain(answer[done:])

    def _enclosed(self, mark: str, whole: str) -> None:
        """The marks stay in the wording: brackets around the statement, and quotation marks inside it."""
        words = whole[1:-1]
        self._add(whole[0])
        kind = {"quotation": Kind.QUOTATION, "reference": Kind.CITATION, "link": Kind.LINK}[mark]
        self.spans.append(span := Span(len(self.text), 0, kind, {"target": words} if kind is Kind.LINK else {}))
        if kind is Kind.QUOTATION:
            # Figures alone are a date, though some are also the codes of letters.
            self._read(words, "transcription", True, self._cyrillic and bool(re.search("[A-Za-z`]", words)))
        else:
            self._add(words, re.sub("[,;]", _HIDDEN, words))
        span.end = len(self.text)
        self._add(whole[-1])
        if kind is Kind.QUOTATION:
            span.start, span.end = span.start - 1, span.end + 1

    def _name(self, inside: str, is_place: bool, converts: bool) -> None:
        name, _, gloss = inside.partition(GLOSS)
        values = _parse_gloss(gloss) if gloss else {}
        if values is None:
            name, values = inside, {}
        name = _ESCAPE.sub(r"\1", name)
        name = to_cyrillic(name) if converts else name
        values |= {"aspect": "place"} if is_place else {}
        self.spans.append(Span(len(self.text), len(self.text) + len(name), Kind.MENTION, values))
        self._add(name, _NAME * len(name))

    def content(self, start: int = 0, end: int | None = None) -> tuple[str | Node, ...]:
        """Words and statements. Of two that overlap, the later is left as words."""
        ordered = sorted((span for span in self.spans if span.start < span.end), key=lambda s: (s.start, -s.end))
        return tuple(self._parts(ordered, start, len(self.text) if end is None else end))

    def _parts(self, spans: list[Span], start: int, end: int) -> Iterator[str | Node]:
        for at, span in enumerate(spans):
            if span.start >= end:
                break
            if start <= span.start and span.end <= end:
                yield from filter(None, [self.text[start : span.start]])
                last = next((i for i in range(at + 1, len(spans)) if spans[i].start >= span.end), len(spans))
                inner = tuple(self._parts(spans[at + 1 : last], span.start, span.end))
                yield Node(span.kind, inner, values_of(span.values.items()), Placement.INLINE)
                start = span.end
        yield from filter(None, [self.text[start:end]])


def _parse_gloss(gloss: str) -> dict[str, str] | None:
    """None if some word of it means nothing, so that it must be part of the name."""
    values: dict[str, str] = {}
    roles: list[str] = []
    gloss, _, heading = f", {gloss}".partition(f", {HEADING}")
    values |= {"heading": _ESCAPE.sub(r"\1", heading)} if heading else {}
    for word in map(str.strip, gloss.split(",")[1:]):
        if word in ASPECTS:
            values["aspect"] = ASPECTS[word]
        elif re.fullmatch(r"https?://\S+", word):
            values["authorityId"] = word
        elif word == NO_ROLE:
            roles.append("asn")
        elif found := roles_in_codes(word):
            roles += found
        else:
            return None
    return values | ({"recordedRole": " ".join(roles)} if roles else {})
