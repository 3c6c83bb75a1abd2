"""Access points for the people, bodies, places and works that a record names."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pecia.export.marc.builder.draft import Draft, Scope
from pecia.export.marc.builder.prose import own_words
from pecia.mappings.marc.values import spoken_forms
from pecia.mappings.names import authorities, shortcuts_of
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, Kind, Node, keys

_LIFE_DATES = re.compile(r"(.+?)\s*,\s*((?:[a-z]{1,13}\.? ){0,2}[-–]?\d{3,4}[^,()]{0,24})")
_BODIES = ("organization", "institution", "repository")
_PLACE_OF_MAKING = "prp"
# Who wrote a catalogue entry or a study is no access point of the book.
_UNINDEXED = frozenset({Kind.RECORD_SOURCE, Kind.REVISION, Kind.AVAILABILITY, Kind.SURROGATES, Kind.BIBLIOGRAPHY})


def identifiers(draft: Draft, node: Node) -> list[str]:
    """The addresses of what a name or title refers to, and its keys in a catalogue as "(catalogue)key"."""
    found = []
    for key in node.get_all("refersTo"):
        entity = draft.entities.get(key)
        found += [value for name, value in entity.values if name == "sameAs"] if entity else []
        for own in entity.keys if entity else (key,):
            if local := keys.scope_and_number(own):
                found.append(f"({local[0]}){local[1].partition('/')[2]}")
    for value in (*node.get_all("authorityId"), *node.get_all("key")):
        outside = [known] if (known := authorities().known(value)) else map(authorities().identify, value.split())
        found += [identifier.iri for identifier in outside if identifier]
    return sorted(set(found))


def is_author(mention: Node) -> bool:
    return any(map(_is_author_role, mention.get_all("role")))


def _is_author_role(role: str) -> bool:
    return "author" in shortcuts_of(role)


def named(node: Node) -> Iterator[tuple[Node, list[str]]]:
    """The mentions in a statement that stand for an entity, with their roles. A name in a bare one has its roles."""
    if node.kind in _UNINDEXED or node.kind in (Kind.TEXT, Kind.UNIT):
        return
    is_entity = node.kind is Kind.MENTION and bool(node.get("refersTo"))
    if is_entity:
        yield node, node.get_all("role")
    for child in node.children():
        for mention, roles in named(child):
            yield mention, roles if is_entity else [*node.get_all("role"), *roles]


def name_of(draft: Draft, mention: Node) -> str:
    """The form of an authority list, or else the record's; of a name in several forms, the first."""
    entity = draft.entities.get(mention.get("refersTo") or "")
    words = own_words(mention)
    if entity and entity.label and (entity.authority or not identifiers(draft, mention) or not words):
        return " ".join(entity.label.split())
    forms = [inner for inner in mention.children(Kind.MENTION) if inner.aspect == "person" and not inner.get("key")]
    return (own_words(forms[0]) if forms else words).strip(" ,;:")


def _name_and_dates(heading: str) -> tuple[str, str | None]:
    parted = _LIFE_DATES.fullmatch(heading)
    return (parted[1], parted[2]) if parted else (heading, None)


@dataclass(slots=True)
class Headings:
    """Gathers the names of one book, unit or text, so that each has one field with all its roles."""

    draft: Draft
    scope: Scope
    _found: dict[str, tuple[Node, dict[str, None]]] = field(default_factory=dict)

    def gather(self, statement: Node, names_author: bool) -> None:
        """Only a statement that `names_author` does so of this text: elsewhere, an author is another text's."""
        for mention, roles in named(statement):
            self.add(mention, [role for role in roles if names_author or not _is_author_role(role)])

    def add(self, mention: Node, roles: Iterable[str] = ()) -> None:
        self._found.setdefault(mention.get("refersTo") or "", (mention, {}))[1].update(dict.fromkeys(roles))

    def add_origin(self, place: Node) -> None:
        self.add(place, [_PLACE_OF_MAKING])

    def with_names(self, statement: Node) -> Node:
        """A provenance that calls an owner otherwise than the heading does, with that name added in brackets."""
        if statement.kind is not Kind.PROVENANCE:
            return statement
        words = own_words(statement)
        owners = (key for name in ("owner", "seller") for key in statement.get_all(name) if key in self._found)
        names = [_name_and_dates(name_of(self.draft, self._found[key][0]))[0] for key in owners]
        missing = [name for name in names if name and not any(form in words for form in spoken_forms(name))]
        return statement.with_content([*statement.content, *(f" [{name}]" for name in missing)])

    def write(self, wants_main_entry: bool) -> None:
        words = load_table("roles.toml")["words"]
        for key, (mention, roles) in self._found.items():
            name, dates = name_of(self.draft, mention), None
            form = self._form(key, mention)
            terms = [words[role][0] for role in roles if role in words]
            if form == "place":
                roles = {role: None for role in roles if role == _PLACE_OF_MAKING}
                terms = [self.draft.words["origin" if roles else "place"]]
            elif form == "person":
                name, dates = _name_and_dates(name)
                form = "person" if "," in name else "forename"
                if wants_main_entry and "aut" in roles:
                    form, wants_main_entry = f"main{form.title()}", False
            found = identifiers(self.draft, mention)
            self.draft.add(
                form, self.scope, name=name, dates=dates, roles=terms, codes=sorted(roles), identifiers=found
            )

    def _form(self, key: str, mention: Node) -> str:
        if key.startswith(f"{keys.PLACE}/"):
            return "place"
        if mention.aspect == "family":
            return "family"
        entity = self.draft.entities.get(key)
        is_body = entity.kind is EntityKind.ORGANIZATION if entity else mention.aspect in _BODIES
        return "organization" if is_body else "person"
