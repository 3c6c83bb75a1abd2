"""Finds the places that a user means by a name. Queries and searches both ask here, so that they count alike."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from pecia.graph import entities
from pecia.model import FROM_GAZETTEER, keys
from pecia.notation.places.values import name_key
from pecia.store.ledger import Ledger

_QUALIFIER = re.compile(r"\s*[,(\[]\s*")


class PlaceNames:
    def __init__(self, ledger: Ledger) -> None:
        texts = ledger.column("SELECT entity FROM entities WHERE key > ?1 || '/' AND key < ?1 || '0'", keys.PLACE)
        self._places = {place.keys[0]: place for place in map(entities.decode, texts)}
        self._canonical = {key: place.keys[0] for place in self._places.values() for key in place.keys}
        self._named: defaultdict[str, set[str]] = defaultdict(set)
        for key, place in self._places.items():
            for name in (place.label, *place.get_all("altLabel")):
                for form in (name, _QUALIFIER.split(name)[0]):
                    self._named[name_key(form)].add(key)

    def meant(self, given: str) -> list[str]:
        """Their keys. "Cambridge, England" is the Cambridge there, and "York" is never New York."""
        found = self._named.get(name_key(given)) or self._qualified(given) or self._loosely(given)
        # "Canterbury, Christ Church" comes with Canterbury in any case.
        return sorted([key for key in found if found.isdisjoint(self._around(key))] or found)

    @cached_property
    def countries(self) -> frozenset[str]:
        """England, but not the United Kingdom as well."""
        found = frozenset(key for key, place in self._places.items() if "country" in place.get_all("type"))
        return found.difference(*map(self._around, found))

    def are_alike(self, group: Sequence[str]) -> bool:
        """Whether namesakes are one place that the gazetteer lacks, as several catalogues have it."""
        if not 1 < len(group) == len({key.split("/")[1] for key in group if key in self._places}):
            return False
        is_listed = any(FROM_GAZETTEER in self._places[key].values for key in group)
        return not is_listed and len({tuple(self._around(key)) for key in group}) == 1

    def _qualified(self, given: str) -> set[str]:
        names = [self._named.get(name_key(part), set()) for part in _QUALIFIER.split(given) if name_key(part)]
        return {
            key
            for at, some in enumerate(names)
            for key in some
            if all(not larger.isdisjoint(self._around(key)) for larger in names[:at] + names[at + 1 :])
        }

    def _loosely(self, given: str) -> set[str]:
        """By some words of a name, among the places that only records and lists describe."""
        words = set(keys.fold(given).split())
        own = (place for place in self._places.values() if words and FROM_GAZETTEER not in place.values)
        return {
            p.keys[0] for p in own if any(words <= set(keys.fold(n).split()) for n in (p.label, *p.get_all("altLabel")))
        }

    def _around(self, key: str) -> list[str]:
        found = [key]
        for each in found:
            larger = filter(None, map(self._canonical.get, self._places[each].get_all("within")))
            found += (place for place in larger if place not in found)
        return found[1:]
