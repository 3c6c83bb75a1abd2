"""A record while it is being edited. Each statement remembers what it was, so that a writer can change only that."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from pecia.model.kinds import PIECES, RANK, Kind
from pecia.model.node import Node, Placement, values_of
from pecia.model.textdiff import replacements


@dataclass(slots=True, eq=False)
class Words:
    now: str
    was: str = ""


@dataclass(slots=True, eq=False)
class Editable:
    kind: Kind
    values: list[tuple[str, str]] = field(default_factory=list)  # only those that the record states
    content: list[Words | Editable] = field(default_factory=list)
    placement: Placement = Placement.APART
    parent: Editable | None = None
    origin: Node | None = None  # as the reader gave it; None if it is new
    interpreted: Node | None = None  # the same, with all that followed from it
    was: tuple[Words | Editable, ...] = ()  # its content when it was read
    is_dissolved: bool = False  # no statement any more, but its words stay in the sentence

    @classmethod
    def of(cls, stated: Node, interpreted: Node, parent: Editable | None = None) -> Editable:
        made = cls(stated.kind, list(stated.values), [], stated.placement, parent, stated, interpreted)
        others = (p for p in interpreted.content if isinstance(p, Node) and p.placement is not Placement.DERIVED)
        for part in stated.content:
            made.content.append(Words(part, part) if isinstance(part, str) else cls.of(part, next(others), made))
        made.was = tuple(made.content)
        return made

    def frozen(self) -> Node:
        return Node(self.kind, (), values_of(self.values), self.placement).with_content(self._frozen_content())

    def _frozen_content(self) -> Iterator[str | Node]:
        for part in self.content:
            if isinstance(part, Words):
                yield part.now
            else:
                yield from part._frozen_content() if part.is_dissolved else (part.frozen(),)

    @property
    def is_inline(self) -> bool:
        return self.placement is Placement.INLINE

    @property
    def wording(self) -> str:
        return "".join(words.now for words, _ in self._leaves(()))

    def get(self, name: str) -> str | None:
        return next((value for key, value in self.values if key == name), None)

    def set(self, name: str, value: object) -> None:
        """Make this the one value of a property; None leaves it without."""
        self.values = [pair for pair in self.values if pair[0] != name] + list(values_of([(name, value)]))

    def derived(self, name: str) -> list[str]:
        """The values that followed from the statement as it was read."""
        return self.interpreted.get_all(name) if self.interpreted else []

    def parts(self) -> list[Editable]:
        return [part for part in self.content if isinstance(part, Editable)]

    def children(self, *kinds: Kind) -> Iterator[Editable]:
        """As `Node.children`."""
        for part in self.parts():
            if part.kind is Kind.MARKUP or part.is_dissolved:
                yield from part.children(*kinds)
            elif not kinds or part.kind in kinds:
                yield part

    def walk(self, *stop_at: Kind) -> Iterator[Editable]:
        """All statements inside this one, other than those of these kinds and what is in them."""
        for child in self.children():
            if child.kind not in stop_at:
                yield child
                yield from child.walk(*stop_at)

    def ancestors(self) -> Iterator[Editable]:
        if self.parent:
            yield self.parent
            yield from self.parent.ancestors()

    def add(self, kind: Kind, wording: str = "", /, **values: object) -> Editable:
        """A new statement, after the last of its kind."""
        return self.adopt(Editable(kind, list(values_of(**values)), [Words(wording)] if wording else []))

    def adopt(self, child: Editable) -> Editable:
        """A new statement gets its parts in the order of their kinds; one that was read keeps the order that it has."""
        parts = [(at, part) for at, part in enumerate(self.content) if isinstance(part, Editable)]
        before = [
            at for at, p in parts if p.kind is child.kind or (not self.origin and RANK[p.kind] < RANK[child.kind])
        ]
        is_last = self.wording or (self.origin and not before)
        self.content.insert(len(self.content) if is_last else max(before, default=-1) + 1, child)
        child.parent = self
        return child

    def detach(self) -> None:
        """Take a statement out, with its words."""
        if self.parent:
            self.parent.content.remove(self)
        self.parent = None

    def remove(self) -> None:
        """Take a statement out. A name or a date that is part of a sentence leaves its words there."""
        holder = next((node for node in self.ancestors() if node.kind is not Kind.MARKUP), None)
        own_words = (words.now for words, _ in holder._leaves(tuple(set(Kind) - {Kind.MARKUP}))) if holder else ()
        if self.is_inline and any(character.isalnum() for text in own_words for character in text):
            self.is_dissolved = True
        else:
            self.detach()

    def reword(self, wording: str, *without: Kind) -> None:
        """Change the words that differ, wherever they stand. Statements of the kinds `without` are left out of it."""
        old = "".join(words.now for words, _ in self._leaves(without))
        if without:
            wording = old[: len(old) - len(old.lstrip())] + wording + old[len(old.rstrip()) :]
        for start, end, text in replacements(old, wording):
            self._replace(start, end, text, without)
        self._drop_emptied()

    def _leaves(self, without: tuple[Kind, ...]) -> Iterator[tuple[Words, Editable]]:
        for part in self.content:
            if isinstance(part, Words):
                yield part, self
            elif part.is_inline and part.kind not in without:
                yield from part._leaves(without)

    def _replace(self, start: int, end: int, text: str, without: tuple[Kind, ...]) -> None:
        if start == end and (joiner := self._joiner_before(start, without)) and text.endswith(joiner):
            # More words between a name and its dates belong to the name.
            start = end = start - len(joiner)
            text = joiner + text.removesuffix(joiner)
        touched, offset = [], 0
        for words, holder in self._leaves(without):
            low, high = max(start - offset, 0), min(end - offset, len(words.now))
            offset += len(words.now)
            if words.now and (low < high or (start == end and low == high)):
                touched.append((words, holder, low))
                words.now = words.now[:low] + words.now[high:]
        if not touched:
            self.content.append(Words(text))
            return
        # Of what is replaced, the new words take the place of the first that had words of its own.
        worded = [place for place in touched if any(map(str.isalnum, place[0].was))] or touched
        words, holder, at = min(worded, key=lambda place: len(list(place[1].ancestors())))
        if start == end and at in (0, len(words.now)) and self._put_beside(words, holder, text, is_after=bool(at)):
            return
        words.now = words.now[:at] + text + words.now[at:]

    def _joiner_before(self, offset: int, without: tuple[Kind, ...]) -> str:
        """The punctuation that ends here, if it only joins two parts."""
        for words, _ in self._leaves(without):
            offset -= len(words.now)
            if offset == 0 and words.now:
                return "" if any(map(str.isalnum, words.now)) else words.now
        return ""

    def _put_beside(self, words: Words, holder: Editable, text: str, is_after: bool) -> bool:
        """Words that are added next to a name or a date are no part of it; a paragraph or a subfield takes them in."""
        part: Words | Editable = words
        while holder is not self and holder.parent and holder.content[-1 if is_after else 0] is part:
            if holder.kind in PIECES or holder.get("aspect") == "paragraph" or holder.get("punctuation"):
                break
            part, holder = holder, holder.parent
        if part is not words:
            holder.content.insert(holder.content.index(part) + is_after, Words(text))
        return part is not words

    def _drop_emptied(self) -> None:
        for part in self.parts():
            if part.is_inline:
                part._drop_emptied()
                if part.origin and part.origin.wording and not part.wording and not part.parts():
                    part.detach()
