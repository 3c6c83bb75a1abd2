"""Derives from a record's statements, whatever its format: years, measures, concepts, entities and shortcuts.

All that is added here is marked as derived in the ontology. A stated value always wins over one read from wording.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from pecia.ingest.interpret.added_entries import with_entries_joined
from pecia.ingest.interpret.arms import ArmsReader
from pecia.ingest.interpret.codicology import read_codicology, uses_lettered_leaves
from pecia.ingest.interpret.collections import with_membership
from pecia.ingest.interpret.dates import with_years
from pecia.ingest.interpret.doubt import is_doubtful
from pecia.ingest.interpret.editions import with_edition
from pecia.ingest.interpret.facts import Context, StatementIndex
from pecia.ingest.interpret.names import EntityCollector
from pecia.ingest.interpret.persistent_ids import with_persistent_ids
from pecia.ingest.interpret.places import PlaceReader, is_place
from pecia.ingest.interpret.provenance import with_provenance
from pecia.ingest.interpret.reproductions import Reproduction
from pecia.ingest.interpret.shortcuts import ShortcutBuilder
from pecia.ingest.interpret.surroundings import with_surroundings
from pecia.model import Entity, Kind, Node, Record, keys

_STRUCTURE = frozenset({Kind.UNIT, Kind.TEXT})
_DATED = frozenset({Kind.DATE, Kind.ORIGIN, Kind.PROVENANCE, Kind.BINDING, Kind.CUSTODY})
_NAMING = frozenset({Kind.MENTION, Kind.TITLE})
_CODICOLOGY = frozenset({Kind.LOCUS, Kind.COLLATION, Kind.LAYOUT, Kind.HAND, Kind.SCRIPT})
_READ = _DATED | _CODICOLOGY | {Kind.ADDITIONS}
_MARKUP = Kind.MARKUP
# What these say is about other books, or about the description, and not about this book.
_ELSEWHERE = frozenset(
    {Kind.CITATION, Kind.BIBLIOGRAPHY, Kind.RECORD_SOURCE, Kind.REVISION, Kind.AVAILABILITY, Kind.SURROGATES}
)


def interpret(record: Record, warn: Callable[[str], None], listed: Iterable[Entity] = ()) -> Record:
    """The record with all that follows from it. `listed` are the authority entries in its own document."""
    catalogue = record.catalogue or keys.UNNAMED_CATALOGUE
    names = EntityCollector(catalogue, listed)
    places = PlaceReader(record.root, names)
    shortcuts = ShortcutBuilder(names, places, ArmsReader(names, _record_identity(record)))
    walker = _Walker(record.root, names, places, shortcuts, warn)
    index = StatementIndex()
    root = walker.content(record.root, index, Context(record.root, None))
    if copy := Reproduction(root):
        index.drop(copy.is_about_copy)
        walker.content(copy.original, index, Context(root, None))
    root = with_edition(with_provenance(walker.shortcuts.description(root, index), names, places), names)
    root = with_persistent_ids(with_entries_joined(root, names))
    root = with_membership(root, record.format)
    return replace(record, catalogue=catalogue, root=root, entities=places.entities(names.entities()))


def _record_identity(record: Record) -> str:
    """A text that identifies a record before its shelfmark has been worked out."""
    holdings = (node.wording for holding in record.root.children(Kind.HOLDING) for node in holding.walk())
    return f"{record.catalogue} {record.identifier or ' '.join(holdings)}"


class _Walker:
    """Goes through a record once, from the innermost statements outwards."""

    def __init__(
        self,
        root: Node,
        names: EntityCollector,
        places: PlaceReader,
        shortcuts: ShortcutBuilder,
        warn: Callable[[str], None],
    ) -> None:
        self._names, self._places = names, places
        self._warn = warn
        self._has_lettered_leaves = cache(lambda: uses_lettered_leaves(root))
        self.shortcuts = shortcuts

    def content(self, node: Node, index: StatementIndex, context: Context) -> Node:
        content = None  # until a part changes
        for at, part in enumerate(node.content):
            if not isinstance(part, str) and (read := self._read(part, index, context)) is not part:
                content = content or list(node.content)
                content[at] = read
        return Node(node.kind, tuple(content), node.values, node.placement) if content else node

    def _read(self, node: Node, index: StatementIndex, context: Context) -> Node:
        kind = node.kind
        content = node.content
        has_statements = len(content) > 1 or (content and not isinstance(content[0], str))
        if kind is _MARKUP:
            return self.content(node, index, context) if has_statements else node
        if kind in _STRUCTURE:
            # The main text of a MARC record stands for the whole book, and its author wrote only some of the items.
            is_part = context.parent.kind is Kind.TEXT and context.parent.aspect != "main"
            own = StatementIndex(index if is_part else None)
            if kind is Kind.TEXT and is_doubtful(node):
                node = with_surroundings(node)
            node = self.content(node, own, Context(node, None, context.elsewhere))
            if not context.elsewhere:
                index.take_from(own, kind)
            node = self.shortcuts.text(node, own) if kind is Kind.TEXT else self.shortcuts.unit(node, own)
            own.outer_text = None  # or the two would hold each other in memory
            return node
        if has_statements:
            if not context.elsewhere and kind not in _ELSEWHERE:
                node = with_surroundings(node)
            inner = Context(node, context.section or node, context.elsewhere or kind in _ELSEWHERE)
            node = self.content(node, index, inner)
        if kind in _NAMING:
            node = self._names.read(node, context)
            if is_place(node):
                node = self._places.read(node, context)
        elif kind in _READ and not context.elsewhere:
            if kind in _DATED:
                node = with_years(node, self._warn)
            elif kind in _CODICOLOGY:
                node = read_codicology(node, context, self._has_lettered_leaves)
            if kind in (Kind.HAND, Kind.ADDITIONS):
                node = self._names.with_scribe(node)
        if not context.elsewhere or kind is Kind.DIGITAL_COPY:
            index.add(node, context)
        return node
