"""Heraldry: blazons, and the coats of arms that prose mentions."""

from pecia.notation.blazon.finder import ArmsFinder
from pecia.notation.blazon.reader import BlazonReader
from pecia.notation.blazon.terms import TermReader
from pecia.notation.blazon.values import Arms, Blazon

__all__ = ["Arms", "ArmsFinder", "Blazon", "BlazonReader", "TermReader"]
