"""Watermarks: their motifs, their leaves and their references to repertories."""

from pecia.notation.watermarks.reader import WatermarkReader
from pecia.notation.watermarks.values import Mark, Reference, Watermarks

__all__ = ["Mark", "Reference", "WatermarkReader", "Watermarks"]
