"""Inserts new and moved statements into a document, where TEI allows them."""

from collections.abc import Callable, Iterator

from lxml import etree

from pecia.errors import EditError
from pecia.export.tei import write_description
from pecia.export.tei_patch.attributes import check_unused
from pecia.export.xml_source import Element, indentation, local_name, put_in, take_out
from pecia.mappings.tei import XML_NAMESPACE
from pecia.mappings.tei.grammar import content_model
from pecia.model import DESCRIPTIONS, Kind, Node, values_of
from pecia.model.editable import Editable

_ID = f"{{{XML_NAMESPACE}}}id"
_PARENT, _CHILD = "pecia-parent", "pecia-child"
_PARAGRAPHS = ("p", "ab")
_PROSE_HOSTS = ("summary", "note")  # in these, paragraphs say what they say outside


def _names(element: Element) -> list[str]:
    return [local_name(child) for child in element if isinstance(child.tag, str)]


def _accepts(element: Element, names: list[str]) -> bool:
    model = content_model(local_name(element))
    return model is None or model.accepts(tuple(names))


def is_valid(element: Element) -> bool:
    return _accepts(element, _names(element))


def new_child(container: Element, name: str) -> Element:
    """An empty element in the namespace of `container`, which is yet to be put into it."""
    return container.makeelement(str(container.tag).replace(local_name(container), name))


class Inserter:
    def __init__(self, elements: dict[Editable, Element], home: Callable[[Editable], Element]) -> None:
        self._elements, self._home = elements, home

    def insert(self, node: Editable) -> None:
        assert node.parent
        container = self._home(node.parent)
        chain = _build_elements(node, container)
        if node in self._elements:
            take_out(moved := self._elements[node])
            if (wrapper := chain[-1].getparent()) is not None:
                wrapper.replace(chain[-1], moved)
            chain[-1] = moved
        else:
            for inner in node.walk():
                if inner in self._elements and inner.parent and inner.parent.origin is None:
                    take_out(self._elements[inner])
            self._elements[node] = chain[-1]
        _check_identifiers(chain[-1], container)
        if not self._insert_beside_same_kind(node, chain[-1]) and not _insert_with_wrappers(container, chain):
            place = "/".join(map(local_name, (container, *chain[:-1])))
            raise EditError(
                f"TEI allows no further <{local_name(chain[-1])}> in this {place}. Edit the one that is there."
            )

    def _insert_beside_same_kind(self, node: Editable, element: Element) -> bool:
        assert node.parent
        alike = [part for part in node.parent.parts() if part.kind is node.kind]
        at = alike.index(node)
        for others, offset in ((reversed(alike[:at]), 1), (alike[at + 1 :], 0)):
            found = (self._elements[o] for o in others if o in self._elements and not o.is_inline)
            neighbour = next((e for e in found if e.tag == element.tag and e.getparent() is not None), None)
            if neighbour is not None and (container := neighbour.getparent()) is not None:
                return _insert(container, element, [container.index(neighbour) + offset])
        return False


def _build_elements(node: Editable, container: Element) -> list[Element]:
    """The element of a new statement as the writer makes it, after the wrappers that it needs in its parent."""
    assert node.parent
    frozen = node.frozen()
    child = Node(
        frozen.kind, frozen.content, values_of((p for p in frozen.values if p[0] != "localId"), localId=_CHILD)
    )
    kept = [pair for pair in node.parent.values if pair[0] in ("aspect", "source")]
    parent = Node(node.parent.kind, (child,), values_of(kept, localId=_PARENT))
    root = parent if parent.kind in DESCRIPTIONS else Node(Kind.MANUSCRIPT, (parent,))
    document = etree.fromstring(write_description(root))
    marked = {element.get(_ID): element for element in document.iter()}
    if _CHILD not in marked or _PARENT not in marked or marked[_PARENT] not in marked[_CHILD].iterancestors():
        raise EditError(f"TEI has no place for ms:{node.kind} in <{local_name(container)}>")
    element = marked[_CHILD]
    del element.attrib[_ID]
    if identifier := node.get("localId"):
        element.set(_ID, identifier)
    chain = [element, *element.iterancestors()]
    chain = chain[: chain.index(marked[_PARENT])][::-1]
    copies = dict(_copy_into_namespace(container, chain[0], None))
    return [copies[link] for link in chain]


def _copy_into_namespace(
    container: Element, element: Element, parent: Element | None
) -> Iterator[tuple[Element, Element]]:
    namespace = etree.QName(container).namespace
    tag = f"{{{namespace}}}{local_name(element)}" if namespace else local_name(element)
    prefixes = {container.prefix: namespace} if namespace else None
    copy = (
        etree.Element(tag, dict(element.items()), prefixes)
        if parent is None
        else etree.SubElement(parent, tag, dict(element.items()))
    )
    copy.text, copy.tail = element.text, element.tail
    yield element, copy
    for child in element:
        yield from _copy_into_namespace(container, child, copy)


def _check_identifiers(element: Element, container: Element) -> None:
    for identifier in filter(None, (inner.get(_ID) for inner in element.iter(etree.Element))):
        check_unused(identifier, container)


def _insert_with_wrappers(container: Element, chain: list[Element]) -> bool:
    """Use the wrappers that the document has, and bring those that it lacks."""
    wrappers = [child for child in container if len(chain) > 1 and child.tag == chain[0].tag]
    if any(_insert_with_wrappers(wrapper, chain[1:]) for wrapper in reversed(wrappers)):
        return True
    places = _candidate_positions(container, local_name(chain[0]))
    return _insert(container, chain[0], places) or (
        _wrap_paragraphs(container)
        and _insert(container, chain[0], _candidate_positions(container, local_name(chain[0])))
    )


def _candidate_positions(container: Element, name: str) -> list[int]:
    """Where an element may be tried, the likeliest first."""
    model = content_model(local_name(container))
    rank = model.rank if model else {}
    earlier = [
        at
        for at, child in enumerate(container)
        if isinstance(child.tag, str) and rank.get(local_name(child), 0) <= rank.get(name, 0)
    ]
    return [earlier[-1] + 1 if earlier else 0, *range(len(container), -1, -1)]


def _insert(container: Element, element: Element, places: list[int]) -> bool:
    was_valid = is_valid(container)
    for place in places:
        names = _names(container)
        names.insert(sum(isinstance(child.tag, str) for child in container[:place]), local_name(element))
        if not was_valid or _accepts(container, names):
            if (wrapper := element.getparent()) is not None:
                wrapper.remove(element)
            put_in(container, place, element)
            _indent(element, indentation(element))
            return True
    return False


def _indent(element: Element, margin: str) -> None:
    """Lay out the lists in a new element as the lines around it are."""
    model = content_model(local_name(element))
    if not len(element) or (model and model.is_mixed) or not (element.text or "").startswith("\n"):
        return
    inner = margin and f"{margin}  "
    element.text = inner
    for child in element:
        if not (child.tail or "").strip():
            child.tail = margin if child.getnext() is None else inner
        _indent(child, inner)


def _wrap_paragraphs(container: Element) -> bool:
    """TEI wants either paragraphs or elements with a meaning, so the paragraphs make way by moving into one."""
    paragraphs = [child for child in container if isinstance(child.tag, str) and local_name(child) in _PARAGRAPHS]
    model = content_model(local_name(container))
    hosts = ["msContents", "summary"] if local_name(container) in ("msDesc", "msPart", "msFrag") else []
    hosts = hosts or [name for name in _PROSE_HOSTS if model and name in model.children][:1]
    if not paragraphs or not hosts:
        return False
    place = container.index(paragraphs[0])
    for paragraph in paragraphs:
        take_out(paragraph)
    if any(len(p) or (p.text or "").strip() or p.attrib for p in paragraphs):
        for name in hosts:
            put_in(container, place, host := new_child(container, name))
            container, place = host, 0
        container.extend(paragraphs)
    return True
