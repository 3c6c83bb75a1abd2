"""The same facts as pecia has them, in the shape of the plain reading, so that the two can be compared."""

import re
from collections import Counter, defaultdict
from typing import Any

from benchmarks.audit.sources import ASKED, LEAF, WHOLE, Name, Part, letters, opening
from pecia import Catalogue

_PLAIN = {
    "materials": "?part ms:material/rdfs:label ?v FILTER(STR(?v) IN ('paper', 'parchment'))",
    "languages": "?part ms:language/skos:broader* <https://w3id.org/pecia/concept/language/la> BIND('la' AS ?v)",
    "countries": "?part ms:originCountry/rdfs:label ?v",
    "places": f"?part ms:originPlace/ms:within*/rdfs:label ?v FILTER(STR(?v) IN {ASKED})",
    "leaves": "?part ms:leafCount ?v",
    "works": "?part ms:hasText/ms:work ?v",
    "authors": "?part ms:hasText/ms:author ?v",
    "translators": "?part ms:hasText/ms:translator ?v",
    "scribes": "?part ms:scribe ?v",
    "illuminated": "?part ms:illuminated ?v",
    "fragment": "?part ms:fragment ?v",
    "not codex": "?part ms:notCodex ?v",
    "palimpsest": "?part ms:palimpsest ?v",
    "owners": "?part ms:owner ?v",
    "donors": "?part ms:donor ?v",
    "people": "?record ms:describes ?part GRAPH ?record { ?mention ms:refersTo ?v } ?v a ms:Person",
}


class Stored:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.labels: dict[str, str] = {}
        self._by_key: dict[str, str] = {}
        self._by_iri: dict[str, Part] = {}
        self.generic = {work for (work,) in self._select("?v", "?v ms:genericTitle true")}
        self.linked = {entity for (entity,) in self._select("?v", "?v owl:sameAs ?outside")}
        self.continents: set[str] = set()
        self._read_entities()
        self._read_parts()
        self._read_facts()
        self._read_rows()
        self.parts = {(part.shelfmark, part.path): part for part in self._by_iri.values()}

    def identify(self, name: Name, among: set[str]) -> str:
        """The entity with that key. A name with none is the one of `among` whose label shares its words."""
        if name.key in self._by_key:
            return self._by_key[name.key]
        words = set(letters(name.wording).split()) - {"fl", "active"}
        labels = {iri: set(letters(self.labels.get(iri, "")).split()) for iri in sorted(among)}
        fitting = [iri for iri, label in labels.items() if label and (label <= words or words <= label)]
        return min(fitting, key=lambda iri: len(labels[iri] ^ words), default=name.wording)

    def unidentified_works(self) -> set[str]:
        """Those that share title and author with another, and the anonymous items of contents notes."""
        works = self._select("?v ?by", "?v a ms:Work OPTIONAL { ?v ms:workAuthor/rdfs:label ?by }")
        listed = {work for (work,) in self._select("?v", '?text ms:source "marc21:505" ; ms:work ?v')}
        uses = Counter((self.labels[work], by) for work, by in set(works))
        known = {work for work, by in works if uses[self.labels[work], by] == 1 and (by or work not in listed)}
        return {work for work, _ in works} - known

    def _select(self, variables: str, pattern: str) -> list[tuple[Any, ...]]:
        return [tuple(row.values()) for row in self.catalogue.query(f"SELECT {variables} {{ {pattern} }}")]

    def _read_entities(self) -> None:
        for kind in ("Place", "Person", "Organization", "Work", "Agent"):  # an abbey is a place too, by the same key
            pattern = f"?v a ms:{kind} ; rdfs:label ?label OPTIONAL {{ ?v ms:otherKey ?key }}"
            for iri, label, other in self._select("?v ?label ?key", pattern):
                self.labels[iri] = label
                self._by_key |= {key.rpartition("/")[2]: iri for key in (iri, other or iri) if "/name/" not in key}

    def _read_parts(self) -> None:
        for iri, shelfmark in self._select("?v ?mark", "?v a ms:Manuscript OPTIONAL { ?v ms:shelfmark ?mark }"):
            self._by_iri[iri] = Part(shelfmark or iri.rpartition("/")[2], WHOLE)
        pattern = """?book a ms:Manuscript ; ms:hasUnit ?unit . ?unit ms:position ?n
            OPTIONAL { ?unit ms:partOfUnit ?outer } OPTIONAL { ?unit ms:aspect ?aspect }"""
        inner = defaultdict(list)
        for _, book, unit, outer, aspect in sorted(self._select("?n ?book ?unit ?outer ?aspect", pattern)):
            if aspect == "main":
                self._by_iri[unit] = Part(self._by_iri[book].shelfmark, ())
            else:
                inner[outer or book].append(unit)
        waiting = list(self._by_iri)
        for outer in waiting:
            around = self._by_iri[outer]
            for number, unit in enumerate(inner[outer], 1):
                self._by_iri[unit] = Part(around.shelfmark, (*(() if around.path == WHOLE else around.path), number))
                waiting.append(unit)

    def _add(self, iri: Any, fact: str, value: Any) -> None:
        if iri in self._by_iri:
            self._by_iri[iri].values[fact].add(value)

    def _read_facts(self) -> None:
        for fact, pattern in _PLAIN.items():
            for iri, value in self._select("?part ?v", pattern):
                self._add(iri, fact, value)
        outermost = "?part ms:originPlace/ms:within* ?top . ?top rdfs:label ?v MINUS { ?top ms:within ?wider }"
        for iri, region in self._select("?part ?v", outermost + " MINUS { ?part ms:originCountry ?country }"):
            self._add(iri, "countries", region)
            self.continents.add(region)
        self.continents -= {country for (country,) in self._select("DISTINCT ?v", _PLAIN["countries"])}
        years = (
            "?book ms:hasUnitOrWhole ?part OPTIONAL { ?part ms:earliestYear ?a } OPTIONAL { ?part ms:latestYear ?b }"
        )
        for fact, pattern in (("years", years), ("size", "?part ms:heightMm ?a ; ms:widthMm ?b")):
            for iri, *pair in self._select("?part ?a ?b", pattern):
                if any(pair):
                    self._add(iri, fact, tuple(pair))
        for iri, incipit in self._select("?part ?v", "?part ms:hasText/ms:incipit ?v"):
            if opening(incipit):
                self._add(iri, "incipits", opening(incipit))
        sizes = self._select("?part ?v", "?part ms:hasCollation/ms:hasQuire ?quire . ?quire ms:quireSize ?v")
        for (iri, size), count in Counter(sizes).items():
            self._add(iri, "quires", (size, count))

    def _read_rows(self) -> None:
        """Some facts are taken from the rows of their query, since they are all that it gives."""
        rows: Any = defaultdict(list)
        for name in ("ownership-chain", "acquisitions", "arms", "shared-watermarks", "letters"):
            rows[name] = list(self.catalogue.query(name))
        for row in rows["ownership-chain"]:
            if row["wording"]:
                self._add(row["manuscript"], "events", opening(row["wording"]))
        for row in rows["acquisitions"]:
            self._add(row["manuscript"], "acquired", (row["start"], row["end"]))
        for row in self.catalogue.query("transfers"):
            self._add(row["book"], "transfers", row["kind"])
        for row in self.catalogue.query("sale"):
            if row["lot"]:
                self._add(row["book"], "lots", str(row["lot"]))
        pattern = "?book ms:hasTransfer ?t . ?t ms:transferredFrom ?a ; ms:transferredTo ?b FILTER(?a != ?b)"
        for book, source, recipient in self._select("?book ?a ?b", pattern):
            self._add(book, "supplied", pair := f"{source} {recipient}")
            self.labels[pair] = self.labels[source]
        for row in rows["arms"]:
            self._add(row["manuscript"], "arms", True)
        for row in rows["shared-watermarks"]:
            self._add(row["manuscript"], "marks", row["watermark"].removeprefix("Briquet "))
        for row in self.catalogue.query("dates-from-watermarks"):
            if row["evidence"].endswith(f"quoted in {row['shelfmark']}"):  # benchmarks.paper judges the rest
                self._add(row["manuscript"], "paper years", row["suggestedFrom"])
        for row in rows["letters"]:
            self._add(row["letter"].rpartition("/")[0], "letters", True)
        for row in self.catalogue.query("on-leaf", {"leaf": f"{LEAF}r"}):
            if (row["kind"], row["basis"]) == ("text", "stated"):
                start = re.search(r"\d+", str(row["leaves"]))
                self._add(row["manuscript"], "on leaf", int(start[0]) if start else row["leaves"])
