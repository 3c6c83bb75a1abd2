"""A file that `pecia.graph.dump` wrote, back into records, entities and a user's own statements."""

from pecia.graph.undump.mending import Mending
from pecia.graph.undump.nesting import check_nesting
from pecia.graph.undump.own import Leftover, own_quads
from pecia.graph.undump.shared import SharedEntities
from pecia.graph.undump.spool import RecordText, Spool
from pecia.graph.undump.syntax import may_be_ours

__all__ = ["Leftover", "Mending", "RecordText", "SharedEntities", "Spool", "check_nesting", "may_be_ours", "own_quads"]
