"""The copies of a printed book: those that its holdings list, and those that its fields name in $5."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pecia.ingest.interpret.facts import Context, Pairs
from pecia.ingest.interpret.names import EntityCollector, referents, role_shortcuts
from pecia.ingest.interpret.provenance.stages import with_shortcuts
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement, keys, values_of

_UNNAMED = "unnamed"
_SHORT_WORD = 4
_NAMING = (Kind.MENTION, Kind.IDENTIFIER)
_HOLDERS = ("repository", "institution", "organization")
_VOLUME = re.compile(r"\s*\([^()]*\)\.?$")  # "137/453 (ч.1)" is a volume of the copy 137/453
_SENTENCE_END = re.compile(r"(?<=\.)\s+(?=[^\W\d_])")


def _rules() -> dict[str, Any]:
    rules: dict[str, Any] = load_table("prints.toml")["copies"]
    return rules


@cache
def _lookalikes() -> dict[int, int]:
    return str.maketrans(_rules()["lookalikes"]["cyrillic"], _rules()["lookalikes"]["latin"])


def _normalise(text: str) -> str:
    return "".join(text.upper().translate(_lookalikes()).split()).rstrip(".,;")


def copy_key(library: str, shelfmark: str) -> str:
    return (
        f"{_normalise(library)}:{_normalise(_VOLUME.sub('', shelfmark) or shelfmark)}"
        if library or shelfmark
        else _UNNAMED
    )


def named_copy(statement: Node) -> tuple[str, str] | None:
    """The library and the shelfmark in the $5 of a field."""
    source = statement.get("source") or ""
    said = {part.get("source"): part.wording for part in statement.children() if part.aspect != "linkage"}
    if not (name := said.get(f"{source}${_rules()['code']}", "").strip()):
        return None
    library, _, shelfmark = (name, "", "") if "://" in name else name.partition(":")
    return library.strip(), shelfmark.strip()


@dataclass(slots=True, eq=False)
class Copy:
    library: str
    shelfmark: str
    numbers: list[str] = field(default_factory=list)
    holders: list[str] = field(default_factory=list)  # keys of entities
    statements: list[Node] = field(default_factory=list)
    is_named: bool = False  # in a $5

    @property
    def key(self) -> str:
        return copy_key(self.library, self.shelfmark)

    def is_of(self, library: str) -> bool:
        return not (self.library and library) or _normalise(self.library) == _normalise(library)

    def has_number(self, number: str) -> bool:
        return any(copy_key("", own) == copy_key("", number) for own in (self.shelfmark, *self.numbers) if own)


def find_copies(statements: list[Node], catalogue: str) -> list[Copy]:
    """The copies, each with the statements that are about it. `statements` are the fields of one record."""
    copies: list[Copy] = []
    holdings = [node for node in statements if node.kind is Kind.HOLDING and node.aspect != "other"]
    implied = [node for node in holdings if _is_made_from_subfield(node)]
    holdings = [node for node in holdings if not _is_made_from_subfield(node)]
    for holding in [node for node in holdings if node.get("source") not in _rules()["libraries"]] or holdings:
        _add_holding(copies, holding)
    listed = set(map(id, holdings))
    others = [(node, named_copy(node)) for node in statements if id(node) not in listed]
    # Those that give a shelfmark come first: only then is it known whether a library has just one copy.
    for node, name in sorted(((node, name) for node, name in others if name), key=lambda pair: not pair[1][1]):
        copy = _find_copy(copies, *name, copy_in_materials_subfield(node))
        copy.is_named = True
        copy.statements.append(node)
    for holding in implied:
        library, shelfmark = (next((n.wording for n in holding.children(kind)), "") for kind in _NAMING)
        _find_copy(copies[:], library, shelfmark, "").statements.append(holding)
    unplaced = [node for node, name in others if not name and is_of_a_copy(node)]
    if not copies and any(node.get("source") not in _rules()["no_sign"] for node in unplaced):
        copies.append(Copy("", ""))
    # A catalogue that is only named after the first holding does not tell who had the book in hand.
    agencies = (node.wording for source in statements if source.kind is Kind.RECORD_SOURCE for node in source.walk())
    if in_hand := _described_copy(copies, catalogue if catalogue in map(keys.name_segment, agencies) else ""):
        in_hand.statements += unplaced
    return copies


def _is_made_from_subfield(holding: Node) -> bool:
    """Whether a holding is no field, but was made of a $5."""
    return (holding.get("source") or "").endswith(f"/{_rules()['code']}")


def is_of_a_copy(statement: Node) -> bool:
    rules = _rules()
    return (
        statement.kind.name in rules["kinds"]
        or statement.get("source") in (*rules["fields"], *rules["no_sign"])
        or any(role in rules["roles"] for role in statement.get_all("role"))
    )


def _add_holding(copies: list[Copy], holding: Node) -> None:
    holder = next(
        (name for aspect in _HOLDERS for name in holding.children(Kind.MENTION) if name.aspect == aspect), None
    )
    marks = [node for node in holding.children(Kind.IDENTIFIER) if node.wording]
    numbers = [node.wording for node in holding.children() if node.get("source") in _rules()["numbers"]]
    marks.sort(key=lambda mark: (mark.get("type") != "shelfmark", mark.wording in numbers, bool(mark.aspect)))
    library, number = named_copy(holding) or (holder.wording if holder else "", "")
    shelfmark = marks[0].wording if marks else number
    if not (library or shelfmark):
        return
    same = [copy for copy in copies if copy.is_of(library) and copy.has_number(shelfmark)] if shelfmark else []
    copy = next((copy for copy in (*same, *copies) if copy in same or copy.key == copy_key(library, shelfmark)), None)
    if copy is None:
        copies.append(copy := Copy(library, shelfmark))
    copy.library = copy.library or library
    copy.numbers += [each for each in (*numbers, number) if each and not copy.has_number(each)]
    copy.holders = copy.holders or (referents(holder) if holder else [])
    copy.is_named = copy.is_named or named_copy(holding) is not None
    copy.statements.append(holding)


def copy_in_materials_subfield(statement: Node) -> str:
    """MARC21 has only the library in $5, and may name the copy in $3."""
    format, _, tag = (statement.get("source") or "").partition(":")
    sources = [f"{format}:{tag}${code[-1]}" for code in _rules()["part_codes"] if code.startswith(f"{format}:")]
    return next((part.wording for part in statement.children() if part.get("source") in sources), "")


def _find_copy(copies: list[Copy], library: str, shelfmark: str, part: str) -> Copy:
    """The copy that a $5 names; a new one if no holding fits."""
    own = [copy for copy in copies if copy.library and copy.is_of(library)]
    possible = own or [copy for copy in copies if not copy.library]
    if shelfmark:
        fitting = [copy for copy in copies if copy.is_of(library) and copy.has_number(shelfmark)]
        fitting = fitting or [copy for copy in own if not copy.shelfmark]
    else:
        fitting = [copy for copy in possible if part and copy.has_number(part)]
        fitting = fitting or (possible if len(possible) == 1 else [copy for copy in own if not copy.shelfmark])
        if not fitting and len(own) > 1:
            return Copy(library, "")  # one of several, and no further copy
    if not fitting:
        copies.append(Copy(library, shelfmark))
    copy = (fitting or copies[-1:])[0]
    copy.library, copy.shelfmark = copy.library or library, copy.shelfmark or shelfmark
    return copy


def _described_copy(copies: list[Copy], catalogue: str) -> Copy | None:
    """Of several copies, that which the fields without $5 are about: the only one that has no fields with it."""
    unnamed = [copy for copy in copies if not copy.is_named]
    of_agency = [copy for copy in unnamed if copy.library and keys.name_segment(copy.library) == catalogue]
    return next((some[0] for some in (copies, unnamed, of_agency) if len(some) == 1), None)


def copy_node(copy: Copy, names: EntityCollector, coded: Iterable[tuple[str, object]]) -> Node:
    holders = copy.holders
    if not holders and copy.library:
        mention = Node(Kind.MENTION, (copy.library,), values_of(aspect="repository"))
        holders = referents(names.read(mention, Context(Node(Kind.HOLDING), None)))
    mentions = [node for statement in copy.statements for node in statement.walk() if node.kind is Kind.MENTION]
    pairs: Pairs = [*coded, *role_shortcuts(mentions, "owner", "donor", "seller", "binder")]
    pairs += [("heldBy", key) for key in holders[:1]] + [("copyNumber", number) for number in copy.numbers]
    pairs += [("ownersMark", mark) for statement in copy.statements for mark in _owners_marks(statement)]
    label = " ".join(filter(None, (copy.library, copy.shelfmark)))
    pairs.append(("copyNumber" if re.match(_rules()["item_number"], copy.shelfmark) else "shelfmark", copy.shelfmark))
    values = values_of(pairs, copyKey=copy.key, holderCode=copy.library, label=label)
    told = (pair for statement in copy.statements if statement.kind is Kind.PROVENANCE for pair in statement.values)
    return with_shortcuts(Node(Kind.COPY, (), values, Placement.DERIVED), told)


@cache
def _mark_words() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, load_table('prints.toml')['marks']['stems']))})", re.IGNORECASE)


def _owners_marks(statement: Node) -> Iterator[str]:
    """A provenance note is one. Libraries also mention them among the remarks on binding and size."""
    if statement.kind in (Kind.HOLDING, Kind.MENTION, Kind.CODED_DATA, Kind.IDENTIFIER) or not statement.wording:
        return
    labels = [part.wording for part in statement.children() if part.aspect == "label" and not part.is_inline]
    words = ": ".join([*labels, statement.wording])
    if statement.kind is not Kind.PROVENANCE:
        yield from (sentence for sentence in _sentences(words) if _mark_words().search(sentence))
    elif statement.aspect != "acquisition" and not words.lower().startswith(_other_openings()):
        yield words


def _other_openings() -> tuple[str, ...]:
    return tuple(load_table("prints.toml")["marks"]["other_openings"])


def _sentences(text: str) -> Iterator[str]:
    start = 0
    for end in _SENTENCE_END.finditer(text):
        sentence, after = text[start : end.start()], text[end.end() : end.end() + 2]
        last = sentence.rpartition(" ")[2]
        # An initial ("А. Самойлов") ends none, nor does an abbreviation before an acronym ("Экз. РНБ").
        is_abbreviated = (last.istitle() and len(last) <= _SHORT_WORD) or after.isupper()
        is_quoted = sentence.count('"') % 2 or sentence.count("«") > sentence.count("»")
        if after[0].isupper() and not is_abbreviated and not is_quoted:
            yield sentence
            start = end.end()
    yield text[start:]
