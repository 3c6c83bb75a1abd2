"""Any endpoint of the Reconciliation API, versions 0.1 and 0.2."""

import json
import re
from functools import cached_property
from typing import Any

from pecia.link.matching import Candidate, EntityType
from pecia.link.matching.words import table
from pecia.link.services.base import MOST_HITS, Service, canonical, listed
from pecia.link.services.settings import ServiceError
from pecia.mappings.names import authorities

_TYPES: dict[str, EntityType] = {word: type for type, words in table("words")["types"].items() for word in words}
_WORDS = re.compile(r"[A-Z]?[a-z]+")


class Reconciliation(Service):
    name = "reconciliation"
    records_have_addresses = False

    @cached_property
    def _manifest(self) -> Any:
        manifest = self._client.json()
        if not isinstance(manifest, dict) or not manifest.keys() & {"identifierSpace", "view"}:
            raise ServiceError(f"{self._client.name} is not a reconciliation service: it has no manifest")
        return manifest

    def _own_id(self, identifier: str) -> str | None:
        return identifier.strip() or None

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        query: dict[str, object] = {"query": phrase, "limit": MOST_HITS}
        offered = [kind["id"] for kind in self._manifest.get("defaultTypes", []) if type and _type([kind]) == type]
        if len(offered) == 1:
            query["type"] = offered[0]
        reply = self._client.json(form={"queries": json.dumps({"q0": query})})
        if problem := reply.get("error") or reply.get("q0", {}).get("error"):
            raise ServiceError(f"{self._client.name} reports an error: {problem}")
        # The service's own score and `match` flag are not used: each service means something else by them.
        return [
            Candidate(
                self._iri(str(hit["id"])), hit["name"], (), _type(hit.get("type")), description=hit.get("description")
            )
            for hit in reply["q0"]["result"]
        ]

    def _fetch(self, id: str) -> Candidate:
        """The API has no look-up, but most services answer an id with its entity."""
        wanted = self._iri(id)
        for phrase in dict.fromkeys((id, id.rstrip("/").rpartition("/")[2])):
            for candidate in self._search(phrase, None):
                if candidate.id == wanted:
                    return candidate
        raise ServiceError(f"{self._client.name} does not find {id} by its identifier")

    def _iri(self, id: str) -> str:
        if id.startswith(("http://", "https://", "urn:")):
            return canonical(id)
        space = self._manifest.get("identifierSpace", "")
        page = (self._manifest.get("view") or {}).get("url", "").replace("{{id}}", id)
        in_space = space + id if space.endswith(("/", "#")) else f"{space or self._client.address}/{id}"
        iris = [iri for iri in ((in_space, page) if space.endswith(("/", "#")) else (page, in_space)) if iri]
        known = next(filter(None, map(authorities().known, iris)), None)
        return known.iri if known else str(iris[0]).replace(" ", "%20")


def _type(kinds: Any) -> EntityType | None:
    """The type that a service's own name for one suggests: "Personal Name", "CorporateBody", "/people/person"."""
    for kind in listed(kinds):
        written = f"{kind.get('name', '')} {kind['id'].rpartition('/')[2]}" if isinstance(kind, dict) else kind
        for word in _WORDS.findall(written):
            if word.lower() in _TYPES:
                return _TYPES[word.lower()]
    return None
