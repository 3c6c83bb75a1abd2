"""Converts a UNIMARC record to MARC21, or a MARC21 record to UNIMARC.

Titles, names, subjects and links keep their subfields, by `crosswalk.toml`. Notes and contents are written from their
statements. Codes and local fields that the other format has no place for are left behind.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from pecia.export.left_behind import LeftBehind, left_behind
from pecia.export.marc.builder import crosswalk_codes
from pecia.export.marc.builder.conversion import describe_in_notes
from pecia.export.marc.builder.crosswalk_rows import (
    LOCAL_CODE,
    convert_field,
    crosswalk_table,
    find_row,
    to_standard_subfields,
)
from pecia.export.marc.builder.draft import BOOK, RecordDraft
from pecia.export.marc.builder.finishing import in_script_pair, with_nonfiling_marks
from pecia.export.marc.builder.production import place_slots
from pecia.export.marc.builder.source_fields import field_tag, is_converted, restore_field, restored_fields, source_of
from pecia.export.marc.builder.statements import write_statement
from pecia.export.marc.builder.wording import adds_words, is_apparatus, own_words, statement_text
from pecia.mappings.marc.foreign import from_foreign
from pecia.mappings.marc.profile import Profile, Table, load_profile
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield
from pecia.mappings.names import authorities, narrower_terms, roles_in_codes
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Record, keys, values_of

MARC21, UNIMARC = "marc21", "unimarc"
_UNWORDED = (Kind.CODED_DATA, Kind.LOCAL_DATA)
_COPY = "5"
_PARALLEL = "880"
_DATES_IN_TITLE = "fg"
_PAIR_NUMBER = re.compile(r"(?:\w{3}-|[a-z])(\d\d)")
_NOT_BRACKETS = re.compile(r"[^\[\]]")

_COPY, _PART = "5", "3"


def uses_crosswalk(profile: Profile, record: Record) -> bool:
    """Whether the record is a plain one of the other MARC format. One with units is built like a record from TEI."""
    if {profile.format, record.format} != {MARC21, UNIMARC} or profile.table.get("template"):
        return False
    if record.root.get("template") or any(record.root.children(Kind.UNIT)):
        return False
    source = load_profile(record.format)
    fields = restored_fields(source, record.root).values()
    return bool(fields) and not is_converted(source, fields)


class CrosswalkWriter:
    def __init__(self, profile: Profile, record: Record, warn: Callable[[str], None]) -> None:
        self._record, self._source, self._to = record, load_profile(record.format), profile.format
        self._table = crosswalk_table(profile.format)
        number = record.identifier or keys.digest(repr(record.root), 12)
        self.draft = RecordDraft(profile, record, {0: Field(profile.forms["identifier"].tag, value=number)}, warn)
        statements = [inner for node in record.root.children() for inner in (node, *_main_text_statements(node))]
        self._parallels = {self._script_pair(node) for node in statements if node.get("parallelForm")}
        self._has_author = any(field_tag(self._source, node) in ("700", "710", "720") for node in statements)
        self._agency = crosswalk_codes.agency_of(self._source, record)
        self._main_entries: dict[str, tuple[str, str]] = {}

    def write(self) -> None:
        draft = self.draft
        draft.record = replace(self._record, root=self._write_fields(with_full_copy_names(self._record.root)))
        describe_in_notes(draft)
        draft.record = self._record
        crosswalk_codes.add_converted_codes(draft, self._source)

    def _write_fields(self, whole: Node) -> Node:
        """Write what the crosswalk covers, and return the book or its main text with the other statements."""
        left: list[str | Node] = []
        for part in whole.content:
            if isinstance(part, Node) and part.kind is Kind.TEXT:
                left.append(self._write_fields(part) if part.aspect == "main" else _as_item(part))
            elif isinstance(part, str) or not self._write(part):
                left.append(part if isinstance(part, str) else _without_linked_names(part))
        return whole.with_content(left)

    def _write(self, node: Node) -> bool:
        source, draft = self._source, self.draft
        if node.kind is Kind.HOLDING and node.aspect != "other" and source_of(source, node):
            return self._write_holding(node)
        if (tag := field_tag(source, node)) is None or not node.get("fieldNumber"):
            return source_of(source, node) is not None  # the leader, and what was read from codes
        field = restore_field(source, tag, [node])
        if crosswalk_codes.is_written_anew(source, field):
            return True
        if returned := from_foreign(field, self._to):
            if returned.tag != draft.rules["general"]["tag"]:
                draft.fields.append(returned)
            return True
        bare = restore_field(source, tag, [self._without_punctuation(node)])
        bare = replace(bare, tag=(node.get("linkage") or tag)[:3]) if tag == _PARALLEL else bare
        if self._to == UNIMARC and bare.tag == "245":
            bare = self._without_dates(bare, node)
        if row := find_row(self._to, bare, node, self._record.root.kind):
            new = self._convert_field(row, bare, node)
            if any(code != "6" for code, _ in new.subfields) or new.value:
                draft.fields.append(new)
        elif node.kind in _UNWORDED or crosswalk_codes.names_agency(source, field):
            if not crosswalk_codes.is_converted_in_codes(source, field):
                draft.warn(left_behind(node))
        else:
            return self._write_copy_note(node)
        return True

    def _without_dates(self, title: Field, node: Node) -> Field:
        """200 has no place for the dates of 245. They go to 210, or to a note if the record has an imprint."""
        dates = [part for part in title.subfields if part[0] in _DATES_IN_TITLE]
        if not dates or not title.get("a"):
            return title
        words, root = ", ".join(text.strip(" ,") for _, text in dates), self._record.root
        if node.get("parallelForm") or any(field_tag(self._source, each) in ("260", "264") for each in root.children()):
            self.draft.note(BOOK, Kind.DATE, None, words)
        else:
            self.draft.add("publication" if root.kind is Kind.PRINTED_BOOK else "making", BOOK, dates=words)
        return replace(title, subfields=tuple(part for part in title.subfields if part not in dates))

    def _without_punctuation(self, node: Node) -> Node:
        """Drop ISBD punctuation, which differs between the formats. Brackets mark supplied words, and stay."""
        if node.aspect == "nonfiling":
            return Node(node.kind, (f"\x98{node.wording}\x9c",), (), node.placement)
        names = ("leadingPunctuation", "punctuation")
        values = tuple(
            (name, text if name not in names or self._belongs_to_words(text, node) else _NOT_BRACKETS.sub("", text))
            for name, text in node.values
        )
        content = tuple(part if isinstance(part, str) else self._without_punctuation(part) for part in node.content)
        return Node(node.kind, content, values, node.placement)

    def _belongs_to_words(self, punctuation: str, node: Node) -> bool:
        """UNIMARC has no ISBD punctuation, so a closing point there is that of an abbreviation."""
        return node.get("runsOn") is not None or (self._to == MARC21 and punctuation.strip("] ") == ".")

    def _convert_field(self, row: Table, field: Field, node: Node) -> Field:
        if self._to == MARC21:
            field = to_standard_subfields(field) if field.tag.startswith("4") else field
            return self._with_linkage(
                self._for_marc21(convert_field(row, field, self._target_field(row, node)), node), node
            )
        if skipped := _nonfiling_count(field):
            field = with_nonfiling_marks(field, skipped)
        return self._with_linkage(self._for_unimarc(convert_field(row, field, row["to"]), field, node), node)

    def _target_field(self, row: Table, node: Node) -> str:
        """MARC21 has one main entry and one uniform title. Their forms in another script are of the same field."""
        if "main" not in row:
            return str(row["to"])
        main = row["main"] if self._has_author else row.get("main_alone", row["main"])
        sort, pair = row.get("main_alone", "name"), self._script_pair(node)
        is_first = sort not in self._main_entries
        is_main = self._main_entries.setdefault(sort, pair) == pair and (is_first or node.get("parallelForm"))
        return str(main if is_main else row["to"])

    def _for_marc21(self, field: Field, node: Node) -> Field:
        if field.value is not None:
            return field
        subfields: list[Subfield] = []
        for code, text in field.subfields:
            if code == "4" and (roles := roles_in_codes(text)):
                if term := narrower_terms().get(text[:3]):
                    subfields = _with_role_term(field.tag, subfields, term)
                subfields.append(("4", roles[0]))
            elif code in (LOCAL_CODE, "4") and (code == LOCAL_CODE or text.isdecimal()):
                self.draft.warn(LeftBehind(f"{left_behind(node)} (a subfield)"))
            elif code == "0" and text.upper().startswith("ISNI"):
                isni = authorities().known(text)  # None if its check character is wrong
                subfields.append((code, isni.iri if isni else f"(isni){text[4:].strip()}"))
            elif code in "0w" and not text.startswith(("(", "http")):
                if self._agency:
                    subfields.append((code, f"({self._agency}){text}"))
                else:
                    self.draft.warn(LeftBehind(f"{left_behind(node)} (a number)"))
            elif field.tag == "020" and code in "az":
                subfields.append((code, re.sub(r"(?<=\d)[- ](?=[\dXx])", "", text)))
            elif code == _COPY:
                subfields += _copy_in_marc21(text)
            else:
                subfields.append((code, text.replace("\x98", "").replace("\x9c", "")))
        if node.kind is Kind.MENTION and field.get("4") is None and field.tag < "750":
            subfields += [("4", role) for role in node.get_all("role")]
        if node.kind is Kind.MENTION and field.tag < "750":
            subfields = _as_heading(field.tag, subfields)
        marks = list(field.indicators)
        if field.tag == "245":
            marks[0] = "1" if self._has_author else "0"
            subfields = _with_stop(subfields)
        elif field.tag.startswith("6") and field.get("2"):
            marks[1] = self._table["with_thesaurus"]
        words = field.get("a") or ""
        if (
            (at := self.draft.rules["nonfiling"].get(field.tag))
            and words[:1] == "\x98"
            and 0 < words.find("\x9c") <= 10
        ):
            marks[at - 1] = str(words.index("\x9c") - 1)
        return Field(field.tag, "".join(marks), tuple(subfields))

    def _for_unimarc(self, field: Field, old: Field, node: Node) -> Field:
        subfields = list(field.subfields)
        if node.kind is Kind.MENTION and field.tag.startswith("7"):
            subfields = [each for each in subfields if each[0] != "4" or not roles_in_codes(each[1])]
            terms = {keys.fold(term.wording) for term in node.children(Kind.ROLE_TERM)}
            narrower = [number for number, term in narrower_terms().items() if term in terms]
            said = {role for number in narrower for role in roles_in_codes(number)}
            subfields += [("4", role) for role in node.get_all("role") if role not in said]
            subfields += [("4", number) for number in narrower]
        thesaurus = load_table("marc/crosswalk.toml")["thesauri"].get(old.indicators[1:])
        if node.kind is Kind.SUBJECT and thesaurus and field.get("2") is None and field.tag not in ("604", "610"):
            subfields.append(("2", thesaurus))
        own = f"({self._record.catalogue})".casefold()
        subfields = [
            (code, text[len(own) :] if code in "03" and text.casefold().startswith(own) else text)
            for code, text in subfields
        ]
        # A term that a code stands for is not lost.
        coded = [term.wording for term in node.children(Kind.ROLE_TERM) if node.get("role")]
        if node.kind not in _UNWORDED and any(c == LOCAL_CODE and adds_words(text, *coded) for c, text in subfields):
            self.draft.warn(LeftBehind(f"{left_behind(node)} (a subfield)"))
        if field.tag == "620" and old.tag == "751":
            levels = place_slots(old.get("a") or "")
            named = [(code, levels.get(slot)) for code, slot in self.draft.profile.forms["originPlace"].subfields]
            subfields[:1] = ((code, name) for code, name in named if isinstance(name, str))
        return replace(field, subfields=tuple(each for each in subfields if each[0] != LOCAL_CODE))

    def _script_pair(self, node: Node) -> tuple[str, str]:
        """The tag and the number that a field shares with its form in another script."""
        link, tag = node.get("linkage") or node.get("fieldLink") or "", field_tag(self._source, node) or ""
        number = _PAIR_NUMBER.match(link)
        return link[:3] if tag == _PARALLEL else tag, number[1] if number else ""

    def _with_linkage(self, field: Field, node: Node) -> Field:
        pair = self._script_pair(node)
        if pair not in self._parallels or not pair[1] or pair[0].startswith("79") or field.value is not None:
            return field
        if self._to == UNIMARC:
            return in_script_pair(field, pair[1], field.get("t") or field.get("a") or node.wording)
        number = sorted(self._parallels).index(pair) + 1
        tag, other = (_PARALLEL, field.tag) if node.get("parallelForm") else (field.tag, _PARALLEL)
        return Field(tag, field.indicators, (("6", f"{other}-{number:02}"), *field.subfields))

    def _write_holding(self, holding: Node) -> bool:
        """Each copy keeps its own library and shelfmark."""
        parts = [part for part in holding.children() if not is_apparatus(part)]
        holder = next((part for part in parts if part.aspect == "repository"), None)
        town = next((part for part in parts if part.aspect == "settlement"), None)
        numbers = [part for part in parts if part.kind is Kind.IDENTIFIER and not part.aspect]
        number = min(numbers, key=lambda part: part.get("type") != "shelfmark", default=None)
        if holder is None and holding.get("fieldNumber"):
            holder = _library_of_copy(holding)
        listed = (field.get("a") for field in self.draft.fields if field.tag == self.draft.profile.forms["holding"].tag)
        if holder and not (number or holding.get("fieldNumber")) and holder.wording in listed:
            return True
        address = next((part for part in parts if part.aspect == "address"), None)
        rest = [part for part in parts if all(part is not each for each in (holder, town, number, address))]
        self.draft.add(
            "holding",
            BOOK,
            **{name: own_words(p) for name, p in (("holder", holder), ("town", town), ("shelfmark", number)) if p},
            address=own_words(address) if address else None,
            collections=[statement_text(part) for part in rest if part.kind is Kind.COLLECTION_NAME],
            notes=[own_words(holding), *(statement_text(part) for part in rest if part.kind is Kind.NOTE)],
            internal=[statement_text(part) for part in rest if part.kind not in (Kind.COLLECTION_NAME, Kind.NOTE)],
        )
        return True

    def _write_copy_note(self, node: Node) -> bool:
        """Write a note that names its copy in $5. Returns False for any other statement."""
        if not (copies := [part for part in node.children() if (part.get("source") or "").endswith(f"${_COPY}")]):
            return False
        fields, words = self.draft.fields, copies[0].wording
        start = len(fields)
        write_statement(self.draft, BOOK, node.with_content(part for part in node.content if part is not copies[0]))
        named = _copy_in_marc21(words) if self._to == MARC21 else [(_COPY, words)]
        of_copy = self.draft.rules.get("rules", {}).get("of_copy", "").split()
        for at, field in enumerate(fields[start:], start):
            tag = of_copy[0] if of_copy and field.tag < "310" else field.tag
            subfields = sorted((*field.subfields, *named), key=lambda subfield: subfield[0] != "3")
            fields[at] = Field(tag, field.indicators, tuple(subfields))
        return True


def _main_text_statements(node: Node) -> Iterator[Node]:
    return node.children() if node.aspect == "main" else iter(())


def _without_linked_names(note: Node) -> Node:
    """A name that was linked to a note has its own field already, and needs no second heading."""
    return note.with_content(
        part.wording
        if isinstance(part, Node) and part.is_inline and part.get("heading") and not part.get("source")
        else part
        for part in note.content
    )


def _as_item(text: Node) -> Node:
    """An item of the contents without the indicators and numbers of its field."""
    return replace(text, values=tuple(pair for pair in text.values if pair[0] not in ("fieldNumber", "fieldLink")))


def _library_of_copy(holding: Node) -> Node | None:
    named = (part.wording for part in holding.children() if (part.get("source") or "").endswith(f"${_COPY}"))
    return next((Node(Kind.MENTION, (words.partition(":")[0],)) for words in named), None)


def _copy_in_marc21(words: str) -> list[Subfield]:
    """MARC21's $5 has the library alone; $3 identifies the copy."""
    library, _, shelfmark = (words, "", "") if "://" in words else words.partition(":")
    return [(code, text.strip()) for code, text in (("3", shelfmark), (_COPY, library)) if text.strip()]


def _nonfiling_count(field: Field) -> int:
    at, words = load_profile(MARC21).table["writing"]["nonfiling"].get(field.tag), field.get("a") or ""
    count = int(field.indicators[at - 1]) if at and field.indicators[at - 1].isdecimal() else 0
    return count if count < len(words) and "\x98" not in words else 0


def _with_role_term(tag: str, subfields: list[Subfield], term: str) -> list[Subfield]:
    """Adds the term after the words of a MARC21 heading. That of a meeting has it in $j."""
    last = max((at for at, (code, _) in enumerate(subfields) if code.isalpha()), default=-1)
    before = [
        (code, text if text.endswith("-") else f"{text.rstrip(',')},") for code, text in subfields[last : last + 1]
    ]
    return [*subfields[: max(last, 0)], *before, ("j" if tag.endswith("11") else "e", term), *subfields[last + 1 :]]


def _as_heading(tag: str, subfields: list[Subfield]) -> list[Subfield]:
    """With a term for each relator code, unless it has terms."""
    words = load_table("roles.toml")["words"]
    if all(code not in "ej" for code, _ in subfields):
        for term in dict.fromkeys(words[text][0] for code, text in subfields if code == "4" and text in words):
            subfields = _with_role_term(tag, subfields, term)
    return _with_stop(subfields, unless=")-")


def _with_stop(subfields: list[Subfield], unless: str = "") -> list[Subfield]:
    last = max((at for at, (code, _) in enumerate(subfields) if code.isalpha()), default=-1)
    return [
        (code, f"{text.rstrip(' ,;:/')}." if at == last and text[-1:] not in f".?!{unless}" else text)
        for at, (code, text) in enumerate(subfields)
    ]


def with_full_copy_names(root: Node) -> Node:
    """Prepare a printed book for the other MARC format: one holding for each copy, and its full name in each $5."""
    copies = {copy.get("copyKey"): copy for edition in root.children(Kind.OF_EDITION) for copy in edition.children()}
    listed = {holding.get("copyKey") for holding in root.children(Kind.HOLDING) if holding.get("fieldNumber")}

    def named(part: str | Node) -> Iterator[str | Node]:
        if isinstance(part, str) or (copy := copies.get(part.get("copyKey"))) is None:
            yield part
        elif part.kind is not Kind.HOLDING:
            yield _with_full_name(part, copy.get("shelfmark"))
        elif part.get("fieldNumber"):
            yield _with_library(part, copy.get("holderCode"))
        elif part.get("copyKey") not in listed:  # it was made of a $5
            yield part

    return root.with_content(each for part in root.content for each in named(part)) if copies else root


def _with_library(holding: Node, library: str | None) -> Node:
    if not library or any(holding.children(Kind.MENTION)) or _subfield(holding, _COPY):
        return holding
    return holding.with_content([Node(Kind.MENTION, (library,), values_of(aspect="repository")), *holding.content])


def _with_full_name(statement: Node, shelfmark: str | None) -> Node:
    """MARC21 may have the shelfmark in $3. The full text in a note need not name the copy again."""
    name, part = _subfield(statement, _COPY), _subfield(statement, _PART)
    is_parted = name and part and part.wording == shelfmark and ":" not in name.wording
    content: list[str | Node] = []
    for each in statement.content:
        if isinstance(each, Node) and each.aspect == "fullText":
            content.append(each.with_content(inner for inner in each.content if inner != _subfield(each, _COPY)))
        elif is_parted and isinstance(each, Node) and each is name:
            content.append(each.with_content([f"{each.wording}:{shelfmark}"]))
        elif not (is_parted and each is part):
            content.append(each)
    return statement.with_content(content)


def _subfield(statement: Node, code: str) -> Node | None:
    source = f"{statement.get('source')}${code}"
    return next((part for part in statement.children() if part.get("source") == source), None)
