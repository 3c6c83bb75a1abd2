"""MARC21 and UNIMARC, in any container. The document is one record's fields as JSON, and edits are merged into it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from pecia.errors import EditError, Problem, ignore
from pecia.export.marc.builder import build_marc, completed
from pecia.export.marc.builder.levels import has_level, with_fields
from pecia.export.marc.iso2709 import iso2709_of
from pecia.export.marc.marcxml import marcxml_of
from pecia.export.marc.merge import merged, renumber_fields
from pecia.export.marc.verbatim import CLOSING, OPENING, record_xml
from pecia.formats.base import (
    Editor,
    FileType,
    Format,
    Patched,
    Warn,
    Writer,
    has_family_of,
    only_record,
    profile_of_family,
    revert_lines,
    warn_about,
)
from pecia.formats.identifiers import Identifiers, names_lacking_identifiers
from pecia.formats.marc_originals import (
    ISO_2709,
    MARCXML,
    StoredMarc,
    as_iso_2709,
    as_marcxml,
    marc_document,
    parse_marc_document,
)
from pecia.formats.marc_private import redact_marc
from pecia.formats.parsed import ParsedAuthority, Reading, claims_for, origin_of, parsed_record, redaction_of, source_of
from pecia.graph.stored import Blob, Claims, Owner, Redaction, Source, StoredRecord
from pecia.ingest.interpret import interpret
from pecia.ingest.items import AuthorityItem, MarcItem
from pecia.ingest.lists import agency_of, read_authority_record
from pecia.ingest.marc.containers import BY_NAME, reread, reread_all
from pecia.ingest.marc.reader import read_marc
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.private import rules
from pecia.mappings.profiles.detection import marc_profile_for
from pecia.mappings.tables import load_table
from pecia.model import Kind, Record, keys
from pecia.model.editable import Editable

_MARC21, _UNIMARC = "marc21", "unimarc"
# By the value of --to: the container, and the profile unless the user names another.
_TARGETS = {
    "marc21": (ISO_2709, _MARC21),
    "marcxml": (MARCXML, _MARC21),
    "unimarc": (ISO_2709, _UNIMARC),
    "unimarcxml": (MARCXML, _UNIMARC),
}
_IDENTIFYING = ("001", "003")
_COST_OF_A_BYTE = 3


@dataclass(frozen=True, slots=True)
class MarcWriter(Writer):
    container: str
    profile: str
    agency: str = ""  # the library's own code
    can_mark_private: ClassVar[bool] = True

    @property
    def wrapping(self) -> tuple[bytes, bytes]:
        """What a file has before and after its records."""
        return (OPENING, CLOSING) if self.container == MARCXML else (b"", b"")

    def is_own(self, record: StoredRecord) -> bool:
        """Whether the record's statements go back to their own fields. A template gives those other uses."""
        target = load_profile(self.profile)
        if record.description.format != target.format:
            return False
        template = load_profile(record.source.profile or target.format).table.get("template")
        return target.table.get("template") in (None, template)

    def write(self, record: Any, linked: Identifiers | None, private: list[str], warn: Warn) -> bytes:
        """`record` may also be a `StoredMarc`, which goes out as it came."""
        if isinstance(record, StoredMarc):
            stored = self._with_links(record, linked) if linked else record
            return as_iso_2709(stored, warn) if self.container == ISO_2709 else as_marcxml(stored)
        stated, profile = record.record(), load_profile(self.profile)
        marc = build_marc(stated, warn, profile)
        marc = completed(marc, self._public(marc, stated), profile, self.agency, warn)
        if linked and stated.format != "tei":  # the headings that are made for TEI have their identifiers already
            marc = _with_identifiers(marc, self.profile, linked)
        if private:
            head, _, code = rules()["carried_in"][profile.format].partition("$")
            notes = [Field(head[:3], head[4:].replace("#", " "), ((code, note),)) for note in private]
            marc = with_added_fields(marc, notes)
        return iso2709_of(marc, warn) if self.container == ISO_2709 else marcxml_of(marc, warn)

    def _public(self, marc: MarcRecord, record: Record) -> Record:
        """A record in its own format keeps its private fields, from which nothing may pass into new, public ones."""
        profile = load_profile(self.profile)
        is_plain = record.format == profile.format and not record.root.get("template")
        public, removed = redact_marc(marc, profile) if is_plain else (marc, [])
        return interpret(read_marc(public, ignore, profile), ignore) if removed else record

    def _with_links(self, stored: StoredMarc, linked: Identifiers) -> StoredMarc:
        _, now = stored.records()
        marc = _with_identifiers(now, stored.source.profile or self.profile, linked)
        return stored if marc == now else replace(stored, edited=marc_document(marc))


class Marc(Format):
    name = _MARC21
    file_types: ClassVar = {
        "marc21": FileType(".mrc", "application/marc"),
        "marcxml": FileType(".xml", "application/marcxml+xml"),
        "unimarc": FileType(".mrc"),
        "unimarcxml": FileType(".xml"),
    }
    record_formats = (_UNIMARC,)
    containers = tuple(BY_NAME)
    items = (MarcItem, AuthorityItem)
    has_fields = True
    writes_folder = False
    keeps_separators = True
    edited_suffix = ".json"

    def cost(self, item: MarcItem | AuthorityItem) -> int:
        return len(item.original) * (_COST_OF_A_BYTE if isinstance(item, MarcItem) else 1)

    def place_of(self, item: MarcItem | AuthorityItem) -> str:
        return f"record {item.ordinal}"

    def read(
        self, item: MarcItem | AuthorityItem, profile: str | None, report: Callable[[Problem], None]
    ) -> Iterator[Any]:
        origin, original = item.origin, Blob.of(item.original)
        source = source_of(origin, item.ordinal, item.container, item.encoding)
        if isinstance(item, AuthorityItem):
            entries = read_authority_record(item.record, item.flavour, origin.name, warn_about(origin, report))
            agency = keys.name_segment(agency_of(item.record, origin.name))
            yield ParsedAuthority(agency, source, claims_for(entries), original)
            return
        warn = warn_about(origin, report, f"record {(item.record.control('001') or '').strip() or item.ordinal}, ")
        profile = marc_profile_for(item.record, item.flavour, profile, warn)
        stated = read_marc(item.record, warn, load_profile(profile))
        record = interpret(stated, warn)
        parsed = parsed_record(record, source._replace(profile=profile), original, warn, before=Blob.of(item.before))
        yield Reading(parsed, stated, record)

    def document(self, original: bytes, source: Source, opening: bytes) -> bytes:
        return marc_document(reread(original, source.container, source.encoding, opening))

    def item_of(self, document: bytes, source: Source) -> MarcItem:
        marc = parse_marc_document(document)
        return MarcItem(
            origin_of(source), source.ordinal, marc, b"", source.container, source.encoding, flavour_of(marc)
        )

    def read_list(self, document: bytes, source: Source, known: Claims) -> Claims:
        records = reread_all(document, source.container, source.encoding)
        found = (read_authority_record(marc, flavour_of(marc), source.name, ignore) for marc in records)
        return {number: claim for entries in found for number, claim in claims_for(entries).items()}

    def patch(self, document: bytes, owners: Sequence[Owner], editor: Editor) -> Patched:
        record, before = only_record(owners), parse_marc_document(document)
        document = self._merged(document, record, editor.edited)
        for tag in _IDENTIFYING if record.description.format == _MARC21 else ():
            if before.control(tag) not in (None, parse_marc_document(document).control(tag)):
                raise EditError(f"a record must keep its {tag}, from which its IRIs follow")
        # New fields follow the old ones, and can only take their places once they are there.
        if reorder := editor.reordered(record):
            document = self._merged(document, record, lambda _, stated, interpreted: reorder(stated, interpreted))
        return Patched(document)

    def _merged(
        self, document: bytes, record: StoredRecord, edit: Callable[[StoredRecord, Record, Record], Editable]
    ) -> bytes:
        def renumbered(stored: StoredRecord, stated: Record, interpreted: Record) -> Editable:
            renumber_fields(root := edit(stored, stated, interpreted))
            return root

        before, after = self.edited_tree(document, record, renumbered)
        profile = load_profile(record.source.profile or before.format)
        return marc_document(
            merged(parse_marc_document(document), *(build_marc(tree, ignore, profile) for tree in (before, after)))
        )

    def lines(self, document: bytes) -> list[str]:
        marc = parse_marc_document(document)
        return [f"LDR    {marc.leader}", *map(_field_line, marc.fields)]

    def revert(self, now: bytes, before: bytes, after: bytes) -> bytes | None:
        fields = revert_lines(*(list(parse_marc_document(document).fields) for document in (now, before, after)))
        return None if fields is None else marc_document(MarcRecord(parse_marc_document(now).leader, tuple(fields)))

    def with_identifiers(self, document: bytes, record: StoredRecord, identifiers: Identifiers) -> bytes:
        profile = record.source.profile or record.description.format
        return marc_document(_with_identifiers(parse_marc_document(document), profile, identifiers))

    def redact(
        self, document: bytes, owners: Sequence[Owner], whole: Callable[[int], Record], drafts: list[int]
    ) -> Iterator[tuple[str, Redaction]]:
        record = only_record(owners)
        marc, removed = redact_marc(
            parse_marc_document(document), load_profile(record.source.profile or record.description.format)
        )
        if removed:
            reading = self.read_document(marc_document(marc), record.source)[record.source.ordinal]
            redaction = redaction_of(reading, whole(0), removed, Blob.of(record_xml(marc, with_namespace=True)))
            yield record.path, redaction._replace(container=MARCXML)

    def profile_for_writing(self, given: str, to: str) -> str:
        # MARCXML is a container, which holds UNIMARC too.
        return profile_of_family(given, to, *((_MARC21, _UNIMARC) if to == MARCXML else _TARGETS[to][1:]))

    def is_own_profile(self, given: str, to: str) -> bool:
        return has_family_of(given, _TARGETS[to][1])

    def writer(self, to: str, profile: str | None = None, store: Path | None = None) -> MarcWriter:
        container, usual = _TARGETS[to]
        return MarcWriter(self, container, profile or usual)

    def keeps(self, record: StoredRecord, to: str, profile: str | None) -> bool:
        """One that is asked for in another profile has to be written anew."""
        target = load_profile(profile or _TARGETS[to][1])
        is_same = record.description.format == target.format and profile in (None, target.format, record.source.profile)
        return is_same and record.source.container in self.containers and not (profile and has_level(target))


FORMAT = Marc()


def with_added_fields(marc: MarcRecord, fields: list[Field]) -> MarcRecord:
    """Each in its place by its tag."""
    return replace(marc, fields=with_fields(list(marc.fields), fields))


def _field_line(field: Field) -> str:
    if field.value is not None:
        return f"{field.tag}    {field.value}"
    subfields = " ".join(f"${code} {text}" for code, text in field.subfields)
    return f"{field.tag} {field.indicators.replace(' ', '#')} {subfields}"


def _with_identifiers(marc: MarcRecord, profile: str, identifiers: Identifiers) -> MarcRecord:
    """The same record, with $0 and $1, or $3, added to the headings that name linked entities."""
    stated = read_marc(marc, ignore, load_profile(profile))
    table = load_table("authority_files.toml")["bibliographic"].get(stated.format)
    record, fields = interpret(stated, ignore), list(marc.fields)
    for name, missing in names_lacking_identifiers(
        Editable.of(stated.root, record.root), record.catalogue, identifiers
    ):
        number = next(filter(None, (node.get("fieldNumber") for node in (name, *name.ancestors()))), None)
        if table and number and _is_heading_of(field := fields[int(number) - 1], name, table):
            added = (pair for pair in _subfields(field, missing, table) if pair not in field.subfields)
            fields[int(number) - 1] = replace(field, subfields=(*field.subfields, *added))
    return MarcRecord(marc.leader, tuple(fields))


def _subfields(field: Field, pointers: list[str], table: Mapping[str, Any]) -> list[tuple[str, str]]:
    if "preferred" not in table:
        return sorted((table["thing" if any(host in p for host in table["things"]) else "record"], p) for p in pointers)
    isnis = [p for p in pointers if "isni.org" in p and field.tag.startswith(table["isni"]["tags"])]
    ranked = [p for sign in (*table["preferred"], "") for p in pointers if sign in p and p not in isnis]
    found = [(table["record"], pointer) for pointer in ranked[:1] if not field.get(table["record"])]
    return found + [(table["isni"]["code"], f"ISNI{iri.rpartition('/')[2]}") for iri in isnis[:1]]


def _is_heading_of(field: Field, name: Editable, table: Mapping[str, Any]) -> bool:
    """An identifier is that of a whole heading: of the work, where a title follows the name."""
    if field.tag not in table["tags"] or any(map(field.get, table["subdivisions"])):
        return False
    if name.kind is Kind.TITLE:
        return True
    if name.parent and name.parent.kind is Kind.MENTION:  # one of the places of a hierarchy, of which the last counts
        return name is list(name.parent.children(Kind.MENTION))[-1] and not name.parent.get("authorityId")
    return not field.get(table["title"])
