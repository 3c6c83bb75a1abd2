"""Reads pecia's own RDF exports back into records, entities, links and a user's own triples. Nothing is repaired."""

from pecia.graph.rdf_import.entities import SharedEntities
from pecia.graph.rdf_import.links import ExportedLinks
from pecia.graph.rdf_import.nesting import check_nesting
from pecia.graph.rdf_import.record import StrictReader
from pecia.graph.rdf_import.spool import RecordText, Spool
from pecia.graph.rdf_import.syntax import mentions_ontology
from pecia.graph.rdf_import.user_triples import UserQuad, without_blank_nodes

__all__ = [
    "ExportedLinks",
    "RecordText",
    "SharedEntities",
    "Spool",
    "StrictReader",
    "UserQuad",
    "check_nesting",
    "mentions_ontology",
    "without_blank_nodes",
]
