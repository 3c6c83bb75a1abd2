"""Watermarks: their motifs, their leaves and their references to repertories."""

from pecia.notation.watermarks.attestations import LAST_YEAR
from pecia.notation.watermarks.reader import WatermarkReader
from pecia.notation.watermarks.values import Attestation, Mark, Reference, Watermarks

__all__ = ["LAST_YEAR", "Attestation", "Mark", "Reference", "WatermarkReader", "Watermarks"]
