"""Turns recorded names and titles into shared entities and roles."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from pecia.ingest.interpret.doubt import is_doubtful, shortcut_values
from pecia.ingest.interpret.facts import Context, Pairs, is_only_words, wording_without
from pecia.ingest.interpret.roles import (
    ADDITION,
    PSEUDO,
    ROLE_BY_SECTION,
    bare_name,
    is_later,
    is_someone_else,
    own_wording,
    role_values,
    with_qualifications,
)
from pecia.ingest.pointers import GROUPS, keys_for, pointers_by_entity, pointers_of
from pecia.mappings.names import in_present_rules, is_nobody, name_words, roles_in_words, shortcuts_of
from pecia.mappings.notation.dates import read_life_dates
from pecia.mappings.tables import load_table
from pecia.mappings.wordings import is_description
from pecia.model import ONLY_WORDING, Entity, EntityKind, Kind, Node, keys, values_of
from pecia.model.kinds import doubtful_twin
from pecia.notation.pseudo_authors import is_pseudo_name, real_author_in
from pecia.notation.transcription import is_diplomatic, plain_words

_KINDS = {
    **dict.fromkeys(("person", "author", "editor"), EntityKind.PERSON),
    **dict.fromkeys(("organization", "family", "institution", "repository"), EntityKind.ORGANIZATION),
    **dict.fromkeys(("place", "origin", "country", "region", "settlement", "district", "feature"), EntityKind.PLACE),
}
_AGENTS = (EntityKind.PERSON, EntityKind.ORGANIZATION)
_KEY_PREFIXES = {"place": EntityKind.PLACE, "org": EntityKind.ORGANIZATION, "work": EntityKind.WORK}
_TRANSCRIBED = frozenset({Kind.RUBRIC, Kind.INCIPIT, Kind.EXPLICIT, Kind.FINAL_RUBRIC, Kind.COLOPHON, Kind.QUOTATION})
_DOUBT = re.compile(r"\s*[(\[]\?[)\]]|\?$")
_AND_OTHERS = re.compile(r" ?\.\.\. ?\[etc\.?\]\.?$")
# "JonErl001" or "#person_4711", but not "hand001" or "AM02-231-I-H1".
_PERSONS_KEY = re.compile(r"(?:^|[#\s])(?!hand|scrib|h\d)[^\W\d]\w*(?:[a-z]-)?\d{3}(?!\S)", re.IGNORECASE)
_INITIAL = re.compile(r"(?:\b[^\W\d]{1,2}|\betc)\.$")


@lru_cache(maxsize=8192)
def clean_name(wording: str) -> str:
    """A name without the doubt, brackets and punctuation of the sentence that it stood in."""
    name = " ".join(_DOUBT.sub("", wording).split()).strip(" ,;:/")
    if name.endswith(".") and not _INITIAL.search(name):
        name = name.rstrip(". ")
    if name[:1] + name[-1:] in ("[]", "()", "<>", "⟨⟩") and name[0] not in name[1:]:
        return clean_name(name[1:-1])
    return name


def referents(mention: Node) -> list[str]:
    """The entities that a mention stands for: its own, or else those of the names inside it."""
    return mention.get_all("refersTo") or [key for inner in mention.children(Kind.MENTION) for key in referents(inner)]


def role_shortcuts(mentions: Iterable[Node], *shortcuts: str) -> Pairs:
    """For each mention in a role that feeds one of these properties, the property and the entity."""
    names = [mention for mention in mentions if mention.get("role")]
    # A MARC heading has no way to doubt an owner. The note that names him again has.
    in_notes = {
        (key, name.get("role")) for name in names if name.is_inline and name.get("heading") for key in referents(name)
    }
    return shortcut_values(
        (shortcut, key, is_doubted)
        for mention in names
        for role in mention.get_all("role")
        for shortcut in shortcuts_of(role)
        if shortcut in shortcuts
        for key, is_doubted in _with_doubt(mention, shortcut)
        if is_doubted or mention.is_inline or (key, role) not in in_notes
    )


def _with_doubt(mention: Node, shortcut: str) -> list[tuple[str, bool]]:
    if own := mention.get_all("refersTo"):
        return [(key, is_doubtful(mention)) for key in own]
    inner = (name for name in mention.children(Kind.MENTION) if shortcut != "author" or not is_someone_else(name))
    return [
        (key, is_doubted or is_doubtful(mention)) for name in inner for key, is_doubted in _with_doubt(name, shortcut)
    ]


def maker_shortcuts(mentions: list[Node], hands: list[Node]) -> Pairs:
    """The scribes and artists of a unit. Whoever only added to it later is none of them."""
    first = role_shortcuts((name for name in mentions if ADDITION not in name.values), "scribe", "artist")
    named = {
        key
        for hand in hands
        for name in hand.children(Kind.MENTION)
        if name.get("role") or name.get("attribution") == "addition"
        for key in referents(name)
    }
    pointed = [(key, is_doubtful(hand)) for hand in hands for key in hand.get_all("scribe") if key not in named]
    found = [
        (name, str(key), (doubtful_twin(name), key) in first) for name, key in first if name in ("scribe", "artist")
    ]
    return shortcut_values([*found, *(("scribe", key, is_doubted) for key, is_doubted in pointed)])


class EntityCollector:
    """Gathers the entities of one record."""

    def __init__(self, catalogue: str, listed: Iterable[Entity]) -> None:
        self.catalogue = catalogue
        self._found: dict[Entity, None] = {}
        self._labels: dict[str, str] = {}
        self._authors: dict[str, set[str]] = {}  # by the key of a work
        # What the document lists for itself, by the number that a pointer gives.
        self._listed = {
            entry.keys[0].rpartition("/")[2]: entry
            for entry in listed
            if entry.authority and keys.scope_and_number(entry.keys[0])
        }

    def entities(self) -> tuple[Entity, ...]:
        return tuple(map(self._with_authors, self._found))

    def _with_authors(self, entity: Entity) -> Entity:
        if not (authors := self._authors.get(entity.keys[0])):
            return entity
        return replace(entity, values=values_of([*entity.values, *(("workAuthor", key) for key in authors)]))

    def attribute(self, works: list[str], authors: list[str]) -> None:
        """Note the authors of a text. With several works and several authors, nothing tells who wrote which."""
        for work in works if len(set(works)) == 1 or len(authors) == 1 else ():
            self._authors.setdefault(work, set()).update(authors)

    def add(self, entity: Entity) -> str:
        """Note an entity, and give the key by which statements refer to it."""
        self._found[entity] = None
        self._labels.setdefault(entity.keys[0], entity.label)
        return entity.keys[0]

    def forget(self, unused: set[str]) -> None:
        self._found = {entity: None for entity in self._found if entity.keys[0] not in unused}

    def label(self, key: str) -> str:
        return self._labels.get(key, "")

    def read(self, node: Node, context: Context) -> Node:
        """A mention or a title, with its entity and its roles."""
        if node.kind is Kind.TITLE:
            if not node.values or not pointers_of(node):
                return node
            is_plain = is_only_words(node)
        else:
            is_plain = not _depends_on_context(node, context)
        if self._listed or not is_plain or context.parent.kind in _TRANSCRIBED:
            return self._with_entity(node, context)
        node, entities = _plain_name(self.catalogue, node, context.elsewhere)
        for entity in entities:
            self.add(entity)
        return node

    def _with_entity(self, node: Node, context: Context) -> Node:
        if node.kind is Kind.TITLE:
            works = self._entities(node, EntityKind.WORK, [clean_name(node.wording)], False, context=context)
            return node.with_values(("refersTo", work) for work in works)
        if node.get("parallelForm"):
            return node
        kind = _kind_of(node)
        if kind in _AGENTS and not context.elsewhere:
            node = with_qualifications(node, context, kind)
        pairs: Pairs = [("refersTo", key) for key in self._referents(node, context)]
        if not context.elsewhere:
            pairs += role_values(node, context, kind)
        return node.with_values(pairs)

    def work_by_title(self, title: Node, authors: list[str]) -> str | None:
        """The work that an unkeyed title names. The same title under another author is another work."""
        words = _AND_OTHERS.sub("", wording_without(title, Kind.LOCUS))
        label = clean_name(plain_words(words) if is_diplomatic(words) else words)
        types = (keys.fold(title.get(name) or "") for name in ("type", "subtype"))
        if not name_words("descriptive_titles").isdisjoint(types) or not _is_a_name(label):
            return None
        # A catalogue's number for an author tells namesakes apart, and stays the same however the name is worded.
        named = (
            key.rpartition("/")[2] if keys.is_numbered_by(key, self.catalogue) else self.label(key) or key
            for key in authors
        )
        by = " ".join(sorted(named))
        forms = dict.fromkeys((by, in_present_rules(by)))
        found = tuple(keys.name_key(keys.WORK, self.catalogue, f"{form} {label}") for form in forms)
        return self.add(Entity(EntityKind.WORK, found, label))

    def with_scribe(self, hand: Node) -> Node:
        """Of a hand or of additions. @scribe is often a label such as "A": it counts if it looks like a key."""
        pointers = hand.get_all("scribeId") + list(filter(_PERSONS_KEY.search, hand.get_all("recordedScribe")))
        pointing = Node(Kind.MENTION, values=values_of(("key", pointer) for pointer in pointers))
        scribes = self._entities(pointing, EntityKind.PERSON, [""], by_name=False) if pointers else []
        pairs = role_shortcuts(
            hand.walk() if hand.kind is Kind.ADDITIONS else hand.children(Kind.MENTION), "scribe"
        ) + [("scribe", key) for key in scribes]
        return hand.with_values(pairs) if pairs else hand

    def _referents(self, mention: Node, context: Context) -> list[str]:
        kind = _kind_of(mention)
        if kind is None or (not pointers_of(mention) and _is_another_form(mention, context.parent)):
            return []
        # Manus OnLine names the library twice, and gives its code with the institution.
        for other in context.parent.children(Kind.MENTION) if mention.aspect == "repository" else ():
            is_same = other.aspect == "institution" and other.wording == mention.wording
            if is_same and pointers_of(other) and not pointers_of(mention):
                return self._referents(other, context)
        inner = [name for name in mention.children(Kind.MENTION) if _in_same_group(name, mention)]
        if mention.aspect == "author":
            inner = [name for name in inner if not is_someone_else(name)]
        # A name that only holds other names, such as an `origPlace` with a country and a town, is none itself.
        holds_others = any(map(referents, inner))
        forms = [name for name in inner if referents(name) in ([], *_own_keys(mention, kind, self.catalogue))]
        labels = [own_wording(name) for name in forms or [mention]]
        if kind in _AGENTS:
            if all(map(is_nobody, labels)):
                return []
            labels = [bare_name(label, kind is EntityKind.PERSON) for label in labels]
        labels = list(map(clean_name, labels))
        labels = mention.get_all("heading") or _key_as_heading(mention, kind) or labels
        if mention.aspect == "repository":
            labels = _with_institution(labels[0], context.parent)
        # Libraries of one name stand in many towns.
        neighbours = context.parent.children(Kind.MENTION) if mention.aspect in ("repository", "institution") else ()
        qualifier = next((town.wording for town in neighbours if town.aspect == "settlement"), "")
        return self._entities(mention, kind, labels, not holds_others and not context.elsewhere, qualifier, context)

    def _entities(
        self,
        node: Node,
        kind: EntityKind,
        labels: list[str],
        by_name: bool,
        qualifier: str = "",
        context: Context | None = None,
    ) -> list[str]:
        several = pointers_by_entity(node, kind, self.catalogue)
        # Words that stand for two entities name neither, and a transcription inflects and abbreviates.
        is_wording = len(several) > 1 or bool(context and context.parent.kind in _TRANSCRIBED)
        is_wording = is_wording or (kind is EntityKind.PERSON and bool(real_author_in(labels[0])))
        found = (self._entity(node, pointers, kind, labels, by_name, qualifier, is_wording) for pointers in several)
        return list(filter(None, found))

    def _entity(
        self,
        node: Node,
        pointers: list[str],
        kind: EntityKind,
        labels: list[str],
        by_name: bool,
        qualifier: str,
        is_wording: bool,
    ) -> str | None:
        found, iris = keys_for(pointers, kind, self.catalogue) if pointers else ([], [])
        for index, key in enumerate(found if self._listed else ()):
            entry = self._listed.get(key.rpartition("/")[2]) if keys.scope_and_number(key) else None
            if entry and (GROUPS[entry.kind] == GROUPS[kind] or node.aspect == "name"):
                found[index], kind = entry.keys[0], entry.kind
        label = labels[0]
        if found and label == node.get("key") and _key_as_heading(node, kind):  # one with that heading elsewhere
            found.append(keys.name_key(GROUPS[kind], self.catalogue, f"{label} {qualifier}"))
        if found and node.aspect == "country":
            label = load_table("roles.toml")["country_adjectives"].get(label, label)
        if PSEUDO in node.values:
            if not is_pseudo_name(label) and not is_pseudo_name(node.wording):  # the key is that of the real author
                found, iris = [], []
            elif not node.get("source"):  # Only a MARC heading vouches that an outside number is the pseudo-author's.
                found, iris = list(filter(keys.scope_and_number, found)), []
            labels = [each if is_pseudo_name(each) else f"Pseudo-{each}" for each in labels if each] or labels
            label = labels[0]
            # Only all of a catalogue tells whose key this is, so the store decides.
            found = [keys.pseudo_key(self.catalogue, found[0], real_author_in(label)), *found] if found else []
        if not found:
            if not by_name or not _is_a_name(label):
                return None
            forms = dict.fromkeys((label, in_present_rules(label) if kind is EntityKind.PERSON else label))
            found = [keys.name_key(GROUPS[kind], self.catalogue, f"{form} {qualifier}") for form in forms]
        pairs: Pairs = [("sameAs", iri) for iri in iris]
        pairs += [("altLabel", other) for other in labels if other != label]
        if pointers and (is_wording or is_description(label, kind)):
            pairs.append(ONLY_WORDING)
        elif kind is EntityKind.PERSON and PSEUDO not in node.values and any(map(str.isdigit, label)):
            life = read_life_dates(label)
            pairs += [("birthYear", life.born_earliest), ("deathYear", life.died_latest)]
        return self.add(Entity(kind, tuple(found), label, values_of(pairs)))


def _depends_on_context(mention: Node, context: Context) -> bool:
    parent, section = context.parent, context.section
    if not is_only_words(mention) or parent.kind is Kind.RESPONSIBILITY:
        return True
    if parent.kind is Kind.MENTION and _kind_of(mention) is not EntityKind.PLACE:
        return True
    takes_role = section and section.kind in ROLE_BY_SECTION and not mention.get("recordedRole")
    return bool(takes_role) or is_later(context) or mention.aspect in ("repository", "institution")


@lru_cache(maxsize=20_000)
def _plain_name(catalogue: str, mention: Node, elsewhere: bool) -> tuple[Node, tuple[Entity, ...]]:
    """Most names recur throughout a catalogue, and mean the same wherever they stand."""
    names = EntityCollector(catalogue, ())
    return names._with_entity(mention, Context(Node(Kind.NOTE), None, elsewhere)), names.entities()


def _key_as_heading(mention: Node, kind: EntityKind) -> list[str]:
    """As the Guidelines have it: <persName key="Hugo, Victor (1802-1885)">Victor Hugo</persName>. Or in @n."""
    given = (*mention.get_all("key"), *mention.get_all("number")) if kind in _AGENTS else ()
    headings = (each for each in given if " " in each and each[0].isupper() and not re.search(r"[_#:]", each))
    return [each for each in headings if set(keys.fold(each).split()) & set(keys.fold(mention.wording).split())][:1]


def _own_keys(mention: Node, kind: EntityKind, catalogue: str) -> list[list[str]]:
    return [[key] for key in keys_for(pointers_of(mention), kind, catalogue)[0]]


def _is_a_name(label: str) -> bool:
    folded = keys.fold(label)
    return any(map(str.isalpha, folded)) and folded not in name_words("nameless")


def _kind_of(mention: Node) -> EntityKind | None:
    if kind := _KINDS.get(mention.aspect or ""):
        return kind
    # A bare `name` may name anything: its key or its role has to tell.
    pointer = "".join(pointers_of(mention)[:1]).rpartition("#")[2].lower()
    by_key = next((kind for prefix, kind in _KEY_PREFIXES.items() if pointer.startswith(prefix)), None)
    is_agent = mention.get("recordedRole") or (pointer and not mention.get("type"))
    return by_key or (EntityKind.PERSON if is_agent or roles_in_words(mention.get("type") or "") else None)


def _in_same_group(name: Node, other: Node) -> bool:
    kinds = [_kind_of(node) or EntityKind.PERSON for node in (name, other)]
    return GROUPS[kinds[0]] == GROUPS[kinds[1]]


def _is_another_form(name: Node, parent: Node) -> bool:
    """Whether an unkeyed name only spells out the one around it, as the `persName`s in an `author` do."""
    if parent.kind is not Kind.MENTION or _kind_of(name) is EntityKind.PLACE or not _in_same_group(name, parent):
        return False
    if parent.aspect == "author" and is_someone_else(name):
        return False
    siblings = list(parent.children(Kind.MENTION))
    return bool(pointers_of(parent) or name.get("languageTag") or name.get("type")) and (
        bool(pointers_of(parent)) or name.aspect == "person" or len(siblings) > 1
    )


def _with_institution(repository: str, holding: Node) -> list[str]:
    """The name to show for a repository, then its other forms. "Special Collections" alone tells nothing."""
    institutions = [name.wording for name in holding.children(Kind.MENTION) if name.aspect == "institution"]
    if not institutions or not institutions[0] or keys.fold(institutions[0]) in keys.fold(repository):
        return [repository]
    full = ", ".join(filter(None, (clean_name(institutions[0]), repository)))
    stands_alone = any(stem in keys.fold(repository) for stem in name_words("holder_stems")) and " " in repository
    return [repository, full] if stands_alone else [full]
