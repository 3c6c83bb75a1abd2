"""Builds an `msDesc`, `msPart` or `msFrag`, with each statement inside the wrappers that TEI wants around it."""

from collections.abc import Iterator
from typing import Protocol

from pecia.export.tei.attributes import attributes_of
from pecia.export.tei.draft import ElementDraft, as_paragraphs, grouping
from pecia.export.tei.validity import Validator, is_accepted
from pecia.mappings.tei import Row, tei_table
from pecia.model import Kind, Node

Path = tuple[str, ...]
_SECTIONS = ("msIdentifier", "head", "p", "ab", "msContents", "physDesc", "history", "additional")


class Writer(Protocol):
    valid: Validator

    def row(self, node: Node) -> Row: ...
    def element(self, node: Node, row: Row) -> ElementDraft: ...
    def statements(self, node: Node) -> list[Node]: ...
    def prose(self, node: Node, joiner: str | None = None) -> list[str | ElementDraft]: ...


class UnitBuilder:
    def __init__(self, writer: Writer, unit: ElementDraft) -> None:
        self._writer, self._valid = writer, writer.valid
        self._table = tei_table()
        self._unit = unit
        self._wrappers: dict[Path, ElementDraft] = {(): unit}
        self._overviews: dict[Path, Node] = {}  # the prose and attributes of the wrappers themselves
        self._identifiers: list[ElementDraft] = []
        self._notes: list[ElementDraft] = []

    def build(self, node: Node) -> ElementDraft:
        unit = self._unit
        unit.is_inline, unit.is_list = False, True
        for statement in self._writer.statements(node):
            self._add(statement)
        is_prose = len(self._wrappers) == 1 and not self._parts() and len(self._notes) == 1
        if is_prose and (paragraphs := as_paragraphs(self._notes[0])):
            unit.content += paragraphs
            self._notes = []
        identifier = self._identifier()
        self._close_wrappers()
        sections = [child for child in unit.children() if child.name in _SECTIONS]
        unit.content = [identifier, *sorted(sections, key=lambda child: _SECTIONS.index(child.name)), *self._parts()]
        if len({part.name for part in self._parts()}) > 1:  # the Oxford schema has the one or the other
            for part in self._parts():
                part.name = "msPart"
        if unit.name == "msFrag" and self._parts():
            unit.name, unit.stands_for = "msPart", "msFrag"
        return self._valid.make_valid(unit)

    def _parts(self) -> list[ElementDraft]:
        return [child for child in self._unit.children() if child.name in ("msPart", "msFrag")]

    def _add(self, node: Node) -> None:
        # TEI P4 gives the language in the heading, where P5 does not allow it.
        if node.kind is Kind.HEADING and (languages := [p for p in node.children(Kind.LANGUAGE) if p in node.content]):
            node = node.with_content(part for part in node.content if part not in languages)
            for language in languages:
                self._add(Node(language.kind, language.content, language.values))
        row = self._writer.row(node)
        home = self._home(node, row)
        if row.shape == "wrapper" and row.aspect == node.aspect and row.home is not None:
            path = (*row.home, row.element)
            if self._overviews.setdefault(path, node) is node:
                self._wrapper(path).attributes = attributes_of(node)
                return
            home = self._table.overview_homes.get(row.element)
        draft = self._writer.element(node, row)
        if home is None:
            self._notes.append(draft)
        elif draft.name == "msIdentifier" or home[:1] == ("msIdentifier",):
            self._identifiers.append(draft)
        else:
            self._put(draft, home)

    def _home(self, node: Node, row: Row) -> Path | None:
        """None for a statement that goes among the notes."""
        table = self._table
        home = table.by_kind(table.homes, node)
        return (home or None) if home is not None else row.home

    def _put(self, draft: ElementDraft, home: Path) -> None:
        depth = next((at for at, name in enumerate(home) if name not in self._table.wrappers), len(home))
        hosts = home[depth:]
        if not hosts and not draft.is_valid and (model := self._valid.model(draft.name)) and draft.is_list:
            hosts = (draft.name,) if model.repeatable & set(self._table.hosts) else ()
        self._wrapper(home[:depth]).content.append(self._valid.wrap_in(hosts, [draft]) if hosts else draft)

    def _wrapper(self, path: Path) -> ElementDraft:
        if path not in self._wrappers:
            wrapper = self._wrappers[path] = ElementDraft(path[-1], is_list=True)
            self._wrapper(path[:-1]).content.append(wrapper)
        return self._wrappers[path]

    def _identifier(self) -> ElementDraft:
        """TEI wants exactly one. Further identifications go inside it."""
        main = next((draft for draft in self._identifiers if draft.name == "msIdentifier"), None)
        others = [draft for draft in self._identifiers if draft is not main]
        main = main or grouping("msIdentifier", [])
        main.content += others
        self._notes += self._valid.make_valid(main).overflow
        main.overflow = ()
        return main

    def _close_wrappers(self) -> None:
        """From the inside out; those around the notes come last, since what the others cannot hold becomes a note."""
        notes_home = self._table.notes_home
        around_notes = [notes_home[:depth] for depth in range(len(notes_home) - 1, 0, -1)]
        for path in sorted(self._wrappers, key=len, reverse=True):
            if path and path not in around_notes:
                self._close(path)
        for path in around_notes:
            if self._notes or path in self._wrappers:
                self._notes += self._leftover_overview(path)
        if self._notes:
            self._put(self._notes_as_one(notes_home[-1]), notes_home[:-1])
        for path in around_notes:
            if path in self._wrappers:
                self._close(path)

    def _notes_as_one(self, group: str) -> ElementDraft:
        if [note.name for note in self._notes] == ["note"] and not self._notes[0].overflow:
            return self._notes[0]
        if self._valid.model(group):
            return self._valid.wrap_in([group], self._notes)
        for note in self._notes:
            if note.name == "note" and not note.attributes and not any(c.name == "p" for c in note.children()):
                note.name = "p"
                self._valid.make_valid(note)
        return self._valid.wrap_in(["note"], self._notes)

    def _leftover_overview(self, path: Path) -> Iterator[ElementDraft]:
        """Of the wrappers around the notes, one may hold paragraphs, and only if it holds nothing else."""
        if not (overview := self._overviews.get(path)) or not overview.content:
            return
        wrapper, model = self._wrappers[path], self._valid.model(path[-1])
        if self._notes or wrapper.content or not (model and model.accepts(("p",))):
            del self._overviews[path]
            wrapper.attributes = []  # they go with the prose
            yield self._as_prose(overview, path)

    def _as_prose(self, overview: Node, path: Path) -> ElementDraft:
        return self._writer.element(overview, self._table.rows[path[-1]])

    def _close(self, path: Path) -> None:
        wrapper = self._wrappers[path]
        if wrapper.content:
            self._valid.make_valid(wrapper)
        if (
            (overview := self._overviews.get(path))
            and overview.content
            and not self._insert_overview(wrapper, overview)
        ):
            prose = self._as_prose(overview, path)
            prose.attributes = []  # the wrapper has them
            if host := self._table.overview_hosts.get(wrapper.name):
                wrapper.content.insert(0, self._valid.wrap_in([host], [prose]))
            else:
                self._notes.append(prose)
        self._valid.make_valid(wrapper)
        self._notes += wrapper.overflow
        wrapper.overflow = ()

    def _insert_overview(self, wrapper: ElementDraft, overview: Node) -> bool:
        """Put a wrapper's own prose before its statements: as paragraphs if TEI allows, or as a summary."""
        model = self._valid.model(wrapper.name)
        if model is None:
            return False
        prose = self._writer.prose(overview)
        blocks: list[str | ElementDraft] = [part for part in prose if not isinstance(part, str) or not part.isspace()]
        if not all(not isinstance(part, str) and part.name in ("p", "ab", "decoNote", "condition") for part in blocks):
            blocks = [ElementDraft("p", prose, is_inline=True)]
        summary = ElementDraft("summary", prose)
        if len(blocks) == 1 and isinstance(only := blocks[0], ElementDraft) and only.name == "p":
            summary = ElementDraft("summary", only.content, only.attributes)
        for opening in (blocks, [summary]) if wrapper.name != "msContents" else (blocks,):
            if model.accepts(tuple(part.name for part in (*opening, *wrapper.content) if not isinstance(part, str))):
                opening = [part if isinstance(part, str) else self._valid.make_valid(part) for part in opening]
                if is_accepted([*opening, *wrapper.content], model):
                    wrapper.content[:0] = opening
                    return True
        return False
