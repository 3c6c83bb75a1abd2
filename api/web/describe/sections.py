"""The questions, arranged for the template."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

from pecia.catalogue.describe.questions import Question
from pecia.ingest.pcc import fault_in
from pecia.mappings.pcc import Questionnaire
from pecia.mappings.pcc.questionnaire import PARS, REFERENCES
from pecia.mappings.pcc.sheet import tidy


@dataclass(frozen=True, slots=True)
class Field:
    question: Question
    label: str
    text: str
    heading: str  # of the unit of a list that begins here
    hint: str
    form: str
    example: str
    is_faulty: bool


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    fields: list[Field]
    is_open: bool


def sections(
    asked: Questionnaire, found: list[Question], given: Mapping[str, str], language: str, is_foreign: bool
) -> list[Section]:
    def title(number: str) -> str:
        return f"{number} {asked.label(number, language)}"

    def field(question: Question, previous: Question | None) -> Field:
        element, text = question.element, tidy(given.get(question.name, question.answer))
        begins_unit = element.key != element.number and not (previous and previous.rank[:3] == question.rank[:3])
        is_repeat = bool(question.repeat or question.unit or question.is_fixed) and element.number != REFERENCES
        return Field(
            question,
            title(element.number),
            text,
            f"{title(element.key)} · {question.unit + 1}" * begins_unit,
            asked.text("help", element.number, language) * (not is_repeat and not question.is_fixed),
            asked.form(element, language),
            asked.text("examples", element.number),
            bool(text and not question.is_fixed and fault_in(asked, element, text)),
        )

    result = []
    shown = [question for question in found if not (is_foreign and question.element.number == PARS)]
    for (part, number), group in groupby(shown, lambda q: (q.part, q.element.number.partition(".")[0])):
        members = list(group)
        fields = list(map(field, members, [None, *members]))
        is_new_part = len(members) == 1 and members[0].element.number == PARS
        name = title(PARS) if is_new_part else f"{asked.label(PARS, language)} {part} · " * bool(part) + title(number)
        is_needed = number in asked.elements and asked.elements[number].basic and not is_new_part
        result.append(Section(name, fields, is_needed or any(field.text for field in fields)))
    return result
