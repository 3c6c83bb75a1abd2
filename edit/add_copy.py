"""Copy cataloguing: add a library's own copy to another library's MARC record of the edition."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from pecia.edit.commit import EditCommit
from pecia.edit.documents import current_document
from pecia.edit.patch import PatchJob
from pecia.edit.reports import UpdateReport
from pecia.errors import EditError
from pecia.formats.marc import with_added_fields
from pecia.formats.marc_originals import marc_document, parse_marc_document
from pecia.formats.registry import format_of
from pecia.graph.stored import StoredRecord
from pecia.ingest.interpret.copies import copy_key, named_copy
from pecia.mappings.marc.copies import CopyFields, copy_forms, split_subfields
from pecia.mappings.marc.record import FORBIDDEN_CHARACTER, Field, MarcRecord
from pecia.mappings.profiles import definition
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Record
from pecia.progress import OnProgress
from pecia.store import Change, history
from pecia.store.record_names import records_named

_FIELD = re.compile(r"(\d{3}) ?([\d#\\_ ]{2}) ?(\$\w.*)", re.DOTALL)
_UNKNOWN_LIBRARY = "unknown"


@dataclass(frozen=True, slots=True)
class NewCopy:
    library: str
    shelfmark: str
    said: Mapping[str, Sequence[str]]  # by the names under [forms] in mappings/prints.toml
    fields: Sequence[str] = ()  # whole ones, as "141 ## $abc a0bb"
    alone: bool = False  # the fields of other copies are taken out


def add_copy(change: Change, name: str, copy: NewCopy, author: str, progress: OnProgress) -> UpdateReport:
    """Add the copy in `change`, which the caller commits. The history logs it as an update."""
    _check(copy)
    paths = records_named(change.ledger, change.base, [name])[0]
    if len(paths) != 1:
        raise EditError(f'"{name}" holds {len(paths)} records; name one by its identifier or its IRI')
    stored = change.ledger.record(paths[0])
    assert stored
    if not format_of(stored.source).has_fields:
        raise EditError(f"record {stored.name} was not read from MARC, so it has no fields to which a copy is added")
    try:
        marc = _CopyAdder(stored, parse_marc_document(current_document(change.ledger, stored))).with_copy(copy)
    except EditError as error:
        raise EditError(f"{stored.source.shown}, record {stored.name}: {error}") from None
    report = UpdateReport()
    request = f"Add the copy {copy.library}:{copy.shelfmark}"
    entry = EditCommit(change, history.log(change.ledger, author, "update", request), report, progress)
    entry.revise([PatchJob([stored], marc_document(marc))], 1)
    change.resolve()
    change.index(partial(progress, "Indexing"))
    return report


def _check(copy: NewCopy) -> None:
    if not copy.library.strip() or ":" in copy.library or not copy.shelfmark.strip():
        raise EditError("a copy needs the code of its library, without a colon, and a shelfmark")
    texts = [copy.library, copy.shelfmark, *copy.fields, *(text for some in copy.said.values() for text in some)]
    if any(map(FORBIDDEN_CHARACTER.search, texts)):
        raise EditError("MARC cannot hold a control character")


class _CopyAdder:
    def __init__(self, stored: StoredRecord, marc: MarcRecord) -> None:
        self._stored, self._marc = stored, marc
        self._record = self._read(marc)
        self._forms = copy_forms(*definition(stored.source.profile or self._record.format).lineage)

    def with_copy(self, copy: NewCopy) -> MarcRecord:
        if self._record.root.kind is not Kind.PRINTED_BOOK:
            raise EditError("only a printed book has copies, and this record does not describe one")
        ours, key = CopyFields(self._forms, copy.library, copy.shelfmark), copy_key(copy.library, copy.shelfmark)
        new = [ours.field(form, text) for form, texts in copy.said.items() for text in texts if text.strip()]
        new = [ours.marked(field) for field in (*new, *map(_parse_field, copy.fields))]
        others = {
            number: node for number, node in _copy_statements(self._record.root).items() if node.get("copyKey") != key
        }
        if key not in _copies(self._record.root):
            new.append(ours.field("holding"))
        elif not new and not (copy.alone and others):
            raise EditError(f"it has the copy {copy.library}:{copy.shelfmark} already")
        fields = dict(enumerate(self._marc.fields, 1))
        if copy.alone:
            of_edition = {number for number, node in others.items() if node.kind is Kind.IDENTIFIER}  # fingerprints
            return self._with_fields((f for at, f in fields.items() if at not in others or at in of_edition), new)
        return self._with_fields((fields | self._mark_other_copies(fields, others, new)).values(), new)

    def _mark_other_copies(
        self, fields: dict[int, Field], others: dict[int, Node], new: list[Field]
    ) -> dict[int, Field]:
        """Add $5 to the fields of another copy that would be ambiguous once there are two. By field number."""
        after = self._read(replace(self._marc, fields=(*fields.values(), *new)))
        now = {number: node.get("copyKey") for number, node in _copy_statements(after.root).items()}
        copies, marked = _copies(self._record.root), {}
        for number, node in others.items():
            key = node.get("copyKey") or ""
            if now.get(number) != key and key in copies and node.kind is not Kind.HOLDING and not named_copy(node):
                library = copies[key].get("holderCode") or self._agency()
                theirs = CopyFields(self._forms, library, copies[key].get("shelfmark") or "")
                marked[number] = theirs.marked(fields[number])
        return marked

    def _agency(self) -> str:
        places = (place.partition("$") for place in load_table("prints.toml")["copies"]["agencies"])
        found = (
            field.get(code) if code else field.value for tag, _, code in places for field in self._marc.get_all(tag)
        )
        return next(filter(None, found), _UNKNOWN_LIBRARY).strip()

    def _with_fields(self, fields: Iterable[Field], new: list[Field]) -> MarcRecord:
        return with_added_fields(replace(self._marc, fields=tuple(fields)), new)

    def _read(self, marc: MarcRecord) -> Record:
        source = self._stored.source
        record = format_of(source).read_document(marc_document(marc), source)[source.ordinal].interpreted
        assert record
        return record


def _copies(root: Node) -> dict[str, Node]:
    return {node.get("copyKey") or "": node for node in root.walk() if node.kind is Kind.COPY}


def _copy_statements(root: Node) -> dict[int, Node]:
    """Map the number of each field about a copy to the statement that holds it."""
    about = (node for node in root.walk() if node.get("copyKey"))
    return {number: node for node in about for inner in node.walk() if (number := inner.number("fieldNumber"))}


def _parse_field(line: str) -> Field:
    found = _FIELD.fullmatch(unicodedata.normalize("NFC", line))
    if not found or found[1] < "010":
        raise EditError(f'"{line[:80]}" is not a field; write tag, indicators and subfields, as in "316 ## $aTorn"')
    subfields = ((code, text.removeprefix(" ")) for code, text in split_subfields(found[3]))
    is_coded = f"unimarc:{found[1]}$a" in load_table("print_codes.toml")["fields"]
    spelt = ((code, text.replace("#", " ") if is_coded else text) for code, text in subfields)
    return Field(found[1], re.sub(r"\D", " ", found[2]), tuple(spelt))
