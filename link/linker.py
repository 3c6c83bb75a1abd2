"""One run over a store, in the order in which each step helps the next: places, people, works, books."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import count

from pecia.link.books import Books
from pecia.link.dossiers import Dossier, Survey, listed_dossiers
from pecia.link.findings import Findings
from pecia.link.gazetteer import link_places
from pecia.link.namesakes import Namesakes
from pecia.link.outside import ask_service, link_identified, queue_held_back, unidentified
from pecia.link.services import Service
from pecia.link.works import link_works
from pecia.model import Entity
from pecia.store import Snapshot
from pecia.store.decisions import Decision, Relation, State, standing

KINDS = ("person", "organization", "place", "work", "book")


class Linker:
    """Changes nothing: `found` is for the caller to enter."""

    def __init__(self, snapshot: Snapshot, kinds: Collection[str], progress: Callable[[str, int, int], None]) -> None:
        self._snapshot, self._kinds, self._progress = snapshot, kinds, progress
        self._survey = Survey(snapshot)
        self._findings = Findings(standing(snapshot.ledger), self._survey.all)
        self._stored = [dossier for dossier in self._survey.all if dossier.type in kinds]

    def link_offline(self, files: Mapping[str, Iterable[Entity]]) -> None:
        """`files` are authority files that are not in the store, by name."""
        findings, dossiers = self._findings, self._survey.dossiers
        queue_held_back(findings, self._stored)
        listed = (p for name, described in files.items() for p in listed_dossiers(described, name))
        pool = self._stored + link_identified(findings, (p for p in listed if p.type in self._kinds), dossiers)

        def of(*types: str) -> list[Dossier]:
            return [dossier for dossier in pool if dossier.type in types]

        tabled = link_places(findings, [place for place in of("place") if not place.entries], dossiers)
        self._match("Matching places", of("place"), tabled)
        self._match("Matching people and bodies", of("person", "organization"), ())
        link_works(findings, of("work"), dossiers)
        if "book" in self._kinds:
            books = Books(self._snapshot, self._survey, findings)
            books.link_shelfmarks()
            books.link_fingerprints()

    def _match(self, stage: str, pool: Sequence[Dossier], tabled: Collection[Dossier]) -> None:
        named = [dossier for dossier in pool if dossier.uses]
        if named:
            # Those that the table has joined would only be told of each other again.
            candidates = [dossier for dossier in pool if dossier not in tabled or dossier.listed_in]
            Namesakes(self._findings, candidates).link(named, self._counter(stage, len(named)))

    def ask(self, service: Service, most: int | None) -> None:
        named = unidentified(self._findings, self._stored)[:most]
        ask_service(self._findings, service, named, self._counter(f"Asking {service.name}", len(named)))

    def _counter(self, stage: str, total: int) -> Callable[[], None]:
        done = count(1)
        return lambda: self._progress(stage, next(done), total)

    def found(self) -> list[Decision]:
        """What is new. Of the pairs in doubt between two entities, only the likeliest."""
        findings, dossiers = self._findings, self._survey.dossiers

        def end(key: str) -> object:
            return id(findings.cluster(dossiers[key])) if key in dossiers else key

        def ends(decision: Decision) -> frozenset[object]:
            return frozenset(map(end, (decision.one, decision.other)))

        asked = {ends(d) for d in findings.decided.values() if d.state == State.REVIEW and d.id not in findings.new}
        kept = []
        for decision in sorted(findings.new.values(), key=lambda d: (-d.score, d.one, d.other)):
            if decision.relation == Relation.ENTITY and decision.state == State.REVIEW:
                if len(pair := ends(decision)) == 1 or pair in asked:
                    continue
                asked.add(pair)
            kept.append(decision)
        return kept
