"""A file that `pecia.store.rdf_export` wrote, back into records, entities and a user's own statements."""

from pecia.graph.rdf_import.entities import SharedEntities
from pecia.graph.rdf_import.nesting import check_nesting
from pecia.graph.rdf_import.record import Mending
from pecia.graph.rdf_import.spool import RecordText, Spool
from pecia.graph.rdf_import.syntax import may_be_ours
from pecia.graph.rdf_import.user_triples import Leftover, own_quads

__all__ = ["Leftover", "Mending", "RecordText", "SharedEntities", "Spool", "check_nesting", "may_be_ours", "own_quads"]
