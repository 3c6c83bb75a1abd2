"""The files of an export to PCC: those that came as PCC with their edits, and one for each other record."""

from collections.abc import Iterable
from itertools import filterfalse, groupby
from pathlib import PurePosixPath

from pecia.catalogue.export.records import AsPcc
from pecia.catalogue.export.run import Run
from pecia.edit.documents import PCC
from pecia.errors import ExportError
from pecia.graph.stored import StoredRecord
from pecia.mappings.pcc import SUFFIX, questionnaire, reference_in

_ASCII = "ascii"


def export_pcc(run: Run) -> None:
    target = run.target
    form = _form(target.profile, reference_in(run.snapshot.folder))

    def is_kept(record: StoredRecord) -> bool:
        return record.source.container == PCC and not target.fresh and not target.profile

    _write_kept(run, filter(is_kept, run.records()))
    run.write_each(filterfalse(is_kept, run.records()), form, SUFFIX)


def _form(profile: str | None, reference: str) -> AsPcc:
    """`profile` is such as "ru", "ascii" or "ru,ascii"."""
    words, languages = (profile or "").replace(",", " ").split(), questionnaire(reference).languages
    if unknown := [word for word in words if word not in (_ASCII, *languages)]:
        raise ExportError(f'{PCC} has no profile "{unknown[0]}"; choose {_ASCII} or a language: {", ".join(languages)}')
    return AsPcc(reference, next((word for word in words if word != _ASCII), "en"), _ASCII in words)


def _write_kept(run: Run, kept: Iterable[StoredRecord]) -> None:
    for _, group in groupby(kept, lambda record: record.source.location):
        records = list(group)
        source = records[0].source
        is_untouched = len(records) == source.among and not any(record.edited for record in records)
        texts = [run.ledger.blob(record.edited or record.original) for record in records]
        joined = b"".join(text + b"\n" * (not text.endswith((b"\n", b"\r"))) for text in texts[:-1]) + texts[-1]
        content = (is_untouched and run.ledger.blob(records[0].before)) or joined
        run.destination.write_document(records, None if PurePosixPath(source.name).suffix else SUFFIX, content)
        run.advance(len(records))
