"""What cataloguers do through the server. Each function checks the visitor and the form's CSRF token itself."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Request, UploadFile

from pecia import IngestReport, UpdateReport, iris
from pecia.api.web.auth import CSRF_FIELD, CurrentView, require_cataloguer
from pecia.api.web.responses import Parameters
from pecia.api.web.service import service_of
from pecia.catalogue.records import UnknownRecordError, set_draft_by_path

router = APIRouter(prefix="/api", tags=["Cataloguing"])
_RECORD = {"name": "record", "in": "query", "description": "An IRI. May be repeated.", "schema": {"type": "string"}}


def publish(request: Request, paths: Sequence[str], csrf: str | None, *, draft: bool = False) -> list[str]:
    """Publish records, or with `draft` withdraw them. Gives the IRIs of those that this changes."""
    require_cataloguer(request, csrf)
    try:
        return set_draft_by_path(service_of(request).store, paths, draft)
    except UnknownRecordError as error:
        raise HTTPException(404, str(error)) from None


def update(request: Request, text: str, csrf: str | None, *, dry_run: bool = False) -> UpdateReport:
    return service_of(request).queries.update(text, require_cataloguer(request, csrf), dry_run)


def upload(
    request: Request,
    files: Sequence[UploadFile],
    csrf: str | None,
    *,
    draft: bool = False,
    overwrite: bool = False,
    profile: str | None = None,
    encoding: str | None = None,
) -> tuple[IngestReport, list[str]]:
    """The report, with the findings, and the paths of the records that were read."""
    from pecia.catalogue.ingest.upload import ingest_uploads  # slow to import

    user, store = require_cataloguer(request, csrf), service_of(request).store
    sent = [(file.filename or "", file.file) for file in files]
    return ingest_uploads(store, sent, user, draft=draft, overwrite=overwrite, profile=profile, encoding=encoding)


@router.post("/ingest")
def ingest_files(
    request: Request,
    file: list[UploadFile],
    draft: Annotated[bool, Form()] = False,
    overwrite: Annotated[bool, Form()] = False,
    profile: Annotated[str | None, Form()] = None,
    encoding: Annotated[str | None, Form()] = None,
) -> dict[str, object]:
    """Read files and archives, as `pecia ingest` does. It needs a token."""
    report, read = upload(request, file, None, draft=draft, overwrite=overwrite, profile=profile, encoding=encoding)
    if not report.records and not report.lists:
        raise HTTPException(422, "\n".join(map(str, ["No record was read.", *report.rejected, *report.warnings])))
    base = service_of(request).store.base()
    return {**report.as_dict(), "iris": [iris.record(base, path) for path in read]}


@router.post("/publish", openapi_extra={"parameters": [_RECORD]})
@router.post("/withdraw", openapi_extra={"parameters": [_RECORD]}, summary="Withdraw Records")
def publish_records(request: Request, given: Parameters) -> dict[str, list[str]]:
    """It needs a token. Gives the records that this changes."""
    base = service_of(request).store.base()
    paths = [iris.path_of(base, iri) for iri in given.getlist("record")]
    require_cataloguer(request, given.get(CSRF_FIELD))
    if not paths:
        raise HTTPException(400, "Name a record by its IRI, in the parameter record.")
    changed = publish(request, paths, given.get(CSRF_FIELD), draft=request.url.path.endswith("/withdraw"))
    return {"records": changed}


@router.get("/drafts")
def list_drafts(view: CurrentView) -> dict[str, list[str]]:
    """Without a token, there are none."""
    return {"records": [iris.record(view.base, path) for path in sorted(view.drafts)]}
