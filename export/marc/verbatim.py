"""Writes MARCXML for records that go out as they came: nothing is repaired, and an edit changes only its fields."""

import re
import unicodedata
from difflib import SequenceMatcher

from lxml import etree

from pecia.export.xml_source import Element, XmlSource, indentation, put_in, take_out
from pecia.mappings.marc.record import Field, MarcRecord

NAMESPACE = "http://www.loc.gov/MARC21/slim"
OPENING = f'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="{NAMESPACE}">\n'.encode()
CLOSING = b"</collection>\n"

_PREFIX = re.compile(r"[<\s]([A-Za-z_][\w.-]*):[\w.-]+[\s=>/]", re.ASCII)
_RECORD = re.compile(r"<((?:[\w.-]+:)?record)\b(?:(?!<(?:[\w.-]+:)?record\b).)*?</\1\s*>", re.DOTALL)
_START_TAG = re.compile(r"\A<[^>]*>")
_SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"


def record_xml(record: MarcRecord, with_namespace: bool = False) -> bytes:
    element = etree.Element("record", {"xmlns": NAMESPACE} if with_namespace else {})
    etree.SubElement(element, "leader").text = record.leader
    element.extend(_field_element(element, field, "") for field in record.fields)
    return etree.tostring(element, encoding="utf-8", pretty_print=True)


class Fragment:
    """The text of one record, as it stood in a file of MARCXML."""

    def __init__(self, text: str, stands_alone: bool) -> None:
        """Outside its own file it sheds the wrappers of a harvest, and MarcXchange becomes MARCXML."""
        self._stands_alone = stands_alone
        if stands_alone:
            text = "\n".join(_START_TAG.sub(_as_marcxml, found[0]) for found in _RECORD.finditer(text))
        prefixes = sorted(set(_PREFIX.findall(text)) - {"xml", "xmlns"})
        self._declarations = {p: f' xmlns:{p}="{_SCHEMA_INSTANCE if p == "xsi" else NAMESPACE}"' for p in prefixes}
        self._opening = f'<collection xmlns="{NAMESPACE}"{"".join(self._declarations.values())}>'
        self._text = text
        try:
            parser = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)
            self._root = etree.fromstring(f"{self._opening}{text}</collection>", parser)
        except etree.XMLSyntaxError:
            self._root = etree.Element("collection")

    @property
    def is_marcxml(self) -> bool:
        """False for Aleph X, for SBN's XML, and for text that is well formed only within its file."""
        return len(self._root) > 0 and all(
            record.tag == f"{{{NAMESPACE}}}record" and record.find(f"{{{NAMESPACE}}}datafield") is not None
            for record in self._root.iterchildren(etree.Element)
        )

    def edit(self, old: MarcRecord, new: MarcRecord) -> bool:
        """Make the changes from `old` to `new` in the text. Returns False if a changed field cannot be found."""
        source = XmlSource(f"{self._opening}{self._text}</collection>", self._root)
        elements = list(self._root.iter("{*}controlfield", "{*}datafield"))
        blocks = SequenceMatcher(
            None, old.fields, list(map(_read_field, elements)), autojunk=False
        ).get_matching_blocks()
        found = {i + step: elements[j + step] for i, j, size in blocks for step in range(size)}
        changes = [
            op for op in SequenceMatcher(None, old.fields, new.fields, autojunk=False).get_opcodes() if op[0] != "equal"
        ]
        if not elements or any(at not in found for _, i1, i2, _, _ in changes for at in range(i1, i2)):
            return False
        for _, i1, i2, j1, j2 in reversed(changes):
            previous = next((found[at] for at in range(i1 - 1, -1, -1) if at in found), None)
            _replace_fields([found[at] for at in range(i1, i2)], new.fields[j1:j2], previous, elements[0])
        if (leader := self._root.find("*/{*}leader")) is not None and old.leader != new.leader:
            written = (leader.text or "").ljust(len(new.leader))
            leader.text = "".join(n if o != n else w for w, o, n in zip(written, old.leader, new.leader, strict=False))
        self._text = source.written().removeprefix(self._opening).removesuffix("</collection>")
        return True

    def text(self) -> str:
        """Outside its own file, it has to declare the prefixes that it uses."""

        def declared(tag: re.Match[str]) -> str:
            return (
                tag[1] + "".join(text for p, text in self._declarations.items() if f"xmlns:{p}=" not in tag[2]) + tag[2]
            )

        used = [p for p in self._declarations if re.search(rf"<{p}:|<[^<>]*\s{p}:[\w.-]+=", self._text)]
        self._declarations = {prefix: self._declarations[prefix] for prefix in used}
        return re.sub(r"(<(?:[\w.-]+:)?record)\b([^>]*>)", declared, self._text) if self._stands_alone else self._text


def _as_marcxml(start_tag: re.Match[str]) -> str:
    tag = re.sub(r"info:lc/xmlns/marcxchange-v\d", NAMESPACE, start_tag[0])
    return re.sub(r"""\sformat=("[^"]*"|'[^']*')""", "", tag)


def _read_field(element: Element) -> Field:
    def text(of: Element) -> str:
        return unicodedata.normalize("NFC", of.text or "")

    if str(element.tag).endswith("controlfield"):
        return Field(element.get("tag", ""), value=text(element))
    subfields = tuple((inner.get("code", ""), text(inner)) for inner in element.iterchildren("{*}subfield"))
    return Field(element.get("tag", ""), (element.get("ind1") or " ") + (element.get("ind2") or " "), subfields)


def _replace_fields(old: list[Element], new: tuple[Field, ...], previous: Element | None, first: Element) -> None:
    record = (first if previous is None else previous).getparent()
    assert record is not None
    at = record.index(first) if previous is None else record.index(previous) + 1
    for field in new:
        if (element := next((e for e in old if e.get("tag") == field.tag), None)) is not None:
            for dropped in old[: old.index(element)]:
                take_out(dropped)
            old = old[old.index(element) + 1 :]
            _update_field(element, field)
            record = element.getparent()
            assert record is not None
        else:
            put_in(record, at, element := _field_element(record, field, indentation(first)))
        at = record.index(element) + 1
    for dropped in old:
        take_out(dropped)


def _update_field(element: Element, field: Field) -> None:
    was = _read_field(element)
    if field.value is not None:
        element.text = field.value
        return
    for name, old, new in zip(("ind1", "ind2"), was.indicators, field.indicators, strict=False):
        if old != new:
            element.set(name, new)
    subfields = list(element.iterchildren("{*}subfield"))
    for op, i1, i2, j1, j2 in reversed(
        SequenceMatcher(None, was.subfields, field.subfields, autojunk=False).get_opcodes()
    ):
        own = subfields[i1:i2] if op != "equal" else []
        at = (
            element.index(subfields[i1])
            if i1 < len(subfields) and subfields[i1].getparent() is not None
            else len(element)
        )
        for code, text in field.subfields[j1:j2] if op != "equal" else ():
            if own:
                subfield = own.pop(0)
            else:
                put_in(element, at, subfield := _new_element(element, "subfield"))
            subfield.set("code", code)
            subfield.text, at = text, element.index(subfield) + 1
        for dropped in own:
            take_out(dropped)


def _new_element(other: Element, name: str, **attributes: str) -> Element:
    namespace = etree.QName(other).namespace
    if not namespace:
        return etree.Element(name, attributes)
    return etree.Element(f"{{{namespace}}}{name}", attributes, {other.prefix: namespace})


def _field_element(record: Element, field: Field, margin: str) -> Element:
    if field.value is not None:
        element = _new_element(record, "controlfield", tag=field.tag)
        element.text = field.value
        return element
    element = _new_element(record, "datafield", tag=field.tag, ind1=field.indicators[0], ind2=field.indicators[1])
    inner = f"{margin}  " if "\n" in margin else None
    element.text = inner
    for code, text in field.subfields:
        element.append(subfield := _new_element(record, "subfield", code=code))
        subfield.text, subfield.tail = text, inner
    if len(element) and inner:
        element[-1].tail = margin
    return element
