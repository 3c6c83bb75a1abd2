"""GeoNames, which reports its errors in JSON, with any HTTP status."""

from pathlib import Path
from typing import Any

from pecia.http import Busy, Reply
from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import MOST_HITS, Service, other_names
from pecia.link.services.client import ServiceError, Settings

_NO_RECORD, _NO_RESULT = 11, 15
_TEMPORARY = frozenset({13, 22})  # a timeout, an overload
_QUOTAS = frozenset({18, 19, 20})  # of the day, the hour and the week
_CODES = frozenset({"link", "wkdt", "post", "iata", "icao", "faac", "abbr", "unlc", "tcid"})  # "languages" of no name
_LARGER = ("adminName2", "adminName1", "countryName")


class GeoNames(Service):
    name = "geonames"
    iri = "https://sws.geonames.org/{}/"
    id_pattern = r"\d+"
    records_have_addresses = False
    types = ("place",)

    def __init__(self, cache_folder: Path, settings: Settings) -> None:
        if not settings.geonames_user:
            raise ServiceError("geonames needs an account: put its user name in PECIA_GEONAMES_USER")
        super().__init__(cache_folder, settings)

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        reply = self._ask("/searchJSON", q=phrase, maxRows=MOST_HITS)
        return [] if _status(reply) == _NO_RESULT else [self._candidate(place) for place in reply["geonames"]]

    def _fetch(self, id: str) -> Candidate | None:
        reply = self._ask("/getJSON", geonameId=id)
        return None if _status(reply) in (_NO_RECORD, _NO_RESULT) else self._candidate(reply)

    def _ask(self, path: str, **query: object) -> Any:
        query |= {"style": "FULL", "username": self._settings.geonames_user}
        return self._client.json(path, query, check=_check)

    def _candidate(self, place: dict[str, Any]) -> Candidate:
        label = place["name"]
        names = [other["name"] for other in place.get("alternateNames", []) if other.get("lang") not in _CODES]
        return Candidate(
            self.iri.format(place["geonameId"]),
            label,
            other_names(label, [place.get("toponymName"), *names]),
            "place",
            larger_place=", ".join(dict.fromkeys(place[level] for level in _LARGER if place.get(level))) or None,
            coordinates=(float(place["lat"]), float(place["lng"])) if "lat" in place else None,
            description=place.get("fcodeName"),
        )


def _status(data: Any) -> int | None:
    status = data.get("status")
    return int(status["value"]) if isinstance(status, dict) else None


def _check(data: Any, reply: Reply) -> bool:
    if (status := _status(data)) in (None, _NO_RECORD, _NO_RESULT):
        return status is not None
    message = data["status"].get("message", f"status {status}")
    if status in _TEMPORARY:
        raise Busy(message)
    if status in _QUOTAS:
        raise Busy(message, 3600)
    raise ServiceError(f"geonames reports an error: {message}")
