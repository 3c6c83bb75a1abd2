"""MARC21 and UNIMARC authority records, by the table in `mappings/authority_files.toml`."""

import re
from collections.abc import Callable, Iterator, Mapping
from statistics import fmean
from typing import Any

from pecia.errors import InputError
from pecia.ingest.interpret.names import clean_name
from pecia.ingest.lists.entries import ListEntry
from pecia.ingest.lists.name_entities import degrees, name_entities, scope_of_file
from pecia.ingest.lists.names import authority_words
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.names import authorities
from pecia.model import Entity, EntityKind, keys

OUR_AGENCY = "pecia"  # of records that pecia wrote, whose numbers are the keys of entities

_Rules = Mapping[str, Any]
_NOT_SORTED = re.compile("[\x88\x89\x98\x9c]|<<|>>")


def agency_of(record: MarcRecord, file: str) -> str:
    """Whose numbers the record has; if it does not say, its file's. UNIMARC keeps the record's own address in 003."""
    agencies = [record.control("003"), *(field.get("a") for field in record.get_all("040"))]
    agencies += [field.get("b") for field in record.get_all("801")]
    named = (name.strip() for name in agencies if name and "://" not in name and keys.fold(name))
    return next(named, scope_of_file(file)).replace(")", "")


def read_authority_record(
    record: MarcRecord, flavour: str, file: str, warn: Callable[[str], None]
) -> tuple[Entity, ...]:
    """The entity of a record, and the places around it. Nothing if it is deleted, or is of a topic or a form."""
    rules = authority_words()["marc21" if flavour == "marc21" else "unimarc"]
    first_digit = next(iter(rules["kinds"]))[0]
    headings = [field for field in record.fields if field.tag[0] == first_digit and field.subfields]
    if record.leader[5:6] in tuple(rules["deleted"]):
        return ()
    if not headings:
        raise InputError(f"this authority record has no heading (field {first_digit}XX)")
    # Some libraries give one heading in each script.
    named = sorted((h for h in headings if h.tag in rules["kinds"]), key=lambda h: not _is_latin(h.get("a") or ""))
    if not named or any(code in rules["subdivisions"] for code, _ in named[0].subfields):
        return ()
    heading, kind = named[0], _kind(named[0], rules)
    number = (record.control("001") or "").strip()
    entry, label = ListEntry(f"record {number or 'without 001'}", kind), _name(heading, kind, rules)
    if not keys.fold(label):
        raise InputError(f"field {heading.tag} of this authority record has no name")
    entry.add("label", label)
    if heading.get(rules["title"]):
        entry.add("creator", _name(heading, EntityKind(rules["kinds"][heading.tag]), rules, is_creator=True))
    entry.add("variants", *(_name(field, kind, rules) for field in _other_forms(record, heading, rules)))
    for event in ("birth", "death"):
        entry.add(event, _year(_first(record, rules[event])))
    _add_biography(entry, record, rules)
    agency = agency_of(record, file)
    _add_location(entry, record, agency, rules)
    _add_identifiers(entry, record, agency, rules)
    return tuple(name_entities([entry], keys.name_segment(agency), warn))


def _is_latin(text: str) -> bool:
    return all(character < "\u0370" or "\u1e00" <= character < "\u1f00" for character in text if character.isalpha())


def _kind(field: Field, rules: _Rules) -> EntityKind:
    if field.get(rules["title"]):
        return EntityKind.WORK
    is_family = rules.get("family") == {"tag": field.tag, "indicator": field.indicators[:1]}
    return EntityKind.ORGANIZATION if is_family else EntityKind(rules["kinds"][field.tag])


def _name(field: Field, kind: EntityKind, rules: _Rules, is_creator: bool = False) -> str:
    subfields, wanted = field.subfields, rules["name"]
    title = next((at for at, (code, _) in enumerate(subfields) if code == rules["title"]), None)
    if title is not None:
        subfields, wanted = (subfields[:title], wanted) if is_creator else (subfields[title:], rules["work"])
    name, joins = "", rules.get("joins", {})
    for code, text in subfields:
        if code in wanted and (text := _NOT_SORTED.sub("", text).strip()):
            usual = ", {}" if code in "cd" and text[0] != "(" and name[-1:].isalnum() else " {}"
            pattern = joins.get(f"{kind} {code}") or joins.get(code) or usual
            name += pattern.format(text) if name else text
    return clean_name(name)


def _other_forms(record: MarcRecord, heading: Field, rules: _Rules) -> Iterator[Field]:
    is_work = _kind(heading, rules) is EntityKind.WORK
    for field in record.fields:
        as_heading = Field(heading.tag[0] + field.tag[1:], field.indicators, field.subfields)
        is_form = field.tag[0] in (heading.tag[0], rules["variant"], rules["parallel"]) and field is not heading
        if not is_form or as_heading.tag not in rules["kinds"] or any(map(field.get, rules["subdivisions"])):
            continue
        if (_kind(as_heading, rules) is EntityKind.WORK) == is_work and (is_work or as_heading.tag == heading.tag):
            yield field


def _first(record: MarcRecord, place: str) -> str:
    tag, _, code = place.partition("$")
    return next(filter(None, (field.get(code) for field in record.get_all(tag))), "")


def _year(date: str) -> str:
    """EDTF has a year 0, so its -0105 is 106 BCE."""
    found = re.fullmatch(r"(-\d{4}|0000)(?:-.*|[?~%])?", date.strip())
    return str(int(found[1]) - 1) if found else date


def _add_biography(entry: ListEntry, record: MarcRecord, rules: _Rules) -> None:
    for name in ("country", "occupation"):
        for tag, _, code in (place.partition("$") for place in rules.get(name, ())):
            entry.add(name, *(text for field in record.get_all(tag) for text in field.get_all(code)))
    if related := rules.get("related_occupation"):
        entry.add("occupation", *(field.get("a") or "" for field in _references(record, related)))


def _references(record: MarcRecord, rule: _Rules) -> Iterator[Field]:
    """The see-also references that have one of the rule's signs."""
    signs = rule["signs"].items()
    for field in record.get_all(rule["tag"]):
        if any(text.startswith(tuple(starts)) for code, starts in signs for text in field.get_all(code)):
            yield field


def _add_location(entry: ListEntry, record: MarcRecord, agency: str, rules: _Rules) -> None:
    for field in record.get_all(rules["coordinates"]["tag"])[:1]:
        for axis in ("latitude", "longitude"):
            edges = list(filter(None, map(field.get, rules["coordinates"][axis])))
            read = [value for edge in edges if (value := degrees(edge)) is not None]
            entry.add(axis, f"{fmean(read):.6f}" if read else "".join(edges))
    broader = rules["broader"]
    for field in _references(record, broader):
        if not any(map(field.get, rules["subdivisions"])):
            numbers = [_pointer(number, record, agency) for number in field.get_all(broader["number"])]
            numbers.sort(key=lambda number: authorities().known(number) is None)
            pointer = next(iter(numbers), "")
            pointer = pointer.removeprefix(f"({OUR_AGENCY})") if agency == OUR_AGENCY else pointer
            entry.within.append((pointer, _name(field, EntityKind.PLACE, rules)))


def _pointer(number: str, record: MarcRecord, agency: str) -> str:
    """A bare number is one in the record's own file."""
    if number.startswith("(") or "://" in number:
        return number
    own, address = (record.control("001") or "").strip(), (record.control("003") or "").strip()
    if own and "://" in address and own in address:
        return address.replace(own, number)
    return f"({agency}){number}"


def _add_identifiers(entry: ListEntry, record: MarcRecord, agency: str, rules: _Rules) -> None:
    number, address = (record.control("001") or "").strip(), (record.control("003") or "").strip()
    others = [address] if "://" in address else []
    for row in rules["identifiers"]:
        for field in record.get_all(row["tag"]):
            file = row.get("file") or field.get(row.get("source", ""))
            for text in (text.strip() for code, text in field.subfields if code in row["codes"]):
                is_whole = "://" in text or text.startswith(("(", "FRBNF"))
                others.append(text if is_whole or not file else f"({file}){text}")
    if agency == OUR_AGENCY:
        mark = f"({OUR_AGENCY})"
        entry.add("own_key", number, *(other.removeprefix(mark) for other in others if other.startswith(mark)))
        entry.add("same_as", *(other for other in others if not other.startswith(mark)))
        return
    # The numbers that a record had in other systems are often those of records that were merged or split since.
    known = [other for other in others if "://" in other or authorities().known(other) or authorities().mistyped(other)]
    is_in_address = "://" in address and bool(authorities().identify(address))
    if number and not is_in_address:
        entry.add("id", _pointer(number, record, agency))
    entry.add("same_as", *known)
