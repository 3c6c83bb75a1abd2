"""The metadata of a record in each format."""

import re
from collections.abc import Callable
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from lxml import etree

from pecia.api.web.documents import record_files
from pecia.api.web.snapshots import View
from pecia.catalogue.dublin_core import dublin_core
from pecia.graph.stored import StoredRecord

XSI = "http://www.w3.org/2001/XMLSchema-instance"
_OAI_DC, _DC = "http://www.openarchives.org/OAI/2.0/oai_dc/", "http://purl.org/dc/elements/1.1/"
_TEI, _MARC = "http://www.tei-c.org/ns/1.0", "http://www.loc.gov/MARC21/slim"
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Format(NamedTuple):
    namespace: str
    schema: str
    make: Callable[[View, StoredRecord], etree._Element]

    def metadata(self, view: View, record: StoredRecord) -> etree._Element:
        element = self.make(view, record)
        element.set(f"{{{XSI}}}schemaLocation", f"{self.namespace} {self.schema}")
        return element


def xml_safe(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def repair_ids(root: etree._Element) -> set[str]:
    """One xml:id that is no name, or is repeated, would make parsers refuse a whole reply. Gives all that are left."""
    ids: set[str] = set()
    for element in root.iter(etree.Element):
        if (name := element.get(_XML_ID)) is not None:
            name = name if _is_name(name) else "_" + re.sub("[^A-Za-z0-9.-]", "_", name)
            while name in ids:
                name += "_"
            element.set(_XML_ID, name)
            ids.add(name)
    return ids


def _is_name(text: str) -> bool:
    try:
        etree.fromstring(f"<a xml:id={quoteattr(text)}/>")
    except etree.XMLSyntaxError:
        return False
    return text == text.strip()


def _dublin_core(view: View, record: StoredRecord) -> etree._Element:
    root = etree.Element(f"{{{_OAI_DC}}}dc", nsmap={"oai_dc": _OAI_DC, "dc": _DC, "xsi": XSI})
    for name, texts in dublin_core(view.index, view.base, record).items():
        for text in dict.fromkeys(filter(None, texts)):
            etree.SubElement(root, f"{{{_DC}}}{name}").text = xml_safe(text)
    return root


def _tei(view: View, record: StoredRecord) -> etree._Element:
    return record_files(view).valid_tei(record)


def _marcxml(view: View, record: StoredRecord) -> etree._Element:
    return record_files(view).valid_marcxml(record)


_MARCXML = Format(_MARC, "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd", _marcxml)
FORMATS = {
    "oai_dc": Format(_OAI_DC, "http://www.openarchives.org/OAI/2.0/oai_dc.xsd", _dublin_core),
    "tei": Format(_TEI, "https://tei-c.org/release/xml/tei/custom/schema/xsd/tei_all.xsd", _tei),
    "marcxml": _MARCXML,
    "marc21": _MARCXML,  # the name that the guidelines of OAI use
}
