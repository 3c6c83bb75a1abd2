"""What cataloguers do through the server. Each function checks the visitor and the form's CSRF token itself."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath
from typing import Annotated

from fastapi import APIRouter, Form, HTTPException, Request, UploadFile

from pecia import iris
from pecia.api.web.auth import CSRF_FIELD, CurrentView, require_cataloguer
from pecia.api.web.responses import Parameters
from pecia.api.web.service import service_of
from pecia.catalogue.reports import IngestReport
from pecia.catalogue.validation import validate
from pecia.edit.reports import UpdateReport
from pecia.output.file_names import Folder
from pecia.progress import no_progress
from pecia.store import publication

router = APIRouter(prefix="/api", tags=["Cataloguing"])
_RECORD = {"name": "record", "in": "query", "description": "An IRI. May be repeated.", "schema": {"type": "string"}}
_LONGEST_NAME = 200  # bytes


def publish(request: Request, paths: Iterable[str], csrf: str | None, *, draft: bool = False) -> list[str]:
    """Publish records, or with `draft` withdraw them. Gives the paths of those that this changes."""
    require_cataloguer(request, csrf)
    with service_of(request).store.change() as change:
        named = list(paths)
        if unknown := [path for path in named if not change.ledger.record(path)]:
            raise HTTPException(404, f'There is no record "{unknown[0]}".')
        changed = publication.mark(change.ledger, named, draft)
        change.commit()
    return changed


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
    from pecia.catalogue.ingest.run import ingest

    name, store = require_cataloguer(request, csrf), service_of(request).store
    if profile and not re.fullmatch(r"[\w-]+", profile):  # anything else would name a file of the server
        raise HTTPException(400, "A profile must be given by its name.")
    with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as temporary:
        folder = Path(temporary).resolve()
        places, paths = Folder(folder), []
        for file in files:
            sent = PurePosixPath((file.filename or "").replace("\\", "/")).name
            paths.append(places.place(sent.encode(errors="replace")[-_LONGEST_NAME:].decode(errors="ignore")))
            with paths[-1].open("wb") as out:
                shutil.copyfileobj(file.file, out)
        report, read = ingest(
            store,
            paths,
            profile or None,
            encoding or None,
            no_progress,
            user=name,
            overwrite=overwrite,
            as_drafts=draft,
            labels={folder: f"uploads/{name}"},
        )
    if read:
        with store.read() as snapshot:
            report.validation = validate(snapshot, read, lambda *_: None)
    return report, read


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
    paths = [re.sub("^(?:item|record)/", "", iri.removeprefix(base)) for iri in given.getlist("record")]
    require_cataloguer(request, given.get(CSRF_FIELD))
    if not paths:
        raise HTTPException(400, "Name a record by its IRI, in the parameter record.")
    changed = publish(request, paths, given.get(CSRF_FIELD), draft=request.url.path.endswith("/withdraw"))
    return {"records": [iris.record(base, path) for path in changed]}


@router.get("/drafts")
def list_drafts(view: CurrentView) -> dict[str, list[str]]:
    """Without a token, there are none."""
    return {"records": [iris.record(view.base, path) for path in sorted(view.drafts)]}
