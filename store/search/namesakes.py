"""Finds the entities that share a name, and words what tells them apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from pecia.model import keys

if TYPE_CHECKING:
    from pecia.store.search.facets import EntitySummary

_GROUPS = (keys.AGENT, keys.PLACE, keys.WORK)
_ASIDE = re.compile(r"\([^)]*\)|\[[^]]*\]")
_Name = tuple[str, frozenset[str]]  # a group, and words in any order


class Namesakes:
    """Dates and the order of words do not count: "John Morton (d. 1500)" has the name of "Morton, John"."""

    def __init__(self, entities: Iterable["EntitySummary"]) -> None:
        self._whole: defaultdict[_Name, list[str]] = defaultdict(list)
        self._short: defaultdict[_Name, list[str]] = defaultdict(list)
        for entity in entities:
            for at, name in enumerate(_names(entity.key, entity.label)):
                (self._short if at else self._whole)[name].append(entity.key)

    def of(self, key: str, labels: Iterable[str]) -> set[str]:
        found: set[str] = set()
        for label in labels:
            for at, name in enumerate(_names(key, label)):
                found.update(self._whole.get(name, ()), () if at else self._short.get(name, ()))
        return found - {key}


def _names(key: str, label: str) -> Iterator[_Name]:
    """The whole name, and then each shorter one that ends at a comma."""
    group = key.partition("/")[0]
    if group == keys.AGENT:
        first, *rest = _ASIDE.sub("", label).split(",")
        parts = [first, *(part for part in rest if not any(map(str.isdigit, part)))]
    else:
        parts = [label] if group in _GROUPS else []
    # A bare surname is no name of "Morton, John", but "Augustine" is one of "Augustine, of Hippo".
    ends = [end for end in range(len(parts), 0, -1) if end > 1 or len(parts) == 1 or _is_epithet(parts[1])]
    return ((group, words) for end in ends if (words := frozenset(keys.fold(" ".join(parts[:end])).split())))


def _is_epithet(part: str) -> bool:
    return part.strip()[:1].islower() or part.strip() in ("Saint", "Pope")


def qualifiers(group: Sequence["EntitySummary"], label_of: Callable[[str], str]) -> Mapping[str, str]:
    """By key, the least that tells entities apart: their dates, author or region; their catalogue; their key."""
    said = {entity.key: _facts(entity, label_of) for entity in group}
    for more in (_catalogue, _number):
        uses = Counter((keys.fold(entity.label), said[entity.key]) for entity in group)
        alike = [entity.key for entity in group if uses[keys.fold(entity.label), said[entity.key]] > 1]
        if len(set(map(more, alike))) > 1:
            said |= {key: ", ".join(filter(None, (said[key], more(key)))) for key in alike}
    return said


def _facts(entity: "EntitySummary", label_of: Callable[[str], str]) -> str:
    born, died = ("".join(entity.all(name)[:1]) for name in ("birthYear", "deathYear"))
    if (born or died) and not any(map(str.isdigit, entity.label)):
        return f"{born}–{died}" if born and died else f"born {born}" if born else f"died {died}"
    return "; ".join(sorted(set(map(label_of, entity.all("workAuthor") or entity.all("within")[:1]))))


def _catalogue(key: str) -> str:
    """Or the authority file, for a key that belongs to no catalogue."""
    scope = key.split("/")[1]
    return keys.catalogue_of(scope) if key.count("/") > 1 else scope.partition("-")[0]


def _number(key: str) -> str:
    return "no key" if "/name/" in key else key.rpartition("/")[2]
