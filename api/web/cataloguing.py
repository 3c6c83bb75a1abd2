"""What cataloguers do through the server. Each function checks the visitor and the form's CSRF token itself."""

from collections.abc import Iterable

from fastapi import HTTPException, Request

from pecia.api.web.service import service_of
from pecia.api.web.visitors import require_cataloguer
from pecia.graph.store import publication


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
