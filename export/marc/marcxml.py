"""Writing MARCXML that is valid against the Library of Congress's schema."""

from collections.abc import Callable, Iterable
from typing import BinaryIO

from lxml import etree

from pecia.export.marc.conformance import Warn, conforming, measured_leader
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.mappings.marc.record import MarcRecord


def write_marcxml(records: Iterable[MarcRecord], out: BinaryIO, warn: Callable[[str], None]) -> None:
    """One collection, record by record. `warn` hears of every change that the schema demands."""
    out.write(OPENING)
    for record, warn_of_record in conforming(records, warn):
        out.write(etree.tostring(_element(record, warn_of_record), encoding="utf-8", pretty_print=True))
    out.write(CLOSING)


def _element(record: MarcRecord, warn: Warn) -> etree._Element:
    """Without a namespace of its own: in the file it has the collection's."""
    fields = tuple(sorted(record.fields, key=lambda field: field.value is None))
    if fields != record.fields:
        warn("the control fields were moved before the data fields")
    element = etree.Element("record")
    etree.SubElement(element, "leader").text = measured_leader(record)[:20] + "4500"  # even for UNIMARC
    for field in fields:
        if field.value is not None:
            etree.SubElement(element, "controlfield", tag=field.tag).text = field.value
            continue
        data = etree.SubElement(element, "datafield", tag=field.tag, ind1=field.indicators[0], ind2=field.indicators[1])
        for code, text in field.subfields:
            etree.SubElement(data, "subfield", code=code).text = text
    return element
