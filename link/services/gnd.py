"""The Gemeinsame Normdatei, as lobid serves it."""

import re
from typing import Any

from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import MOST_HITS, Service, as_list, known_iris, other_names, year

_CLASSES: dict[EntityType, tuple[str, ...]] = {
    "person": ("Person",),
    "organization": ("CorporateBody", "Family", "ConferenceOrEvent"),
    "place": ("PlaceOrGeographicName",),
    "work": ("Work",),
}
_POINT = re.compile(r"Point \( *([+-]?[\d.]+) +([+-]?[\d.]+) *\)", re.IGNORECASE)


class Gnd(Service):
    name = "gnd"
    iri = "https://d-nb.info/gnd/{}"
    id_pattern = r"\d+-?[\dX]"
    cache_version = "#2"

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        # In lower case, AND, OR and NOT are words like any other.
        query = {"q": phrase.lower().replace("-", " "), "format": "json", "size": MOST_HITS}
        found: dict[str, Candidate] = {}
        for narrowed in [{"filter": f"type:{name}"} for name in _CLASSES[type]] if type else [{}]:
            reply = self._client.json("/search", query | narrowed)
            for record in reply["member"] if reply["totalItems"] else []:
                found[record["gndIdentifier"]] = self._candidate(record, type)
        return [candidate for candidate in found.values() if candidate.type]

    def _fetch(self, id: str) -> Candidate:
        return self._candidate(self._client.json(f"/{id}.json"))

    def _candidate(self, record: dict[str, Any], wanted: EntityType | None = None) -> Candidate:
        label = record["preferredName"]
        types = [type for type, names in _CLASSES.items() if set(names).intersection(as_list(record["type"]))]
        type = wanted if wanted in types else next(iter(types), None)
        shapes = (wkt for geometry in as_list(record.get("hasGeometry")) for wkt in as_list(geometry.get("asWKT")))
        point = next(filter(None, map(_POINT.match, shapes)), None)
        areas = [area["label"] for area in as_list(record.get("geographicAreaCode")) if "label" in area]
        return Candidate(
            self.iri.format(record["gndIdentifier"]),
            label,
            other_names(label, as_list(record.get("variantName"))),
            type,
            next(map(year, as_list(record.get("dateOfBirth"))), None),
            next(map(year, as_list(record.get("dateOfDeath"))), None),
            (", ".join(areas) or None) if type == "place" else None,
            tuple(
                iri
                for iri in known_iris(link["id"] for link in as_list(record.get("sameAs")))
                if not self.is_own_identifier(iri)
            ),
            (float(point[2]), float(point[1])) if point else None,
            next(iter(as_list(record.get("biographicalOrHistoricalInformation"))), None),
        )
