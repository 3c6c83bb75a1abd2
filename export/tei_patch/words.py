"""Puts changed words where the old ones stand, among an element's line breaks, comments and children."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher

from pecia.export.xml_source import Element
from pecia.mappings.tei import LOWERED_DIGITS
from pecia.model.editable import Editable, Words
from pecia.model.textdiff import replacements

_BLANK = " \t\r\n"


@dataclass(frozen=True, slots=True)
class _Slot:
    """The text or the tail of a node."""

    node: Element
    is_tail: bool

    @property
    def text(self) -> str:
        return (self.node.tail if self.is_tail else self.node.text) or ""

    def splice(self, start: int, end: int, text: str) -> None:
        setattr(self.node, "tail" if self.is_tail else "text", self.text[:start] + text + self.text[end:])


_Place = tuple[int, int]  # the number of a slot, and an offset in it


def change_words(
    node: Editable, home: Element, elements: Mapping[Editable, Element], nodes: Mapping[Element, Editable]
) -> None:
    slots = list(_own_slots(home, nodes))
    read = [part for part in node.was if isinstance(part, Words)]
    places = _character_positions(read, slots)
    splices: list[tuple[_Place, _Place, str]] = []
    for at, words in enumerate(node.content):
        if not isinstance(words, Words) or words.now == words.was:
            continue
        if anchors := places.get(words):
            splices += [
                (*_span_in_slots(words.was, anchors, slots, s, e), text)
                for s, e, text in replacements(words.was, words.now)
            ]
        else:
            splices.append(_position_for_new_words(node, at, slots, elements))
    for start, end, text in sorted(splices, key=lambda splice: splice[:2], reverse=True):
        for number in range(end[0], start[0] - 1, -1):
            slot = slots[number]
            low, high = start[1] if number == start[0] else 0, end[1] if number == end[0] else len(slot.text)
            slot.splice(low, high, text if number == start[0] else "")


def _own_slots(element: Element, nodes: Mapping[Element, Editable]) -> Iterator[_Slot]:
    yield _Slot(element, is_tail=False)
    for child in element:
        if isinstance(child.tag, str) and child not in nodes:
            yield from _own_slots(child, nodes)
        yield _Slot(child, is_tail=True)


def _character_positions(read: list[Words], slots: list[_Slot]) -> dict[Words, dict[int, _Place]]:
    """Where each character of the wording stands. The reader has folded white space, and may have joined names."""
    worded = [(words, at) for words in read for at, character in enumerate(words.was) if character not in _BLANK]
    written = [(number, at) for number, slot in enumerate(slots) for at, c in enumerate(slot.text) if c not in _BLANK]
    texts = [slot.text for slot in slots]
    ours = "".join(words.was[at] for words, at in worded).translate(LOWERED_DIGITS)
    theirs = "".join(texts[number][at] for number, at in written).translate(LOWERED_DIGITS)
    blocks = [(0, theirs.find(ours), len(ours))]
    if ours not in theirs:
        blocks = [
            (a, b, size) for a, b, size in SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
        ]
    places: dict[Words, dict[int, _Place]] = {}
    for start, their_start, size in blocks:
        for (words, at), place in zip(worded[start : start + size], written[their_start:], strict=False):
            places.setdefault(words, {})[at] = place
    return places


def _span_in_slots(
    was: str, anchors: dict[int, _Place], slots: list[_Slot], start: int, end: int
) -> tuple[_Place, _Place]:
    """Where a stretch of the wording begins and ends. A space in it stands for all the white space there."""

    def place(offset: int, is_start: bool) -> _Place:
        previous = max((at for at in anchors if at < offset), default=None)
        following = min((at for at in anchors if at >= offset), default=None)
        if following == offset and (is_start or previous != offset - 1):
            return anchors[offset]
        if previous is not None:
            number, at = anchors[previous]
            text, at = slots[number].text, at + 1
            covered = was[previous + 1 : offset]
            while at < len(text) and covered and (text[at] in _BLANK) == covered.isspace():
                at += 1
            return number, at
        assert following is not None
        number, at = anchors[following]
        before, covered = slots[number].text[:at], was[offset:following]
        return number, len(before.rstrip(_BLANK)) if covered.isspace() else len(before) - len(before.lstrip(_BLANK))

    low = place(start, is_start=True)
    return low, low if start == end else max(low, place(end, is_start=False))


def _position_for_new_words(
    node: Editable, at: int, slots: list[_Slot], elements: Mapping[Editable, Element]
) -> tuple[_Place, _Place, str]:
    """Words of which the document has none so far go after the element before them."""
    words = node.content[at]
    assert isinstance(words, Words)
    previous = [elements[part] for part in node.content[:at] if isinstance(part, Editable) and part in elements]
    tail = _Slot(previous[-1], is_tail=True) if previous else None
    number = slots.index(tail) if tail in slots else 0
    text = slots[number].text
    return (number, 0), (number, len(text) if words.was and not text.strip() else 0), words.now
