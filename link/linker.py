"""One run over a store, in the order in which each step helps the next: places, people, works, books, arms."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import count

from pecia.link.arms.bearers import suggest_bearers
from pecia.link.authorities import ask_service, link_identified, queue_conflicting, unidentified
from pecia.link.books import Books
from pecia.link.dossiers import Dossier, DossierReader, listed_dossiers
from pecia.link.gazetteer import is_in_gazetteer
from pecia.link.namesakes import Namesakes
from pecia.link.proposals import Proposals
from pecia.link.services import Service
from pecia.link.works import link_works
from pecia.model import Entity
from pecia.store import Snapshot
from pecia.store.decisions import Decision, Relation, State, standing

KINDS = ("person", "organization", "place", "work", "book", "arms")


class Linker:
    """Changes nothing: `found` is for the caller to enter."""

    def __init__(self, snapshot: Snapshot, kinds: Collection[str], progress: Callable[[str, int, int], None]) -> None:
        self._snapshot, self._kinds, self._progress = snapshot, kinds, progress
        self._reader = DossierReader(snapshot)
        self._proposals = Proposals(standing(snapshot.ledger), self._reader.all)
        self._stored = [dossier for dossier in self._reader.all if dossier.type in kinds]

    def link_offline(self, files: Mapping[str, Iterable[Entity]]) -> None:
        """`files` are authority files that are not in the store, by name."""
        proposals, dossiers = self._proposals, self._reader.dossiers
        queue_conflicting(proposals, self._stored)
        listed = (p for name, described in files.items() for p in listed_dossiers(described, name))
        pool = self._stored + link_identified(proposals, (p for p in listed if p.type in self._kinds), dossiers)

        def of(*types: str) -> list[Dossier]:
            return [dossier for dossier in pool if dossier.type in types]

        in_gazetteer = set(filter(is_in_gazetteer, of("place")))
        self._match("Matching places", of("place"), in_gazetteer)
        self._match("Matching people and bodies", of("person", "organization"), ())
        link_works(proposals, of("work"), dossiers)
        if "book" in self._kinds:
            books = Books(self._snapshot, self._reader, proposals)
            books.link_shelfmarks()
            books.link_fingerprints()
        if "arms" in self._kinds:
            for suggestion in suggest_bearers(self._snapshot):
                proposals.add(suggestion)

    def _match(self, stage: str, pool: Sequence[Dossier], in_gazetteer: Collection[Dossier]) -> None:
        named = [dossier for dossier in pool if dossier.uses]
        if named:
            # Places that the gazetteer has joined would only be matched with each other again.
            candidates = [dossier for dossier in pool if dossier not in in_gazetteer or dossier.listed_in]
            Namesakes(self._proposals, candidates).link(named, self._counter(stage, len(named)))

    def ask(self, service: Service, most: int | None) -> None:
        named = unidentified(self._proposals, self._stored)[:most]
        ask_service(self._proposals, service, named, self._counter(f"Asking {service.name}", len(named)))

    def _counter(self, stage: str, total: int) -> Callable[[], None]:
        done = count(1)
        return lambda: self._progress(stage, next(done), total)

    def found(self) -> list[Decision]:
        """What is new. Of the pairs in doubt between two entities, only the likeliest."""
        proposals, dossiers = self._proposals, self._reader.dossiers

        def end(key: str) -> object:
            return id(proposals.cluster(dossiers[key])) if key in dossiers else key

        def ends(decision: Decision) -> frozenset[object]:
            return frozenset(map(end, (decision.one, decision.other)))

        asked = {ends(d) for d in proposals.decided.values() if d.state == State.REVIEW and d.id not in proposals.new}
        kept = []
        for decision in sorted(proposals.new.values(), key=lambda d: (-d.score, d.one, d.other)):
            if decision.relation == Relation.ENTITY and decision.state == State.REVIEW:
                if len(pair := ends(decision)) == 1 or pair in asked:
                    continue
                asked.add(pair)
            kept.append(decision)
        return kept
