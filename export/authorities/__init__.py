"""The people, bodies, places and works of a catalogue as an authority file: MARC21 records or TEI lists."""

from pecia.export.authorities.marc import authority_record
from pecia.export.authorities.tei import write_lists

__all__ = ["authority_record", "write_lists"]
