"""Reads the entries of `listPerson`, `listOrg`, `listPlace` and `listBibl`, which @key and @ref point to."""

import re
import unicodedata
from collections.abc import Iterator

from pecia.ingest.biography import biography
from pecia.ingest.pointers import GROUPS, keys_for
from pecia.ingest.tei.description import Element, local_name
from pecia.mappings.names import authorities
from pecia.mappings.notation.dates import read_attribute_date, read_date, read_iso_date, read_life_dates
from pecia.mappings.tei import KEY_IDNO, WITHIN_IDNO, XML_NAMESPACE, tei_table
from pecia.model import Entity, EntityKind, keys, values_of

_COORDINATES = re.compile(r"\s*(-?\d{1,2}(?:[.,]\d+)?)(?:,?\s+|,(?=-?\d+\.))(-?\d{1,3}(?:[.,]\d+)?)\s*")
_KEY = re.compile(r"[a-z]+(/[\w~-][\w.~-]*){1,3}", re.ASCII)
_LARGER_PLACES = ("settlement", "region", "country")  # nearest first


def xml_id(element: Element) -> str:
    return (element.get(f"{{{XML_NAMESPACE}}}id") or element.get("id") or "").strip()


def plain_text(element: Element) -> str:
    """The words of a name, without its notes."""
    parts = [element.text or ""]
    for child in element:
        if isinstance(child.tag, str) and local_name(child.tag) not in ("note", "location", "idno"):
            parts.append(f" {plain_text(child)}" if not parts[-1] else plain_text(child))
        parts.append(child.tail or "")
    return unicodedata.normalize("NFC", " ".join("".join(parts).split()))


def read_entries(root: Element, catalogue: str, scope: str) -> Iterator[Entity]:
    """Each entry that can be pointed to. `scope` is that of the entries' own identifiers."""
    for entry in root.iter(*(f"{{*}}{name}" for name in tei_table().lists)):
        name = local_name(str(entry.tag))
        if name == "bibl" and not _is_listed_work(entry):
            continue
        kind = EntityKind(tei_table().lists[name]["kind"])
        own_keys, iris = _keys(entry, kind, catalogue, scope)
        names = names_of(entry, tei_table().lists[name]["names"])
        if not own_keys or not names:
            continue
        label = plain_text(names[0])
        if scope != catalogue and xml_id(entry) and not _our_keys(entry, KEY_IDNO):
            # Editions repeat the entries of one register in each document: the same number and name are one thing.
            own_keys.append(keys.name_key(GROUPS[kind], catalogue, f"{label} {xml_id(entry)}"))
        variants = [plain_text(other) for other in names[1:] if other.tag == names[0].tag]
        pairs: list[tuple[str, object]] = [("altLabel", variant) for variant in variants if variant != label]
        pairs += [("sameAs", iri) for iri in iris]
        if kind is EntityKind.PERSON:
            told, places = biography(_states(entry, "nationality", "residence"), _states(entry, "occupation"))
            pairs += _life(entry, label) + told
            yield from places
        elif kind is not EntityKind.WORK:
            pairs += _coordinates(entry)
            if larger := _larger_place(entry, names[0], catalogue, scope):
                pairs.append(("within", larger.keys[0]))
                yield larger
        yield Entity(kind, tuple(own_keys), label, values_of(pairs), authority=True)


def _is_listed_work(entry: Element) -> bool:
    parent = entry.getparent()
    in_list = parent is not None and local_name(str(parent.tag)) == "listBibl"
    return (
        in_list
        and bool(xml_id(entry) or _our_keys(entry, KEY_IDNO))
        and next(entry.iterancestors("{*}msDesc"), None) is None
    )


def names_of(entry: Element, tags: list[str]) -> list[Element]:
    """The names of an entry, the one to show first."""
    preferred = tei_table().preferred_names

    def rank(name: Element) -> tuple[int, int]:
        kind = name.get("type", "")
        place = preferred.index(kind) if kind in preferred else len(preferred) + bool(kind)
        return tags.index(local_name(str(name.tag))), place

    return sorted((name for name in entry.iterchildren(*(f"{{*}}{tag}" for tag in tags)) if plain_text(name)), key=rank)


def _keys(entry: Element, kind: EntityKind, catalogue: str, scope: str) -> tuple[list[str], list[str]]:
    pointers = [entry.get(name, "") for name in ("sameAs", "ref", "key")]
    for idno in entry.iterchildren("{*}idno"):
        number = plain_text(idno)
        typed = f"({idno.get('subtype') or idno.get('type')}){number}"
        pointers.append(number if authorities().identify(number) else typed if authorities().known(typed) else "")
    # Lists of links also lead to encyclopedias and to related things, so only authority files count.
    addresses = [link.get("target", "") for link in entry.iterfind("{*}note[@type='links']//{*}ref")]
    addresses += [link.get("target", "") for link in entry.iterchildren("{*}ref", "{*}ptr")]
    addresses += [entry.get("corresp", ""), *(name.get("ref", "") for name in entry.iterchildren("{*}persName"))]
    pointers += [address for address in addresses if authorities().known(address)]
    found, iris = keys_for(filter(None, pointers), kind, catalogue)
    if ours := [key for key in _our_keys(entry, KEY_IDNO) if key.startswith(f"{GROUPS[kind]}/")]:
        return ours, iris
    own = [keys.local_key(GROUPS[kind], scope, xml_id(entry))] if xml_id(entry) else []
    return list(dict.fromkeys(own + found)), iris


def _our_keys(entry: Element, idno_type: str) -> list[str]:
    """An entry that pecia wrote has the keys that it had, whatever document it now stands in."""
    texts = (plain_text(idno) for idno in entry.iterchildren("{*}idno") if idno.get("type") == idno_type)
    return [text for text in texts if _KEY.fullmatch(text)]


def _life(entry: Element, label: str) -> list[tuple[str, object]]:
    life = read_life_dates(label)
    years = {"birthYear": life.born_earliest, "deathYear": life.died_latest}
    for name, tag, bound in (("birthYear", "birth", "notBefore"), ("deathYear", "death", "notAfter")):
        for event in (*entry.iterfind(f"{{*}}{tag}/{{*}}date"), *entry.iterfind(f"{{*}}{tag}")):
            if value := event.get("when") or event.get(bound):
                date = read_attribute_date(value)
            elif value := event.get("when-iso") or event.get(f"{bound}-iso"):
                date = read_iso_date(value)
            else:
                date = read_date(event.text or "")
            if (year := date.earliest if tag == "birth" else date.latest) is not None:
                years[name] = year
                break
    return list(years.items())


def _states(entry: Element, *tags: str) -> Iterator[str]:
    """The words of each such element, or its marked country, or else its key, as in <nationality key="FR"/>."""
    for state in entry.iterchildren(*(f"{{*}}{tag}" for tag in tags)):
        named = next(state.iter("{*}country"), state)
        yield plain_text(named) or named.get("key", "")


def _coordinates(entry: Element) -> list[tuple[str, object]]:
    found = _COORDINATES.fullmatch(entry.findtext("{*}location/{*}geo") or "")
    if not found:
        return []
    return [("latitude", found[1].replace(",", ".")), ("longitude", found[2].replace(",", "."))]


def _larger_place(entry: Element, own_name: Element, catalogue: str, scope: str) -> Entity | None:
    """The place that an entry lies in: the one around it in the list, or else one that it names."""
    for key in _our_keys(entry, WITHIN_IDNO):
        return Entity(EntityKind.PLACE, (key,), "")
    if (outer := next(entry.iterancestors("{*}place"), None)) is not None and xml_id(outer):
        return Entity(EntityKind.PLACE, (keys.local_key(keys.PLACE, scope, xml_id(outer)),), "")
    for tag in _LARGER_PLACES:
        for name in (*entry.iterfind(f"{{*}}{tag}"), *entry.iterfind(f"{{*}}location/{{*}}{tag}")):
            found, _ = keys_for(filter(None, (name.get("key"), name.get("ref"))), EntityKind.PLACE, catalogue)
            label = plain_text(name)
            if name is not own_name and (found or label):
                return Entity(EntityKind.PLACE, tuple(found or [keys.name_key(keys.PLACE, catalogue, label)]), label)
    return None
