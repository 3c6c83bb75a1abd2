"""A store into files. `exporter` chooses the way; `tei`, `marc`, `pcc`, `crm` and `authorities` each lay out theirs."""

from pecia.catalogue.export.exporter import Exporter
from pecia.catalogue.export.target import FORMATS, Target, usual_profile

__all__ = ["FORMATS", "Exporter", "Target", "usual_profile"]
