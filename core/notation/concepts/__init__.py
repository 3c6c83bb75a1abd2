"""Controlled vocabularies: materials, scripts, languages, watermark motifs, tinctures and charges."""

from pecia.notation.concepts.scheme import Concept, Scheme
from pecia.notation.concepts.statement import StatementReader

__all__ = ["Concept", "Scheme", "StatementReader"]
