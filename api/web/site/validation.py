"""What the shapes find, in one record or in all."""

from collections import Counter
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Request, Response

from pecia import iris
from pecia.api.web.auth import CurrentView
from pecia.api.web.site.desk import Cataloguer
from pecia.api.web.site.rendering import page, page_of
from pecia.api.web.site.search import PageNumber
from pecia.api.web.snapshots import View
from pecia.catalogue.validation import validate
from pecia.store.validation import SEVERITIES, Finding

router = APIRouter(include_in_schema=False)
_PER_PAGE = 100


class ShownFinding(NamedTuple):
    severity: str
    message: str


@router.get("/findings/{path:path}")
def record_findings(request: Request, view: CurrentView, path: str, part: bool = False) -> Response:
    """Validation is slower than the rest of a book's page, which therefore fetches its findings later, as a `part`."""
    stored = view.ledger.record(path)
    if stored is None:
        raise HTTPException(404, "There is nothing at this address.")
    # Keep the paths of the cataloguer's machine private; the page says which record this is.
    opening = f"{stored.source.shown}: record {stored.name}"
    found = [
        ShownFinding(finding.severity, finding.message.removeprefix(opening).lstrip(",: "))
        for finding in view.cache.get(f"findings {path}", lambda: _validated(view, [path]))
        if finding.record == iris.record(view.base, path)
    ]
    name = stored.description.shelfmark or stored.name
    return page(
        request, "findings_part.html" if part else "findings_of_record.html", findings=found, path=path, name=name
    )


@router.get("/desk/findings")
def all_findings(
    request: Request, _: Cataloguer, view: CurrentView, severity: str = "", number: PageNumber = 1
) -> Response:
    everything = view.cache.get("findings", lambda: _validated(view, None))
    found = sorted(everything, key=lambda finding: SEVERITIES.index(finding.severity))
    found = [finding for finding in found if severity in ("", finding.severity)]
    paging = page_of(number, len(found), _PER_PAGE)
    return page(
        request,
        "findings.html",
        findings=found[paging.start : paging.end],
        counts=Counter(finding.severity for finding in everything),
        severity=severity,
        base=view.base,
        paging=paging,
    )


def _validated(view: View, paths: list[str] | None) -> tuple[Finding, ...]:
    return validate(view.snapshot, paths, lambda *_: None).results
