"""The notes on the book and on each unit, in the order of the table: one for each subject."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pecia.export.display.attributes import stated_date
from pecia.export.display.basic_data import is_author
from pecia.export.display.wording import TRANSCRIBED, is_footnote, without
from pecia.export.left_behind import is_housekeeping
from pecia.export.marc.builder.conversion.book import WEB, Book, Part, addresses_in, capitalised, closed, statements_of
from pecia.export.marc.builder.conversion.names import direct_name, is_heading
from pecia.export.marc.builder.draft import BOOK, Scope
from pecia.export.marc.builder.holdings import write_location
from pecia.export.marc.builder.statements import citation_parts
from pecia.export.marc.builder.wording import adds_words, is_apparatus, own_words
from pecia.mappings.display import in_words
from pecia.mappings.names import roles_in_words
from pecia.mappings.notation.concepts import concepts_in
from pecia.mappings.notation.extent import read_extent
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, keys

_LABEL = re.compile(r"([^:()]{2,40}?)\s?:\s+(?=\S)")
_DATED = (Kind.PROVENANCE, Kind.BINDING, Kind.CUSTODY)
_SEAM = re.compile(r"(?<=\d)(?=[a-z])|(?<=x)(?=\d)")  # in "207mm x147mm"
_HAS_DATE = re.compile(r"\d{3}|\d(?:th|st|\.? ?(?:cent|Jh|öld))|\b(?:s|saec)\. ?[ivx]|century", re.IGNORECASE)
_EXACT_SIZE = re.compile(r"[\d.,×x\s]*(?:[cm]m)?")
_GENERAL = (Kind.NOTE, Kind.SUPPORT)  # which yield to a label of their own, such as "Watermarks:"
_CODED_FIELDS = ("lea", "006", "007", "008", "041", "100", "101")  # and the leader
_LINKS = (Kind.DIGITAL_COPY, Kind.LINK)


def write_notes(book: Book) -> None:
    rows = book.table["notes"]
    places = {name: at for at, row in reversed(list(enumerate(rows))) for name in row["kinds"].split()}
    for part in book.parts:
        found: dict[tuple[int, str], list[tuple[Node, str]]] = defaultdict(list)
        for node in _statements(book, part, places):
            at = places.get(f"{node.kind.name}:{node.aspect}", places.get(node.kind.name))
            if node.aspect == "origin" and node.kind in (Kind.DATE, Kind.MENTION):
                at = places[Kind.ORIGIN.name]
            if at is None:
                book.leave(node)
            elif words := _words(book, part, node):
                if node.kind in _GENERAL and (kind := _kind_by_label(book, words)) and kind.name in places:
                    at, words = places[kind.name], without_label(book, kind, words)
                # A size in a note on the extent would be taken for that of the leaves.
                is_other_size = (
                    at == places[Kind.EXTENT.name] and not part.values("heightMm") and read_extent(words).height_mm
                )
                at = places["SUMMARY:physical"] if is_other_size else at
                is_apart = not is_other_size and book.draft.has_own_place(node.kind, node.aspect)
                found[at, f"{node.kind.name}:{node.aspect}" if is_apart else ""].append((node, words))
        for (at, own), said in sorted(found.items()):
            name, _, aspect = (own or rows[at]["kinds"].split()[0]).partition(":")
            for group in ([each] for each in said) if rows[at].get("each") else [said]:
                _write_note(
                    book,
                    BOOK if "of_book" in rows[at] else part.scope,
                    Kind[name],
                    aspect or None,
                    group,
                    "labelled" in rows[at],
                )
        if part.scope == BOOK and not any(node.kind is Kind.LANGUAGE for said in found.values() for node, _ in said):
            _write_languages(book)


def _statements(book: Book, part: Part, places: dict[str, int]) -> Iterator[Node]:
    """Those that are to be notes. Holdings, references and links are written as they are met."""
    main = book.main_text if part.scope == BOOK else None
    authors = [direct_name(book, key) for key in main.get_all("author")] if main else []
    for whole in filter(None, (main, part.node)):
        statements = _with_one_holding(book, list(statements_of(whole)))
        unwritten = (_unwrapped(node, places) for node in statements if id(node) not in book.written)
        for node in (each for outer in unwritten for each in _taken_apart(book, outer)):
            if node.kind in (Kind.CODED_DATA, Kind.LANGUAGE) and _is_coded(node) and not book.has_title:
                continue  # the codes are written anew
            if not book.has_title and (
                is_housekeeping(node) or (node.kind is Kind.MENTION and node.get("parallelForm"))
            ):
                book.leave(node)
            elif not book.has_title and is_heading(node):
                continue
            elif whole is main and (node.kind is Kind.TITLE or (is_author(node) and authors)):
                yield from (Node(Kind.NOTE, (words,)) for words in remarks_in(book, node, authors))
            elif node.kind in (Kind.HOLDING, Kind.IDENTIFIER):
                yield from _write_holding(book, part, node)
            elif node.kind is Kind.CITATION and node.get("type") in book.table["cited_as"]:
                yield Node(Kind.NOTE, (book.table["cited_as"][node.get("type")].format(book.say(node)),))
            elif node.kind is Kind.HEADING and (origin := _only_origin(book, node)):
                yield from () if any(part.node.children(Kind.ORIGIN)) else origin
            elif node.kind in (Kind.BIBLIOGRAPHY, Kind.CITATION):
                _write_references(book, part.scope, node)
            elif node.kind in (Kind.SURROGATES, *_LINKS):
                yield from _write_links(book, node)
            elif node.kind is not Kind.SUBJECT:
                yield node


def _is_coded(node: Node) -> bool:
    return (node.get("source") or "").partition(":")[2][:3] in _CODED_FIELDS


def _with_one_holding(book: Book, statements: list[Node]) -> list[Node]:
    """A record may name the library in one field and give the shelfmark in another."""
    holdings = [node for node in statements if node.kind is Kind.HOLDING and not node.aspect]
    numbers = {own_words(n) for node in holdings for n in node.children(Kind.IDENTIFIER) if not n.aspect}
    holders = {own_words(n) for node in holdings for n in node.children(Kind.MENTION) if n.aspect == "repository"}
    if len(holdings) < 2 or len(numbers) > 1 or len(holders) > 1:
        return statements
    merged = Node(Kind.HOLDING, tuple(part for node in holdings for part in node.content))
    return [merged, *(node for node in statements if all(node is not each for each in holdings))]


def _only_origin(book: Book, heading: Node) -> list[Node]:
    """The place and the date in a heading that has nothing else but the title."""
    origin = [inner for inner in heading.children() if inner.aspect == "origin"]
    titles = (field.get("a") or "" for field in book.draft.fields if field.tag == book.draft.profile.forms["title"].tag)
    return [] if adds_words(book.say(heading), *titles, *(inner.wording for inner in origin)) else origin


def _unwrapped(node: Node, places: dict[str, int]) -> Node:
    """A paragraph that is nothing but a secundo folio, say, is that."""
    inner = list(node.children())
    is_wrapper = node.kind is Kind.SUMMARY and node.aspect == "physical" and len(inner) == 1
    if is_wrapper and inner[0].kind.name in places and inner[0].wording.strip() == node.wording.strip() != "":
        return replace(inner[0], placement=Placement.APART)
    return node


def _taken_apart(book: Book, statement: Node) -> list[Node]:
    """A statement, and those in it that have a note of their own."""
    names, found = book.table["taken_out"], list[Node]()

    def rest(node: Node) -> Node:
        content: list[str | Node] = []
        for part in node.content:
            if isinstance(part, str):
                content.append(part)
                continue
            name = names.get(f"{part.kind.name}:{part.aspect}", names.get(part.kind.name))
            is_bound = part.placement is Placement.DERIVED or (
                part.is_inline and adds_words(own_words(node, part.kind))
            )
            if name and not is_bound:
                found.append(Node(Kind[name], part.content, part.values))
            else:
                content.append(rest(part) if part.kind is Kind.LANGUAGE else part)
        return node.with_content(content)

    left = rest(statement)
    return [left, *found] if found else [statement]


def remarks_in(book: Book, node: Node, authors: list[str]) -> list[str]:
    """What a title or an author says besides the name: its footnotes, and words around the name."""
    apart = [inner for inner in node.children() if is_footnote(inner) and not is_apparatus(inner)]
    apart += [inner for inner in node.children(Kind.LOCUS) if inner.is_inline]
    said = [book.say(inner) for inner in apart if inner.kind not in (Kind.MENTION, Kind.NAME_PART, Kind.TITLE_PART)]
    entities = filter(None, map(book.draft.entities.get, node.get_all("refersTo")))
    names = [name for entity in entities for name in (entity.label, *entity.get_all("altLabel"))]
    if node.kind is Kind.MENTION and adds_words(words := own_words(node), *authors, *names):
        said.insert(0, words)
    return list(filter(None, said))


def without_label(book: Book, kind: Kind, words: str) -> str:
    """The words less a label that the cataloguer has typed, if the note gets one that means the same."""
    named = _kind_by_label(book, words)
    return _LABEL.sub("", words, count=1) if named is kind or {named, kind} == {Kind.HAND, Kind.SCRIPT} else words


def _kind_by_label(book: Book, words: str) -> Kind | None:
    label = _LABEL.match(words)
    note = book.draft.profile.labels.get(keys.fold(label[1])) if label else None
    return note.rule.shape.kind if note else None


def _words(book: Book, part: Part, node: Node) -> str:
    """A statement, with what its attributes add. Nothing if the physical description has said it all."""
    if node.kind is Kind.ORIGIN and re.search(r"\d{3}", node.wording):
        node = without(node, lambda inner: inner.kind is Kind.DATE and not inner.content)
    has_label = (
        book.draft.has_own_place(node.kind, node.aspect) or f"{node.kind.name}:{node.aspect}" in book.table["taken_out"]
    )
    said = replace(node, values=tuple(pair for pair in node.values if pair[0] != "aspect")) if has_label else node
    words, style = without_label(book, node.kind, book.say(said)), book.wording.style
    if node.kind in (Kind.SUPPORT, Kind.MATERIAL, Kind.EXTENT, Kind.DIMENSIONS, Kind.MEASURE):
        stated = book.draft.stated(part.scope, "extent", "medium")
        if node.kind is Kind.EXTENT and stated:
            words = without_label(book, node.kind, book.say(_without_sizes(node, part))).removesuffix(" .")
        is_bare = not node.content or not adds_words(_SEAM.sub(" ", words), *stated, book.table["said_by_extent"])
        return "" if is_bare and stated else words
    if node.aspect and book.root.get("template") and (node.kind, node.aspect) not in book.draft.profile.note_labels:
        labels = (inner.wording for inner in node.children(Kind.FIELD_PART) if inner.aspect == "label")
        if adds_words(label := next(labels, ""), words):  # "1" says nothing without "Ruling of columns"
            return f"{label}: {words}"
    if not node.content and keys.fold(words) in book.table["empty_codes"]:
        return ""
    if node.kind is Kind.HAND and not node.content and node.get("handCount") == "1":
        return "" if any(hand.wording for hand in part.node.children(Kind.HAND)) else words
    if node.kind is Kind.NOTE and node.get("type") and (source := node.get("source") or "").startswith("table:"):
        return f"{source.partition(':')[2]}: {words}"  # a cell means little without its heading
    if node.kind is Kind.CORRESPONDENCE:
        return _sending(book, node)
    if node.kind is Kind.RESPONSIBILITY and _is_in_heading(node):
        return ""
    if node.kind is Kind.FORM and not node.wording:
        return "" if keys.fold(words) in book.table["genres"] else words
    if node.kind in _DATED and (date := stated_date(node, style)) and not _HAS_DATE.search(words):
        return f"{words.rstrip('. ')} ({date})" if words else date
    if node.kind.name in book.table["names_script"].split() and node.wording and not concepts_in("script", words):
        scripts = ", ".join(style.concept("script", key) for key in node.get_all("script"))
        return f"{closed(scripts)} {words}".lstrip()
    return words


def _without_sizes(extent: Node, unit: Part) -> Node:
    """An extent less the exact sizes that end it, if the physical description gives them."""
    sorts = load_table("codicology.toml")["dimensions"]
    given = [
        sort
        for name, of in (("heightMm", "leaf"), ("writtenHeightMm", "written"))
        if unit.values(name)
        for sort in sorts[of]
    ]
    types = [keys.fold(size.get("type") or "leaf") for size in extent.children(Kind.DIMENSIONS)]
    content = list(extent.content)
    for at in reversed(range(len(content))):
        part = content[at]
        if isinstance(part, str):
            if any(map(str.isalnum, part)):
                break
        elif part.kind is not Kind.DIMENSIONS:
            break
        elif (
            _has_no_lead(content[:at])
            and _EXACT_SIZE.fullmatch(part.wording)
            and all(i.kind is Kind.MEASURE for i in part.children())
        ):
            sort = keys.fold(part.get("type") or "leaf")
            if sort in given and types.count(sort) == 1:
                del content[at]
    return extent.with_content(content)


def _has_no_lead(before: list[str | Node]) -> bool:
    return not any(isinstance(part, str) and part.rstrip().endswith((":", "c.", "ca.")) for part in before[-1:])


def _is_in_heading(responsibility: Node) -> bool:
    """Whether it is no more than a role and a name, which a heading gives."""
    names = list(responsibility.children(Kind.MENTION))
    said = [inner.wording for inner in responsibility.children(Kind.MENTION, Kind.ROLE_TERM)]
    is_known = all(roles_in_words(term.wording) for term in responsibility.children(Kind.ROLE_TERM))
    has_headings = bool(names) and all(name.get("refersTo") and name.get("role") for name in names)
    return has_headings and is_known and not adds_words(responsibility.wording, *said)


def _sending(book: Book, letter: Node) -> str:
    """Who sent and who received a letter, where and when."""
    said = []
    for step in letter.children():
        if step.kind is Kind.CORRESPONDENCE and step.aspect != "action":
            book.leave(step)
        elif words := book.say(step):
            is_named = step.get("type") in ("sent", "received")
            said.append(closed(book.words[step.get("type") or ""].format(words) if is_named else words))
    return " ".join(said) or book.say(letter)


def _write_note(
    book: Book, scope: Scope, kind: Kind, aspect: str | None, said: list[tuple[Node, str]], is_labelled: bool
) -> None:
    # What is given only as a code is said if the words do not say it.
    worded = [words for node, words in said if node.content]
    kept = dict.fromkeys(closed(words) for node, words in said if node.content or adds_words(words, *worded))
    if not kept:
        return
    fields = book.draft.fields
    words = " ".join(kept if kind in TRANSCRIBED else map(capitalised, kept))
    if is_labelled:
        book.draft.labelled_note(scope, kind, aspect, words)
    else:
        book.draft.note(scope, kind, aspect, words, tuple(pair for node, _ in said for pair in node.values))
    for node in (node for node, _ in said if node.kind is not Kind.SURROGATES):
        for address in addresses_in(node):
            if fields[-1].tag not in book.table["with_addresses"].split():
                book.leave(next(inner for inner in node.walk() if address in (inner.get("target") or "")), "target")
            elif ("u", address) not in fields[-1].subfields:
                fields[-1] = replace(fields[-1], subfields=(*fields[-1].subfields, ("u", address)))


def _write_languages(book: Book) -> None:
    draft = book.draft
    # In UNIMARC the codes of 101 are enough.
    home = draft.profile.homes.get((Kind.LANGUAGE, None))
    if home and book.root.kind is Kind.MANUSCRIPT and all(field.tag != home.tags[0] for field in draft.fields):
        names = book.language_names
        words = book.words["and"].join(filter(None, (", ".join(names[:-1]), *names[-1:])))
        draft.note(BOOK, Kind.LANGUAGE, None, closed(words))


def _write_holding(book: Book, part: Part, holding: Node) -> Iterator[Node]:
    """Writes where the book is and its other numbers. Yields what more is said, as notes."""
    shelfmark = " ".join((book.root.get("shelfmark") or "").split())
    numbers = [holding] if holding.kind is Kind.IDENTIFIER else list(holding.children(Kind.IDENTIFIER))
    others = [node for node in holding.children() if node.kind not in (Kind.IDENTIFIER, Kind.HOLDING, Kind.TITLE)]
    remark = ", ".join(filter(None, (*map(book.say, others), own_words(holding, Kind.IDENTIFIER, Kind.MENTION))))
    is_main = holding.kind is Kind.HOLDING and holding.aspect != "other"
    if is_main and part.scope == BOOK:
        is_first = shelfmark not in book.draft.stated(BOOK, "holding")
        own = shelfmark if is_first else next(map(own_words, numbers), "")
        others = [node for node in others if node.kind not in (Kind.MENTION, Kind.COLLECTION_NAME)]
        for code in (node for node in others if node.kind is Kind.FIELD_PART and not book.has_title):
            book.leave(code)
        notes = [closed(book.say(node)) for node in others if node.kind is not Kind.FIELD_PART or book.has_title]
        write_location(book.draft, BOOK, holding, own, notes)
        numbers, remark = [number for number in numbers if own_words(number) != own], ""
    elif is_main and any(holding.children(Kind.MENTION)):
        words = ", ".join(filter(None, (remark, *map(own_words, numbers))))
        yield Node(Kind.NOTE, (book.words["location"].format(words),))
        numbers, remark = [], ""
    for number in numbers:
        words = own_words(number)
        types = (each.get(name) or "" for each in (number, holding) for name in ("subtype", "type"))
        sort = next((each for each in types if each and not book.matches("bare_type", each)), "")
        if words.startswith(WEB):
            book.draft.add("link", BOOK, target=words)
        elif words.startswith(("ark:", "urn:")):
            book.draft.add("address", BOOK, identifier=words)
        elif adds_words(words, shelfmark, part.scope.label) or (part.scope == BOOK and words not in ("", shelfmark)):
            label = book.draft.profile.note_labels[Kind.HOLDING, "other"]
            if book.matches("former", sort):
                label, sort = book.words["former_shelfmark"], ""
            qualifier = ", ".join(filter(None, (sort if sort.isupper() else in_words(sort), remark)))
            if qualifier and len(qualifier) <= 80 and ":" not in qualifier:
                label, remark = f"{label} ({qualifier})", ""
            _write_number(book, part.scope, label, words)
    if holding.kind is Kind.HOLDING and any(map(str.isalpha, remark)):
        yield Node(Kind.NOTE, (": ".join(filter(None, (*map(own_words, numbers[:1]), remark))),))
    yield from (node for node in holding.children(Kind.TITLE) if id(node) not in book.written)
    for inner in holding.children(Kind.HOLDING):
        yield from _write_holding(book, part, inner)


def _write_number(book: Book, scope: Scope, label: str, number: str) -> None:
    """Numbers of one sort that follow each other share a note."""
    fields = book.draft.fields
    is_same_part = fields and (fields[-1].get(book.draft.rules["part_code"]) or "") == scope.label
    earlier = fields[-1].get("a") or "" if is_same_part else ""
    if earlier.startswith(f"{label}: "):
        fields.pop()
        book.draft.add("identifierNote", scope, words=closed(f"{earlier.removesuffix('.')}; {number}"))
    else:
        book.draft.add("identifierNote", scope, words=closed(f"{label}: {number}"))


def _write_references(book: Book, scope: Scope, node: Node) -> None:
    if node.kind is Kind.BIBLIOGRAPHY and not node.wording.strip():
        for entry in node.children():
            if entry.kind is Kind.HEADING:
                book.leave(entry)
            else:
                _write_references(book, scope, entry)
    elif words := book.say(node):
        source, location = citation_parts(node, words)
        form = "citation" if location else "wholeCitation"
        book.draft.add(form, scope, source=source, location=location, targets=addresses_in(node))
    else:
        for address in addresses_in(node):
            book.draft.add("link", BOOK, target=address)


def _write_links(book: Book, node: Node) -> Iterator[Node]:
    """Writes a field for each address, and yields the statement if it says more than their labels do."""
    labels = []
    for link in (
        inner for inner in node.walk() if inner.kind in _LINKS and (inner.get("target") or "").startswith(WEB)
    ):
        # A citation that is only a link and a remark is its label.
        around = (each for each in node.children(Kind.CITATION) if addresses_in(each) == [link.get("target")])
        label = next(around, link)
        labels.append(words := book.say(label) if label.content else "")
        book.draft.add(
            "copy" if link.kind is Kind.DIGITAL_COPY else "link", BOOK, words=words, target=link.get("target")
        )
    if node.content and adds_words(book.say(node), *labels):
        yield node if node.kind is Kind.SURROGATES else Node(Kind.NOTE, node.content)
