"""What is asked of a description, in order. The recorder asks one question at a time; the web form shows them all."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

from pecia.mappings.pcc import Element, Questionnaire, questionnaire, reference_in
from pecia.mappings.pcc.questionnaire import IDENTIFICATION, PARS, REFERENCES, order_of
from pecia.mappings.pcc.sheet import Said, Sheet, tidy

Rank = tuple[int, tuple[int, ...], int, tuple[int, ...], int]
_LAST = 10**6  # as a part: what is said of the whole description comes after all parts


@dataclass(frozen=True, slots=True)
class Question:
    part: int
    element: Element
    unit: int = 0  # of a list in section 2
    repeat: int = 0  # among the answers to its element
    answer: str = ""
    is_fixed: bool = False  # an earlier reference, which is never replaced

    @property
    def name(self) -> str:
        return f"{self.part}/{self.element.number}/{self.unit}/{self.repeat}"

    @property
    def rank(self) -> Rank:
        element = self.element
        part = _LAST if element.of_book and element.number != IDENTIFICATION else self.part
        return part, order_of(element.key), self.unit, order_of(element.number), self.repeat


def questionnaire_of(folder: Path) -> Questionnaire:
    """The questionnaire, with what the catalogue in this folder adds to it."""
    return questionnaire(reference_in(folder))


def count_references(sheet: Sheet) -> int:
    return len(sheet.said(0, REFERENCES))


def list_questions(sheet: Sheet, fixed: int) -> list[Question]:
    """A question for each answer, and an empty one wherever another may be given.

    The first `fixed` references were there before, and cannot be changed.
    """
    terminals = sheet.questionnaire.terminals()
    found = [Question(sheet.parts + 1, sheet.questionnaire.elements[PARS])]
    for part in range(sheet.parts + 1):
        asked = (e for e in terminals if (not e.of_book if part else e.number != PARS))
        for key, group in groupby(asked, lambda element: element.key):
            found += _questions_of_key(sheet, part, key, list(group), fixed)
    return sorted(found, key=lambda question: question.rank)


def _questions_of_key(sheet: Sheet, part: int, key: str, elements: list[Element], fixed: int) -> Iterator[Question]:
    is_list = elements[0].number != key
    units = [*sheet.units(part, key), []] if is_list else [[e for unit in sheet.units(part, key) for e in unit]]
    for at, unit in enumerate(units):
        for element in elements:
            answers = [entry.text for entry in unit if entry.number == element.number]
            is_open = len(answers) <= fixed if key == REFERENCES else element.repeat or not answers
            for repeat, answer in enumerate([*answers, ""] if is_open else answers):
                yield Question(part, element, at, repeat, answer, key == REFERENCES and repeat < fixed)


def enter_answers(sheet: Sheet, asked: list[Question], given: Mapping[str, str], language: str = "en") -> None:
    """Put in the answers that are given by the names of their questions. An empty one removes what was there."""
    now = [replace(q, answer=tidy(given[q.name])) if q.name in given and not q.is_fixed else q for q in asked]
    changed = {(new.part, new.element.key) for old, new in zip(asked, now, strict=True) if old != new}
    # A new part must be there before its answers; one that goes must go last, as it renumbers the others.
    leaving = []
    for (part, key), group in groupby(now, lambda question: (question.part, question.element.key)):
        said = _lines_for(key, [question for question in group if question.answer])
        if (part, key) in changed and (said or key != PARS):
            # Answers to elements that the questionnaire no longer has are not asked, and must not be lost.
            unknown = [(e.number, e.text) for e in sheet.answers(part, key) if not sheet.knows(e.number)]
            sheet.put(part, key, said + unknown, language)
        elif (part, key) in changed:
            leaving.append(part)
    for part in reversed(leaving):
        if not any(entry.text for entry in sheet.answers(part) if entry.number != PARS):
            sheet.put(part, PARS, [])


def _lines_for(key: str, answered: list[Question]) -> list[Said]:
    said: list[Said] = []
    for _, group in groupby(answered, lambda question: question.unit):
        unit = [(question.element.number, question.answer) for question in group]
        if unit[0][0] != key:
            said.append((key, ""))
        said += unit
    return said


def missing_elements(sheet: Sheet) -> list[Element]:
    """The basic elements that have no answer."""
    asked, given = sheet.questionnaire, [entry.number for entry in sheet.entries if entry.number and entry.text]

    def is_used(section: Element) -> bool:
        return section.basic or any(number.startswith(f"{section.number}.") for number in given)

    return [
        e for e in asked.terminals() if e.basic and e.number not in given and all(map(is_used, asked.above(e.number)))
    ]
