"""The PCC questionnaire as a form, for new records and for correcting any other."""

import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from pecia import iris
from pecia.api.web import cataloguing
from pecia.api.web.auth import CurrentView, require_cataloguer
from pecia.api.web.describe.sections import sections
from pecia.api.web.service import CurrentService, Service
from pecia.api.web.site.desk import Cataloguer, back_to
from pecia.api.web.site.rendering import page
from pecia.catalogue.describe import names, save
from pecia.catalogue.describe.corrections import update_for
from pecia.catalogue.describe.questions import Question, answer, missing, questions, references
from pecia.errors import EditError, InputError, QueryError
from pecia.ingest.pcc import fault_in
from pecia.mappings.pcc import questionnaire, reference_in
from pecia.mappings.pcc.questionnaire import REFERENCES
from pecia.mappings.pcc.sheet import MAGIC, Sheet, tidy

router = APIRouter(prefix="/desk/describe", include_in_schema=False)
_MOST_FIELDS = 100_000  # a composite has some seventy for each part
_NAME = re.compile(r"(\d{1,5})/([\d.]+)/(\d{1,5})/(\d{1,5})")
_ASSETS = {"form.js": "text/javascript", "form.css": "text/css"}


async def _fields(request: Request, _: Cataloguer) -> dict[str, str]:
    form = await request.form(max_fields=_MOST_FIELDS, max_files=0)
    return {name: value for name, value in form.multi_items() if isinstance(value, str)}


Fields = Annotated[dict[str, str], Depends(_fields)]


@dataclass(slots=True)
class _Form:
    sheet: Sheet
    language: str
    opened: save.Opened | None = None
    item: str = ""
    fixed: int = 0

    @property
    def questions(self) -> list[Question]:
        return questions(self.sheet, self.fixed)


def _form(service: Service, path: str, language: str) -> _Form:
    asked = questionnaire(reference_in(service.store.folder))
    language = language if language in asked.languages else "en"
    if not path:
        return _Form(Sheet(f"{MAGIC}\n", asked), language)
    with service.views.open(with_drafts=True) as view:
        if not (stored := view.ledger.record(path)):
            raise HTTPException(404, f'There is no record "{path}".')
        opened = save.opened(view.snapshot, stored)
        return _Form(opened.sheet, language, opened, iris.book(view.base, path), references(opened.sheet))


def _page(request: Request, form: _Form, given: dict[str, str], status: int = 200, fault: str = "") -> Response:
    stored, asked = form.opened and form.opened.stored, form.sheet.questionnaire
    is_foreign = bool(form.opened and form.opened.record)
    return page(
        request,
        "describe.html",
        status,
        stored=stored,
        state=given.get("state") or (stored.statements if stored else ""),
        is_foreign=is_foreign,
        is_ascii=form.sheet.is_transliterated,
        is_draft="draft" in given or not given,
        is_posted=bool(given),
        language=form.language,
        languages=asked.languages,
        word=lambda name: asked.text("words", name, form.language),
        sections=sections(asked, form.questions, given if is_foreign else {}, form.language, is_foreign),
        missing=[e.number for e in missing(form.sheet)] if given and not is_foreign else [],
        fault=fault[:1].upper() + fault[1:],
    )


@router.get("")
def describe_form(
    request: Request, _: Cataloguer, service: CurrentService, record: str = "", language: str = ""
) -> Response:
    return _page(request, _form(service, record, language), {})


@router.post("")
def describe(request: Request, service: CurrentService, given: Fields) -> Response:
    author = require_cataloguer(request, given.get("csrf"))
    form = _form(service, given.get("record", ""), given.get("language", ""))
    opened, before, asked = form.opened, str(form.sheet), form.questions
    if not (opened and opened.record):
        _fill(form, given)
    if "save" not in given:
        return _page(request, form, given)
    try:
        if opened is None:
            path = save.add(service.store, form.sheet, as_draft="draft" in given)
        else:
            path = opened.stored.path
            if given.get("state") != opened.stored.statements:
                return _page(request, form, given, 409, save.STALE)
            changes = opened.record and update_for(opened.record, form.item, form.sheet.questionnaire, asked, given)
            is_signed = any(
                tidy(given.get(q.name, "")) for q in asked if q.element.number == REFERENCES and not q.is_fixed
            )
            if (changes or str(form.sheet) != before) and not is_signed:
                raise EditError(f"add a line to section {REFERENCES}, to say who made this update and from what")
            if changes:
                cataloguing.update(request, changes, given.get("csrf"))
            elif str(form.sheet) != before:
                save.revise(service.store, opened.stored, form.sheet, author)
    except (EditError, InputError, QueryError) as error:
        return _page(request, form, given, 422, str(error))
    return back_to(request, f"/item/{path}")


def _fill(form: _Form, given: dict[str, str]) -> None:
    """A form that has been checked before may have more parts, units and repeats than the stored description."""
    if form.opened is None and "ascii" in given:
        form.sheet.set_setting("transliteration", "yes")
    known = {question.name: question for question in form.questions}
    elements = form.sheet.questionnaire.elements
    for name in given.keys() - known.keys():
        found = _NAME.fullmatch(name)
        if found and (element := elements.get(found[2])) and element.kind:
            known[name] = Question(int(found[1]), element, int(found[3]), int(found[4]))
    # An answer that was cleared before the last check has no field any more.
    whole = {name: "" for name in known if "whole" in given} | given
    answer(form.sheet, sorted(known.values(), key=lambda question: question.rank), whole, form.language)


@router.get("/check")
def check(_: Cataloguer, service: CurrentService, number: str, text: str, language: str = "en") -> dict[str, str]:
    """The expected form of an answer that does not have it."""
    asked = questionnaire(reference_in(service.store.folder))
    if not (element := asked.elements.get(number)) or not element.kind:
        raise HTTPException(404, f"The questionnaire has no element {number}.")
    return {"expected": fault_in(asked, element, tidy(text), language) if tidy(text) else ""}


@router.get("/names")
def complete(_: Cataloguer, view: CurrentView, text: str) -> list[str]:
    return names.completions(text, [*names.names_in_store(view.ledger), *names.names_in_text(text)])


@router.get("/{name}")
def asset(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404, "There is no such page.")
    return Response(files(__package__).joinpath(name).read_bytes(), media_type=_ASSETS[name])
