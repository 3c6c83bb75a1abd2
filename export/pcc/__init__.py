"""Writing any record as a PCC description."""

from collections.abc import Callable
from itertools import groupby

from pecia.export.pcc.answers import Answer, UnitWriter
from pecia.export.pcc.conversion import prepared, with_givers_headings, without_repeats
from pecia.export.pcc.markup import MarkupWriter
from pecia.mappings.pcc import FORMAT, Questionnaire
from pecia.mappings.pcc.questionnaire import IDENTIFICATION, key_of
from pecia.mappings.pcc.sheet import MAGIC, Said, Sheet, tidy
from pecia.model import Kind, Record

__all__ = ["Answer", "answers_of", "export_pcc", "patched", "write_pcc"]


def answers_of(record: Record, questionnaire: Questionnaire, in_ascii: bool = False) -> list[list[Answer]]:
    """Those of the whole book, and then those of each part."""
    prose = MarkupWriter(questionnaire, record.format == FORMAT, in_ascii)
    count = len(list(record.root.children(Kind.UNIT)))
    return [
        UnitWriter(prose, record.root).answers(),
        *(
            UnitWriter(prose, unit).answers(f"part {number}. Part of convolute of {count} parts.")
            for number, unit in record.root.numbered_units()
        ),
    ]


def write_pcc(record: Record, questionnaire: Questionnaire, language: str = "en", in_ascii: bool = False) -> str:
    """An answer for every statement of an interpreted record of any origin, as a form needs it for corrections."""
    return _written(record, answers_of(record, questionnaire, in_ascii), questionnaire, language, in_ascii)


def export_pcc(
    record: Record,
    questionnaire: Questionnaire,
    warn: Callable[[str], None],
    language: str = "en",
    in_ascii: bool = False,
) -> str:
    """A description for others to read. `warn` is told what a conversion leaves behind."""
    if record.format == FORMAT:
        return write_pcc(record, questionnaire, language, in_ascii)
    parts = answers_of(prepared(with_givers_headings(record), warn), questionnaire, in_ascii)
    return _written(record, list(map(without_repeats, parts)), questionnaire, language, in_ascii)


def _written(
    record: Record, said: list[list[Answer]], questionnaire: Questionnaire, language: str, in_ascii: bool
) -> str:
    sheet = Sheet("", questionnaire)
    lines = [MAGIC, f"Catalogue: {record.catalogue}", f"Record: {tidy(record.identifier) or '?'}"]
    if record.root.kind is not Kind.MANUSCRIPT:
        lines.append(f"Kind: {record.root.kind}")
    if in_ascii:
        lines.append("Transliteration: yes")
    whole, *parts = said
    closing = [a for a in whole if a.number != IDENTIFICATION and _is_of_book(questionnaire, a.number)]
    written = [line + "\n" for line in lines]
    for answers in ([answer for answer in whole if answer not in closing], *parts, closing):
        for _, section in groupby(answers, lambda answer: answer.number.partition(".")[0]):
            written += ["\n", *(sheet.line(answer.number, answer.text, language) for answer in section)]
    return "".join(written)


def _is_of_book(questionnaire: Questionnaire, number: str) -> bool:
    return number in questionnaire.elements and questionnaire.elements[number].of_book


def patched(sheet: Sheet, before: Record, after: Record) -> str:
    """A description with the answers that differ between two states of its record, and otherwise as it was typed."""
    old, new = (answers_of(record, sheet.questionnaire, sheet.is_transliterated) for record in (before, after))
    if len(old) != len(new):
        return write_pcc(after, sheet.questionnaire, in_ascii=sheet.is_transliterated)
    for part, (was, now) in enumerate(zip(old, new, strict=True)):
        for key in dict.fromkeys(key_of(answer.number) for answer in (*was, *now)):
            if _answers_to(was, key) != _answers_to(now, key):
                # What has not changed keeps the cataloguer's own spelling of it.
                typed = sheet.said(part, key)
                is_aligned = [number for number, _ in typed] == [number for number, _ in _answers_to(was, key)]
                spelling = dict(zip(_answers_to(was, key), typed, strict=True)) if is_aligned else {}
                sheet.put(part, key, [spelling.get(said, said) for said in _answers_to(now, key)])
    return str(sheet)


def _answers_to(answers: list[Answer], key: str) -> list[Said]:
    return [(answer.number, answer.text) for answer in answers if key_of(answer.number) == key]
