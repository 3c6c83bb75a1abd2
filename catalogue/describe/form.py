"""The questionnaire as a form: all its questions at once, for a new record or for correcting a stored one."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Self

from pecia import iris
from pecia.catalogue.describe.corrections import update_for
from pecia.catalogue.describe.questions import (
    Question,
    count_references,
    enter_answers,
    list_questions,
    missing_elements,
    questionnaire_of,
)
from pecia.catalogue.describe.save import add_description, revise_description
from pecia.edit.documents import current_document
from pecia.errors import EditError
from pecia.export.pcc import write_pcc
from pecia.graph.stored import StoredRecord
from pecia.ingest.pcc import fault_in
from pecia.mappings.pcc import FORMAT
from pecia.mappings.pcc.questionnaire import PARS, REFERENCES
from pecia.mappings.pcc.sheet import MAGIC, Sheet, tidy
from pecia.model import Record
from pecia.store import Snapshot, Store

_QUESTION_NAME = re.compile(r"(\d{1,5})/([\d.]+)/(\d{1,5})/(\d{1,5})")


@dataclass(frozen=True, slots=True)
class FormField:
    question: Question
    label: str
    text: str
    heading: str  # of the unit of a list that begins here
    hint: str
    form: str
    example: str
    is_faulty: bool


@dataclass(frozen=True, slots=True)
class FormSection:
    title: str
    fields: list[FormField]
    is_open: bool


class DescriptionForm:
    """`stored` is the record that is corrected, and `book` the IRI of its book.

    A record that did not come as PCC is *foreign*: the answers only stand for the statements of `foreign`, and a change
    is saved as an update.
    """

    def __init__(
        self,
        sheet: Sheet,
        language: str,
        stored: StoredRecord | None = None,
        book: str = "",
        foreign: Record | None = None,
    ) -> None:
        self.sheet, self.questionnaire, self.stored = sheet, sheet.questionnaire, stored
        self.language = language if language in self.questionnaire.languages else "en"
        self._book, self._foreign = book, foreign
        self._fixed = count_references(sheet)
        self._text_before, self._questions_before = str(sheet), list_questions(sheet, self._fixed)
        self._given: Mapping[str, str] = {}

    @classmethod
    def empty(cls, folder: Path, language: str) -> Self:
        return cls(Sheet(f"{MAGIC}\n", questionnaire_of(folder)), language)

    @classmethod
    def of_record(cls, snapshot: Snapshot, stored: StoredRecord, language: str) -> Self:
        questionnaire, book = questionnaire_of(snapshot.folder), iris.book(snapshot.base, stored.path)
        if stored.source.container == FORMAT:
            return cls(Sheet(current_document(snapshot.ledger, stored).decode(), questionnaire), language, stored, book)
        record = snapshot.record_graph(stored).record()
        return cls(Sheet(write_pcc(record, questionnaire), questionnaire), language, stored, book, record)

    @property
    def is_foreign(self) -> bool:
        return self._foreign is not None

    def fill(self, given: Mapping[str, str], *, transliterated: bool, is_whole: bool) -> None:
        """Take answers by the names of their questions. If the form `is_whole`, one that is not given is cleared."""
        self._given = given
        if self.is_foreign:
            return
        if transliterated and self.stored is None:
            self.sheet.set_setting("transliteration", "yes")
        known = {question.name: question for question in self._questions_before}
        # A form that has been checked before may have more parts, units and repeats than the stored description.
        for name in given.keys() - known.keys():
            found = _QUESTION_NAME.fullmatch(name)
            if found and (element := self.questionnaire.elements.get(found[2])) and element.kind:
                known[name] = Question(int(found[1]), element, int(found[3]), int(found[4]))
        answers = {**dict.fromkeys(known, ""), **given} if is_whole else given
        enter_answers(self.sheet, sorted(known.values(), key=lambda question: question.rank), answers, self.language)

    def save(self, store: Store, author: str, as_draft: bool, run_update: Callable[[str], object]) -> str:
        """Gives the path of the record. `run_update` applies the SPARQL update that corrects a foreign one."""
        if self.stored is None:
            return add_description(store, self.sheet, as_draft)
        asked, given = self._questions_before, self._given
        update = update_for(self._foreign, self._book, self.questionnaire, asked, given) if self._foreign else ""
        if update or str(self.sheet) != self._text_before:
            new_references = (q for q in asked if q.element.number == REFERENCES and not q.is_fixed)
            if not any(tidy(given.get(question.name, "")) for question in new_references):
                raise EditError(f"add a line to section {REFERENCES}, to say who made this update and from what")
            if update:
                run_update(update)
            else:
                revise_description(store, self.stored, self.sheet, author)
        return self.stored.path

    def missing_numbers(self) -> list[str]:
        """The basic elements that a filled form still lacks."""
        return (
            [element.number for element in missing_elements(self.sheet)] if self._given and not self.is_foreign else []
        )

    def word(self, name: str) -> str:
        return self.questionnaire.text("words", name, self.language)

    def sections(self) -> list[FormSection]:
        questions = list_questions(self.sheet, self._fixed)
        shown = [question for question in questions if not (self.is_foreign and question.element.number == PARS)]
        grouped = groupby(shown, lambda question: (question.part, question.element.number.partition(".")[0]))
        return [self._section(part, number, list(group)) for (part, number), group in grouped]

    def _section(self, part: int, number: str, questions: list[Question]) -> FormSection:
        fields = list(map(self._field, questions, [None, *questions]))
        is_answered = any(field.text for field in fields)
        if len(questions) == 1 and questions[0].element.number == PARS:  # it only offers a new part
            return FormSection(self._title(PARS), fields, is_answered)
        of_part = f"{self.questionnaire.label(PARS, self.language)} {part} · " if part else ""
        is_basic = number in self.questionnaire.elements and self.questionnaire.elements[number].basic
        return FormSection(of_part + self._title(number), fields, is_basic or is_answered)

    def _field(self, question: Question, previous: Question | None) -> FormField:
        questionnaire, element = self.questionnaire, question.element
        text = tidy(self._given.get(question.name, question.answer) if self.is_foreign else question.answer)
        begins_unit = element.key != element.number and not (previous and previous.rank[:3] == question.rank[:3])
        is_repeat = bool(question.repeat or question.unit) and element.number != REFERENCES
        return FormField(
            question,
            self._title(element.number),
            text,
            f"{self._title(element.key)} · {question.unit + 1}" if begins_unit else "",
            "" if is_repeat or question.is_fixed else questionnaire.text("help", element.number, self.language),
            questionnaire.form(element, self.language),
            questionnaire.text("examples", element.number),
            bool(text and not question.is_fixed and fault_in(questionnaire, element, text)),
        )

    def _title(self, number: str) -> str:
        return f"{number} {self.questionnaire.label(number, self.language)}"


def expected_form(folder: Path, number: str, text: str, language: str) -> str | None:
    """The form that an answer should have, or "" if it has it. None if no question has this number."""
    questionnaire = questionnaire_of(folder)
    element = questionnaire.elements.get(number)
    if not element or not element.kind:
        return None
    return fault_in(questionnaire, element, tidy(text), language) if tidy(text) else ""
