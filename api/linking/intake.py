"""What an ingest does with MARC authority records, and with the links in an RDF export."""

import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from pecia.errors import Problem
from pecia.graph.store import Blob, Change, Claims, ListArrival, Source, decisions
from pecia.graph.store.decisions import Decision, Relation
from pecia.graph.store.links import LINK_PREFIX, link_in
from pecia.graph.terms import MS, OWL
from pecia.graph.undump import RecordText


@dataclass(frozen=True, slots=True)
class AuthorityArrival:
    """One authority record. It has no claims if it is of nothing that pecia links."""

    catalogue: str
    source: Source
    claims: Claims
    original: Blob


@dataclass(slots=True)
class _AuthorityFile:
    first: AuthorityArrival
    claims: Claims = field(default_factory=dict)
    originals: list[bytes] = field(default_factory=list)
    unread: int = 0


class AuthorityIntake:
    """Makes one list of the authority records of each file, so that a new state of the file replaces the old."""

    def __init__(self) -> None:
        self._files: dict[str, _AuthorityFile] = {}

    def take(self, arrival: AuthorityArrival) -> None:
        file = self._files.setdefault(arrival.source.location, _AuthorityFile(arrival))
        file.claims |= arrival.claims
        file.originals.append(zlib.decompress(arrival.original.packed))
        file.unread += not arrival.claims

    def lists(self, warn: Callable[[Problem], None]) -> Iterator[ListArrival]:
        for file in self._files.values():
            source = file.first.source._replace(ordinal=0)
            if file.unread:
                message = (
                    f"{file.unread} of {len(file.originals)} authority records are passed over: they are deleted, "
                    "or are not of a person, a body, a place or a work"
                )
                warn(Problem(source.shown, message))
            if file.claims:
                yield ListArrival(file.first.catalogue, source, file.claims, Blob.of(b"".join(file.originals)))


class ExportedLinks:
    """The links in an export of ours. What follows from them is taken out of the file: the store works it out again."""

    def __init__(self, bases: Sequence[str]) -> None:
        self.found: list[Decision] = []
        self._bases = bases
        self._ends: dict[str, set[str]] = {}  # IRIs, by relation
        spaces = "|".join(map(re.escape, bases))
        self._following = re.compile(
            rf"^<([^>]+)> <(?:{re.escape(OWL)}sameAs|{re.escape(MS)}(?:countedAs|sameEditionAs))> <(?:{spaces}).*\n",
            re.M,
        )

    def others(self, subjects: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        """Of the subjects outside records, each with its statements, those that are not about links."""
        rest = []
        for subject, nquads in subjects:
            base = next((base for base in self._bases if subject.startswith(base + LINK_PREFIX)), None)
            if base and (link := link_in(nquads, base)):
                self.found.append(link)
                self._ends.setdefault(link.relation, set()).update((base + link.one, base + link.other))
            else:
                rest.append((subject, nquads))
        for subject, nquads in rest:
            if kept := self._without(nquads, Relation.ENTITY):
                yield subject, kept

    def record(self, text: RecordText) -> RecordText:
        return replace(text, nquads=self._without(self._without(text.nquads, Relation.BOOK), Relation.EDITION))

    def _without(self, nquads: str, relation: Relation) -> str:
        ends = self._ends.get(relation)
        return self._following.sub(lambda line: "" if line[1] in ends else line[0], nquads) if ends else nquads


def restore_links(change: Change, links: Sequence[Decision], source: Source) -> None:
    """What the store has itself decided on a pair stands."""
    decided = decisions.standing(change.ledger) if links else {}
    if new := [link for link in links if link.id not in decided]:
        decisions.record(change.ledger, new, new[0].author, f"ingest {source.shown}")
