"""Writing MARCXML that is valid against the Library of Congress's schema."""

from collections.abc import Iterable
from typing import BinaryIO

from lxml import etree

from pecia.export.marc.conformance import Warn, leader_with_lengths, make_conformant, with_warners
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.mappings.marc.record import MarcRecord


def write_marcxml(records: Iterable[MarcRecord], out: BinaryIO, warn: Warn) -> None:
    out.write(OPENING)
    for record, warn_of_record in with_warners(records, warn):
        out.write(marcxml_of(record, warn_of_record))
    out.write(CLOSING)


def marcxml_of(record: MarcRecord, warn: Warn) -> bytes:
    """To stand between `OPENING` and `CLOSING`. `warn` is called for every change that the schema demands."""
    return etree.tostring(_element(make_conformant(record, warn), warn), encoding="utf-8", pretty_print=True)


def _element(record: MarcRecord, warn: Warn) -> etree._Element:
    """Without a namespace of its own: in the file it has the collection's."""
    fields = tuple(sorted(record.fields, key=lambda field: field.value is None))
    if fields != record.fields:
        warn("the control fields were moved before the data fields")
    element = etree.Element("record")
    etree.SubElement(element, "leader").text = leader_with_lengths(record)[:20] + "4500"  # even for UNIMARC
    for field in fields:
        if field.value is not None:
            etree.SubElement(element, "controlfield", tag=field.tag).text = field.value
            continue
        data = etree.SubElement(element, "datafield", tag=field.tag, ind1=field.indicators[0], ind2=field.indicators[1])
        for code, text in field.subfields:
            etree.SubElement(data, "subfield", code=code).text = text
    return element
