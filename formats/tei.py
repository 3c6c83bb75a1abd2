"""TEI. The document is the whole file, and an edit changes only the characters that it has to."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import Any, ClassVar

from pecia.errors import Problem, ignore
from pecia.export.tei import write_tei
from pecia.export.tei_patch import Patcher
from pecia.export.tei_patch.entries import forget_identifiers
from pecia.export.xml_source import XmlSource, local_name, take_out
from pecia.formats.base import (
    Editor,
    FileType,
    Format,
    Patched,
    Warn,
    Writer,
    has_family_of,
    profile_of_family,
    revert_lines,
    warn_about,
)
from pecia.formats.identifiers import Identifiers, add_identifiers, names_lacking_identifiers
from pecia.formats.parsed import Reading, cited_entries, claims_for, origin_of, parsed_record, redaction_of, source_of
from pecia.formats.tei_private import redact_tei
from pecia.graph.stored import Blob, Owner, ParsedList, Redaction, Source, StoredRecord
from pecia.ingest.interpret import interpret
from pecia.ingest.items import Skipped, TeiDocument
from pecia.ingest.lists import parse_list
from pecia.ingest.pointers import keys_for
from pecia.ingest.tei import read_tei, unread_parts
from pecia.ingest.tei.located import Located
from pecia.ingest.xml import parse_xml, xml_text
from pecia.mappings.private import rules
from pecia.mappings.profiles.detection import tei_profile_for
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import content_model
from pecia.mappings.tei.profile import load_tei_profile
from pecia.model import Kind, Node, Record, values_of
from pecia.model.editable import Editable
from pecia.model.edits import EntityChange

TEI = "tei"


@dataclass(frozen=True, slots=True)
class _TeiWriter(Writer):
    profile: str
    can_mark_private: ClassVar[bool] = True

    def is_own(self, record: StoredRecord) -> bool:
        return record.description.format == TEI and self.profile in (TEI, record.source.profile)

    def write(self, record: Any, linked: Identifiers | None, private: list[str], warn: Warn) -> bytes:
        stated = record.record()
        notes = [Node(Kind.NOTE, (note,), values_of(type=rules()["carried_in"][TEI])) for note in private]
        stated = replace(stated, root=stated.root.with_content([*stated.root.content, *notes]))
        return write_tei(add_identifiers(stated, linked) if linked else stated, warn, load_tei_profile(self.profile))


class Tei(Format):
    name = TEI
    file_types: ClassVar = {TEI: FileType(".xml", "application/tei+xml")}
    items = (TeiDocument,)
    shares_documents = True
    has_elements = True

    def read(self, item: TeiDocument, profile: str | None, report: Callable[[Problem], None]) -> Iterator[Any]:
        origin, profile = item.origin, tei_profile_for(item.original, profile)
        contents = read_tei(item.original, origin.name, warn_about(origin, report), profile=profile)
        original, stem, among = Blob.of(item.original), PurePosixPath(origin.name).stem, len(contents.records)
        for ordinal, stated in enumerate(contents.records, 1):
            warn = warn_about(origin, report, f"record {stated.identifier or ordinal}, ")
            record = interpret(stated, warn, contents.entries)
            # The entries that no record cites have to stay somewhere.
            listed = contents.entries if ordinal == 1 else cited_entries(contents.entries, record.entities)
            source = source_of(origin, ordinal, TEI, profile=profile, among=among)
            fallback = stem if among == 1 else f"{stem}-{ordinal}"
            yield Reading(
                parsed_record(record, source, original, warn, fallback=fallback, listed=listed), stated, record
            )
        if contents.records:
            return
        entries = contents.entries
        if taxonomy := parse_list(item.original, origin.name, TEI):
            entries += taxonomy.entities(warn_about(origin, report), contents.catalogue)
        if entries:
            yield Reading(ParsedList(contents.catalogue, source_of(origin, 1, TEI), claims_for(entries), original))
        else:
            yield Skipped.of(origin, "this TEI file holds no msDesc and no authority list")

    def item_of(self, document: bytes, source: Source) -> TeiDocument:
        return TeiDocument(origin_of(source), document)

    def patch(self, document: bytes, owners: Sequence[Owner], editor: Editor) -> Patched:
        located = Located(document, owners[0].source.name, owners[0].source.profile)
        text, encoding = xml_text(document)
        source = XmlSource(text, located.root)
        for change in editor.entity_changes:
            _edit_entries(located, change)
        for owner in owners:
            if isinstance(owner, StoredRecord) and editor.has_edits(owner):
                stated = located.contents.records[owner.source.ordinal - 1]
                root = editor.edited(owner, stated, interpret(stated, ignore, located.contents.entries))
                Patcher(root, located.element_of).patch()
        return Patched(source.written().encode(encoding, "xmlcharrefreplace"))

    def lines(self, document: bytes) -> list[str]:
        return xml_text(document)[0].splitlines()

    def list_lines(self, document: bytes, source: Source) -> list[str]:
        return self.lines(document)

    def revert(self, now: bytes, before: bytes, after: bytes) -> bytes | None:
        text, encoding = xml_text(now)
        lines = revert_lines(text.splitlines(True), *(xml_text(other)[0].splitlines(True) for other in (before, after)))
        return None if lines is None else "".join(lines).encode(encoding, "xmlcharrefreplace")

    def with_identifiers(self, document: bytes, record: StoredRecord, identifiers: Identifiers) -> bytes:
        return _with_identifiers(document, record.source.name, identifiers)

    def redact(
        self, document: bytes, owners: Sequence[Owner], whole: Callable[[int], Record], drafts: list[int]
    ) -> Iterator[tuple[str, Redaction]]:
        if (redacted := redact_tei(document, drafts)) is None:
            return
        readings, public = self.read_document(redacted.document, owners[0].source), Blob.of(redacted.document)
        for at, owner in enumerate(owners):
            ordinal = owner.source.ordinal
            removed = [(place, text) for number, place, text in redacted.removed if number in (0, ordinal)]
            if ordinal in redacted.withheld or ordinal not in readings:
                yield owner.owner, Redaction(removed, {})
            elif isinstance(owner, StoredRecord):
                yield owner.owner, redaction_of(readings[ordinal], whole(at), removed, public)
            else:
                yield owner.owner, Redaction(removed, readings[ordinal].parsed.claims, document=public)

    def unread(self, document: Callable[[], bytes]) -> Iterator[str]:
        return (f"<{name}>" for name in unread_parts(parse_xml(document())))

    def profile_for_writing(self, given: str, to: str) -> str:
        return profile_of_family(given, to, TEI)

    def is_own_profile(self, given: str, to: str) -> bool:
        return has_family_of(given, TEI)

    def writer(self, to: str, profile: str | None = None, store: Path | None = None) -> Writer:
        return _TeiWriter(self, profile or TEI)

    def keeps(self, record: StoredRecord, to: str, profile: str | None) -> bool:
        return record.source.container == TEI and profile in (None, TEI, record.source.profile)

    def file_of(self, records: Sequence[StoredRecord], blob: Callable[[str], bytes]) -> bytes:
        document, source = blob(records[0].edited or records[0].original), records[0].source
        if len(records) < source.among:
            return _keep_descriptions(document, source.name, {record.source.ordinal for record in records})
        return document


FORMAT = Tei()


def _edit_entries(located: Located, change: EntityChange) -> None:
    def is_unwanted(pointer: str) -> bool:
        return not set(keys_for([pointer], change.entity.kind, "")[1]).isdisjoint(change.removed)

    for entry, name in list(located.entries_of(change.entity)):
        if change.label:
            editable = Editable.of(name, name)
            editable.reword(change.label)
            Patcher(editable, located.element_of).patch()
        if change.removed:
            forget_identifiers(entry, is_unwanted)


def _with_identifiers(document: bytes, name: str, identifiers: Identifiers) -> bytes:
    """The same document, with nothing changed but @ref, or @key for a number that is no IRI."""
    located = Located(document, name)
    text, encoding = xml_text(document)
    source, is_changed = XmlSource(text, located.root), False
    for stated in located.contents.records:
        record = interpret(stated, ignore, located.contents.entries)
        for node, missing in names_lacking_identifiers(
            Editable.of(stated.root, record.root), record.catalogue, identifiers
        ):
            element = located.element_of(node.origin) if node.origin else None
            model = None if element is None else content_model(local_name(element))
            # TEI P4 has no namespace, and no @ref.
            if element is None or model is None or "ref" not in model.attributes or "}" not in str(element.tag):
                continue
            if iris := [p for p in missing if "://" in p and datatype_test(model.attributes["ref"])(p)]:
                element.set("ref", " ".join((*element.get("ref", "").split(), *iris)))
            elif element.get("key") is None and "key" in model.attributes:
                element.set("key", missing[0].removeprefix(f"({record.catalogue})"))
            else:
                continue
            is_changed = True
    return source.written().encode(encoding, "xmlcharrefreplace") if is_changed else document


def _keep_descriptions(document: bytes, name: str, ordinals: set[int]) -> bytes:
    """A TEI document less the descriptions that were not asked for, or that have been removed from the store."""
    located = Located(document, name)
    text, encoding = xml_text(document)
    source = XmlSource(text, located.root)
    kept = [description for ordinal, description in enumerate(located.descriptions, 1) if ordinal in ordinals]
    needed = {around for description in kept for around in (description, *description.iterancestors())}
    for description in located.descriptions:
        # A member of a corpus goes whole.
        members = (around for around in description.iterancestors("{*}TEI", "{*}TEI.2") if around not in needed)
        if description not in needed:
            take_out(next(members, description))
    return source.written().encode(encoding, "xmlcharrefreplace")
