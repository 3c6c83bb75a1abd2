"""VIAF, by its SRU search. Its JSON is converted from XML."""

from typing import Any

from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import Service, as_list, known_iris, other_names, year
from pecia.link.services.client import DEFAULTS, ServiceError

_MOST_HITS = 10  # the most that VIAF documents
_IDENTIFIERS: dict[str, str] = DEFAULTS["viaf"]["identifiers"]
_INDEXES = {
    "person": "personalNames",
    "organization": "corporateNames",
    "place": "geographicNames",
    "work": "uniformTitleWorks",
    None: "names",
}
_TYPES: dict[str, EntityType] = {
    "Personal": "person",
    "Corporate": "organization",
    "Geographic": "place",
    "UniformTitleWork": "work",
    "UniformTitleExpression": "work",
}


class Viaf(Service):
    name = "viaf"
    iri = "http://viaf.org/viaf/{}"
    id_pattern = r"\d{1,22}"

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        query = {"query": f'local.{_INDEXES[type]} all "{phrase}"', "maximumRecords": _MOST_HITS}
        reply = _without_prefixes(self._client.json("/search", query))["searchRetrieveResponse"]
        if reply.get("diagnostics"):
            raise ServiceError(f"viaf reports an error: {reply['diagnostics']}")
        if not int(_content(reply["numberOfRecords"])):
            return []
        clusters = [record["recordData"]["VIAFCluster"] for record in as_list(reply["records"]["record"])]
        return [self._candidate(cluster, self._cluster_id(cluster)) for cluster in clusters]

    def _cluster_id(self, cluster: dict[str, Any]) -> str:
        """A long id may come as a float that has lost digits, but its IRI has them all."""
        return self._id_of(cluster.get("Document", {}).get("about") or str(cluster["viafID"]))

    def _fetch(self, id: str) -> Candidate | str | None:
        reply = _without_prefixes(self._client.json(f"/{id}"))
        if "abandoned_viaf_record" in reply:
            target = ((reply["abandoned_viaf_record"] or {}).get("redirect") or {}).get("directto")
            return str(target) if target else None
        return self._candidate(reply.get("VIAFCluster", reply), id)

    def _candidate(self, cluster: dict[str, Any], id: str) -> Candidate:
        # The heading that most libraries use comes first.
        headings = sorted(as_list(cluster["mainHeadings"]["data"]), key=lambda h: -len(as_list(h["sources"]["s"])))
        label = str(headings[0]["text"])
        variants = [_heading(x400["datafield"]) for x400 in as_list((cluster.get("x400s") or {}).get("x400"))]
        links = []
        for source in as_list((cluster.get("sources") or {}).get("source")):
            agency, _, number = str(_content(source)).partition("|")
            if agency in _IDENTIFIERS:
                links.append(_IDENTIFIERS[agency].format(number.replace(" ", "")))
            elif isinstance(source, dict):  # those of the GND and the BnF are whole only here
                links.append(str(source.get("nsid", "")))
        name_type = cluster.get("nameType")
        lived = cluster.get("dateType") == "lived"
        return Candidate(
            self.iri.format(id),
            label,
            other_names(label, [*(heading["text"] for heading in headings), *variants]),
            _TYPES.get(name_type or ""),
            year(cluster.get("birthDate")) if lived else None,
            year(cluster.get("deathDate")) if lived else None,
            same_as=known_iris(links),
            other_type=None if name_type in _TYPES else name_type,
        )


def _heading(field: dict[str, Any]) -> str:
    subfields = [s for s in as_list(field.get("subfield")) if str(s.get("code")) in ("a", "b", "c", "d", "q", "t")]
    glue = ", " if field.get("dtype") == "UNIMARC" else " "
    return glue.join(str(subfield.get("content", "")) for subfield in subfields)


def _content(element: Any) -> Any:
    return element["content"] if isinstance(element, dict) else element


def _without_prefixes(value: Any) -> Any:
    if isinstance(value, dict):
        return {key.rpartition(":")[2]: _without_prefixes(v) for key, v in value.items() if not key.startswith("xmlns")}
    return [_without_prefixes(item) for item in value] if isinstance(value, list) else value
