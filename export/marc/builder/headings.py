"""Writes access points for the people, bodies, places and works that a record names."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pecia.export.marc.builder.draft import RecordDraft, Scope
from pecia.export.marc.builder.production import place_slots
from pecia.export.marc.builder.wording import own_words
from pecia.mappings.marc.values import name_variants
from pecia.mappings.names import authorities, shortcuts_of
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, Kind, Node, keys

_LIFE_DATES = re.compile(r"(.+?)\s*,\s*((?:[a-z]{1,13}\.? ){0,2}[-–]?\d{3,4}[^,()]{0,24})")
_BODIES = ("organization", "institution", "repository")
_PLACE_OF_MAKING = "prp"
# Who wrote a catalogue entry or a study is no access point of the book.
UNINDEXED = frozenset({Kind.RECORD_SOURCE, Kind.REVISION, Kind.AVAILABILITY, Kind.SURROGATES, Kind.BIBLIOGRAPHY})


def authority_identifiers(draft: RecordDraft, node: Node) -> list[str]:
    """The addresses of what a name or title refers to, and its keys in a catalogue as "(catalogue)key"."""
    found = []
    # One heading with the addresses of Austria and of Hungary would make them one place.
    is_several = len(node.get_all("refersTo")) > 1 and _group(node) == keys.PLACE
    for key in () if is_several else node.get_all("refersTo"):
        entity = draft.entities.get(key)
        found += entity.get_all("sameAs") if entity else []
        for own in entity.keys if entity else (key,):
            if local := keys.scope_and_number(own):
                found.append(f"({local[0]}){local[1].partition('/')[2]}")
    for value in (*node.get_all("authorityId"), *node.get_all("key")):
        outside = [known] if (known := authorities().known(value)) else map(authorities().identify, value.split())
        found += [identifier.iri for identifier in outside if identifier]
    if node.kind is Kind.SUBJECT and not found:
        found += [f"({draft.record.catalogue}){key}" for key in node.get_all("key")]
    return sorted(set(found))


def is_author(mention: Node) -> bool:
    return any(map(_is_author_role, mention.get_all("role")))


def _is_author_role(role: str) -> bool:
    return "author" in shortcuts_of(role)


def _linked_mentions(node: Node) -> Iterator[tuple[Node, list[str]]]:
    """The mentions in a statement that stand for an entity, with their roles. A name in a bare one has its roles."""
    if node.kind in UNINDEXED or node.kind in (Kind.TEXT, Kind.UNIT):
        return
    is_entity = node.kind is Kind.MENTION and bool(node.get("refersTo"))
    if is_entity and _group(node) != keys.WORK:
        yield node, node.get_all("role")
    for child in node.children():
        for mention, roles in _linked_mentions(child):
            if is_entity:
                yield mention, [role for role in roles if not _is_author_role(role)]
            else:
                yield mention, [*node.get_all("role"), *roles]


def write_cited_works(draft: RecordDraft, scope: Scope, statement: Node) -> None:
    """A work that a text only comments on or draws from. Tied to the text, it would be read as its title."""
    for child in statement.children() if statement.kind not in UNINDEXED else ():
        if child.kind is Kind.TITLE and child.wording and (found := authority_identifiers(draft, child)):
            draft.add("work", Scope(label=scope.label), title=own_words(child), identifiers=found)
        elif child.kind not in (Kind.TEXT, Kind.UNIT):
            write_cited_works(draft, scope, child)


def heading_for(draft: RecordDraft, mention: Node) -> str:
    """The form of an authority list, or else the record's; of a name in several forms, the first."""
    entity = draft.entities.get(mention.get("refersTo") or "")
    words = mention.get("heading") or own_words(mention)
    if max(len(mention.get_all(name)) for name in ("readAs", "refersTo")) > 1 and _group(mention) == keys.PLACE:
        return words.strip(" ,;:")
    words = "" if entity and entity.label and mention.aspect == "country" else words  # which may be "English"
    if entity and entity.label and (entity.authority or not authority_identifiers(draft, mention) or not words):
        return " ".join(entity.label.split())
    forms = [inner for inner in mention.children(Kind.MENTION) if inner.aspect == "person" and not inner.get("key")]
    return (own_words(forms[0]) if forms else words).strip(" ,;:")


def split_life_dates(heading: str) -> tuple[str, str | None]:
    parted = _LIFE_DATES.fullmatch(heading)
    return (parted[1], parted[2]) if parted else (heading, None)


@dataclass(slots=True)
class _Heading:
    mention: Node
    roles: dict[str, None] = field(default_factory=dict)
    forms: dict[str, None] = field(default_factory=dict)  # by which notes call the same person


class HeadingWriter:
    """Gathers the names of one book, unit or text, so that each has one field with all its roles."""

    def __init__(self, draft: RecordDraft, scope: Scope) -> None:
        self._draft, self._scope = draft, scope
        self._found: dict[tuple[str | None, ...], _Heading] = {}

    def gather(self, statement: Node, names_author: bool) -> None:
        """Collect the names in a statement. Unless it `names_author`, an author in it is that of another text."""
        for mention, roles in _linked_mentions(statement):
            heading = self._add(mention, [role for role in roles if names_author or not _is_author_role(role)])
            if statement.kind in self._draft.profile.naming_notes:
                heading.forms[own_words(mention).strip(" ,;:.")] = None

    def add(self, mention: Node, roles: Iterable[str] = ()) -> None:
        self._add(mention, roles)

    def add_origin(self, place: Node) -> None:
        self._add(place, [_PLACE_OF_MAKING])

    def write(self, wants_main_entry: bool) -> None:
        draft, words = self._draft, load_table("roles.toml")["words"]
        for heading in self._found.values():
            name, dates = heading_for(draft, heading.mention), None
            form, roles = self._form(heading.mention), list(heading.roles)
            terms = [words[role][0] for role in roles if role in words]
            if is_place := form == "place":
                roles = [role for role in roles if role == _PLACE_OF_MAKING]
                terms = [draft.words["origin" if roles else "place"]]
                form = "originPlace" if roles and "originPlace" in draft.profile.forms else form
            elif form == "person":
                name, dates = split_life_dates(name)
                form = "person" if "," in name else "forename"
                if wants_main_entry and "aut" in roles:
                    form, wants_main_entry = f"main{form.title()}", False
            known = name_variants(name)
            others = [other for other in heading.forms if other and not any(usual in other for usual in known)]
            draft.add(
                form,
                self._scope,
                name=name,
                dates=dates,
                variants=[f"({other})" for other in others if name and not form.startswith("place")],
                roles=terms,
                codes=sorted(roles),
                identifiers=authority_identifiers(draft, heading.mention),
                **(place_slots(name) if is_place else {}),
            )

    def _add(self, mention: Node, roles: Iterable[str]) -> _Heading:
        same = tuple(authority_identifiers(self._draft, mention)) or (mention.get("refersTo"),)
        heading = self._found.setdefault((_group(mention), *same), _Heading(mention))
        heading.roles.update(dict.fromkeys(roles))
        return heading

    def _form(self, mention: Node) -> str:
        if _group(mention) == keys.PLACE:
            return "place"
        if mention.aspect == "family":
            return "family"
        entity = self._draft.entities.get(mention.get("refersTo") or "")
        is_body = entity.kind is EntityKind.ORGANIZATION if entity else mention.aspect in _BODIES
        return "organization" if is_body else "person"


def _group(mention: Node) -> str:
    return (mention.get("refersTo") or "").partition("/")[0]
