"""Reads a book's notes of provenance into transfers, ownerships and pressmarks, and corrects its owners by them.

`notes` puts the statements to the notation, `chain` orders what it reads, and `stages` makes statements of that.
`sales` tells which auction a transfer was part of.
"""

from collections.abc import Iterator

from pecia.ingest.interpret.names import EntityCollector
from pecia.ingest.interpret.places import PlaceReader
from pecia.ingest.interpret.provenance.chain import Step, in_order_of_time, steps_of
from pecia.ingest.interpret.provenance.notes import NoteReader, is_field
from pecia.ingest.interpret.provenance.stages import StageBuilder, with_shortcuts
from pecia.model import Kind, Node


def with_provenance(root: Node, names: EntityCollector, places: PlaceReader) -> Node:
    """The book with what its notes tell of. It must have its holder and its stated owners already."""
    if not (histories := list(_histories(root))):
        return root
    holders = root.get_all("heldBy")
    # A record of several copies has notes on those of other libraries.
    has_one_copy = len({note.get("copyKey") for notes in histories for note in notes} - {None}) < 2
    holder = holders[0] if holders and has_one_copy else None
    reader = NoteReader(root, names.label(holder) if holder else "")
    readings = [reader.read(notes) for notes in histories]
    steps = [
        step
        for history, (notes, read) in enumerate(zip(histories, readings, strict=True))
        for step in steps_of(history, notes, read)
    ]
    by_note: dict[int, list[Step]] = {}
    for step in in_order_of_time(steps):
        by_note.setdefault(id(step.note), []).append(step)
    builder = StageBuilder(names, places, holder, inverts=is_field(histories[0][0]))
    told = {
        id(note): builder.note(note, reading, by_note.get(id(note), []))
        for notes, read in zip(histories, readings, strict=True)
        for note, reading in zip(notes, read, strict=True)
    }
    return with_shortcuts(_with_notes(root, told), [pair for note in told.values() for pair in note.values])


def _histories(whole: Node) -> Iterator[list[Node]]:
    """The notes that are read together: those of each part, and then those of the whole, copy by copy."""
    copies: dict[str | None, list[Node]] = {}
    for part in whole.content:
        if isinstance(part, str):
            continue
        if part.kind is Kind.PROVENANCE:
            copies.setdefault(part.get("copyKey"), []).append(part)
        elif part.kind is Kind.UNIT:
            yield from _histories(part)
    for notes in copies.values():
        # MARC puts 541 before 561, though the acquisition is the end of the story.
        yield sorted(notes, key=lambda note: note.aspect == "acquisition")


def _with_notes(whole: Node, told: dict[int, Node]) -> Node:
    content = (
        _with_notes(part, told) if not isinstance(part, str) and part.kind is Kind.UNIT else told.get(id(part), part)
        for part in whole.content
    )
    return Node(whole.kind, tuple(content), whole.values, whole.placement)
