"""Reads one `msDesc` into a tree of statements, with what the header's `profileDesc` says of it."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache

from lxml import etree

from pecia.ingest.tei.mixed_content import LINE, SPACE, MixedContent
from pecia.mappings.notation.dates import means_more_in_iso
from pecia.mappings.private import AUDIENCE, is_private_element
from pecia.mappings.tei import KEYWORD, RAISED_DIGITS, XML_NAMESPACE, Row, TeiTable, tei_table
from pecia.model import Kind, Node, Placement, Values

Element = etree._Element
Pairs = list[tuple[str, str]]

_LANGUAGE_TAG = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*")
_PARAGRAPH = (("aspect", "paragraph"),)
_MOST_START_TAGS = 20_000
_MARKUP, _INLINE, _APART = Kind.MARKUP, Placement.INLINE, Placement.APART  # Python 3.11 is slow to look these up
_GROUP = Row("", Kind.NOTE, shape="group")


@lru_cache(maxsize=2000)
def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


@lru_cache(maxsize=2000)
def _attribute_name(name: str, value: str) -> str:
    name = name.replace(f"{{{XML_NAMESPACE}}}", "xml:")
    return name if means_more_in_iso(name, value) else tei_table().attribute_aliases.get(name, name)


@lru_cache(maxsize=16)
def _rows_by_start_tag(table: TeiTable) -> dict[object, tuple[Row, Values]]:
    return {}


def _sorted(pairs: Pairs) -> Values:
    return tuple(sorted(set(pairs))) if len(pairs) > 1 else tuple(pairs)


def _without_row(pairs: Pairs) -> Pairs:
    return [pair for pair in pairs if pair[0] not in ("aspect", "source")]


def _has_only_notes(element: Element) -> bool:
    return {local_name(child.tag) for child in element if isinstance(child.tag, str)} == {"note"}


class DescriptionReader:
    """Reads by the rows of `mappings/tei/elements.toml`. Nothing with words in it is dropped."""

    def __init__(self, warn: Callable[[str], None], table: TeiTable | None = None) -> None:
        self._warn = warn
        self._table = table or tei_table()
        self._contexts = self._table.rows_within.keys() | self._table.aliases_within.keys()
        self._context = ""  # the nearest ancestor that changes what elements mean
        self._raised = False
        self._known = _rows_by_start_tag(self._table)
        self._is_by_start_tag = True  # whether the row just found depends on nothing else, and gave no warning

    def read(self, description: Element) -> Node:
        kind = self._table.description_kinds.get(description.get("type", ""))
        statements, _ = self._list(description, None)
        return Node(kind or Kind.MANUSCRIPT, tuple(statements), _sorted(self._attributes(description)))

    def statements(self, element: Element, read_as: str | None = None) -> list[Node]:
        """What an element outside the description says."""
        row, pairs = self._row(element)
        return (
            self._apart(element, self._table.rows[read_as], _without_row(pairs))
            if read_as
            else self._apart(element, row, pairs)
        )

    def _row(self, element: Element) -> tuple[Row, Pairs]:
        """The row for an element, and the values of its statement. Most start tags recur throughout a catalogue."""
        start_tag = self._context, element.tag, *element.items()
        if known := self._known.get(start_tag):
            return known[0], [*known[1]]
        self._is_by_start_tag = True
        row, pairs = self._row_named(local_name(str(element.tag)), element, self._attributes(element))
        if self._is_by_start_tag:
            if len(self._known) >= _MOST_START_TAGS:
                self._known.clear()
            self._known[start_tag] = row, tuple(pairs)
        return row, pairs

    def _row_named(self, name: str, element: Element, pairs: Pairs) -> tuple[Row, Pairs]:
        table = self._table
        row, narrower = None, table.alias_aspects.get(name, {})
        if self._context:
            name = table.aliases_within.get(self._context, {}).get(name, name)
            row = table.rows_within.get(self._context, {}).get(name)
        row = row or table.rows.get(name := table.aliases.get(name, name))
        if row is None or name in table.only_notes:
            self._is_by_start_tag = False
        if row is None:
            if not name or next(element.iter("{*}msItem", "{*}msPart", "{*}msFrag"), None) is not None:
                return _GROUP, pairs
            return Row(name, Kind.NOTE), [*pairs, ("source", f"tei:{name}")]
        if pairs and name in table.retyped:
            row = table.rows_by_type.get((name, dict(pairs).get("type", "").lower()), row)
        elif name in table.only_notes and not pairs and _has_only_notes(element):
            row = table.only_notes[name]
        aspect = narrower.get(dict(pairs).get("key", ""), row.aspect) if narrower else row.aspect
        if aspect == "name":
            aspect = table.name_aspect(dict(pairs).get("type"))
        if aspect:
            pairs.append(("aspect", aspect))
        usual = table.written.get((row.kind, aspect))
        if usual is not row:
            pairs.append(("source", f"tei:{name}"))
        return row, pairs

    def _attributes(self, element: Element) -> Pairs:
        recorded = [(_attribute_name(name, value), value) for name, value in element.items()]
        pairs = []
        for name, raw_value in recorded:
            if not (value := " ".join(raw_value.split())):
                continue
            if name == "xml:lang" and not _LANGUAGE_TAG.fullmatch(value):
                self._is_by_start_tag = False
                where = f"line {element.sourceline}, {local_name(str(element.tag))}"
                self._warn(f'{where}: xml:lang="{value}" is not a language tag; the text is read without one')
            elif known := self._table.properties.get(name):
                pairs.append((known, value))
            else:
                pairs.append(("otherAttribute", f"{name}={value}"))
        return pairs

    def _list(self, element: Element, wrapper: Row | None) -> tuple[list[Node], MixedContent]:
        """The statements in an element that holds no prose of its own.

        Prose that it has all the same is given back if it is a wrapper, and otherwise becomes notes.
        """
        statements: list[Node] = []
        prose = MixedContent()
        if element.text:
            prose.text(element.text)
        for child in element:
            if isinstance(child.tag, str):
                row, pairs = self._row(child)
                if row.kind is _MARKUP or (wrapper and row.element in wrapper.holds):
                    self._inline(child, row, pairs, prose)
                elif wrapper and row.element == "summary" and wrapper.element != "msContents":
                    self._summary(child, pairs, prose)
                else:
                    if prose.parts and not wrapper:
                        statements.append(Node(Kind.NOTE, tuple(prose.parts)))
                        prose = MixedContent()
                    prose.gap(SPACE)
                    statements += self._apart(child, row, pairs)
            if child.tail and (prose.parts or not child.tail.isspace()):
                prose.text(child.tail)
        if prose.parts and not wrapper:
            statements.append(Node(Kind.NOTE, tuple(prose.parts)))
        return statements, prose

    def _summary(self, element: Element, pairs: Pairs, prose: MixedContent) -> None:
        """A wrapper's `summary` says what its `p`s would say, had it no other children."""
        if not (element.text or "").strip() and all(
            local_name(str(child.tag)) == "p" and not (child.tail or "").strip() for child in element
        ):
            self._fill(element, None, prose)
        else:
            self._inline(element, self._table.rows["p"], [*pairs, *_PARAGRAPH], prose)

    def _apart(self, element: Element, row: Row, pairs: Pairs) -> list[Node]:
        """The statements that an element gives when it is no part of a sentence."""
        context = self._context
        if (name := local_name(str(element.tag))) in self._contexts or (name := row.element) in self._contexts:
            self._context = name
        if row.shape == "group":
            statements, _ = self._list(element, None)
            language = [pair for pair in pairs if pair[0] == "languageTag"]
            statements = [node if node.get("languageTag") else node.with_values(language) for node in statements]
        elif row.shape == "wrapper":
            statements, prose = self._list(element, row)
            if prose.parts or len(pairs) > 1:
                statements.insert(0, Node(row.kind, tuple(prose.parts), _sorted(pairs)))
        elif row.shape == "list":
            statements = [Node(row.kind, tuple(self._list(element, None)[0]), _sorted(pairs))]
        else:
            prose = self._fill(element, row.joiner, MixedContent())
            says_something = prose.parts or _without_row(pairs)
            statements = [Node(row.kind, tuple(prose.parts), _sorted(pairs))] if says_something else []
        self._context = context
        if row.shape in ("group", "wrapper") and element.attrib and is_private_element(row.element, element.items()):
            # Its children stand by themselves, so each has to say that it is private.
            statements = [node.with_values(otherAttribute=f"{AUDIENCE}=private") for node in statements]
        return statements

    def _fill(self, element: Element, joiner: str | None, prose: MixedContent) -> MixedContent:
        """Add the mixed content of an element to `prose`."""
        if text := element.text:
            prose.text(text.translate(RAISED_DIGITS) if self._raised else text)
        between = ""  # what keeps the next element from running into the one before it
        for child in element:
            if isinstance(child.tag, str):
                row, pairs = self._row(child)
                is_markup = row.kind is _MARKUP
                if row.shape in ("list", "wrapper", "group", "aside"):
                    prose.parts += self._apart(child, row, pairs)
                else:
                    self._inline(child, row, pairs, prose, between if joiner or not is_markup else "")
                    if prose.has_words:
                        between = joiner or ("" if is_markup else SPACE)
            if text := child.tail:
                prose.text(text.translate(RAISED_DIGITS) if self._raised else text)
                between = between if text.isspace() else ""
        return prose

    def _inline(self, element: Element, row: Row, pairs: Pairs, outer: MixedContent, between: str = "") -> None:
        raised = self._raised
        if row.kind is _MARKUP and self._table.is_superscript(element.get("rend") or element.get("style")):
            self._raised = True
        context = self._context
        if (name := local_name(str(element.tag))) in self._contexts:
            self._context = name
        inner = self._fill(element, row.joiner, MixedContent())
        self._raised, self._context = raised, context
        if not inner.parts and (shown := row.shows or _text_from_attributes(row, element)):
            inner.text(shown)
        edge = LINE if row.shape == "block" else SPACE if row.shape == "break" and element.get("break") != "no" else ""
        if inner.has_words:
            outer.gap(between)
        outer.gap(edge or inner.leading)
        if inner.parts or _without_row(pairs) or row.shape == "break":
            is_inline = inner.has_words or row.kind is _MARKUP
            node = Node(row.kind, tuple(inner.parts), _sorted(pairs), _INLINE if is_inline else _APART)
            outer.node(node, inner.has_words)
        outer.gap(edge or inner.pending)


def _text_from_attributes(row: Row, element: Element) -> str:
    """Catalogues leave a `locus` or a `measure` in a sentence empty, for their stylesheet to fill."""
    if row.kind is Kind.MEASURE and element.get("type") in tei_table().measures_in_n:
        return element.get("n", "")
    if row.kind is not Kind.LOCUS:
        return ""
    return "–".join(dict.fromkeys(filter(None, (element.get("from", "").strip(), element.get("to", "").strip()))))


def header_statements(description: Element, reader: DescriptionReader) -> Iterator[Node]:
    """Keywords and `correspDesc`s. They apply to a description that is the document's source, or the only one in it."""
    document = next(description.iterancestors("{*}TEI", "{*}TEI.2"), None)
    if document is None or not (profiles := document.findall("{*}teiHeader/{*}profileDesc")):
        return
    is_source = next(description.iterancestors("{*}sourceDesc"), None) is not None
    is_alone = _is_alone(description, document)
    for profile in profiles:
        # The witnesses of one letter share its sending; the books of a catalogue do not share its subjects.
        for letter in profile.iterchildren("{*}correspDesc") if is_source or is_alone else ():
            yield from reader.statements(letter)
        for keywords in profile.iterfind("{*}textClass/{*}keywords") if is_alone else ():
            yield from _keywords(keywords, reader)


def _is_alone(description: Element, document: Element) -> bool:
    tag = str(description.tag)
    others = (other for other in document.iter(tag) if other is not description)
    return all(description in other.iterancestors(tag) for other in others)


def _keywords(keywords: Element, reader: DescriptionReader) -> Iterator[Node]:
    scheme = " ".join(keywords.get("scheme", "").split())
    sort = "genre" if "genre" in keywords.get("n", "") else None  # OPenn's "form/genre"
    for entry in keywords.iter("{*}term", "{*}item"):
        is_term = str(entry.tag).endswith("term")
        is_outer = next(entry.iterancestors("{*}term") if is_term else entry.iterdescendants("{*}term"), None) is None
        for node in reader.statements(entry, read_as="term") if is_outer else ():
            if node.kind is Kind.SUBJECT and (node.content or node.values):
                yield node.with_values(aspect=KEYWORD, vocabulary=scheme, type=None if node.get("type") else sort)
