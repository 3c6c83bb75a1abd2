"""Removes outside identifiers from an entry of an authority list."""

from collections.abc import Callable

from lxml import etree

from pecia.export.xml_source import Element, local_name, take_out

_POINTING = ("sameAs", "ref", "key", "corresp", "target")


def forget_identifiers(entry: Element, is_unwanted: Callable[[str], bool]) -> None:
    for element in list(entry.iter(etree.Element)):
        if local_name(element) == "idno":
            number = (element.text or "").strip()
            if is_unwanted(number) or is_unwanted(f"({element.get('subtype') or element.get('type')}){number}"):
                take_out(element)
        for name in _POINTING:
            pointers = element.get(name, "").split()
            kept = [pointer for pointer in pointers if not is_unwanted(pointer)]
            if kept and kept != pointers:
                element.set(name, " ".join(kept))
            elif kept != pointers and name == "target":
                take_out(element, keep_content=True)
            elif kept != pointers:
                del element.attrib[name]
