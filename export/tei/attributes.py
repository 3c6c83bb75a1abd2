"""Makes valid attributes of recorded values. One that the schema does not allow is repaired or left behind."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from urllib.parse import quote

from pecia.export.left_behind import LeftBehind
from pecia.export.tei.draft import ElementDraft
from pecia.mappings.names import authorities
from pecia.mappings.notation.dates import means_more_in_iso
from pecia.mappings.private import is_private_element, rules
from pecia.mappings.tei import tei_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import ContentModel
from pecia.model import Node

Pairs = tuple[tuple[str, str], ...]
_WORD_LISTS = ("role", "otherLangs")  # read the same whether their words are one value or several
_SHORT_YEAR = re.compile(r"(-?)(\d{1,3})")


def attributes_of(node: Node) -> list[tuple[str, str]]:
    attributes = tei_table().attributes
    pairs = []
    for name, value in node.values:
        if attribute := attributes.get(name):
            pairs.append((attribute, value))
        elif name == "otherAttribute":
            attribute, _, value = value.partition("=")
            pairs.append((attribute, value))
    return pairs


def has_required_attributes(element: ElementDraft, model: ContentModel) -> bool:
    written, _ = _check_attributes(model, tuple(element.attributes))
    return model.required <= {name for name, _ in written}


def is_private(element: ElementDraft) -> bool:
    return is_private_element(element.stands_for or element.name, element.attributes)


def valid_attributes(
    element: ElementDraft, model: ContentModel | None, used_ids: set[str], warn: Callable[[str], None]
) -> list[tuple[str, str]]:
    """The attributes to write. `used_ids` are those of the document so far."""
    if model is None:  # outside the description, where all is of our own making
        return [pair for pair in element.attributes if pair[1]]
    checked, refused = _check_attributes(model, tuple(element.attributes))
    attributes = dict(checked)
    if identifier := attributes.get("xml:id"):
        if identifier in used_ids:
            del attributes["xml:id"]
            refused += ("xml:id",)
        used_ids.add(identifier)
    if element.stands_for and element.name in ("seg", "note") and "type" not in attributes:
        attributes.update(_check_attributes(model, (("type", element.stands_for),))[0])
    if is_private(element) and not is_private_element(element.name, attributes.items()):
        attributes["rend"] = rules()["carried_in"]["tei"]  # the one mark that every element may have
    for name in refused:
        warn(LeftBehind(f"<{element.stands_for or element.name}> @{name}"))
    return list(attributes.items())


@lru_cache(maxsize=20_000)
def _check_attributes(model: ContentModel, recorded: Pairs) -> tuple[Pairs, tuple[str, ...]]:
    """The attributes that an element may have, and the names of the others."""
    datatypes = model.attributes
    values: dict[str, list[str]] = {}
    for name, value in recorded:
        if value := " ".join(value.split()):
            values.setdefault(name, []).append(value)
    written: dict[str, str] = {}
    refused: list[str] = []
    for name, given in values.items():
        given = [" ".join(given)] if name in _WORD_LISTS else given
        if exact := _as_recorded(name, given, datatypes):
            written |= exact
            continue
        candidates = _repair_candidates(given, datatypes[name]) if name in datatypes and name != "xml:id" else ()
        if repaired := next((value for value in candidates if datatype_test(datatypes[name])(value)), ""):
            written[name] = repaired
        else:
            refused.append(name)
    order = tei_table().attribute_order
    return tuple(sorted(written.items(), key=lambda pair: order.get(pair[0], len(order)))), tuple(refused)


def _as_recorded(name: str, values: list[str], datatypes: dict[str, str]) -> dict[str, str]:
    """Each value under the attribute's name or one that is read alike, such as @when-iso; or else none of them."""
    free = [other for other in (name, *tei_table().read_alike.get(name, ())) if other in datatypes]
    written = {}
    for value in values:
        alike = (other for other in free if other == name or not means_more_in_iso(other, value))
        fitting = next((other for other in alike if datatype_test(datatypes[other])(value)), None)
        is_number = name == "ref" and value.startswith("(")  # MARC's "(DE-588)118", which is no address
        if fitting is None or is_number:
            return {}
        free.remove(fitting)
        written[fitting] = value
    return written


def _repair_candidates(values: list[str], datatype: str) -> Iterator[str]:
    """Forms of the values that may be valid, best first."""
    if datatype.startswith("pointer"):
        known = [found.iri if (found := authorities().known(value)) else value for value in values]
        pointers = [quote(value, "%/:?#&=@+,;~!$'()*", errors="replace") for value in known if value[0] != "("]
        yield " ".join(dict.fromkeys(pointers))
        yield from pointers
        return
    yield " ".join(values)
    for value in values:
        yield value
        yield value.lower()
        yield value.replace(" ", "_")
        if "gYear" in datatype and (short := _SHORT_YEAR.fullmatch(value)):
            yield f"{short[1]}{short[2]:0>4}"
        if datatype.startswith("nonNegativeInteger") and re.fullmatch(r"\d+ ?[-–/] ?\d+", value):
            yield " ".join(re.findall(r"\d+", value))
