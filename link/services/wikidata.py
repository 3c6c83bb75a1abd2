"""Wikidata: the search API finds items and gives their statements; SPARQL gives their classes and larger places."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

from pecia.http import Busy, Reply
from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import MOST_HITS, Service, known_iris, other_names, year
from pecia.link.services.client import DEFAULTS, ServiceClient, ServiceError, Settings

_LANGUAGES: list[str] = DEFAULTS["wikidata"]["languages"]
_CLASSES: dict[EntityType, list[str]] = DEFAULTS["wikidata"]["classes"]
_IDENTIFIERS: dict[str, str] = DEFAULTS["wikidata"]["identifiers"]
_MAXLAG = 5
_YEAR_PRECISION = 9

_KINDS = """
PREFIX wd: <http://www.wikidata.org/entity/>
PREFIX wdt: <http://www.wikidata.org/prop/direct/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
SELECT DISTINCT ?item ?class ?larger WHERE {{
  VALUES ?item {{ {items} }}
  ?item wdt:P31/wdt:P279* ?class .
  FILTER(?class IN ({classes}))
  OPTIONAL {{ ?item (wdt:P131+|wdt:P17)/rdfs:label ?larger . FILTER(LANG(?larger) = "en") }}
}}"""


class Wikidata(Service):
    name = "wikidata"
    iri = "http://www.wikidata.org/entity/{}"
    id_pattern = r"Q[1-9]\d*"
    records_have_addresses = False

    def __init__(self, cache_folder: Path, settings: Settings) -> None:
        super().__init__(cache_folder, settings)
        self._endpoint = ServiceClient("wikidata_sparql", settings, self._cache)

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        hits = self._ask(action="wbsearchentities", search=phrase, language="en", limit=MOST_HITS)["search"]
        found = self._items([hit["id"] for hit in hits]) if hits else []
        if type == "person":
            return [candidate for candidate in found if candidate.type == "person"]
        # What is none of the four types, such as a ship or a crater named after a saint, is no candidate.
        return [c for c in self._classified(found, type) if c.type and type in (None, c.type)]

    def _fetch(self, id: str) -> Candidate | None:
        return next(iter(self._classified(self._items([id]), None)), None)

    def _ask(self, **query: object) -> Any:
        return self._client.json(query={"format": "json", "maxlag": _MAXLAG, **query}, check=_check)

    def _items(self, ids: list[str]) -> list[Candidate]:
        props = "labels|aliases|descriptions|claims"
        reply = self._ask(action="wbgetentities", ids="|".join(ids), props=props, languages="|".join(_LANGUAGES))
        if "error" in reply and len(ids) == 1:
            return []
        # A merged item stands under the id that was asked for, with its new one inside.
        items = {item["id"]: item for id in ids if "missing" not in (item := reply["entities"][id])}
        return [self._candidate(item) for item in items.values()]

    def _candidate(self, item: dict[str, Any]) -> Candidate:
        labels, aliases = item.get("labels") or {}, item.get("aliases") or {}
        names = [labels[language]["value"] for language in (*_LANGUAGES, *labels) if language in labels]
        names += [alias["value"] for language in aliases for alias in aliases[language]]
        label = names[0] if names else item["id"]
        is_person = any(value.get("id") in _CLASSES["person"] for value in _values(item, "P31"))
        point = next(iter(_values(item, "P625")), None)
        return Candidate(
            self.iri.format(item["id"]),
            label,
            other_names(label, names),
            "person" if is_person else None,
            _year(item, "P569"),
            _year(item, "P570"),
            same_as=known_iris(iri.format(id) for key, iri in _IDENTIFIERS.items() for id in _values(item, key)),
            coordinates=point and (point["latitude"], point["longitude"]),
            description=(item.get("descriptions") or {}).get("en", {}).get("value"),
        )

    def _classified(self, candidates: list[Candidate], wanted: EntityType | None) -> list[Candidate]:
        untyped = [f"<{candidate.id}>" for candidate in candidates if not candidate.type]
        if not untyped:
            return candidates
        classes = ", ".join(f"wd:{id}" for type, ids in _CLASSES.items() if type != "person" for id in ids)
        kinds: dict[str, set[str]] = defaultdict(set)
        larger: dict[str, set[str]] = defaultdict(set)
        for row in self._select(_KINDS.format(items=" ".join(untyped), classes=classes)):
            kinds[row["item"]["value"]].add(row["class"]["value"].rpartition("/")[2])
            larger[row["item"]["value"]].update([row["larger"]["value"]] if "larger" in row else [])

        def classified(candidate: Candidate) -> Candidate:
            # A town is an organization too; an abbey may be a settlement.
            order: tuple[EntityType | None, ...] = (wanted, "place", "organization", "work")
            type = next((type for type in order if type and kinds[candidate.id].intersection(_CLASSES[type])), None)
            return replace(candidate, type=type, larger_place=", ".join(sorted(larger[candidate.id])) or None)

        return [candidate if candidate.type else classified(candidate) for candidate in candidates]

    def _select(self, query: str) -> Any:
        # A query that runs out of time breaks off in mid-reply, and is sent again.
        return self._endpoint.json(query={"query": query}, accept="application/sparql-results+json")["results"][
            "bindings"
        ]


def _check(data: Any, reply: Reply) -> bool:
    error = data.get("error")
    if not isinstance(error, dict) or error["code"] == "no-such-entity":
        return False
    reason = error.get("info") or error["code"]
    if error["code"] in ("maxlag", "ratelimited"):
        raise Busy(reason, max(_MAXLAG, reply.wait or 0), is_lagging=True)
    raise ServiceError(f"wikidata reports an error: {reason}")


def _values(item: dict[str, Any], property: str) -> list[Any]:
    """The values of the best rank; "unknown value" has none."""
    statements = (item.get("claims") or {}).get(property, [])
    for rank in ("preferred", "normal"):
        if best := [statement["mainsnak"] for statement in statements if statement["rank"] == rank]:
            return [snak["datavalue"]["value"] for snak in best if "datavalue" in snak]
    return []


def _year(item: dict[str, Any], property: str) -> int | None:
    """A century is stored as one of its years, which must not be taken for the year."""
    return next((year(time["time"]) for time in _values(item, property) if time["precision"] >= _YEAR_PRECISION), None)
