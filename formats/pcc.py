"""The PCC describing system. The document is the text of one description."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, ClassVar

from pecia.errors import ExportError, Problem
from pecia.export.pcc import export_pcc, patched
from pecia.formats.base import Editor, FileType, Format, Patched, ReadOptions, Warn, Writer, only_record, warn_about
from pecia.formats.identifiers import Identifiers
from pecia.formats.parsed import Reading, origin_of, parsed_record, source_of
from pecia.graph.stored import Blob, Owner, Source, StoredRecord
from pecia.ingest.interpret import interpret
from pecia.ingest.items import PccItem
from pecia.ingest.pcc import read_pcc
from pecia.mappings.pcc import FORMAT as PCC
from pecia.mappings.pcc import SUFFIX, questionnaire, reference_in
from pecia.mappings.pcc.shapes import shapes_for
from pecia.mappings.pcc.sheet import Sheet
from pecia.mappings.profiles import ShapesFile

_ASCII = "ascii"


@dataclass(frozen=True, slots=True)
class _PccWriter(Writer):
    questionnaire: str  # the reference to it
    language: str  # of the labels
    in_ascii: bool  # Cyrillic is transliterated

    def write(self, record: Any, linked: Identifiers | None, private: list[str], warn: Warn) -> bytes:
        asked = questionnaire(self.questionnaire)
        return export_pcc(record.record(), asked, warn, self.language, self.in_ascii).encode()


class Pcc(Format):
    name = PCC
    file_types: ClassVar = {PCC: FileType(SUFFIX)}
    items = (PccItem,)
    edited_suffix = SUFFIX

    def prepare(self, items: Iterable[Any], options: ReadOptions) -> Iterator[Any]:
        asked = reference_in(options.store) if options.store else ""
        return (replace(item, questionnaire=asked) if isinstance(item, PccItem) else item for item in items)

    def read(self, item: PccItem, profile: str | None, report: Callable[[Problem], None]) -> Iterator[Reading]:
        asked = questionnaire(item.questionnaire)
        stated = read_pcc(Sheet(item.original.decode(), asked, item.line), warn_about(item.origin, report))
        warn = warn_about(item.origin, report, f"record {stated.identifier or item.ordinal}, ")
        record = interpret(stated, warn)
        source = source_of(item.origin, item.ordinal, PCC, profile=asked.reference, among=item.among)
        shelfmark = record.root.get("shelfmark") or ""
        parsed = parsed_record(
            record, source, Blob.of(item.original), warn, before=Blob.of(item.file), fallback=shelfmark
        )
        yield Reading(parsed, stated, record)

    def shapes(self, profile: str) -> tuple[ShapesFile, ...]:
        return (shapes_for(profile),)

    def item_of(self, document: bytes, source: Source) -> PccItem:
        return PccItem(origin_of(source), source.ordinal, source.among, 1, document, questionnaire=source.profile)

    def patch(self, document: bytes, owners: Sequence[Owner], editor: Editor) -> Patched:
        record = only_record(owners)
        sheet = Sheet(document.decode(), questionnaire(record.source.profile))
        return Patched(patched(sheet, *self.edited_tree(document, record, editor.edited)).encode())

    def profile_for_writing(self, given: str, to: str) -> str:
        return given

    def is_own_profile(self, given: str, to: str) -> bool:
        return set(given.split(",")) <= {_ASCII, *questionnaire().languages}

    def writer(self, to: str, profile: str | None = None, store: Path | None = None) -> Writer:
        """`profile` is such as "ru", "ascii" or "ru,ascii"."""
        reference = reference_in(store) if store else ""
        words, languages = (profile or "").replace(",", " ").split(), questionnaire(reference).languages
        if unknown := [word for word in words if word not in (_ASCII, *languages)]:
            choices = ", ".join(languages)
            raise ExportError(f'{PCC} has no profile "{unknown[0]}"; choose {_ASCII} or a language: {choices}')
        return _PccWriter(self, reference, next((word for word in words if word != _ASCII), "en"), _ASCII in words)

    def file_of(self, records: Sequence[StoredRecord], blob: Callable[[str], bytes]) -> bytes:
        is_untouched = len(records) == records[0].source.among and not any(record.edited for record in records)
        if is_untouched and (in_own_encoding := blob(records[0].before)):
            return in_own_encoding
        *others, last = (blob(record.edited or record.original) for record in records)
        return b"".join(text if text.endswith((b"\n", b"\r")) else text + b"\n" for text in others) + last


FORMAT = Pcc()
