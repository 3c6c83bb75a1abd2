"""A store in pieces of Turtle that can be checked one by one, so that memory does not grow with the catalogue."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from pecia.graph import entities
from pecia.graph.lift import concepts_among
from pecia.graph.store import Snapshot, StoredRecord
from pecia.graph.terms import CONCEPTS, PREFIXES, TYPE
from pecia.graph.turtle import PROLOGUE, entity_keys_in, with_own_keys
from pecia.model import keys

_ENTITIES_IN_BATCH = 10_000
_CONCEPT = re.compile(rf"<{re.escape(CONCEPTS)}({keys.CONCEPT}/[^>]+)>")


class Batches:
    """A batch has whole records and all the entities that they reach."""

    def __init__(self, snapshot: Snapshot, names: Collection[str] | None) -> None:
        """Only subjects with a property or a class among `names` are kept; with None, all."""
        self._snapshot = snapshot
        self._wanted = None if names is None or TYPE in names else _any_of(names)
        self._aliases = snapshot.ledger.aliases()
        self._entity = lru_cache(maxsize=50_000)(self._read_entity)
        self.reached: set[str] = set()

    def of_records(self, records: Iterable[StoredRecord]) -> str:
        turtle = "".join(map(self._record, records))
        return PROLOGUE + turtle + self._entities([*entity_keys_in(turtle), *set(_CONCEPT.findall(turtle))])

    def of_other_entities(self) -> Iterator[str]:
        """Those that no batch has reached so far."""
        others = [key for key in self._snapshot.ledger.column("SELECT key FROM entities") if key not in self.reached]
        for start in range(0, len(others), _ENTITIES_IN_BATCH):
            yield PROLOGUE + self._entities(others[start : start + _ENTITIES_IN_BATCH])

    def _record(self, record: StoredRecord) -> str:
        # A record's graph has a line of directives, a line that opens it, a line for each subject, and a last brace.
        directives, _, *subjects = self._snapshot.graphs.of_record(record).rstrip("\n}").split("\n")
        kept = subjects if self._wanted is None else filter(self._wanted.search, subjects)
        return "\n".join([directives, *kept, ""])

    def _entities(self, waiting: list[str]) -> str:
        found: dict[str, str] = {}
        while waiting:
            if (key := waiting.pop()) not in found:
                found[key], links = self._entity(key)
                waiting += links
        self.reached.update(found)
        return f"BASE <{self._snapshot.base}item/-/-/>\n{''.join(found.values())}"

    def _read_entity(self, key: str) -> tuple[str, tuple[str, ...]]:
        if (entity := self._snapshot.ledger.entity(key)) is None:
            return "", ()
        links = (*entities.links(entity), *concepts_among(entity.values))
        turtle = with_own_keys(entities.statements(entity), self._aliases)
        return turtle, tuple(self._aliases.get(link, link) for link in links)


def _any_of(iris: Collection[str]) -> re.Pattern[str]:
    """Finds these IRIs as prefixed names, and in full, as a user's own statements have them."""
    names = {iri.removeprefix(space) for iri in iris for space in PREFIXES.values() if iri.startswith(space)}
    short, full = ("|".join(map(re.escape, sorted(forms))) for forms in (names, iris))
    return re.compile(rf":(?:{short})\b|<(?:{full})>")
