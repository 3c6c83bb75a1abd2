"""The links in an RDF export."""

import re
from collections.abc import Mapping, Sequence

from pecia.graph.terms import MS, OWL, TYPE

_END = re.compile(rf"^<[^>]+> <{re.escape(MS)}link(?:From|To)> <([^>]+)>", re.MULTILINE)


class ExportedLinks:
    """What follows from links is taken out of the file, because the store works it out again."""

    def __init__(self, subjects: Mapping[str, str], bases: Sequence[str]) -> None:
        """`subjects` has the N-Quads of each IRI that is in no record."""
        self.found = {iri: nquads for iri, nquads in subjects.items() if f"<{iri}> <{TYPE}> <{MS}Link>" in nquads}
        self._ends = {end for nquads in self.found.values() for end in _END.findall(nquads)}
        spaces = "|".join(map(re.escape, bases))
        self._same_as = re.compile(rf"^<([^>]+)> <{re.escape(OWL)}sameAs> <(?:{spaces}).*\n", re.MULTILINE)

    def without_same_as(self, nquads: str) -> str:
        if not self._ends:
            return nquads
        return self._same_as.sub(lambda line: "" if line[1] in self._ends else line[0], nquads)
