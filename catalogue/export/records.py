"""The bytes of each record of an export. This is the part of it that runs on all cores."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pecia.catalogue.export.originals import ISO_2709, StoredMarc, as_iso_2709, as_marcxml
from pecia.catalogue.export.private_notes import is_own_marc, with_notes_in_marc, with_notes_in_tei
from pecia.edit.documents import TEI, marc_document
from pecia.errors import our_fault
from pecia.export.marc.builder import build_marc
from pecia.export.marc.iso2709 import iso2709_of
from pecia.export.marc.marcxml import marcxml_of
from pecia.export.pcc import write_pcc
from pecia.export.tei import write_tei
from pecia.formats.identifiers import Identifiers, in_marc, in_statements
from pecia.graph.from_rdf import RecordGraph
from pecia.graph.stored import StoredRecord
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.pcc import questionnaire
from pecia.mappings.tei.profile import load_tei_profile

Warn = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class AsTei:
    profile: str = TEI

    def is_own(self, record: StoredRecord) -> bool:
        """Whether this is the record's own format, in which its private parts stay marked."""
        return record.description.format == TEI and self.profile in (TEI, record.source.profile)

    def write(
        self, record_graph: RecordGraph | StoredMarc, linked: Identifiers | None, private: list[str], warn: Warn
    ) -> bytes:
        assert isinstance(record_graph, RecordGraph)
        stated = with_notes_in_tei(record_graph.record(), private)
        return write_tei(in_statements(stated, linked) if linked else stated, warn, load_tei_profile(self.profile))


@dataclass(frozen=True, slots=True)
class AsPcc:
    questionnaire: str  # the reference to it
    language: str  # of the labels
    in_ascii: bool  # Cyrillic is transliterated

    def is_own(self, record: StoredRecord) -> bool:
        return False  # it has no way to mark an answer as private

    def write(
        self, record_graph: RecordGraph | StoredMarc, linked: Identifiers | None, private: list[str], warn: Warn
    ) -> bytes:
        assert isinstance(record_graph, RecordGraph)
        return write_pcc(
            record_graph.record(), questionnaire(self.questionnaire), self.language, self.in_ascii
        ).encode()


@dataclass(frozen=True, slots=True)
class AsMarc:
    container: str  # ISO_2709 or MARCXML
    profile: str = "marc21"

    def is_own(self, record: StoredRecord) -> bool:
        return is_own_marc(record, self.profile)

    def write(
        self, record: RecordGraph | StoredMarc, linked: Identifiers | None, private: list[str], warn: Warn
    ) -> bytes:
        if isinstance(record, StoredMarc):
            kept = self._with_identifiers(record, linked) if linked else record
            return as_iso_2709(kept, warn) if self.container == ISO_2709 else as_marcxml(kept)
        stated = record.record()
        marc = build_marc(stated, warn, load_profile(self.profile))
        if linked and stated.format != TEI:  # the headings that are made for TEI have their identifiers already
            marc = in_marc(marc, self.profile, linked)
        if private:
            marc = with_notes_in_marc(marc, load_profile(self.profile).format, private)
        return iso2709_of(marc, warn) if self.container == ISO_2709 else marcxml_of(marc, warn)

    def _with_identifiers(self, kept: StoredMarc, linked: Identifiers) -> StoredMarc:
        _, now = kept.records()
        marc = in_marc(now, kept.source.profile or self.profile, linked)
        return kept if marc == now else replace(kept, edited=marc_document(marc))


Form = AsTei | AsPcc | AsMarc


@dataclass(frozen=True, slots=True)
class ExportBatch:
    """Some records, and what is to be made of them: from statements alone, or for MARC also from what was kept."""

    records: list[RecordGraph | StoredMarc]
    form: Form
    identifiers: dict[str, Identifiers] = field(default_factory=dict)  # that links have given, by record
    private: dict[str, list[str]] = field(default_factory=dict)  # notes to add as private ones, by record


@dataclass(slots=True)
class Written:
    path: str
    result: bytes | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""


def write_batch(order: ExportBatch) -> list[Written]:
    results = []
    for record in order.records:
        results.append(written := Written(record.path))
        try:
            linked, private = order.identifiers.get(record.path), order.private.get(record.path, [])
            written.result = order.form.write(record, linked, private, written.warnings.append)
        except Exception as error:
            written.failure = our_fault(error)
    return results
