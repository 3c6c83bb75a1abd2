"""The links in an RDF export, when it is read again."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pecia import iris
from pecia.graph.rdf_import import RecordText
from pecia.graph.stored import Source
from pecia.graph.terms import MS, OWL
from pecia.store import Change, decisions
from pecia.store.decisions import Decision, Relation
from pecia.store.links import link_in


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
            base = next((base for base in self._bases if subject.startswith(iris.link(base, ""))), None)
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
