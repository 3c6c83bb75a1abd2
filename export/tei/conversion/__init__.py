"""Reshapes a record whose statements follow its fields into one that says each thing once, where TEI says it."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pecia.export.tei.conversion import names, physical
from pecia.export.tei.conversion.fields import (
    SHORT,
    Content,
    FieldWriter,
    joined,
    lift,
    made,
    once_each,
    paragraph,
    rules,
    without,
)
from pecia.export.tei.conversion.holdings import identification, unnamed_holding
from pecia.export.tei.conversion.origin import date_attributes, is_of_origin, origin
from pecia.export.tei.conversion.scripts import with_languages
from pecia.mappings.marc.copies import describe_codes
from pecia.mappings.notation.loci import read_leaf, read_locus
from pecia.mappings.tei import KEYWORD, tei_table
from pecia.model import Kind, Node, Placement, Record, keys, values_of

__all__ = ["converted"]

_COUNTS = ("columns", "writtenLines")
_DATED = ("when", "notBefore", "notAfter")


def converted(record: Record, warn: Callable[[str], None], keeps_bare_values: bool = False) -> Node:
    """`keeps_bare_values` is for a practice that has typed notes for lines, columns and ink."""
    converter = _Converter(FieldWriter(record, warn), keeps_bare_values)
    root = converter.unit(record.root, record.root.get("shelfmark"))
    root = root.with_content([*root.content, *once_each([*converter.related, *converter.keywords])])
    sources = (part for source in record.root.children(Kind.RECORD_SOURCE) for part in source.children())
    return with_languages(root, next((part.wording for part in sources if part.aspect == "language"), None))


def _take(statements: list[Node], is_wanted: Callable[[Node], object]) -> list[Node]:
    """Remove those that are wanted from the list, and give them."""
    taken = list(filter(is_wanted, statements))
    statements[:] = [node for node in statements if not is_wanted(node)]
    return taken


class _Converter:
    def __init__(self, fields: FieldWriter, keeps_bare_values: bool) -> None:
        self._fields, self._keeps_bare_values = fields, keeps_bare_values
        self.keywords: list[Node] = []
        self.related: list[Node] = []  # added entries that give an item a further title

    def _statements(self, whole: Node) -> list[Node]:
        """What a book, a unit or a text says, less the housekeeping."""
        found: list[Node] = []
        for part in whole.content:
            node = made(Kind.NOTE, part) if isinstance(part, str) or part.kind is Kind.MARKUP else part
            if node.placement is Placement.DERIVED or not self._fields.is_said(node, whole):
                continue
            if words := describe_codes(node):
                found.append(made(Kind.NOTE, words))
            elif not self._fields.is_housekeeping(node):
                found += lift(replace(node, placement=Placement.APART))
            elif not (node.get("source") or "").endswith((":001", ":008", ":leader")):  # these are used
                self._fields.leave(node)
        return found

    def unit(self, unit: Node, shelfmark: str | None, name_of_part: str = "") -> Node:
        fields, rest = self._fields, self._statements(unit)
        if not unit.get("material"):  # a remark on paper is not made the book's support
            rest = [made(Kind.NOTE, *n.content) if n.kind is Kind.SUPPORT and not n.values else n for n in rest]
        units = _take(rest, lambda node: node.kind is Kind.UNIT)
        texts = _take(rest, lambda node: node.kind is Kind.TEXT)
        labels = [
            part.wording for part in _take(rest, lambda node: node.kind is Kind.FIELD_PART) if part.aspect == "label"
        ]
        main = next((text for text in texts if text.aspect == "main"), None)
        of_main = self._statements(main) if main else []
        rest += _take(of_main, lambda node: is_of_origin(node) or node.kind is Kind.SUMMARY)
        if unit.kind is not Kind.UNIT:
            of_only: list[Node] = []
            if len(texts) == 1 and not main and not units:  # its subjects are the book's
                of_only = list(texts[0].children(Kind.SUBJECT))
                texts = [texts[0].with_content(part for part in texts[0].content if part not in of_only)]
            subjects = (
                node for some in (rest, of_main, of_only) for node in _take(some, lambda n: n.kind is Kind.SUBJECT)
            )
            self.keywords += filter(None, map(self._keyword, subjects))

        holdings = _take(rest, lambda node: node.kind is Kind.HOLDING)
        written = list(identification(holdings, shelfmark, unit.kind is Kind.PRINTED_BOOK, fields))
        if not any(node.kind is Kind.HOLDING for node in written):
            written.append(_holding_of_part(name_of_part) if name_of_part else unnamed_holding())
        written += origin(_take(rest, is_of_origin), unit, fields)
        written += physical.extent(_take(rest, lambda node: node.kind in (Kind.EXTENT, Kind.DIMENSIONS)), unit, fields)
        written += physical.language(_take(rest, lambda node: node.kind is Kind.LANGUAGE), unit, fields)

        agents = _take(rest, names.is_agent)
        notes = [*rest, *of_main, *(node for node in unit.children(Kind.ORIGIN))]
        for name, forms in names.with_other_scripts(agents, fields):
            if not main and unit.kind is Kind.COLLECTION and not names.section_of(name):  # it has no text to be of
                written.append(names.in_section(name, forms, Kind.NOTE, fields))
            elif main and names.is_of_some_text(name):
                is_told = any(name.names_one_of(text.get_all("author")) for text in main.walk())
                of_main += [] if is_told else [names.in_section(name, forms, Kind.NOTE, fields)]
            elif not (section := names.section_of(name)):
                of_main += (name, *forms)
            elif forms or not names.is_in_a_note(name, notes):
                written.append(names.in_section(name, forms, section, fields))
        if main or of_main:
            of_main += _take(rest, _is_of_text)
            texts = [text for text in texts if text is not main]
            texts.insert(0, (main or Node(Kind.TEXT)).with_content(of_main))
        written[:0] = (node for statement in rest for node in self._written(statement))
        written = _merged(once_each(written), keeps_layouts=self._keeps_bare_values)
        written += physical.overviews(written, unit)
        written += self._texts(texts)
        if len(texts) + len(units) > 1 and main and unit.get("title") and not any(unit.children(Kind.HEADING)):
            written.append(made(Kind.HEADING, *unit.get_all("title")[:1]))
        for number, part in enumerate(units, 1):
            own = (n.wording for h in part.children(Kind.HOLDING) if not h.aspect for n in h.children(Kind.IDENTIFIER))
            label = _label(part) or f"Part {part.get('number') or number}"
            written.append(
                self.unit(part, next(own, None), " – ".join(filter(None, (shelfmark or name_of_part, label))))
            )
        if labels and not name_of_part.endswith(labels[0]):
            written.append(made(Kind.HEADING, labels[0]))
        return replace(without(unit, "source", "target"), content=tuple(written))

    def _texts(self, texts: list[Node]) -> list[Node]:
        """An added entry that only indexes an item of the contents gives that item its headings."""
        entries = _take(texts := list(texts), lambda text: text.get("addedEntry"))
        for entry in entries:
            titles = {title.wording for title in entry.children(Kind.TITLE)}
            fitting = [at for at, text in enumerate(texts) if not titles.isdisjoint(text.get_all("title"))]
            if fitting:
                texts[fitting[0]] = _with_headings(texts[fitting[0]], entry)
            else:
                self.related.append(made(Kind.CITATION, *self._fields.content(entry), type="related", subtype="work"))
        found: dict[object, Node] = {}
        for at, text in enumerate(text for text in map(self._text, texts) if text.content):
            # The same words on the same leaves are one text, listed twice.
            words = keys.fold(" ".join(part.wording for part in text.walk())).replace(" ", "")
            found.setdefault(words if any(text.children(Kind.LOCUS)) else at, text)
        written = list(found.values())
        if any(text.get("number") for text in written):
            return written
        return [text.with_values(number=at) for at, text in enumerate(written, 1)]

    def _text(self, text: Node) -> Node:
        fields, rest = self._fields, self._statements(text)
        inner = self._texts(_take(rest, lambda node: node.kind is Kind.TEXT))
        label = next(
            (n.wording for n in _take(rest, lambda n: n.kind is Kind.FIELD_PART and n.aspect == "label")), None
        )
        named = names.with_other_scripts(_take(rest, names.is_agent), fields)
        agents = [names.in_text(name, forms, fields) for name, forms in named]
        languages = list(physical.language(_take(rest, lambda node: node.kind is Kind.LANGUAGE), text, fields))
        if any(name.aspect == "author" for name in agents):  # the heading stands for the name in the contents note
            _take(rest, lambda node: node.kind is Kind.RESPONSIBILITY and node.get("source") == "marc21:505$r")
        if label and not _is_number(label) and not any(keys.fold(label) in node.kind.lower() for node in rest):
            rest.append(made(Kind.NOTE, label))
        others = [node for statement in rest for node in self._written(statement, in_text=True)]
        loci = _take(others, lambda node: node.kind is Kind.LOCUS)
        titles = _take(others, lambda node: node.kind is Kind.TITLE or node.aspect == "onTitle")
        titles = [without(node, "aspect") if node.aspect == "onTitle" else node for node in titles]
        authors = _take(agents, lambda node: node.aspect == "author")
        others.sort(key=lambda node: node.kind in (Kind.NOTE, Kind.CITATION))
        content = [*once_each([*loci, *authors, *titles, *agents, *others, *languages]), *inner]
        number = text.get("number") or (label.strip("().[] ") if label and _is_number(label) else None)
        kept = without(text, "source", "target", "number", "aspect").with_values(number=number)
        return replace(kept, content=tuple(content))

    def _keyword(self, subject: Node) -> Node | None:
        written = self._fields.statement(subject)
        # The heading of a person or a work as a subject has its identifier and its vocabulary.
        vocabulary = next((found for node in subject.walk() if (found := node.get("vocabulary"))), "")
        if (subject.get("source") or "").startswith("marc21:6") and (subject.get("indicators") or "")[1:] == "0":
            vocabulary = "lcsh"
        scheme = rules()["schemes"].get(vocabulary, vocabulary if "://" in vocabulary else None)
        kind = subject.get("type") or (subject.aspect if subject.aspect != KEYWORD else None)
        kept = without(written, "aspect", "vocabulary", "type")
        return kept.with_values(aspect=KEYWORD, vocabulary=scheme, type=kind) if written.wording else None

    def _written(self, node: Node, in_text: bool = False) -> Iterator[Node]:
        """A statement that needs no others, in the form that TEI has for it."""
        if f"{node.kind} {node.aspect}" in rules()["wordings"]:
            node = node.with_content(part for part in node.content if isinstance(part, str) or part.aspect != "label")
        written = (
            self._incipit_of_music(node)
            if node.kind is Kind.MUSIC and not node.wording
            else self._fields.statement(node)
        )
        kind, content = node.kind, written.content
        if not written.wording.strip():
            if node.kind not in (Kind.DATE, Kind.TITLE) and not any(node.children(Kind.FIELD_PART)):
                self._fields.leave(node)
        elif kind in rules()["as_notes"]:
            word = node.aspect if kind is Kind.MUSIC and node.aspect != "incipit" else None
            yield made(Kind.NOTE, *content, type=word or rules()["as_notes"][kind], number=written.get("number"))
        elif kind is Kind.RELATED_ITEM and written.wording.isdecimal():
            yield made(
                Kind.CITATION, made(Kind.IDENTIFIER, *content, type="record"), type="related", subtype=node.aspect
            )
        elif kind is Kind.RELATED_ITEM:
            yield made(Kind.CITATION, *content, type="related", subtype=node.aspect)
        elif kind is Kind.IDENTIFIER:
            number = made(kind, node.wording, type=rules()["number_types"].get(node.aspect, node.get("type")))
            yield made(Kind.CITATION, number, written.wording.removeprefix(node.wording))
        elif kind is Kind.BIBLIOGRAPHY or node.aspect == "preferredCitation":
            yield made(Kind.CITATION, *content, type=node.aspect)
        elif kind is Kind.REVISION:
            yield made(Kind.RECORD_SOURCE, *content)
        elif kind is Kind.FIELD_PART or (kind is Kind.NOTE and node.aspect == "general"):
            yield made(Kind.NOTE, *content, type=node.get("type"), languageTag=node.get("languageTag"))
        elif kind in (Kind.SUBJECT, Kind.MENTION, Kind.DATE):
            yield made(Kind.NOTE, written, type="subject" if kind is Kind.SUBJECT else None)
        elif kind is Kind.LOCUS:
            yield _with_leaves(written) if in_text else made(Kind.HEADING, _with_leaves(written))
        elif kind is Kind.PROVENANCE and not any(map(written.get, _DATED)):
            yield written.with_values(date_attributes((node.number("startYear"), node.number("endYear"))))
        else:
            yield physical.with_parsed_attributes(self._in_words(written))

    def _in_words(self, node: Node) -> Node:
        form = rules()["wordings"].get(f"{node.kind} {node.aspect}")
        if not form or self._keeps_bare_values or (node.kind is Kind.HAND and len(node.wording.split()) > SHORT):
            return node
        if node.kind is Kind.LAYOUT and any(map(str.isalpha, node.wording)):
            return node
        before, _, after = form.partition("{}")
        return node.with_content([before, *node.content, after])

    def _incipit_of_music(self, node: Node) -> Node:
        """Its number, what it is for, and its notes in the code that they were given in."""
        parts = {part.aspect: part for part in node.children()}
        number = ".".join(parts.pop(name).wording for name in ("work", "movement", "excerpt") if name in parts)
        signs = (("%", "clef"), ("$", "keySignature"), ("@", "timeSignature"), (" ", "notation"))
        notation = "".join(sign + parts.pop(name).wording for sign, name in signs if name in parts).strip()
        if identifier := parts.pop("identifier", None):
            self._fields.leave(identifier)
        code = "notation=plaineAndEasie" if node.get("vocabulary") == "pe" else None
        formula: Content = [made(Kind.COLLATION, notation, aspect="formula", otherAttribute=code)] if notation else []
        content = joined([self._fields.content(node.with_content(parts.values())), formula], ": ")
        return made(Kind.MUSIC, *content, number=number)


def _is_of_text(node: Node) -> bool:
    """Of the notes, those with a place of their own stay with the book."""
    has_home = tei_table().by_kind(tei_table().homes, node) and node.kind is Kind.NOTE
    return node.kind in rules()["of_text"] and not has_home and node.aspect not in ("preferredCitation", "objectName")


def _merged(statements: list[Node], keeps_layouts: bool) -> list[Node]:
    """What TEI allows only once, and the features of one binding or layout, as the paragraphs of one element."""
    groups: list[tuple[Kind, str | None, Callable[[Node], object]]] = [
        (Kind.SUMMARY, "physical", lambda node: node.aspect == "physical"),
        (Kind.PROVENANCE, "acquisition", lambda node: node.aspect == "acquisition"),
        (Kind.BINDING, None, lambda node: node.aspect != "overview"),
        (Kind.LAYOUT, None, lambda node: node.aspect not in (None, "overview") and not keeps_layouts),
    ]
    for kind, aspect, belongs in groups:
        if len(alike := [node for node in statements if node.kind is kind and belongs(node)]) > 1:
            runs = (node.content if _is_paragraph(node) else [paragraph(node.content)] for node in alike)
            counts = {name: value for node in alike for name, value in node.values if name in _COUNTS}
            merged = made(kind, *joined(runs, " "), aspect=aspect, **counts)
            statements = [*(node for node in statements if node not in alike), merged]
    return statements


def _is_paragraph(node: Node) -> bool:
    return all(part.isspace() if isinstance(part, str) else part.aspect == "paragraph" for part in node.content)


def _is_number(label: str) -> bool:
    return any(map(str.isdigit, label)) or not any(map(str.islower, label[3:]))


def _label(unit: Node) -> str | None:
    label = next((part.wording for part in unit.children(Kind.FIELD_PART) if part.aspect == "label"), None)
    return f"Part {label}" if label and label.isdecimal() else label


def _holding_of_part(name: str) -> Node:
    number = made(Kind.IDENTIFIER, name, type="part")
    return Node(Kind.HOLDING, (Node(Kind.HOLDING, (number,), values_of(aspect="other", type="partial")),))


def _with_headings(item: Node, entry: Node) -> Node:
    """The entry's author takes the place of the item's, whose form is looser."""
    known = {keys.fold(title.wording) for title in item.children(Kind.TITLE)}
    added = [part for part in entry.children() if part.kind is not Kind.TITLE or keys.fold(part.wording) not in known]
    has_author = any(part.aspect == "author" for part in added)
    kept = (part for part in item.content if isinstance(part, str) or not (has_author and part.aspect == "author"))
    return item.with_content([*kept, *added])


def _with_leaves(locus: Node) -> Node:
    """Pages, lists of leaves and the like are left to the wording, as @from and @to have no agreed form for them."""
    worded = read_locus(locus.wording, bool(locus.get("letteredLeaves")))
    leaves = {name: leaf for name, leaf in (("from", worded.start), ("to", worded.end)) if leaf}
    forms = {name: str(leaf).replace(" ", "-") for name, leaf in leaves.items()}
    is_plain = all(form[0].isdigit() and read_leaf(form) == leaves[name] for name, form in forms.items())
    return locus.with_values(forms.items()) if is_plain and len(worded.ranges) == 1 and not locus.get("from") else locus
