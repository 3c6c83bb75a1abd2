"""The Gemeinsame Normdatei, as lobid serves it."""

import re
from typing import Any

from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import MOST_HITS, Service, known_iris, listed, other_names, year

_CLASSES: dict[EntityType, str] = {
    "person": "Person",
    "organization": "CorporateBody",
    "place": "PlaceOrGeographicName",
    "work": "Work",
}
_POINT = re.compile(r"Point \( *([+-]?[\d.]+) +([+-]?[\d.]+) *\)", re.IGNORECASE)


class Gnd(Service):
    name = "gnd"
    iri = "https://d-nb.info/gnd/{}"
    id_pattern = r"\d+-?[\dX]"

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        # In lower case, AND, OR and NOT are words like any other.
        query = {"q": phrase.lower().replace("-", " "), "format": "json", "size": MOST_HITS}
        reply = self._client.json("/search", query | ({"filter": f"type:{_CLASSES[type]}"} if type else {}))
        records = reply["member"] if reply["totalItems"] else []
        return [candidate for candidate in map(self._candidate, records) if candidate.type]

    def _fetch(self, id: str) -> Candidate:
        return self._candidate(self._client.json(f"/{id}.json"))

    def _candidate(self, record: dict[str, Any]) -> Candidate:
        label = record["preferredName"]
        type = next((type for type, name in _CLASSES.items() if name in listed(record["type"])), None)
        shapes = (wkt for geometry in listed(record.get("hasGeometry")) for wkt in listed(geometry.get("asWKT")))
        point = next(filter(None, map(_POINT.match, shapes)), None)
        areas = [area["label"] for area in listed(record.get("geographicAreaCode")) if "label" in area]
        return Candidate(
            self.iri.format(record["gndIdentifier"]),
            label,
            other_names(label, listed(record.get("variantName"))),
            type,
            next(map(year, listed(record.get("dateOfBirth"))), None),
            next(map(year, listed(record.get("dateOfDeath"))), None),
            (", ".join(areas) or None) if type == "place" else None,
            tuple(
                iri for iri in known_iris(link["id"] for link in listed(record.get("sameAs"))) if not self.holds(iri)
            ),
            (float(point[2]), float(point[1])) if point else None,
            next(iter(listed(record.get("biographicalOrHistoricalInformation"))), None),
        )
