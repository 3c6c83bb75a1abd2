"""The records that a search finds, whole, in one file."""

import io
import zipfile

from fastapi import Response

from pecia.api.web.documents import SUFFIXES, record_files
from pecia.api.web.responses import attachment, graph_response
from pecia.api.web.snapshots import View
from pecia.catalogue.export.record_files import is_one_file, served_types
from pecia.errors import QueryError
from pecia.store.rdf_export import all_quads

FORMATS = ("tei", "marcxml", "marc21", "turtle")
MOST_RECORDS = 500


def download_records(view: View, paths: list[str], format: str) -> Response:
    if len(paths) > MOST_RECORDS:
        raise QueryError(
            f"This search finds {len(paths):,} records, and a download may hold {MOST_RECORDS} at most. "
            "Narrow the search, or take the list as CSV or the whole graph as a dump."
        )
    stored = list(filter(None, map(view.ledger.record, paths)))
    if format == "turtle":
        response = graph_response("text/turtle", all_quads(view.snapshot, stored, lambda: None))
        response.headers.update(attachment("results.ttl"))
        return response
    if is_one_file(format):
        headers = {**attachment(f"results{SUFFIXES[format]}"), "Content-Security-Policy": "sandbox"}
        media_type = served_types()[format].media_type
        return Response(record_files(view).file(stored, format), media_type=media_type, headers=headers)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for record in stored:
            archive.writestr(record.path + SUFFIXES[format], record_files(view).file([record], format))
    return Response(packed.getvalue(), media_type="application/zip", headers=attachment(f"results.{format}.zip"))
