"""Any endpoint of the Reconciliation API, versions 0.1 and 0.2."""

import json
import re
from functools import cached_property
from typing import Any

from pecia.link.matching import Candidate, EntityType, types_named
from pecia.link.services.base import MOST_HITS, Service, as_list, canonical
from pecia.link.services.client import DEFAULTS, ServiceError
from pecia.mappings.names import authorities
from pecia.mappings.tables import load_table

_GENERAL = frozenset(load_table("matching/words.toml")["classes"]["general"])
_OF_WIKIDATA: dict[str, EntityType] = {id: type for type, ids in DEFAULTS["wikidata"]["classes"].items() for id in ids}


class Reconciliation(Service):
    name = "reconciliation"
    records_have_addresses = False
    cache_version = "#2"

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
        offered = [kind["id"] for kind in self._manifest.get("defaultTypes", []) if type in _types_of(kind)]
        if len(offered) == 1:
            query["type"] = offered[0]
        reply = self._client.json(form={"queries": json.dumps({"q0": query})})
        if problem := reply.get("error") or reply.get("q0", {}).get("error"):
            raise ServiceError(f"{self._client.name} reports an error: {problem}")
        # The service's own score and `match` flag are not used: each service means something else by them.
        return [self._candidate(hit, type) for hit in reply["q0"]["result"]]

    def _candidate(self, hit: dict[str, Any], wanted: EntityType | None) -> Candidate:
        kinds = [kind if isinstance(kind, dict) else {"id": kind} for kind in as_list(hit.get("type"))]
        types = sorted({type for kind in kinds for type in _types_of(kind)})
        stated = [name for kind in kinds if not _is_general(name := _name_of(kind))]
        return Candidate(
            self._iri(str(hit["id"])),
            hit["name"],
            type=wanted if wanted in types else next(iter(types), None),
            description=hit.get("description"),
            other_type=None if types else ", ".join(stated) or None,
        )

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


def _name_of(kind: dict[str, Any]) -> str:
    return str(kind.get("name") or _last_step(kind))


def _last_step(kind: dict[str, Any]) -> str:
    return re.split("[/#:]", str(kind.get("id", "")))[-1]


def _is_general(name: str) -> bool:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold() in _GENERAL


def _types_of(kind: dict[str, Any]) -> set[EntityType]:
    """By the name of a service's class, or else by its id, such as "/people/person" or "Q5"."""
    step = _last_step(kind)
    is_wikidata = step in _OF_WIKIDATA and kind.get("name") in (None, "", step)  # other Wikibases have Q numbers too
    return {_OF_WIKIDATA[step]} if is_wikidata else types_named(_name_of(kind)) or types_named(step)
