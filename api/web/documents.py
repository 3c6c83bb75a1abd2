"""The file types in which the server offers records, and their writer for one visitor's view."""

from pecia.api.web.snapshots import View
from pecia.catalogue.export.record_files import RecordFiles, served_types

RECORD_TYPES = dict(sorted(((kind.media_type, to) for to, kind in served_types().items()), reverse=True))
SUFFIXES = {to: kind.suffix for to, kind in served_types().items()} | {"marcxml": ".marc.xml"}  # TEI has ".xml"


def record_files(view: View) -> RecordFiles:
    return RecordFiles(view.snapshot, view.for_converting, view.is_public)
