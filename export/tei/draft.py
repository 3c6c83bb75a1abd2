"""An element while it is being built: its name may still change, and its attributes are not yet checked."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass(slots=True, eq=False)
class ElementDraft:
    name: str
    content: list[str | ElementDraft] = field(default_factory=list)
    attributes: list[tuple[str, str]] = field(default_factory=list)
    is_grouping: bool = False  # it is there only because TEI wants its children in one
    is_inline: bool = False  # its words are part of the sentence around it
    is_list: bool = False  # white space between its children means nothing
    stands_for: str | None = None  # the element that TEI does not allow here
    is_valid: bool = True  # false if its content cannot be valid under its name
    overflow: tuple[ElementDraft, ...] = ()  # children that it cannot hold, for its parent to place

    def children(self) -> list[ElementDraft]:
        return [part for part in self.content if not isinstance(part, str)]

    def get(self, attribute: str) -> str | None:
        return next((value for name, value in self.attributes if name == attribute), None)


def grouping(name: str, children: Iterable[ElementDraft]) -> ElementDraft:
    return ElementDraft(name, list(children), is_grouping=True, is_list=True)


def as_paragraphs(note: ElementDraft) -> list[ElementDraft]:
    """The paragraphs of a note that is nothing else: the form that a description in prose has in the model."""
    is_bare = note.name == "note" and not note.attributes and not note.stands_for
    if is_bare and all(part.isspace() if isinstance(part, str) else part.name in ("p", "ab") for part in note.content):
        return note.children()
    return []
