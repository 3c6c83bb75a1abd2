"""Writes changed values as changed attributes."""

from collections.abc import Iterable

from pecia.errors import EditError
from pecia.export.xml_source import Element, local_name
from pecia.mappings.tei import XML_NAMESPACE, tei_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import content_model

Pairs = Iterable[tuple[str, str]]


def change_attributes(element: Element, was: Pairs, now: Pairs) -> None:
    old, new = set(map(_attribute, was)), set(map(_attribute, now))
    written_as = {}
    for name, value in old - new:
        for key in (name, *tei_table().read_alike.get(name, ())):
            if " ".join(element.get(_key(key), "").split()) == value:
                written_as[name] = key
    for name, value in sorted(new - old, key=lambda pair: (pair[0] in ("notAfter", "to"), pair)):
        key = written_as.pop(name, None) or name
        if key == name and any(pair[0] == name for pair in old & new):
            raise EditError(
                f"<{local_name(element)}> can have only one @{name}: delete the old value as you insert the new"
            )
        _check(element, key, value)
        element.set(_key(key), value)
    for key in written_as.values():
        del element.attrib[_key(key)]


def _attribute(pair: tuple[str, str]) -> tuple[str, str]:
    name, value = pair
    if name == "otherAttribute":
        name, _, value = value.partition("=")
        return name, value
    return tei_table().attributes.get(name, f"ms:{name}"), value


def _key(name: str) -> str:
    return name.replace("xml:", f"{{{XML_NAMESPACE}}}")


def _check(element: Element, name: str, value: str) -> None:
    """A valid document has to stay valid. An attribute that it already has, in a schema of its own, may change."""
    tag, model = local_name(element), content_model(local_name(element))
    if name.startswith("ms:"):
        raise EditError(
            f"{name} is no attribute of <{tag}>. Delete the statement, and insert one of the kind that you want."
        )
    if model and name not in model.attributes and element.get(_key(name)) is None:
        raise EditError(f"TEI has no @{name} on <{tag}>")
    if model and name in model.attributes and not datatype_test(model.attributes[name])(value):
        raise EditError(f'TEI does not allow {name}="{value}" on <{tag}>')
    if name == "xml:id":
        check_unused(value, element)


def check_unused(identifier: str, in_document: Element) -> None:
    if in_document.getroottree().xpath("//*[@xml:id = $value]", value=identifier):
        raise EditError(f'the document already has an element with xml:id="{identifier}"')
