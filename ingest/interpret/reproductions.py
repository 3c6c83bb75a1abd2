"""A record of a microfilm or a scan stands for the book that was copied, so the film's date and size are not used."""

import re
from collections.abc import Iterator

from pecia.ingest.interpret.facts import Context
from pecia.mappings.notation.dates import read_date
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, values_of

_PHYSICAL = frozenset({Kind.EXTENT, Kind.DIMENSIONS, Kind.SUPPORT})
_MAKING = frozenset({Kind.ORIGIN, Kind.DATE})


class Reproduction:
    """Which statements of a record are about a copy, and what the record says of the original instead."""

    def __init__(self, root: Node) -> None:
        extents = [node.wording for node in root.children(Kind.EXTENT)]
        is_film = bool(extents) and all(_is("film", wording) for wording in extents)
        is_copy = is_film or (bool(extents) and all(_is("other_copy", wording) for wording in extents))
        # A printed facsimile is a book in its own right.
        originals = list(filter(_is_original, root.children(Kind.RELATED_ITEM))) if is_copy else []
        imprint, place, date, extent = (_part(originals, aspect) for aspect in ("imprint", "place", "date", "extent"))
        imprint = imprint or ", ".join(filter(None, (place, date)))  # UNIMARC gives them apart
        # Where a note describes the copy, as 533 does, the imprint is already that of the original.
        is_copy_noted = any(
            part.aspect in ("date", "agency") for note in root.children(Kind.SURROGATES) for part in note.children()
        )
        self._of_copy = _PHYSICAL if is_film or extent else frozenset()
        if root.kind is Kind.MANUSCRIPT and (imprint or (originals and not is_copy_noted)):
            self._of_copy |= _MAKING
        made = _origin(imprint) if imprint and Kind.ORIGIN in self._of_copy else ()
        # "1 microfilm reel (120 leaves)" counts the leaves of the original.
        counted = re.search(r"\(([^()]+)\)", extents[0]) if is_film else None
        self.original = Node(root.kind, (*made, *_physical(extent or (counted[1] if counted else ""))))

    def __bool__(self) -> bool:
        return bool(self._of_copy)

    def is_about_copy(self, node: Node, context: Context) -> bool:
        section = context.section or node
        is_place = section.kind is Kind.MENTION and section.aspect == "origin"
        return (Kind.ORIGIN if is_place else section.kind) in self._of_copy


def _is(name: str, wording: str) -> bool:
    return re.search(load_table("forms.toml")["reproduction"][name], wording, re.IGNORECASE) is not None


def _is_original(item: Node) -> bool:
    return item.aspect == "original" or _is("link_to_original", _part([item], "relationship"))


def _part(items: list[Node], aspect: str) -> str:
    return next((part.wording for item in items for part in item.children() if part.aspect == aspect), "")


def _origin(imprint: str) -> Iterator[Node]:
    """As in "Italy, ca. 1450" or "Paris : Vérard, 1498": the date runs from the first piece that reads as one."""
    pieces = re.split(r"(?<=[,:;])\s", re.sub(r"[\[\]]", "", imprint))
    dated = (at for at, date in enumerate(map(read_date, pieces)) if (date.earliest, date.latest) != (None, None))
    start = next(dated, len(pieces))
    place, date = " ".join(pieces[:start]).partition(":")[0], " ".join(pieces[start:])
    for kind, wording in ((Kind.MENTION, place), (Kind.DATE, date)):
        if wording := wording.strip(" ,;."):
            yield Node(kind, (wording,), values_of(aspect="origin"))


def _physical(extent: str) -> Iterator[Node]:
    """As in "120 leaves : parchment, ill. ; 210 x 150 mm"."""
    if extent:
        yield from (Node(kind, (extent,)) for kind in (Kind.EXTENT, Kind.SUPPORT))
