"""Finds the coats of arms in a book, and the owners that they suggest."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from pecia.ingest.interpret import emblems
from pecia.ingest.interpret.copies import copy_key, named_copy
from pecia.ingest.interpret.facts import (
    Pairs,
    StatementIndex,
    StatementSpan,
    is_only_words,
    kinds_in_table,
    leaves_label,
    short_label,
    spans_in,
)
from pecia.ingest.interpret.names import EntityCollector, clean_name, referents
from pecia.mappings.notation.blazon import Arms, denies_arms, find_arms, may_mention_arms, read_blazon
from pecia.mappings.tables import load_table
from pecia.model import Entity, EntityKind, Kind, Node, Placement, keys, values_of

_POINTERS = ("key", "authorityId")
_POSSESSIVE_REACH = 40
_POLISH = re.compile(r"\b[Hh]erb(?:em|y|ami|ie|owy|owym)?\b")
_STRETCH = 256
_UNIDENTIFIED = keys.outside_key(keys.ARMS, "unidentified-")
_EVENTS = frozenset({Kind.PROVENANCE, Kind.BINDING})
_CARRIERS = _EVENTS | {Kind.DECORATION, Kind.STAMP, Kind.SEAL}


class _Note:
    """A statement and those within it, found by their place in its wording: one note may name thousands of coats."""

    def __init__(self, statement: Node) -> None:
        self.statement, self.text = statement, statement.wording
        self.spans = [StatementSpan(statement, 0, len(self.text)), *spans_in(statement)]
        self.loci = [each for each in self.spans if each.node.kind is Kind.LOCUS]
        mentions = [each for each in self.spans if each.node.kind is Kind.MENTION and _agents(each.node)]
        is_alone = len({agent for each in mentions for agent in _agents(each.node)}) == 1
        self.only_person = mentions[0] if is_alone else None
        self._by_stretch: defaultdict[int, list[int]] = defaultdict(list)
        for number, each in enumerate(self.spans):
            for stretch in range(each.start // _STRETCH, each.end // _STRETCH + 1):
                self._by_stretch[stretch].append(number)

    def around(self, arms: Arms, kind: Kind | None = None, reach: int = 0) -> list[StatementSpan]:
        """Those that overlap the arms, or end within `reach` before them."""
        start = max(0, arms.start - reach)
        stretches = range(start // _STRETCH, arms.end // _STRETCH + 1)
        near = (self.spans[n] for n in sorted({n for stretch in stretches for n in self._by_stretch[stretch]}))
        return [each for each in near if each.overlaps(start, arms.end) and kind in (None, each.node.kind)]


class _Owners:
    """The former owners that a record names, by the words of their names."""

    def __init__(self, index: StatementIndex) -> None:
        self._index = index

    @cached_property
    def _by_word(self) -> dict[str, dict[tuple[str, str], None]]:
        found: defaultdict[str, dict[tuple[str, str], None]] = defaultdict(dict)
        for mention in self._index.within(Kind.MENTION, Kind.PROVENANCE):
            for word in keys.fold(mention.wording).split() if "fmo" in mention.get_all("role") else ():
                found[word].update(dict.fromkeys((agent, mention.wording) for agent in _agents(mention)))
        return found

    def named(self, words: set[str]) -> dict[str, str]:
        """The name of each whose name has all these words, by key."""
        each = [self._by_word.get(word, {}) for word in sorted(words)]
        shared = (owner for owner in min(each, key=len, default={}) if all(owner in others for others in each))
        return {agent: clean_name(name) for agent, name in shared}


class ArmsReader:
    """Reads the arms of one record. `scope` keeps its unidentified arms apart from those of other records."""

    def __init__(self, names: EntityCollector, scope: str) -> None:
        self._names = names
        self._scope = scope

    def with_arms(self, holder: Node, index: StatementIndex) -> Node:
        """A text, unit or book with its own occurrences, and the arms and designs of itself and its parts."""
        found: list[Node] = []
        topics, is_marked = _searched_kinds(), index.has(Kind.HERALDRY)
        passages = [
            each for each in index.passages if each[1] in topics or (is_marked and each[0].kind is Kind.HERALDRY)
        ]
        if not passages and not index.of_texts and not index.of_units:
            return holder
        if is_marked or may_mention_arms("\n".join([statement.wording for statement, _ in passages])):
            owners = _Owners(index)
            found = [node for each, topic in passages for node in self._occurrences(each, topic, index, owners)]
            # Beside arms that are identified, "a coat of arms (see Provenance)" is no other coat.
            identified = [node for node in found if not str(node.get("refersTo")).startswith(_UNIDENTIFIED)]
            found = _without_repeats(identified or found)
        index.emblems += [pair for each, _ in passages if each.kind in _CARRIERS for pair in self._designs(each)]
        index.emblems += [("showsArms", node.get("refersTo")) for node in found]
        shown = [pair for part in (index, *index.of_texts, *index.of_units) for pair in part.emblems]
        shown += [pair for unit in index.of_units for text in unit.of_texts for pair in text.emblems]
        if not shown:
            return holder
        return holder.with_content([*holder.content, *dict.fromkeys(found)]).with_values(shown)

    def _designs(self, statement: Node) -> Pairs:
        """Ornaments and bookplates are cited by a key on their statement, or on a term in it."""
        pairs: Pairs = []
        terms = [] if statement.kind in _EVENTS else [statement]
        for node in terms if is_only_words(statement) else (*terms, *statement.children(Kind.SUBJECT, Kind.STAMP)):
            for pointer in (value for name, value in node.values if name in _POINTERS):
                if "://" not in pointer and (key := emblems.listed_key(keys.DESIGN, self._names.catalogue, pointer)):
                    design = Entity(EntityKind.DESIGN, (key,), short_label(node.wording) or pointer)
                    pairs.append(("showsDesign", self._names.add(design)))
        return pairs

    def _occurrences(self, statement: Node, topic: Kind, index: StatementIndex, owners: _Owners) -> Iterator[Node]:
        text = statement.wording
        found = list(find_arms(text))
        if not found and not (index.has(Kind.HERALDRY) and _has_heraldry(statement)):
            return
        note = _Note(statement)
        found = [arms for arms in _with_marked_arms(found, note) if not denies_arms(text, arms)]
        # "The arms are repeated on fol. 9" speaks of arms that the statement has already described.
        described = [arms for arms in found if arms.blazon or arms.bearer or note.around(arms, Kind.HERALDRY)]
        if topic in kinds_in_table("arms", "if_described"):
            found = [arms for arms in found if " " in arms.wording or arms.place in ("binding", "bookplate")]
        for arms in described or found[:1]:
            yield self._occurrence(arms, note, topic, owners)

    def _occurrence(self, arms: Arms, note: _Note, topic: Kind, owners: _Owners) -> Node:
        within = [each.node for each in note.around(arms)]
        name, bearers = self._bearers(arms, within, owners)
        if not name and topic is Kind.PROVENANCE:
            name, bearers = _sole_owner(arms, note)
        pointers = [value for node in within if node.kind is Kind.HERALDRY for value in map(node.get, _POINTERS)]
        listed = [emblems.listed_key(keys.ARMS, self._names.catalogue, pointer) for pointer in pointers if pointer]
        place = arms.place or _rules()["stands_on"].get(topic)
        loci = note.loci
        is_headed = len(loci) == 1 and loci[0].start <= len("(") and topic is Kind.DECORATION
        cited = [arms.locus] if arms.locus else [loci[0].node.wording] if is_headed else []
        pairs: Pairs = [("bearerName", name), *(("suggestedOwner", bearer) for bearer in bearers)]
        pairs += [("refersTo", self._add_coat(arms, name, bearers, list(filter(None, listed))))]
        pairs += [("inCopy", copy_key(*copy) if (copy := named_copy(note.statement)) else None)]
        values = values_of(pairs, label=short_label(arms.wording) or "arms", standsOn=place, locus=leaves_label(cited))
        return Node(Kind.ARMS_OCCURRENCE, (), values, Placement.DERIVED)

    def _bearers(self, arms: Arms, within: list[Node], owners: _Owners) -> tuple[str, list[str]]:
        """The bearer's name, and the agent that the record has marked for it or else one made from the name."""
        name = clean_name(arms.bearer or "")
        is_marked = any(node.kind is Kind.HERALDRY for node in within)
        if (not name and not is_marked) or emblems.is_realm(name):
            return name, []
        if _is_name_of_coat(arms):
            return name, []
        words = set(keys.fold(name).split())
        is_adjective = len(words) == 1 and name.endswith("ian")  # "the Laudian arms"
        words = {word.removesuffix("ian") for word in words} if is_adjective else words
        for mention in (node for node in within if node.kind is Kind.MENTION):
            agents = _agents(mention)
            if agents and (not name or words & set(keys.fold(mention.wording).split())):
                return max(name, clean_name(mention.wording), key=len), agents
        if not name:
            return "", []
        # "Laud's arms", in a record that names one Laud in full.
        fuller = owners.named(words)
        if len(fuller) == 1:
            return next(iter(fuller.values())), list(fuller)
        agent = None if is_adjective else emblems.bearer_named(name, self._names.catalogue)
        return name, [self._names.add(agent)] if agent else []

    def _add_coat(self, arms: Arms, name: str, bearers: list[str], listed: list[str]) -> str:
        pairs: Pairs = [("bearerName", name), *(("bearer", bearer) for bearer in bearers)]
        # A blazon and a bearer are never both keys: one family has had several coats, and one coat several families.
        if arms.blazon:
            own, label = emblems.blazon_key(arms.blazon), short_label(arms.blazon.text)
            pairs += emblems.blazon_values(arms.blazon)
            for coat in emblems.quarterings(arms.blazon):
                self._names.add(coat)
        elif by_bearer := emblems.bearer_key(name, bool(_POLISH.search(arms.wording))):
            own, label = by_bearer, f"Arms of {name}"
        else:
            own = _UNIDENTIFIED + keys.digest(self._scope, 12)
            label = "Unidentified arms"
        return self._names.add(Entity(EntityKind.COAT_OF_ARMS, tuple(listed or [own]), label, values_of(pairs)))


def _without_repeats(occurrences: list[Node]) -> list[Node]:
    """A mention that says less than another of the same arms is no further occurrence."""
    if len(occurrences) < 2:
        return occurrences
    kept: set[Node] = set()
    seen: set[tuple[str | None, ...]] = set()
    for node in sorted(occurrences, key=lambda node: (not node.get("locus"), not node.get("standsOn"))):
        coat, copy, carrier, locus = map(node.get, ("refersTo", "inCopy", "standsOn", "locus"))
        if (coat, copy, carrier, locus) not in seen:
            kept.add(node)
            seen |= {(coat, copy, carrier, locus), (coat, copy, carrier, None), (coat, copy, None, None)}
    return [node for node in occurrences if node in kept]


def _is_name_of_coat(arms: Arms) -> bool:
    """In "герб «Трубы»" the name is that of the coat, which many families bore."""
    return bool(arms.bearer and re.search(f"[«„]{re.escape(arms.bearer)}", arms.wording))


def _agents(mention: Node) -> list[str]:
    return [key for key in referents(mention) if key.startswith(f"{keys.AGENT}/")]


def _sole_owner(arms: Arms, note: _Note) -> tuple[str, list[str]]:
    """The name just before arms, or the one person of a provenance that speaks of "his arms" or of a bookplate."""
    text = note.text
    for each in note.around(arms, Kind.MENTION, _POSSESSIVE_REACH + 1):
        gap = text[each.end : arms.start] if 0 <= arms.start - each.end <= _POSSESSIVE_REACH else ""
        if _links_name_to_arms(gap) and _agents(each.node):
            return clean_name(each.node.wording), _agents(each.node)
    if not (owner := note.only_person):
        return "", []
    before = keys.fold(text[max(0, arms.start - _POSSESSIVE_REACH) : arms.start]).split()[-3:]
    is_his = owner.end <= arms.start and not set(before).isdisjoint(_rules()["possessives"])
    is_next = arms.place == "bookplate" and 0 <= owner.start - arms.end <= len(" of the ‘")
    return (clean_name(owner.node.wording), _agents(owner.node)) if is_his or is_next else ("", [])


def _links_name_to_arms(gap: str) -> bool:
    """True of what stands between name and arms in "X, whose arms" and "X (d. 1459): arms"."""
    words = keys.fold(re.sub(r"\([^()]*\)", "", gap)).split()
    return words[0] in _rules()["possessives"] if len(words) == 1 else not words and ":" in gap


@cache
def _searched_kinds() -> frozenset[Kind]:
    return kinds_in_table("arms") | kinds_in_table("arms", "if_described")


def _rules() -> dict[str, Any]:
    rules: dict[str, Any] = load_table("codicology.toml")["arms"]
    return rules


def _has_heraldry(statement: Node) -> bool:
    return any(node.kind is Kind.HERALDRY for node in statement.walk())


def _with_marked_arms(found: list[Arms], note: _Note) -> list[Arms]:
    """What a cataloguer has marked as heraldry is arms, even where no word says so."""
    inside: defaultdict[tuple[int, int], list[Arms]] = defaultdict(list)
    for arms in found:
        for element in note.around(arms, Kind.HERALDRY):
            inside[element.start, element.end].append(arms)
    kept = {arms: arms for arms in found}
    for element in note.spans:
        if element.node.kind is Kind.HERALDRY and (element.node.is_inline or element.node is note.statement):
            around = inside[element.start, element.end]
            if marked := _marked_arms([kept[arms] for arms in around], element):
                around[:] = around or [marked]
                kept[around[0]] = marked
    return list(kept.values())


def _marked_arms(around: list[Arms], element: StatementSpan) -> Arms | None:
    """The arms of a `heraldry` element, if it adds to those that its words have given."""
    text = element.node.wording
    if any(arms.blazon for arms in around) or len(around) > 1:
        return None
    blazon = read_blazon(text)
    # Words of blazon may be scattered by chance through a long description.
    is_prose = 3 * sum(map(len, blazon.unread)) > len(text) and not blazon.key
    if is_prose or not (blazon.charges or blazon.divisions):
        is_empty = not text and not any(map(element.node.get, _POINTERS))
        return None if around or is_empty else Arms(text, element.start, element.end)
    return replace(around[0], blazon=blazon) if around else Arms(text, element.start, element.end, blazon)
