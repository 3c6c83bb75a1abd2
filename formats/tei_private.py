"""Takes the private elements out of a TEI document, with the list entries that only they point to."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from lxml import etree

from pecia.export.tei.attributes import attributes_of
from pecia.export.xml_source import take_out
from pecia.ingest.tei import descriptions_in
from pecia.ingest.tei.authorities import plain_text, xml_id
from pecia.ingest.tei.description import Element, local_name
from pecia.ingest.xml import parse_xml, xml_text
from pecia.mappings.private import is_private_element, rules, tei_words
from pecia.mappings.tei import tei_table
from pecia.model import Node
from pecia.reachable import reachable

_NAMING = ("key", "ref", "sameAs", "corresp")  # by which an entry is known, besides its xml:id
_POINTING = (*_NAMING, "target", "who", "resp", "scribeRef", "source", "active", "passive", "mutual")
_MARKUP = re.compile(r"<!\[CDATA\[.*?\]\]>|<\?.*?\?>|(?P<comment><!--.*?-->)|(?P<tag><[^\W\d])", re.DOTALL)


class RedactedTei(NamedTuple):
    document: bytes
    removed: list[tuple[int, str, str]]  # the ordinal of the record, or 0 for all; the place; the text
    withheld: set[int]  # the ordinals of the records that are private as a whole


def redact_tei(document: bytes, drafts: Collection[int] = ()) -> RedactedTei | None:
    """None if it is all public. `drafts` are ordinals; their descriptions stay, to keep the others' ordinals."""
    if not drafts and not _may_have_marks(xml_text(document)[0].lower()):
        return None
    root = parse_xml(document)
    ordinals = {description: ordinal for ordinal, description in enumerate(descriptions_in(root), 1)}
    marked = (element for element in root.iter(etree.Element) if is_private_element(_name(element), element.items()))
    private = _outermost(marked)
    entries = _entries_only_of(root, [*private, *(each for each, ordinal in ordinals.items() if ordinal in drafts)])
    if not private and not entries:
        return None
    removed, withheld = [], set[int]()
    for element in private:
        owner = next((ordinals[each] for each in (element, *element.iterancestors()) if each in ordinals), 0)
        removed.append((owner, f"<{_name(element)}>", " ".join(" ".join(map(str, element.itertext())).split())))
    for element in (*private, *entries):
        if inner := [each for each in element.iter() if each in ordinals]:
            withheld.update(ordinals[each] for each in inner)
            _empty(element, inner)
        else:
            take_out(element)
    if root in private and not ordinals:
        root.clear()
    # Not in its own spelling, since an entity that the DOCTYPE declares may have private text.
    return RedactedTei(etree.tostring(root, encoding="UTF-8", xml_declaration=True), removed, withheld)


def without_private(node: Node) -> tuple[Node | None, list[tuple[str, str]]]:
    """The same for statements that have no document: what is public of them, and the place and text of the rest."""
    name = tei_table().element_for(node)
    if is_private_element(name, attributes_of(node)):
        words = (part for inner in node.walk() for part in inner.content if isinstance(part, str))
        return None, [(f"<{name}>", " ".join(" ".join(words).split()))]
    parts = [(part, []) if isinstance(part, str) else without_private(part) for part in node.content]
    return node.with_content(part for part, _ in parts if part), [each for _, removed in parts for each in removed]


def _name(element: Element) -> str:
    return local_name(str(element.tag))


def _may_have_marks(text: str) -> bool:
    """A quick test on the text, to avoid parsing each file that only has <altIdentifier type="internal">."""
    tei = rules()["tei"]
    notes = {name.lower() for name in tei["notes"]}
    for found in tei_words().finditer(text):
        tag = re.fullmatch(r'<(\w+) (?:sub)?type="(\w+)"', text[text.rfind("<", 0, found.start()) : found.end() + 1])
        if not tag or tag[1] in notes or tag[2] not in tei["words_of_notes"]:
            return True
    return False


def _outermost(elements: Iterable[Element]) -> list[Element]:
    found: dict[Element, None] = {}
    for element in elements:
        if not any(outer in found for outer in element.iterancestors()):
            found[element] = None
    return list(found)


def _empty(element: Element, descriptions: list[Element]) -> None:
    """Leave only the shells of the descriptions in an element."""
    shells = {each for description in descriptions for each in (description, *description.iterancestors())}
    for each in list(element.iter()):
        if each not in shells:
            take_out(each)
    for each in element.iter():
        each.text = None
        each.attrib.clear()
        each.tail = each.tail if each is element else None


def _entries_only_of(root: Element, hidden: list[Element]) -> list[Element]:
    """The list entries that only the hidden elements refer to."""
    listed = root.iter(*(f"{{*}}{name}" for name in tei_table().lists))
    entries = {e: None for e in listed if (around := e.getparent()) is not None and _name(around).startswith("list")}
    by_name: defaultdict[str, list[Element]] = defaultdict(list)
    for entry in entries:
        numbers = map(plain_text, entry.iterchildren("{*}idno"))
        for name in filter(None, (xml_id(entry), *_pointers(entry, _NAMING), *numbers)):
            by_name[name].append(entry)
    # What each entry points to; under True, what the hidden elements do, and under False, all else.
    cited: defaultdict[Element | bool, list[Element]] = defaultdict(list)
    is_hidden = set(hidden).__contains__
    waiting: list[tuple[Element, Element | bool]] = [(root, False)]
    while waiting and entries:
        element, holder = waiting.pop()
        if is_hidden(element) or holder is True:
            holder = True
        elif element in entries:
            cited[element] += [outer for outer in element.iterancestors() if outer in entries]
            holder = element
        cited[holder] += (entry for name in _pointers(element, _POINTING) for entry in by_name.get(name, ()))
        waiting += ((child, holder) for child in element.iterchildren(etree.Element))
    of_hidden = reachable(cited[True], cited)
    public = reachable([*cited[False], *(entry for entry in entries if entry not in of_hidden)], cited)
    return [entry for entry in entries if entry in of_hidden and entry not in public]


def _pointers(element: Element, attributes: Iterable[str]) -> list[str]:
    values = filter(None, map(element.get, attributes))
    return [pointer.rpartition("#")[2] for value in values for pointer in (value, *value.split())]


def without_comments(document: bytes) -> bytes:
    """Remove the comments inside the root element. Those before it, such as a licence, stay."""
    text, encoding = xml_text(document)
    if "<!--" not in text or not rules()["tei"]["comments"]:
        return document
    start = next((found.start() for found in _MARKUP.finditer(text) if found["tag"]), 0)
    return (text[:start] + _MARKUP.sub(lambda found: "" if found["comment"] else found[0], text[start:])).encode(
        encoding
    )
