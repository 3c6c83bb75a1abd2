"""A store into a printed catalogue."""

from pecia.catalogue.printing.printer import Printer, PrintReport
from pecia.catalogue.printing.selection import Selection

__all__ = ["PrintReport", "Printer", "Selection"]
