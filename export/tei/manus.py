"""Reshapes a description into the form of Manus OnLine: its keys, numbers, types, notes and measures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from pecia.mappings.profiles.definition import Table
from pecia.mappings.tables import load_table
from pecia.mappings.tei import tei_table
from pecia.mappings.tei.profile import TeiProfile
from pecia.model import Kind, Node, Placement, Record, keys, values_of

_PARTS = (Kind.UNIT, Kind.TEXT)
_COUNTED = {"columns": "Columns", "lines": "Lines"}
_OF_OTHER_BOOKS = (Kind.CITATION, Kind.BIBLIOGRAPHY)

_SIDES = {"height": "heightMm", "width": "widthMm"}
_WRITTEN = {"height": "writtenHeightMm", "width": "writtenWidthMm"}
_FIGURES = (Kind.MEASURE, Kind.DIMENSIONS)


def reshape_for_manus(record: Record, root: Node, profile: TeiProfile) -> Node:
    root = _Reshaper(profile).part(root)
    known = (root.get("localId"), record.identifier, *root.get_all("otherShelfmark"))
    found = (profile.patterns["description_key"].fullmatch((text or "").replace("\\", "")) for text in known)
    return _replace_values(root, localId=key[0]) if (key := next(filter(None, found), None)) else root


def _replace_values(node: Node, **values: str | None) -> Node:
    """With these values in place of those that it had."""
    return replace(node, values=values_of((pair for pair in node.values if pair[0] not in values), **values))


class _Reshaper:
    def __init__(self, profile: TeiProfile) -> None:
        self._rules, self._patterns = profile.writing, profile.patterns
        rows = tei_table().rows_by_type
        self._note_types = {(row.kind, row.aspect): word for (name, word), row in rows.items() if name == "note"}

    def part(self, part: Node) -> Node:
        """A book, a unit or a text."""
        numbers = dict.fromkeys(_PARTS, 0)
        content: list[str | Node] = []
        for node in part.content:
            if isinstance(node, str) or node.placement is Placement.DERIVED:
                content.append(node)
            elif node.kind in _PARTS:
                numbers[node.kind] += 1
                number = node.get("number") or str(numbers[node.kind]).zfill(self._rules["number_digits"])
                content.append(_replace_values(self.part(node), number=number))
            else:
                content.append(self._statement(self._with_names(node), part))
        part = replace(part, content=tuple(content))
        return part if part.kind is Kind.TEXT else self._with_material(_with_manus_extent(part, self._rules))

    def _statement(self, node: Node, part: Node) -> Node:
        if node.kind is Kind.TITLE and part.kind is Kind.TEXT and not node.aspect:
            is_identified = node.get("refersTo") and not node.get("type")
            return _with_manus_type(node, self._rules["titles"], "uniform" if is_identified else node.get("type") or "")
        if node.kind in (Kind.INCIPIT, Kind.EXPLICIT):
            return _with_manus_type(node, self._rules["incipits"], node.get("type") or "")
        if node.kind is Kind.HOLDING and not node.aspect:
            return self._with_library_code(node)
        if (node.kind, node.aspect) in self._note_types and node.get("source") != "tei:note":
            words = [inner for inner in node.content if isinstance(inner, str) or inner.aspect != "label"]
            return Node(node.kind, (self._note(node.kind, node.aspect, words),))
        if node.kind is Kind.LAYOUT and not node.aspect and not any(node.children(Kind.LAYOUT)):
            return node.with_content([*node.content, *self._counts(node)])
        return node

    def _note(self, kind: Kind, aspect: str | None, content: Sequence[str | Node]) -> Node:
        word = self._note_types[kind, aspect]
        values = values_of(aspect=aspect, source="tei:note", type=word, number=self._rules["notes"].get(word))
        return Node(kind, tuple(content), values)

    def _counts(self, layout: Node) -> Iterator[Node]:
        for aspect, name in _COUNTED.items():
            if counts := dict.fromkeys(n for end in ("min", "max") for n in layout.get_all(end + name) if n != "0"):
                yield self._note(Kind.LAYOUT, aspect, ["-".join(counts)])

    def _with_names(self, node: Node) -> Node:
        """People and bodies are `name`s, with the key of the national authority file if they have one."""
        if node.kind in (*_OF_OTHER_BOOKS, *_PARTS):
            return node
        if node.kind is not Kind.MENTION:
            parts = (part if isinstance(part, str) else self._with_names(part) for part in node.content)
            return replace(node, content=tuple(parts))
        if key := self._patterns["name_key"].search(node.get("key") or " ".join(node.get_all("authorityId"))):
            others = (pair for pair in node.values if pair[0] not in ("key", "authorityId") or key[0] not in pair[1])
            node = replace(node, values=values_of(others, key=key[0]))
        if any(node.children(Kind.MENTION)) or node.get("type") or not node.wording:
            return node
        if word := self._rules["names"].get(node.aspect):
            return _replace_values(node, source="tei:name", type=word)
        if node.aspect == "author" and self._patterns["name_key"].fullmatch(node.get("key") or ""):
            name = Node(Kind.MENTION, node.content, values_of(aspect="name", key=node.get("key")), Placement.INLINE)
            return _replace_values(node, key=None).with_content([name])
        return node

    def _with_library_code(self, holding: Node) -> Node:
        names = list(holding.children(Kind.MENTION))
        given = (value for name in names for key, value in name.values if key in ("sigil", "key", "authorityId"))
        code = next(filter(None, map(self._patterns["library_code"].search, given)), None)
        library = next((name for name in names if name.aspect == "repository"), None)
        if not code or not library or any(name.aspect == "institution" for name in names):
            return holding
        institution = Node(Kind.MENTION, (library.wording,), values_of(aspect="institution", key=code[1]))
        return holding.with_content([institution, *holding.content])

    def _with_material(self, unit: Node) -> Node:
        materials = unit.own("material")
        overview = next((node for node in unit.children(Kind.SUPPORT) if node.aspect == "overview"), None)
        if not materials or (any(unit.children(Kind.UNIT)) and not any(unit.children(Kind.SUPPORT))):
            return unit
        code = self._rules["materials"].get(materials[0], materials[0]) if len(materials) == 1 else "mixed"
        if overview is None:
            coded = Node(Kind.SUPPORT, (), values_of(aspect="overview", recordedMaterial=code))
            return unit.with_content([coded, *unit.content])
        return unit.with_content(
            _replace_values(p, recordedMaterial=code) if p is overview else p for p in unit.content
        )


def _with_manus_type(node: Node, types: Mapping[str, Sequence[str]], given: str) -> Node:
    """The type that it had, if that is not one of Manus's, becomes its subtype."""
    fitting = (word for wanted in (given.lower(), "*") for word, others in types.items() if wanted in others)
    if given in types or (word := next(fitting, None)) is None:
        return node
    return _replace_values(node, type=word, subtype=node.get("type") or node.get("subtype"))


def _with_manus_extent(unit: Node, rules: Table) -> Node:
    """The cataloguer's words follow the figures in a note. An ambiguous count, such as 2+30, stays as it is."""
    old = [node for node in unit.children(Kind.EXTENT, Kind.DIMENSIONS) if node.kind is Kind.EXTENT or _is_leaf(node)]
    types = set(rules["counts"].values())
    counts = {word: count for name, word in rules["counts"].items() if (count := _first_own_value(unit, name))}
    sides = {side: size for side, name in _SIDES.items() if (size := _first_own_value(unit, name))}
    counts = counts if _first_own_value(unit, "leafCount") else {}
    if not (counts or sides) or any(node.get("type") in types for extent in old for node in extent.walk()):
        return unit
    figures: list[str | Node] = []
    for word, count in counts.items():
        figures += [" ", _measure(count, type=word, unitOfMeasure=rules["leaf_unit"])]
    for number, (side, size) in enumerate(sides.items(), 1):
        values = {"aspect": side, "type": side, "source": "tei:measure", "unitOfMeasure": "mm"}
        figures += [" x " if number > 1 else " ", _measure(size, number=str(number), **values)]
    inner = [node for extent in old for node in extent.walk() if node.kind is Kind.DIMENSIONS]
    for locus in [locus for node in inner if _is_leaf(node) for locus in node.children(Kind.LOCUS)][:1]:
        figures += [" ", Node(Kind.LOCUS, locus.content, locus.values, Placement.INLINE)]
    others = [Node(node.kind, node.content, node.values) for node in inner if not _is_leaf(node)]
    words = Node(Kind.NOTE, (), values_of(type=rules["extent_note"])).with_content(
        part for extent in old for part in (*_as_words(extent), " ")
    )
    said = set(keys.fold(" ".join(node.wording for node in words.walk())).split())
    adds_words = not said <= {*counts.values(), *sides.values(), "x", "mm"} or any(words.children())
    uncounted = [] if counts else ([" ".join(words.wording.split()), " "] if any(map(_has_own_words, old)) else [])
    content = [
        *uncounted,
        *figures[1:],
        *([words] if adds_words and not (uncounted and not any(words.children())) else []),
    ]
    extent = Node(Kind.EXTENT).with_content([*content, *(others or _written_area(unit))])
    rest = [part for part in unit.content if not any(part is node for node in old)]
    # The figures are stated now, and need not be repeated as read from the wording.
    stated = {("parsed", name) for name in (*rules["counts"], *_SIDES.values(), *_WRITTEN.values())}
    return Node(unit.kind, (extent, *rest), tuple(pair for pair in unit.values if pair not in stated), unit.placement)


def _first_own_value(unit: Node, name: str) -> str | None:
    return next(iter(unit.own(name)), None)


def _measure(figure: str, **values: str) -> Node:
    return Node(Kind.MEASURE, (figure,), values_of(values.items()), Placement.INLINE)


def _is_leaf(dimensions: Node) -> bool:
    return keys.fold(dimensions.get("type") or "leaf") in load_table("codicology.toml")["dimensions"]["leaf"]


def _has_own_words(extent: Node) -> bool:
    return extent.kind is Kind.EXTENT and any(isinstance(part, str) and keys.fold(part) for part in extent.content)


def _as_words(node: Node) -> Iterator[str | Node]:
    """Its content with the figures as plain words, which would otherwise be counted twice."""
    for part in node.content:
        if isinstance(part, str):
            yield part
        elif part.kind in _FIGURES or any(inner.kind in _FIGURES for inner in part.walk()):
            if part.kind is not Kind.DIMENSIONS or _is_leaf(part):
                yield from _as_words(part) if part.is_inline else (" ", *_as_words(part), " ")
        elif part.aspect != "label":
            yield part


def _written_area(unit: Node) -> list[Node]:
    """One that only the words of the extent gave."""
    is_elsewhere = any(node.get("writtenHeightMm") for node in unit.children(Kind.LAYOUT)) or any(
        not _is_leaf(node) for node in unit.children(Kind.DIMENSIONS)
    )
    sides = [_measure(size, aspect=side) for side, name in _WRITTEN.items() if (size := _first_own_value(unit, name))]
    area = Node(Kind.DIMENSIONS, tuple(sides), values_of(type="written", unitOfMeasure="mm"))
    return [area] if sides and not is_elsewhere else []
