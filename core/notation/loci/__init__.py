"""Loci: places in a book that sort and compare."""

from pecia.notation.loci.grammar import LocusGrammar
from pecia.notation.loci.leaf import Leaf, LeafKind, Locus

__all__ = ["Leaf", "LeafKind", "Locus", "LocusGrammar"]
