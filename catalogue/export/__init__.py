"""Export a store to files. `exporter` dispatches to `folder`, `marc`, `crm` or `authorities` by the format."""

from pecia.catalogue.export.exporter import Exporter
from pecia.catalogue.export.target import FORMATS, Target

__all__ = ["FORMATS", "Exporter", "Target"]
