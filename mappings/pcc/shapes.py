"""The SHACL shapes that follow from a questionnaire. They hold for the records that were read by it."""

import json
from collections.abc import Iterator
from functools import cache

from pecia.mappings.pcc.questionnaire import FORMAT, PARS, UNPARSED, Element, Questionnaire, key_of, questionnaire
from pecia.mappings.profiles import ShapesFile

_PROLOGUE = """@prefix : <https://w3id.org/pecia/shapes#> .
@prefix ms: <https://w3id.org/pecia/ontology#> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
"""
_BOOKS = "sh:targetClass ms:Manuscript, ms:PrintedBook, ms:Collection, ms:ComponentPart"
_ANY_UNIT = "[ sh:zeroOrOnePath ms:hasUnit ]"


@cache
def shapes_for(reference: str) -> ShapesFile:
    questions = questionnaire(reference)
    shapes = (shape for element in questions.terminals() for shape in _shapes(questions, element))
    return ShapesFile("the questionnaire", "\n".join([_PROLOGUE, *shapes]))


def _shapes(questions: Questionnaire, element: Element) -> Iterator[str]:
    name = f"{element.number} {questions.label(element.number)}"
    form = f" Expected: {questions.form(element)}" if questions.form(element) else ""
    if element.basic:
        yield from _required_shapes(questions, element, name, form)
    if element.sentence:
        is_unparsed = f'[ sh:path ms:subtype ; sh:hasValue "{UNPARSED}" ] {_has("", element.source)}'
        rule = f"sh:targetSubjectsOf ms:subtype ; sh:not [ sh:and ( {is_unparsed} ) ]"
        yield _shape(element, "Form", rule, f"{name} does not parse, and is kept as text.{form}")
    if element.sentence and not element.repeat and element.key == element.number and element.number != PARS:
        path = " ".join(_steps(questions, element))
        once = f"sh:qualifiedValueShape {_has('', element.source)} ; sh:qualifiedMaxCount 1"
        rule = f"sh:targetClass ms:CodicologicalUnit ; sh:not [ sh:not [ sh:path {_path(path)} ; {once} ] ]"
        yield _shape(element, "Once", rule, f"{name} is answered more than once. Keep one sentence.")


def _required_shapes(questions: Questionnaire, element: Element, name: str, form: str) -> Iterator[str]:
    is_answered = _answered(questions, element, _ANY_UNIT)
    if questions.is_required(element):
        yield _shape(element, "Basic", f"{_BOOKS} ; sh:or ( {is_answered} )", f"{name} is basic, and missing.{form}")
    elif element.key != element.number:
        # The parts of a listed sentence are said of the text itself.
        has_part = f"[ sh:path ms:{'number' if element.kind == 'hasLocus' else element.kind} ; sh:minCount 1 ]"
        rule = f"sh:targetClass ms:Text ; sh:or ( [ sh:not {_has('', f'{FORMAT}:{element.key}')} ] {has_part} )"
        yield _shape(element, "Basic", rule, f"This text lacks {name}.{form}")
    else:
        section = [above for above in questions.above(element.number) if not above.basic][-1]
        others = " ".join(_answered(questions, other, _ANY_UNIT) for other in questions.terminals(section.number))
        rule = f"{_BOOKS} ; sh:or ( {is_answered} [ sh:not [ sh:or ( {others} ) ] ] )"
        yield _shape(element, "Basic", rule, f"Section {section.number} is used, so {name} is needed.{form}")


def _steps(questions: Questionnaire, element: Element) -> list[str]:
    host = questions.elements.get(element.inside)
    around = "[ sh:oneOrMorePath ms:hasText ]" if key_of(element.number) != element.number else ""
    inside = f"ms:{host.kind if host else element.inside}" if element.inside else ""
    return list(filter(None, (around, inside, f"ms:{element.kind}")))


def _answered(questions: Questionnaire, element: Element, start: str) -> str:
    return _has(" ".join([start, *_steps(questions, element)]), element.source)


def _path(steps: str) -> str:
    return f"( {steps} )" if " " in steps else steps


def _has(steps: str, source: str) -> str:
    return f'[ sh:path {_path(f"{steps} ms:source".strip())} ; sh:hasValue "{source}" ]'


def _shape(element: Element, rule_name: str, rule: str, message: str) -> str:
    name = f":Pcc{rule_name}-{element.number.replace('.', '-')}"
    said = json.dumps(message, ensure_ascii=False)
    return f"{name} a sh:NodeShape ;\n    {rule} ;\n    sh:severity sh:Warning ;\n    sh:message {said} .\n"
