"""Makes valid attributes of recorded values. One that TEI does not allow is repaired, and kept as it was in @ana."""

import re
from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import quote

from pecia.export.tei.draft import ElementDraft
from pecia.mappings.names import authorities
from pecia.mappings.notation.dates import means_more_in_iso
from pecia.mappings.tei import PARSED_BY, tei_table
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import ContentModel, content_model
from pecia.mappings.tei.marks import PREFIX, attribute_mark, element_mark, parsed_mark

Pairs = tuple[tuple[str, str], ...]
_WORD_LISTS = ("role", "otherLangs")  # read the same whether their words are one value or several
_BOUNDS = frozenset({"when", "notBefore", "notAfter", "from", "to"})
_SHORT_YEAR = re.compile(r"(-?)(\d{1,3})")


def has_required_attributes(element: ElementDraft, model: ContentModel) -> bool:
    written, _ = _check_attributes(element.name, tuple(element.attributes))
    return model.required <= {name for name, _ in written}


def valid_attributes(element: ElementDraft, used_ids: set[str]) -> list[tuple[str, str]]:
    """The attributes to write. `used_ids` are those of the document so far."""
    recorded = tuple(element.attributes)
    marks = list(element.marks)
    if element.stands_for:
        marks.insert(0, element_mark(element.stands_for))
    checked, kept = _check_attributes(element.name, recorded)
    attributes = dict(checked)
    marks += kept
    if identifier := attributes.get("xml:id"):
        if identifier in used_ids:
            del attributes["xml:id"]
            marks.append(attribute_mark("xml:id", identifier))
        used_ids.add(identifier)
    if element.stands_for and element.get("type") is None:
        attributes.update(
            pair for pair in _check_attributes(element.name, (("type", element.stands_for),))[0] if pair[1]
        )
        if attributes.get("type") != element.stands_for:
            attributes.pop("type", None)
    if element.parsed and (parsed := _parsed_attributes(element)):
        attributes = {**attributes, **parsed, "resp": attributes.get("resp", PARSED_BY)}
        marks += [parsed_mark(name, value) for name, value in parsed.items()]
    if marks:
        attributes["ana"] = " ".join(filter(None, (attributes.get("ana"), *marks)))
    return list(attributes.items())


def _parsed_attributes(element: ElementDraft) -> dict[str, str]:
    """All the attributes read from the wording, or none if one is not allowed or would clash with a recorded one."""
    parsed = dict(element.parsed)
    recorded = {name for name, _ in element.attributes}
    clashes = recorded & (_BOUNDS if _BOUNDS & parsed.keys() else parsed.keys())
    return parsed if not clashes and dict(_check_attributes(element.name, tuple(element.parsed))[0]) == parsed else {}


@lru_cache(maxsize=20_000)
def _check_attributes(element: str, recorded: Pairs) -> tuple[Pairs, tuple[str, ...]]:
    """The attributes that an element may have, and the marks for values that are not among them as they were."""
    model = content_model(element)
    datatypes = model.attributes if model else {}
    values: dict[str, list[str]] = {}
    for name, value in recorded:
        if value := " ".join(value.split()):
            values.setdefault(name, []).append(value)
    written: dict[str, str] = {}
    marks: list[str] = []
    for name, given in values.items():
        given = [" ".join(given)] if name in _WORD_LISTS else given
        if exact := _as_recorded(name, given, datatypes):
            written |= exact
            continue
        marks += [attribute_mark(name, value) for value in given]
        if name in datatypes and name not in ("xml:id", "ana"):
            is_valid = datatype_test(datatypes[name])
            if repaired := next(filter(is_valid, _repair_candidates(given, datatypes[name])), ""):
                written[name] = repaired
    order = tei_table().attribute_order
    return tuple(sorted(written.items(), key=lambda pair: order.get(pair[0], len(order)))), tuple(marks)


def _as_recorded(name: str, values: list[str], datatypes: dict[str, str]) -> dict[str, str]:
    """Each value under the attribute's name or one that is read alike, such as @when-iso; or else none of them."""
    free = [other for other in (name, *tei_table().read_alike.get(name, ())) if other in datatypes]
    written = {}
    for value in values:
        alike = (other for other in free if other == name or not means_more_in_iso(other, value))
        fitting = next((other for other in alike if datatype_test(datatypes[other])(value)), None)
        is_number = name == "ref" and value.startswith("(")  # MARC's "(DE-588)118", which is no address
        if fitting is None or is_number or (name == "ana" and PREFIX in value):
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
