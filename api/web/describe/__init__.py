"""The routes of the PCC questionnaire as a form, for new records and for correcting any other."""

from importlib.resources import files
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from pecia import iris
from pecia.api.web import cataloguing
from pecia.api.web.auth import CSRF_FIELD, CurrentView, require_cataloguer
from pecia.api.web.service import CurrentService, Service
from pecia.api.web.site.desk import Cataloguer, back_to
from pecia.api.web.site.rendering import page
from pecia.catalogue.describe.form import DescriptionForm, expected_form
from pecia.catalogue.describe.save import STALE
from pecia.catalogue.describe.typing_aids import completions, names_in_store, names_in_text
from pecia.errors import EditError, InputError, QueryError

router = APIRouter(prefix="/desk/describe", include_in_schema=False)
_MOST_FIELDS = 100_000  # a composite has some seventy for each part
_ASSETS = {"form.js": "text/javascript", "form.css": "text/css"}


async def _fields(request: Request, _: Cataloguer) -> dict[str, str]:
    form = await request.form(max_fields=_MOST_FIELDS, max_files=0)
    return {name: value for name, value in form.multi_items() if isinstance(value, str)}


Fields = Annotated[dict[str, str], Depends(_fields)]


def _open_form(service: Service, path: str, language: str) -> DescriptionForm:
    if not path:
        return DescriptionForm.empty(service.store.folder, language)
    with service.views.open(with_drafts=True) as view:
        if not (stored := view.ledger.record(path)):
            raise HTTPException(404, f'There is no record "{path}".')
        return DescriptionForm.of_record(view.snapshot, stored, language)


def _page(
    request: Request, form: DescriptionForm, given: dict[str, str], status: int = 200, fault: str = ""
) -> Response:
    return page(
        request,
        "describe.html",
        status,
        stored=form.stored,
        state=given.get("state") or (form.stored.statements if form.stored else ""),
        is_foreign=form.is_foreign,
        is_ascii=form.sheet.is_transliterated,
        is_draft="draft" in given or not given,
        is_posted=bool(given),
        language=form.language,
        languages=form.questionnaire.languages,
        word=form.word,
        sections=form.sections(),
        missing=form.missing_numbers(),
        fault=fault[:1].upper() + fault[1:],
    )


@router.get("")
def describe_form(
    request: Request, _: Cataloguer, service: CurrentService, record: str = "", language: str = ""
) -> Response:
    return _page(request, _open_form(service, record, language), {})


@router.post("")
def describe(request: Request, service: CurrentService, given: Fields) -> Response:
    csrf = given.get(CSRF_FIELD)
    author = require_cataloguer(request, csrf)
    form = _open_form(service, given.get("record", ""), given.get("language", ""))
    form.fill(given, transliterated="ascii" in given, is_whole="whole" in given)
    if "save" not in given:
        return _page(request, form, given)
    if form.stored and given.get("state") != form.stored.statements:
        return _page(request, form, given, 409, STALE)
    try:
        path = form.save(service.store, author, "draft" in given, lambda text: cataloguing.update(request, text, csrf))
    except (EditError, InputError, QueryError) as error:
        return _page(request, form, given, 422, str(error))
    return back_to(request, iris.book("/", path))


@router.get("/check")
def check(_: Cataloguer, service: CurrentService, number: str, text: str, language: str = "en") -> dict[str, str]:
    """The expected form of an answer that does not have it."""
    expected = expected_form(service.store.folder, number, text, language)
    if expected is None:
        raise HTTPException(404, f"The questionnaire has no element {number}.")
    return {"expected": expected}


@router.get("/names")
def complete(_: Cataloguer, view: CurrentView, text: str) -> list[str]:
    return completions(text, [*names_in_store(view.ledger), *names_in_text(text)])


@router.get("/{name}")
def asset(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404, "There is no such page.")
    return Response(files(__package__).joinpath(name).read_bytes(), media_type=_ASSETS[name])
