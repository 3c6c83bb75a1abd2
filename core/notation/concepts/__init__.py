"""Controlled vocabularies: materials, scripts, languages, watermark motifs, tinctures and charges."""

from pecia.notation.concepts.scheme import Concept, ConceptReader, Scheme

__all__ = ["Concept", "ConceptReader", "Scheme"]
