"""A store into files. `exporter` chooses the way; `folder`, `marc`, `crm` and `authorities` each lay out theirs."""

from pecia.catalogue.export.exporter import Exporter
from pecia.catalogue.export.target import FORMATS, Target

__all__ = ["FORMATS", "Exporter", "Target"]
