"""What people decide: accepting and rejecting links, merging and splitting entities and books."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn

from pecia import iris
from pecia.catalogue.link.queue import has_only_marks, marks_in
from pecia.catalogue.link.reports import LinkReport
from pecia.catalogue.link.run import save_decisions
from pecia.errors import EditError, InputError, Rejection
from pecia.graph import entities
from pecia.ingest.pointers import GROUPS, keys_for
from pecia.link.words import words
from pecia.model import Entity, keys, values_of
from pecia.output import Output
from pecia.progress import OnProgress
from pecia.store import Change, Store
from pecia.store.claims import claims_with_key
from pecia.store.decisions import Decision, Relation, State, standing
from pecia.store.links import Links
from pecia.store.record_names import with_shelfmark_like

_BY_HAND = "by hand"


class Reviewer:
    """Makes one change, which the caller indexes and commits if the report has its number."""

    def __init__(self, change: Change, author: str) -> None:
        self._change, self._ledger, self._author = change, change.ledger, author
        self._decided = standing(change.ledger)
        self._report = LinkReport()

    def mark(self, ids: Sequence[str], state: State) -> LinkReport:
        if unknown := [link for link in ids if link not in self._decided]:
            raise InputError(f'there is no link "{unknown[0]}"; `pecia link queue` and `pecia link list` show the ids')
        verb = "accept" if state is State.ACCEPTED else "reject"
        return self._save([self._decided[link]._replace(state=state) for link in ids], f"link {verb} {' '.join(ids)}")

    def review(self, path: Path) -> LinkReport:
        marked: dict[str, Decision] = {}
        for row, link, mark in marks_in(path):
            states = [state for state in (State.ACCEPTED, State.REJECTED) if keys.fold(mark) in words("marks", state)]
            if link not in self._decided:
                fault = f'there is no link "{link[:40]}" in this store'
            elif not states:
                fault = f'the decision "{mark[:40]}" is neither accept nor reject'
            elif link in marked and marked[link].state != states[0]:
                fault = "an earlier row marks the same link otherwise, and that stands"
            else:
                marked[link] = self._decided[link]._replace(state=states[0])
                continue
            self._report.rejected.append(Rejection(str(path), f"row {row}: {fault}"))
        return self._save(marked.values(), f"link review {path}", path)

    def merge(self, one: str, other: str) -> LinkReport:
        ours = self._path(one) or self._unknown(one)
        entity, theirs, entries = self._ledger.entity(ours), self._path(other), tuple[str, ...]()
        if entity and theirs is None and (entry := _new_authority_entry(other, entity)):
            theirs, entries = entry.keys[0], (entities.encode(entry),)
        theirs = theirs or self._unknown(other)
        if ours.partition("/")[0] != theirs.partition("/")[0]:
            raise EditError(f"{one} and {other} are not of one kind, and cannot be merged")
        relation = Relation.ENTITY if entity else Relation.BOOK
        decision = Decision(relation, ours, theirs, State.ACCEPTED, _BY_HAND, 1.0, "merged", entries)
        if Links(self._ledger).are_one(decision):
            raise EditError(f"{one} and {other} are one already")
        return self._save([decision], f"link merge {one} {other}")

    def split(self, one: str, other: str | None) -> LinkReport:
        """Take one key or record out of all that it is joined to, or only away from one other."""
        ours, links = self._path(one) or self._unknown(one), Links(self._ledger)
        relation = Relation.BOOK if iris.book_path(ours) else Relation.ENTITY
        if other:
            others = {self._path(other) or self._unknown(other)}
        elif entity := self._ledger.entity(ours):
            stated = {key for claim in claims_with_key(self._ledger, ours) for key in claim.keys}
            others = set(entity.keys) - stated
        else:
            others = {end for d in links.in_force() if d.relation == relation for end in (d.one, d.other)}
        pairs = (
            Decision(relation, ours, end, State.REJECTED, _BY_HAND, 0.0, "split") for end in sorted(others - {ours})
        )
        # A link that is taken back keeps its method, its score and what it brought, in case it is accepted again.
        splits = [self._decided.get(d.id, d)._replace(state=State.REJECTED) for d in pairs if other or links.are_one(d)]
        if not splits:
            raise EditError(f"{one} is joined to nothing but what its own records say it is")
        return self._save(splits, f"link split {one} {other or ''}".strip())

    def _save(self, decisions: Iterable[Decision], request: str, file: Path | None = None) -> LinkReport:
        def is_new(decision: Decision) -> bool:
            old = self._decided.get(decision.id)
            return not (
                old
                and old.by_hand
                and old.state == decision.state
                and before.are_one(old) == (old.state == State.ACCEPTED)
            )

        before = Links(self._ledger)
        new = [d._replace(by_hand=True, author="", time="") for d in decisions if is_new(d)]
        self._report.waiting = len(before.waiting())
        if not new:
            return self._report
        after = save_decisions(self._change, new, self._author, request, self._report)
        for decision, link in zip(new, self._report.links, strict=True):
            if after.are_one(decision) != (decision.state == State.ACCEPTED):
                fault = f'"{link.name}" and "{link.candidate_name}" ' + (
                    "stay apart: a pair that they would join is rejected too"
                    if decision.state == State.ACCEPTED
                    else "stay one: a record or a list gives both keys to one name. Edit it with `pecia update`"
                )
                if file is None:
                    raise EditError(fault)
                self._report.rejected.append(Rejection(str(file), f"link {link.id}: {fault}"))
        return self._report

    def _path(self, given: str) -> str | None:
        """The key of the entity, or the path of the book, that a user means."""
        ledger = self._ledger
        local = iris.local(self._change.base, given.strip().strip("<>"))
        record = iris.path_of("", local)
        if ledger.record(record):
            return iris.book("", record)
        candidates = [local, *(key for kind in GROUPS for key in keys_for([local], kind, "")[0])]
        if key := next(
            (key for key in candidates if key.split("/")[0] in GROUPS.values() and ledger.entity(key)), None
        ):
            return key
        found = [iris.book("", stored.path) for stored in ledger.records_called(given)]
        if not found and keys.fold(given) and "://" not in given:
            named = (entity for entity in ledger.entities() if keys.fold(entity.label) == keys.fold(given))
            found = [entity.keys[0] for entity in named if entity.kind in GROUPS]
            found = found or [iris.book("", stored.path) for stored in with_shelfmark_like(ledger, given)]
        if len(found) > 1:
            choices = "".join(f"\n  {iris.absolute(self._change.base, path)}" for path in found[:10])
            raise InputError(f'"{given}" fits {len(found)} things. Name one by its IRI:{choices}')
        return next(iter(found), None)

    def _unknown(self, given: str) -> NoReturn:
        raise InputError(f'no person, body, place, work or book has the IRI, identifier, name or shelfmark "{given}"')


def _new_authority_entry(given: str, like: Entity) -> Entity | None:
    """An identifier in an authority file that no record has yet."""
    found, iris = keys_for([given.strip("<>")], like.kind, "")
    return Entity(like.kind, tuple(found[:1]), "", values_of(sameAs=iris[0])) if iris else None


def commit_decision(
    store: Store, decision: Callable[[Reviewer], LinkReport], user: str, progress: OnProgress
) -> LinkReport:
    with store.change() as change:
        report = decision(Reviewer(change, user))
        if report.change:
            change.index(partial(progress, "Indexing"))
            change.commit()
    return report


def review_file(store: Store, path: Path, user: str, progress: OnProgress) -> LinkReport:
    """Commit the decisions that are marked in a file."""
    report = commit_decision(store, lambda reviewer: reviewer.review(path), user, progress)
    if not report.rejected and has_only_marks(path):
        Output(path, store=store.folder).adopt()  # so the next queue may take its place
    return report
