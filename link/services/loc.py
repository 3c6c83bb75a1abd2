"""The Library of Congress: names are searched for; names and subjects can be fetched."""

import re

from lxml import etree

from pecia.link.matching import Candidate, EntityType
from pecia.link.services.base import MOST_HITS, Service, canonical, known_iris, other_names

_MADS = "{http://www.loc.gov/mads/rdf/v1#}"
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_CLASSES: dict[EntityType, tuple[str, ...]] = {
    "person": ("PersonalName",),
    "organization": ("CorporateName", "FamilyName", "ConferenceName"),
    "place": ("Geographic",),
    "work": ("Title", "NameTitle"),
}
_BEFORE_TITLE = re.compile(r"(?:\.|\d-) ")


class LibraryOfCongress(Service):
    name = "loc"
    iri = "http://id.loc.gov/authorities/names/{}"
    id_pattern = r"(?:n[a-z]?|sh)\d+"
    cache_version = "#2"

    def _own_id(self, identifier: str) -> str | None:
        return super()._own_id(canonical(identifier).removeprefix("http://id.loc.gov/authorities/subjects/"))

    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]:
        query = {"q": phrase, "searchtype": "keyword", "count": MOST_HITS}
        found: dict[str, Candidate] = {}
        for name in _CLASSES[type] if type else ("",):  # a search takes one class
            narrowed = {"rdftype": name} if name else {}
            for hit in self._client.json("/authorities/names/suggest2", query | narrowed)["hits"]:
                iri, label = canonical(hit["uri"]), hit["aLabel"]
                variants = [hit.get("vLabel"), *(_titles_in(label) if name == "NameTitle" else ())]
                found[iri] = Candidate(iri, label, other_names(label, variants), type)
        return list(found.values())

    def _fetch(self, id: str) -> Candidate | str | None:
        path = f"/authorities/{'subjects' if id.startswith('sh') else 'names'}/{id}"
        iri = f"http://id.loc.gov{path}"
        content = self._client.document(f"{path}.rdf", "application/rdf+xml")
        try:
            root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True))
        except etree.XMLSyntaxError as error:
            raise ValueError("not XML") from error
        record = {canonical(node.get(f"{_RDF}about", "")): node for node in root.iterfind("*")}[iri]
        label = record.findtext(f"{_MADS}authoritativeLabel")
        successors = _linked(record, f"{_MADS}useInstead")
        if not label or successors:
            # A heading that was split has several successors, and nothing says which is meant.
            successors = successors or _linked(record, f"{_MADS}hasLaterEstablishedForm")
            return successors[0] if len(successors) == 1 else None
        classes = {etree.QName(record).localname, *(c.rpartition("#")[2] for c in _linked(record, f"{_RDF}type"))}
        variants = record.iterfind(f"{_MADS}hasVariant/*/{_MADS}variantLabel")
        return Candidate(
            iri,
            label,
            other_names(label, (variant.text for variant in variants)),
            next((type for type, names in _CLASSES.items() if classes.intersection(names)), None),
            same_as=known_iris(_linked(record, f"{_MADS}hasExactExternalAuthority")),
        )


def _titles_in(heading: str) -> list[str]:
    """What may be the title in "Example, Odo, -1260. De anima". An initial has a full stop too, so each is tried."""
    return [heading[found.end() :] for found in _BEFORE_TITLE.finditer(heading)]


def _linked(record: etree._Element, property: str) -> list[str]:
    """RDF/XML names the object of a triple in an attribute, or describes it in place."""
    links = record.findall(property)
    iris = [link.get(f"{_RDF}resource") for link in links]
    iris += [node.get(f"{_RDF}about") for link in links for node in link.iterfind("*")]
    return [iri for iri in iris if iri]
