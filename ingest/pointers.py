"""From @key, @ref, $0 and $1 to the keys of shared entities."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pecia.mappings.names import authorities, roles_in_words
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, Node, keys

GROUPS = {
    EntityKind.PERSON: keys.AGENT,
    EntityKind.ORGANIZATION: keys.AGENT,
    EntityKind.PLACE: keys.PLACE,
    EntityKind.WORK: keys.WORK,
}

_WITH_SOURCE = re.compile(r"\((?P<source>[^)]+)\)\s*(?P<number>.+)")
_WEB = re.compile(r"(?:\(uri\))?\s*https?://", re.IGNORECASE)


def _pointers(value: str) -> list[str]:
    """The pointers in a value. A @key may be a name with spaces in it, and is then one pointer."""
    tokens = value.split()
    if len(tokens) > 1 and not value.startswith("(") and all(re.search(r"[\d#:]", token) for token in tokens):
        return [value] if authorities().known(value) and not _WEB.match(tokens[1]) else tokens
    return [value]


@lru_cache(maxsize=20_000)
def _resolve(value: str, group: str, catalogue: str) -> tuple[tuple[str, str | None], ...]:
    found: list[tuple[str, str | None]] = []
    for pointer in _pointers(value):
        if identifier := authorities().identify(pointer):
            found.append((keys.outside_key(group, identifier.segment), identifier.iri))
            if "#" not in pointer or authorities().known(pointer):
                continue
        elif _WEB.match(pointer) or authorities().mistyped(pointer):
            continue
        scope, number = catalogue, pointer.rpartition("#")[2]
        if sourced := _WITH_SOURCE.fullmatch(pointer):
            source, number = sourced["source"], sourced["number"]
            # An export of ours gives the scope of a key as it is, which may be that of one document.
            is_ours = keys.catalogue_of(source) == catalogue and all(keys.segment(s) == s for s in source.split("~"))
            scope = source if is_ours else keys.name_segment(source)
        shared = load_table("tei/elements.toml")["shared_keys"]
        scope = next((giver for start, giver in shared.items() if number.startswith(start)), scope)
        # "person_" is a key that someone forgot to finish.
        if re.search(r"[^\W_]$", number) and keys.fold(number) not in ("unknown", "none", "null"):
            found.append((keys.local_key(group, scope, number), None))
            for file, row in load_table("authorities.toml").items():
                if scope in row.get("catalogues", ()) and (known := authorities().known(f"({file}){number}")):
                    found.append((keys.outside_key(group, known.segment), known.iri))
    return tuple(found)


@lru_cache(maxsize=20_000)
def is_role(reference: str) -> bool:
    """Whether a @ref is a slip for @role, such as ref="fmo"."""
    return all(word.isalpha() and word.islower() and roles_in_words(word) for word in reference.split() or [""])


@lru_cache(maxsize=20_000)
def faults_in(value: str, name: str = "authorityId") -> tuple[str, ...]:
    """What to tell the cataloguer of the identifiers in a value that are roles, or have wrong check characters."""
    if name == "authorityId" and is_role(value):
        return (f'"{value}" is a role, and no identifier. It is kept, and links nothing.',)
    return tuple(
        f'"{pointer}" is no valid {file.upper()} identifier (wrong check character). It is kept, and links nothing.'
        for pointer in _pointers(value)
        if (file := authorities().mistyped(pointer))
    )


def faults_of(root: Node) -> Iterator[str]:
    """The same for a whole description, each with its field or the name that has it."""
    for node in root.walk():
        for name, value in node.values:
            for fault in faults_in(value, name) if name in ("key", "authorityId") else ():
                field = (node.get("source") or "").partition(":")[2]
                yield f"field {field}: {fault}" if field[:3].isdecimal() else f'"{node.wording[:60]}": {fault}'


def keys_for(values: Iterable[str], kind: EntityKind, catalogue: str) -> tuple[list[str], list[str]]:
    """The keys that pointers stand for, and the IRIs of those that lead out of the catalogue."""
    found = [pair for value in values for pair in _resolve(value, GROUPS[kind], catalogue)]
    return list(dict.fromkeys(key for key, _ in found)), [iri for _, iri in found if iri]


def pointers_of(node: Node) -> list[str]:
    """The keys of a name or a title, and then its references."""
    pairs = reversed(node.values)
    return [value for name, value in pairs if name == "key" or (name == "authorityId" and not is_role(value))]


def pointers_by_entity(node: Node, kind: EntityKind, catalogue: str) -> list[list[str]]:
    """The pointers of a node, for each entity that they name. Two numbers of one catalogue in one value are two."""
    values = pointers_of(node)
    for value in (value for value in values if " " in value):
        numbered: dict[str, list[str]] = {}
        is_key = value in node.get_all("key")
        for pointer in _pointers(value):
            for key, _ in _resolve(pointer, GROUPS[kind], catalogue)[:1]:
                # A @ref may give a person's two numbers in one outside file.
                if (local := keys.scope_and_number(key)) or is_key:
                    numbered.setdefault(local[0] if local else key.partition("-")[0], []).append(pointer)
        if several := next((some for some in numbered.values() if len(set(some)) > 1), None):
            return [[pointer] for pointer in dict.fromkeys(several)]
    return [values]
