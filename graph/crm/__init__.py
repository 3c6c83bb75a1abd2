"""A catalogue in plain CIDOC CRM and LRMoo, as Turtle."""

from pecia.graph.crm.crosswalk import PROLOGUE, Crosswalk
from pecia.graph.crm.records import write_record
from pecia.graph.crm.writer import CrmWriter, write_entity, write_term

__all__ = ["PROLOGUE", "CrmWriter", "Crosswalk", "write_entity", "write_record", "write_term"]
