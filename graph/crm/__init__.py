"""A catalogue in plain CIDOC CRM and LRMoo, as Turtle."""

from pecia.graph.crm.crosswalk import PROLOGUE, Crosswalk
from pecia.graph.crm.page import Page
from pecia.graph.crm.records import write_record
from pecia.graph.crm.shared import write_entity, write_term

__all__ = ["PROLOGUE", "Crosswalk", "Page", "write_entity", "write_record", "write_term"]
