"""Making content valid, one element at a time from the inside out, without losing a word.

What TEI does not allow where it stands is put inside an element that allows it, or written under another name with a
mark that the reader follows, or else handed to the parent.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from pecia.export.tei.attributes import has_required
from pecia.export.tei.draft import Draft, grouping
from pecia.mappings.tei import RAISED_DIGITS, tei_table
from pecia.mappings.tei.grammar import TEXT, ContentModel, content_model

_BLOCKS = ("p", "ab")


def conform(element: Draft) -> Draft:
    """Make an element hold its children, which are valid themselves; or else flag it for its parent to rename."""
    model = content_model(element.name)
    if model is None or (model.required and not has_required(element, model)):
        element.is_valid = False
    elif model.is_mixed:
        element.is_valid = True
        for part in element.content:
            if not isinstance(part, str) and (part.name not in model.children or not part.is_valid or part.overflow):
                element.content = list(_placed(element.content, element, model))
                break
    else:
        element.is_valid = is_accepted(element.content, model) or _repair(element, model)
    return element


def is_accepted(content: Iterable[str | Draft], model: ContentModel) -> bool:
    names = []
    for part in content:
        if not isinstance(part, str):
            if part.overflow or not part.is_valid:
                return False
            names.append(part.name)
        elif part.strip(" \t\r\n"):
            names.append(TEXT)
    return model.accepts(tuple(names))


def within(path: Sequence[str], children: Iterable[Draft]) -> Draft:
    """The children inside groupings with these names, the outermost first."""
    inner = [within(path[1:], children)] if len(path) > 1 else children
    return conform(grouping(path[0], inner))


def _placed(content: Iterable[str | Draft], parent: Draft, model: ContentModel) -> Iterator[str | Draft]:
    """The content, with each child in a form that the parent allows."""
    for part in content:
        if isinstance(part, str):
            yield part
            continue
        placed = part if part.is_valid and part.name in model.children else _made_allowed(part, parent, model)
        overflow, part.overflow = part.overflow, ()
        if placed:
            yield placed
        elif part.is_inline:
            yield from _placed(_without_markup(part), parent, model)
        else:
            parent.overflow += (part,)
        yield from _placed(overflow, parent, model)


def _without_markup(element: Draft) -> list[str | Draft]:
    """The content of an element that is left out. Raised digits stay raised, so that 4⁸ does not become 48."""
    if not tei_table().is_superscript(element.get("rend") or element.get("style")):
        return element.content
    return [part.translate(RAISED_DIGITS) if isinstance(part, str) else part for part in element.content]


def _made_allowed(child: Draft, parent: Draft, model: ContentModel) -> Draft | None:
    table = tei_table()
    allowed = model.children if model.is_mixed else model.repeatable
    for name in table.stand_ins.get(child.name, ()):
        if name in model.children and _renamed(child, name):
            return child
    if child.is_inline:
        names = table.stand_ins["inline"]
    else:
        for name in table.hosts if child.is_valid else ():
            if name in allowed and (host := content_model(name)) and child.name in host.children:
                return within([name], [child])
        # A paragraph is the plainer stand-in, but is no aside, and cannot hold paragraphs.
        is_plain = parent.is_grouping and not any(inner.name in _BLOCKS for inner in child.children())
        names = table.stand_ins["listed" if is_plain else "apart"]
    if child.is_grouping and "note" not in allowed and "noteGrp" in allowed:
        names = ["noteGrp"]
    return next((child for name in names if name in allowed and _renamed(child, name)), None)


def _renamed(element: Draft, name: str) -> bool:
    if not element.is_grouping:
        element.stands_for = element.stands_for or element.name
    element.name = name
    return conform(element).is_valid


def _repair(element: Draft, model: ContentModel) -> bool:
    """Mend an element that holds no prose. One that is part of a sentence is better renamed than rearranged."""
    if element.name in tei_table().renamed_whole:
        return False
    if element.is_list:
        element.content = list(_arranged(element, model))
    elif "p" in model.repeatable and not _is_in_sentence(element):
        content = list(_in_paragraphs(element.content, model))
        element.content = list(_placed(content, element, model))
    else:
        return False
    for filler in ([], *([Draft(name)] for name in tei_table().fillers if name in model.children)):
        content = _in_order([*element.children(), *filler], model) if element.is_list else element.content + filler
        if is_accepted(content, model):
            element.content = content
            return True
    # A wrapper holds either paragraphs or statements, so a statement that became a paragraph must go elsewhere.
    paragraphs = [child for child in element.children() if child.name in _BLOCKS]
    if element.name in tei_table().wrappers and 0 < len(paragraphs) < len(element.content):
        element.content = [child for child in element.children() if child not in paragraphs]
        element.overflow += tuple(paragraphs)
        return _repair(element, model)
    return False


def _is_in_sentence(element: Draft) -> bool:
    return element.is_inline and element.name not in tei_table().blocks


def _in_order(children: list[Draft], model: ContentModel) -> list[str | Draft]:
    ordered = sorted(children, key=lambda child: model.rank.get(child.name, 0))
    return [*ordered]


def _in_paragraphs(content: list[str | Draft], model: ContentModel) -> Iterator[str | Draft]:
    def is_allowed(part: str | Draft) -> bool:
        return not isinstance(part, str) and part.is_valid and part.name in model.repeatable

    for allowed, group in groupby(content, is_allowed):
        run = list(group)
        if allowed or all(isinstance(part, str) and part.isspace() for part in run):
            yield from run
        else:
            yield conform(Draft("p", run, is_inline=True))


def _arranged(element: Draft, model: ContentModel) -> list[Draft]:
    """The children of a list that it can hold, given that some may occur only once."""
    table = tei_table()
    placed = [child for child in _placed(element.children(), element, model) if not isinstance(child, str)]
    children = [child for child in placed if child.name in model.repeatable]
    single: dict[str, list[Draft]] = {}
    for child in placed:
        if child.name not in model.repeatable:
            single.setdefault(child.name, []).append(child)
    for name, alike in single.items():
        if len(alike) > 1 and (element.name in table.wrappers or name == "note"):
            alike = [_merged(name, alike)]
        children.append(alike[0])
        element.overflow += tuple(alike[1:])
    if element.overflow and (path := table.spill.get(element.name)):
        spilt, element.overflow = element.overflow, ()
        if path[0] in model.repeatable:
            return [*children, within(path, spilt)]
        alike = [child for child in children if child.name == path[0]]
        return [*(child for child in children if child not in alike), within(path, (*alike, *spilt))]
    return children


def _merged(name: str, alike: list[Draft]) -> Draft:
    """Several statements in the one element that TEI allows for them."""
    members = [member for element in alike for member in (element.children() if element.is_grouping else [element])]
    return within([name], members)
