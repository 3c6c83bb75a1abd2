"""The Getty vocabularies: TGN for places, ULAN for artists and their workshops."""

from collections import defaultdict
from typing import Any

from pecia.http import Reply
from pecia.link.matching import Candidate, EntityType
from pecia.link.matching.life import split_life
from pecia.link.services.base import MOST_HITS, Service, known_iris, other_names
from pecia.link.services.client import ServiceError

_SEARCH = """SELECT ?s ?name ?par ?bio {{
  ?s a gvp:{kind}; luc:term "{words}"; skos:inScheme <http://vocab.getty.edu/{scheme}/>;
     gvp:prefLabelGVP [skosxl:literalForm ?name] .
  OPTIONAL {{ ?s gvp:parentString ?par }}
  OPTIONAL {{ ?s foaf:focus/gvp:biographyPreferred/schema:description ?bio }}
}} LIMIT {limit}"""
_KINDS: dict[EntityType, tuple[str, str]] = {
    "place": ("tgn", "AdminPlaceConcept"),
    "person": ("ulan", "PersonConcept"),
    "organization": ("ulan", "GroupConcept"),
}


class Getty(Service):
    name = "getty"
    iri = "http://vocab.getty.edu/{}"
    id_pattern = r"(?:tgn|ulan|aat)/\d+"
    types = tuple(_KINDS)

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        type = type or "place"
        scheme, kind = _KINDS[type]
        words = " AND ".join(phrase.lower().replace("-", " ").split())
        # Hits are not ranked, and many are creeks and farms named after the town that is wanted.
        query = _SEARCH.format(kind=kind, words=words, scheme=scheme, limit=MOST_HITS * 10)
        found = []
        for row in self._rows("/sparql.json", {"query": query}):
            _, life = split_life(row.get("bio", ""))
            larger = row.get("par") if type == "place" else None
            found.append(Candidate(row["s"], row["name"], (), type, *life[:2], larger, description=row.get("bio")))
        return found

    def _fetch(self, id: str) -> Candidate | str | None:
        iri = self.iri.format(id)
        said: dict[str, list[str]] = defaultdict(list)
        for row in self._rows(f"/{id}.json"):
            if row["Subject"] in (iri, f"{iri}-place"):
                said[_local_name(row["Predicate"])].append(row["Object"])
        classes = set(map(_local_name, said["type"]))
        if said["isReplacedBy"]:
            return said["isReplacedBy"][0]
        if not classes or "ObsoleteSubject" in classes:
            return None
        names = said["prefLabel"] + said["label"] + said["altLabel"]
        label, *variants = (name for name in names if not name.startswith("http://"))  # those are SKOS-XL terms
        is_place = id.startswith("tgn/")
        return Candidate(
            iri,
            label,
            other_names(label, variants),
            "place" if is_place else next((type for type, (_, kind) in _KINDS.items() if kind in classes), None),
            larger_place=next(iter(said["parentString"]), None) if is_place else None,
            same_as=known_iris(said["exactMatch"]),
            coordinates=(float(said["lat"][0]), float(said["long"][0])) if said["lat"] else None,
        )

    def _rows(self, path: str, query: dict[str, str] | None = None) -> list[dict[str, str]]:
        rows = self._client.json(path, query, check=_check)["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in rows]


def _local_name(iri: str) -> str:
    return iri.rpartition("/")[2].rpartition("#")[2]


def _check(data: Any, reply: Reply) -> bool:
    if "error" in data and reply.status == 200:
        raise ServiceError("getty reports that the query failed")
    return False
