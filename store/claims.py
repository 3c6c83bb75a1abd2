"""Keeps the shared entities up to date with the claims of records and lists.

A *claim* is an entity as one record or list describes it; that record or list *cites* the claim. Claims that have a
*handle* in common (a key, or a catalogue's number) may be about the same entity.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from pecia.errors import Problem
from pecia.graph import entities
from pecia.graph.stored import Claims, claims_of
from pecia.model import Entity
from pecia.store.clustering import Conflict, cluster
from pecia.store.decisions import OWNER, Decision, Relation, State, standing
from pecia.store.ledger import Ledger

_COUNTED = "SELECT id, claim, (SELECT count(*) FROM citations WHERE citations.claim = id) FROM claims"
_OF_CATALOGUES = """
SELECT claim FROM (SELECT claim, replace(substr(handle, instr(handle, '/') + 1), '~', '/') AS scoped FROM handles)
WHERE substr(scoped, 1, instr(scoped, '/') - 1) IN (SELECT value FROM json_each(?))
"""
_FEW_KEYS = 40
_CLAIMS_AT_ONCE = 60_000  # about 50 MB
_CITED = "SELECT 1 FROM handles JOIN citations USING (claim) WHERE handle = ? AND owner != ? LIMIT 1"

_Counted = tuple[int, str, int]  # the number of a claim, its text, and how many cite it


@dataclass(slots=True)
class Resolved:
    """What has to be indexed again because entities changed."""

    entity_keys: set[str] = field(default_factory=set)  # of those that are new, changed or gone
    record_paths: set[str] = field(default_factory=set)  # of those that cite an entity whose IRI changed
    moved_keys: set[str] = field(default_factory=set)  # those that now stand for another IRI
    warnings: list[Problem] = field(default_factory=list)


class ClaimResolver:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._catalogues = ledger.catalogues()
        self._decisions = standing(ledger)
        self._added: set[int] = set()
        self._touched: set[int] = set()

    def add(self, claims: Claims) -> None:
        for number, text in claims.items():
            if number in self._added:
                continue
            self._added.add(number)
            if self._ledger.execute("INSERT OR IGNORE INTO claims VALUES (?, ?)", number, text).rowcount:
                self._touched.add(number)
                rows = [(handle, number) for handle in entities.handles(entities.decode(text))]
                self._ledger.execute_many("INSERT INTO handles VALUES (?, ?)", rows)

    def cite(self, owner: str, numbers: Iterable[int]) -> bool:
        """Set the claims that a record or a list cites. Returns whether they have changed."""
        old, new = set(self._ledger.column("SELECT claim FROM citations WHERE owner = ?", owner)), set(numbers)
        self._ledger.execute_many(
            "DELETE FROM citations WHERE owner = ? AND claim = ?", [(owner, n) for n in old - new]
        )
        self._ledger.execute_many("INSERT INTO citations VALUES (?, ?)", [(owner, n) for n in new - old])
        self._touched |= old ^ new
        return old != new

    def touch_all(self) -> None:
        self._touched.update(self._ledger.column("SELECT DISTINCT claim FROM citations"))

    def resolve(self) -> Resolved:
        ledger, catalogues = self._ledger, self._ledger.catalogues()
        decisions = standing(ledger)
        self._cite_entries(decisions.values())
        changed = (d for d in {*decisions.values()} ^ {*self._decisions.values()} if _is_binding(d))
        affected = {key for decision in changed for key in (decision.one, decision.other)}
        binding = list(filter(_is_binding, decisions.values()))
        result = Resolved()
        if not self._catalogues and ledger.value("SELECT count(*) FROM claims") <= _CLAIMS_AT_ONCE:
            affected.update(key for decision in binding for key in (decision.one, decision.other))
            self._resolve_batch(ledger.execute(_COUNTED).fetchall(), affected, binding, catalogues, result)
        else:
            self._touch_keys_of(catalogues ^ self._catalogues)
            while self._touched or affected:
                self._resolve_batch(self._related_claims(affected, binding), affected, binding, catalogues, result)
                affected = set()
        if moved := result.moved_keys:
            # SQLite finds a few keys in the texts much sooner than we could decode them all.
            linking = ledger.entities(containing=moved if len(moved) <= _FEW_KEYS else ())
            result.entity_keys.update(e.keys[0] for e in linking if not moved.isdisjoint(entities.links(e)))
        self._decisions = decisions
        self._catalogues, self._added, self._touched = catalogues, set(), set()
        return result

    def _resolve_batch(
        self,
        rows: list[_Counted],
        affected: set[str],
        binding: list[Decision],
        catalogues: frozenset[str],
        result: Resolved,
    ) -> None:
        """Cluster some claims, and store the entities and aliases that result."""
        claims: dict[Entity, int] = {}
        numbers: dict[Entity, int] = {}
        for number, text, citations in rows:
            claim = entities.decode(text)
            affected.update(claim.keys)
            numbers[claim] = number
            if citations:
                claims[claim] = citations
            else:
                self._drop(number, claim)
        clusters = cluster(claims, catalogues, [decision for decision in binding if decision.one in affected])
        result.entity_keys |= self._put_entities(clusters.entities, affected)
        self._put_aliases(clusters.entities, affected, result)
        self._put_held_apart(clusters.held_apart, numbers, result)
        result.warnings += (self._warning(each, numbers[each.claim]) for each in sorted(clusters.conflicts, key=str))

    def _warning(self, conflict: Conflict, number: int) -> Problem:
        owner = self._ledger.owner(self._ledger.value("SELECT min(owner) FROM citations WHERE claim = ?", number))
        one, other = (f'"{claim.label}" ({claim.keys[0].rpartition("/")[2]})' for claim in conflict[:2])
        message = (
            f'{one} and {other} have different keys, but both point to "{conflict.shared.rpartition("/")[2]}". '
            "They stay apart, and it stands for the second. Correct the reference, or give both one key."
        )
        return Problem(owner.source.shown, f"{owner.name}: {message}") if owner else Problem("links", message)

    def _touch_keys_of(self, catalogues: frozenset[str]) -> None:
        """Adding or removing a catalogue can change which one a list belongs to, and which key is canonical."""
        if catalogues:
            self._touched.update(self._ledger.column(_OF_CATALOGUES, json.dumps(sorted(catalogues))))

    def _cite_entries(self, decisions: Iterable[Decision]) -> None:
        """Keep the authority entries that accepted links brought, for as long as the linked entities are cited."""
        bringing = (d for d in decisions if d.state == State.ACCEPTED and d.entries)
        texts = {text for d in bringing if self._is_needed(d) for text in d.entries}
        claims = claims_of(map(entities.decode, texts))
        self.add(claims)
        self.cite(OWNER, claims)

    def _is_needed(self, link: Decision) -> bool:
        """Either end counts: once a record has the identifier, it cites that in place of the name."""
        ends = (link.one, link.other) if link.relation == Relation.ENTITY else (link.one,)
        return any(is_cited(self._ledger, key) for key in ends)

    def _related_claims(self, reached: set[str], decisions: list[Decision]) -> list[_Counted]:
        """A batch of changed claims, those with keys in `reached`, and all that may be about the same entities.

        The keys that links lead to are added to `reached`.
        """
        linked: defaultdict[str, list[str]] = defaultdict(list)
        for decision in decisions:
            if decision.state == State.ACCEPTED:
                linked[decision.one].append(decision.other)
                linked[decision.other].append(decision.one)
        waiting: list[int] = []
        rows: list[_Counted] = []
        known, handles, followed = set[int](), [*reached], set[str]()
        while waiting or handles or (self._touched and len(rows) < _CLAIMS_AT_ONCE):
            if not waiting and not handles:
                waiting.append(self._touched.pop())
                known.update(waiting)
            if waiting:
                self._touched.discard(waiting[-1])
                rows.append(self._ledger.execute(f"{_COUNTED} WHERE id = ?", waiting.pop()).fetchone())
                handles += entities.handles(entities.decode(rows[-1][1]))
            elif (handle := handles.pop()) not in followed:
                followed.add(handle)
                found = set(self._ledger.column("SELECT claim FROM handles WHERE handle = ?", handle)) - known
                known |= found
                waiting += found
                handles += linked.get(handle, ())
                reached.update(linked.get(handle, ()))
        return rows

    def _drop(self, number: int, claim: Entity) -> None:
        self._ledger.execute("DELETE FROM claims WHERE id = ?", number)
        rows = [(handle, number) for handle in entities.handles(claim)]
        self._ledger.execute_many("DELETE FROM handles WHERE handle = ? AND claim = ?", rows)

    def _put_entities(self, resolved: list[Entity], affected: set[str]) -> set[str]:
        texts = {entity.keys[0]: entities.encode(entity) for entity in resolved}
        changed = {
            key
            for key in affected
            if texts.get(key) != self._ledger.value("SELECT entity FROM entities WHERE key = ?", key)
        }
        self._ledger.execute_many("DELETE FROM entities WHERE key = ?", [(key,) for key in changed])
        self._ledger.execute_many(
            "INSERT INTO entities VALUES (?, ?)", [(k, texts[k]) for k in sorted(changed) if k in texts]
        )
        return changed

    def _put_aliases(self, resolved: list[Entity], affected: set[str], result: Resolved) -> None:
        ledger = self._ledger
        new = {key: entity.keys[0] for entity in resolved for key in entity.keys[1:]}
        moved = {key for key in affected if ledger.canonical(key) != new.get(key)}
        result.moved_keys |= moved
        ledger.execute_many("DELETE FROM aliases WHERE key = ?", [(key,) for key in moved])
        ledger.execute_many("INSERT INTO aliases VALUES (?, ?)", [(key, new[key]) for key in moved if key in new])
        citing = "SELECT owner FROM handles JOIN citations USING (claim) JOIN records ON path = owner WHERE handle = ?"
        for key in moved:
            result.record_paths.update(ledger.column(citing, key))

    def _put_held_apart(self, held_apart: dict[Entity, str], numbers: dict[Entity, int], result: Resolved) -> None:
        ledger = self._ledger
        old = dict(ledger.execute("SELECT claim, canonical FROM held_apart"))
        citing = "SELECT owner FROM citations JOIN records ON path = owner WHERE claim = ?"
        for claim, number in numbers.items() if old or held_apart else ():
            if (own := held_apart.get(claim)) != old.get(number):
                ledger.execute("DELETE FROM held_apart WHERE claim = ?", number)
                if own:
                    ledger.execute("INSERT INTO held_apart VALUES (?, ?, ?)", number, claim.keys[0], own)
                result.record_paths.update(ledger.column(citing, number))


def is_cited(ledger: Ledger, key: str) -> bool:
    """Whether a record or a list uses this key."""
    return bool(ledger.value(_CITED, key, OWNER))


def _is_binding(decision: Decision) -> bool:
    return decision.relation == Relation.ENTITY and decision.state != State.REVIEW


def counted_claims(ledger: Ledger, entity: Entity) -> list[tuple[Entity, int]]:
    """The claims about an entity, each with the number of records and lists that cite it."""
    query = f"{_COUNTED} WHERE id IN (SELECT claim FROM handles WHERE handle = ?)"
    rows = {row for key in entity.keys for row in ledger.execute(query, key)}
    return [(entities.decode(text), count) for _, text, count in rows]


def claims_with_key(ledger: Ledger, key: str) -> list[Entity]:
    query = "SELECT claims.claim FROM handles JOIN claims ON id = handles.claim WHERE handle = ?"
    return [entities.decode(text) for text in ledger.column(query, key)]


def claims_of_records(ledger: Ledger, key: str) -> list[tuple[str, Entity]]:
    """Those with this key, each with the path of a record that makes it."""
    query = """
    SELECT owner, claims.claim FROM handles JOIN claims ON id = handles.claim JOIN citations ON citations.claim = id
    WHERE handle = ? AND owner NOT LIKE 'list:%' ORDER BY 1, 2"""
    return [(path, entities.decode(text)) for path, text in ledger.execute(query, key)]


def listed_claims(ledger: Ledger, group: str) -> Iterator[tuple[str, Entity]]:
    """What lists say of the entities of a group, each with the name of its list."""
    query = """
    SELECT DISTINCT lists.name, claims.claim FROM handles JOIN claims ON id = handles.claim
    JOIN citations ON citations.claim = id JOIN lists USING (owner)
    WHERE handle > ?1 || '/' AND handle < ?1 || '0' ORDER BY 1, 2"""
    return ((name, entities.decode(text)) for name, text in ledger.execute(query, group))


def commonest_claims(ledger: Ledger, key: str) -> list[Entity]:
    """Those with this key that records and lists make, the most cited first. What a link has brought is left out."""
    query = """
    SELECT claims.claim, count(*) AS votes FROM handles JOIN claims ON id = handles.claim
    JOIN citations ON citations.claim = id WHERE handle = ? AND owner != ? GROUP BY id ORDER BY votes DESC, 1"""
    return [entities.decode(text) for text in ledger.column(query, key, OWNER)]


def count_citing_records(ledger: Ledger, key: str) -> int:
    query = """
    SELECT count(DISTINCT owner) FROM handles JOIN citations USING (claim)
    WHERE handle = ? AND owner NOT LIKE 'list:%'"""
    return int(ledger.value(query, key))


def cited_claims(ledger: Ledger) -> Iterator[tuple[Entity, str, list[str]]]:
    """Every claim, with a key of the entity that it is about, and the records and lists that cite it."""
    owners: defaultdict[int, list[str]] = defaultdict(list)
    for number, owner in ledger.execute("SELECT claim, owner FROM citations"):
        owners[number].append(sys.intern(owner))  # a record cites many
    held_apart = dict(ledger.execute("SELECT claim, canonical FROM held_apart"))
    for number, text in ledger.execute("SELECT id, claim FROM claims"):
        claim = entities.decode(text)
        yield claim, held_apart.get(number, claim.keys[0]), owners[number]
