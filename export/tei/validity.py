"""Makes content valid, one element at a time from the inside out, without losing a word.

What TEI does not allow where it stands is put inside an element that allows it, or written under another name, or
else handed to the parent.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from pecia.export.left_behind import LeftBehind
from pecia.export.tei.attributes import has_required_attributes, is_private
from pecia.export.tei.draft import ElementDraft, grouping
from pecia.mappings.tei import RAISED_DIGITS, tei_table
from pecia.mappings.tei.grammar import TEXT, ContentModel, content_model

_BLOCKS = ("p", "ab")


class Validator:
    def __init__(self, grammar: str, warn: Callable[[str], None]) -> None:
        self._grammar, self._warn = grammar, warn

    def model(self, name: str) -> ContentModel | None:
        return content_model(name, self._grammar)

    def make_valid(self, element: ElementDraft) -> ElementDraft:
        """Make an element hold its children, which are valid themselves; or else flag it for its parent to rename."""
        model = self.model(element.name)
        if model is None or (model.required and not has_required_attributes(element, model)):
            element.is_valid = False
        elif model.is_mixed:
            element.is_valid = True
            for part in element.content:
                if not isinstance(part, str) and (
                    part.name not in model.children or not part.is_valid or part.overflow
                ):
                    element.content = list(self._place_children(element.content, element, model))
                    break
        else:
            element.is_valid = is_accepted(element.content, model) or self._repair(element, model)
        return element

    def wrap_in(self, path: Sequence[str], children: Iterable[ElementDraft]) -> ElementDraft:
        """The children inside groupings with these names, the outermost first."""
        inner = [self.wrap_in(path[1:], children)] if len(path) > 1 else children
        return self.make_valid(grouping(path[0], inner))

    def _place_children(
        self, content: Iterable[str | ElementDraft], parent: ElementDraft, model: ContentModel
    ) -> Iterator[str | ElementDraft]:
        """The content, with each child in a form that the parent allows."""
        for part in content:
            if isinstance(part, str):
                yield part
                continue
            placed = part if part.is_valid and part.name in model.children else self._make_allowed(part, parent, model)
            overflow, part.overflow = part.overflow, ()
            if placed:
                yield placed
            elif part.is_inline and not is_private(part):
                self._warn(LeftBehind(f"<{part.stands_for or part.name}> (not its words)"))
                yield from self._place_children(_without_markup(part), parent, model)
            else:
                parent.overflow += (part,)
            yield from self._place_children(overflow, parent, model)

    def _make_allowed(self, child: ElementDraft, parent: ElementDraft, model: ContentModel) -> ElementDraft | None:
        table = tei_table()
        allowed = model.children if model.is_mixed else model.repeatable
        for name in table.stand_ins.get(child.name, ()):
            if name in model.children and self._rename(child, name):
                return child
        if child.is_inline and not child.content and not child.attributes:
            return None
        if child.is_inline:
            names = table.stand_ins["inline"]
        else:
            for name in table.hosts if child.is_valid else ():
                if name in allowed and (host := self.model(name)) and child.name in host.children:
                    return self.wrap_in([name], [child])
            # A paragraph is the plainer stand-in, but is no aside, and cannot hold paragraphs.
            is_plain = parent.is_grouping and not any(inner.name in _BLOCKS for inner in child.children())
            names = table.stand_ins["listed" if is_plain else "apart"]
        if child.is_grouping and "note" not in allowed and "noteGrp" in allowed:
            names = ["noteGrp"]
        return next((child for name in names if name in allowed and self._rename(child, name)), None)

    def _rename(self, element: ElementDraft, name: str) -> bool:
        if not element.is_grouping:
            element.stands_for = element.stands_for or element.name
        element.name = name
        return self.make_valid(element).is_valid

    def _repair(self, element: ElementDraft, model: ContentModel) -> bool:
        """Repair an element that holds no prose. One that is part of a sentence is better renamed than rearranged."""
        if element.name in tei_table().renamed_whole:
            return False
        if element.is_list:
            element.content = list(self._arrange_list(element, model))
        elif "p" in model.repeatable and not _is_in_sentence(element):
            content = list(self._wrap_in_paragraphs(element.content, model))
            element.content = list(self._place_children(content, element, model))
        else:
            return False
        for filler in ([], *([ElementDraft(name)] for name in tei_table().fillers if name in model.children)):
            content = (
                _sort_children([*element.children(), *filler], model) if element.is_list else element.content + filler
            )
            if is_accepted(content, model):
                element.content = content
                return True
        # A wrapper holds either paragraphs or statements, so a statement that became a paragraph must go elsewhere.
        paragraphs = [child for child in element.children() if child.name in _BLOCKS]
        if element.name in tei_table().wrappers and 0 < len(paragraphs) < len(element.content):
            element.content = [child for child in element.children() if child not in paragraphs]
            element.overflow += tuple(paragraphs)
            return self._repair(element, model)
        return False

    def _wrap_in_paragraphs(
        self, content: list[str | ElementDraft], model: ContentModel
    ) -> Iterator[str | ElementDraft]:
        def is_allowed(part: str | ElementDraft) -> bool:
            return not isinstance(part, str) and part.is_valid and part.name in model.repeatable

        for allowed, group in groupby(content, is_allowed):
            run = list(group)
            if allowed or all(isinstance(part, str) and part.isspace() for part in run):
                yield from run
            else:
                yield self.make_valid(ElementDraft("p", run, is_inline=True))

    def _arrange_list(self, element: ElementDraft, model: ContentModel) -> list[ElementDraft]:
        """The children of a list that it can hold, given that some may occur only once."""
        table = tei_table()
        placed = [
            child for child in self._place_children(element.children(), element, model) if not isinstance(child, str)
        ]
        children = [child for child in placed if child.name in model.repeatable]
        single: dict[str, list[ElementDraft]] = {}
        for child in placed:
            if child.name not in model.repeatable:
                single.setdefault(child.name, []).append(child)
        for name, alike in single.items():
            if len(alike) > 1 and (element.name in table.wrappers or name == "note"):
                alike = [self._merge_elements(name, alike)]
            children.append(alike[0])
            element.overflow += tuple(alike[1:])
        if element.overflow and (path := table.spill.get(element.name)):
            spilt, element.overflow = element.overflow, ()
            if path[0] in model.repeatable:
                return [*children, self.wrap_in(path, spilt)]
            alike = [child for child in children if child.name == path[0]]
            return [*(child for child in children if child not in alike), self.wrap_in(path, (*alike, *spilt))]
        return children

    def _merge_elements(self, name: str, alike: list[ElementDraft]) -> ElementDraft:
        """Several statements in the one element that TEI allows for them."""
        members = [member for element in alike for member in _members(element)]
        return self.wrap_in([name], members)


def is_accepted(content: Iterable[str | ElementDraft], model: ContentModel) -> bool:
    names = []
    for part in content:
        if not isinstance(part, str):
            if part.overflow or not part.is_valid:
                return False
            names.append(part.name)
        elif part.strip(" \t\r\n"):
            names.append(TEXT)
    return model.accepts(tuple(names))


def _members(element: ElementDraft) -> list[ElementDraft]:
    """What an element that is merged with others brings: its paragraphs, if it has nothing else."""
    is_paragraphs = all(part.isspace() if isinstance(part, str) else part.name == "p" for part in element.content)
    is_plain = is_paragraphs and element.content and not is_private(element)
    return element.children() if element.is_grouping or is_plain else [element]


def _without_markup(element: ElementDraft) -> list[str | ElementDraft]:
    """The content of an element that is left out. Raised digits stay raised, so that 4⁸ does not become 48."""
    if not tei_table().is_superscript(element.get("rend") or element.get("style")):
        return element.content
    return [part.translate(RAISED_DIGITS) if isinstance(part, str) else part for part in element.content]


def _is_in_sentence(element: ElementDraft) -> bool:
    return element.is_inline and element.name not in tei_table().blocks


def _sort_children(children: list[ElementDraft], model: ContentModel) -> list[str | ElementDraft]:
    ordered = sorted(children, key=lambda child: model.rank.get(child.name, 0))
    return [*ordered]
