"""Names and concepts as links, and the watermarks, arms and designs of a book with their pictures."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import quote

from fastapi import Request

from pecia.api.web.site.assets import picture_address, root_of
from pecia.export.display.pictures import PICTURES
from pecia.export.display.shield import Shield, shield_of
from pecia.model import Entity, Kind, Node, keys
from pecia.store.decisions import Decision, State
from pecia.store.ledger import Ledger
from pecia.store.search import RELATIONS

BORNE_BY = "Borne by"
_PICTURED = {Kind.WATERMARK: "Watermark", Kind.HERALDRY: "Arms"}

_MOST_IN_SMALL, _MOST_TRIED = 3, 8

Link = tuple[str, str]
"""Words, and the address that they lead to, if any."""


class Fact(NamedTuple):
    label: str
    links: list[Link]


class Picture(NamedTuple):
    address: str
    caption: str


@dataclass(slots=True)
class Emblem:
    kind: str
    title: str
    address: str = ""
    facts: list[Fact] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    shield: Shield | None = None


class Names:
    def __init__(
        self,
        request: Request,
        ledger: Ledger,
        known: Iterable[Entity] = (),
        bearer_links: Callable[[str], list[Decision]] | None = None,
    ) -> None:
        """`bearer_links` gives those of a coat in the book whose page this is."""
        self._bearer_links = bearer_links
        self._request, self._ledger, self._root = request, ledger, root_of(request)
        self._known: dict[str, Entity | None] = {entity.keys[0]: entity for entity in known}

    def entity(self, key: str) -> Entity | None:
        if key not in self._known:
            self._known[key] = self._ledger.entity(key)
        return self._known[key]

    def address(self, entity: Entity) -> str:
        return f"{self._root}/{quote(entity.keys[0])}"

    def links(self, relation: str, values: Iterable[str]) -> list[Link]:
        """An entity leads to its page, and a concept to the books that have it."""
        if scheme := RELATIONS[relation].scheme:
            return [
                (
                    self.concept(scheme, value),
                    f"{self._root}/search?{relation}={quote(keys.concept_key(scheme, value))}",
                )
                for value in values
            ]
        return list(dict.fromkeys((each.label, self.address(each)) for each in filter(None, map(self.entity, values))))

    def concept(self, scheme: str, value: str) -> str:
        found = self.entity(keys.concept_key(scheme, value))
        return found.label if found else value

    def pictures(self, shown: Iterable[Entity | None], caption: str = "{}") -> list[Picture]:
        return [
            Picture(address, caption.format(entity.label))
            for entity in filter(None, shown)
            for image in entity.get_all("image")
            if (address := picture_address(self._request, image))
        ]

    def arms_in_small(self, coats: Iterable[str]) -> list[Picture]:
        """For a list, which has no room to say what a drawing leaves out: so such drawings are not shown."""
        found: list[Picture] = []
        for coat in map(self.entity, islice(coats, _MOST_TRIED)):
            if own := self.pictures([coat]):
                found.append(own[0])
            elif (shield := shield_of(coat)) and not shield.left_out:
                found.append(Picture(shield.address, shield.alternative))
            if len(found) == _MOST_IN_SMALL:
                break
        return found

    def pictures_in(self, statement: Node) -> list[Picture]:
        """Those that a record itself gives with what it says of arms or of a watermark."""
        marks = (node for node in statement.walk() if node.kind in _PICTURED)
        named = [
            (image, _PICTURED[mark.kind])
            for mark in marks
            for node in mark.walk()
            for image in (*node.get_all("facsimile"), *node.get_all("target"))
            if PurePosixPath(image).suffix.lower() in PICTURES
        ]
        return [
            Picture(at, kind) for image, kind in dict(named).items() if (at := picture_address(self._request, image))
        ]

    def bearers(self, agents: list[str], names: list[str]) -> list[Link]:
        return self.links("named", agents) or [(name, "") for name in names]

    def bearers_of(self, occurrence: Node, coat: Entity) -> list[Fact]:
        """Only the book's own record, or a cataloguer, can say whose arms these are."""
        listed = self.bearers(coat.get_all("bearer"), coat.get_all("bearerName"))
        if own := self.bearers(occurrence.get_all("suggestedOwner"), occurrence.get_all("bearerName")):
            return [Fact(BORNE_BY, own if coat.get_all("blazon") else listed or own)]
        links = self._bearer_links(coat.keys[0]) if self._bearer_links else []
        if accepted := [link.other for link in links if link.state == State.ACCEPTED]:
            return [Fact(BORNE_BY, self.links("named", accepted)), Fact("Identified by", [("a cataloguer", "")])]
        by_evidence: dict[str, list[str]] = {}
        for link in (link for link in links if link.state == State.REVIEW):
            by_evidence.setdefault(link.reasons, []).append(link.other)
        facts = [] if links else [Fact("In the armorial", listed)]
        for reasons, agents in by_evidence.items():
            facts += [
                Fact("Suggested bearer (inferred)", self.links("named", agents)),
                Fact("Evidence", [(reasons, "")]),
            ]
        return facts

    def facts_of(self, entity: Entity) -> list[Fact]:
        """Those of a coat of arms, a mark or a design."""

        def values(name: str) -> list[str]:
            return entity.get_all(name)

        facts = [
            Fact(BORNE_BY, self.bearers(values("bearer"), values("bearerName"))),
            Fact("Motif", self.links("motif", values("motif"))),
            Fact("Charges", self.links("charge", values("charge"))),
            Fact("Tinctures", [(self.concept("tincture", value), "") for value in values("tincture")]),
        ]
        return [fact for fact in facts if fact.links]

    def emblems(self, part: Node) -> list[Emblem]:
        """Those of a book or a unit and of its texts, but not of the units in it."""
        nodes = list(_outside_units(part))
        found = [self._watermark(node) for node in nodes if node.kind is Kind.WATERMARK_OCCURRENCE]
        found += [self._arms(node) for node in nodes if node.kind is Kind.ARMS_OCCURRENCE]
        elsewhere = {
            key for n in part.walk() if n.kind is Kind.WATERMARK_OCCURRENCE for key in n.get_all("showsDesign")
        }
        designs = dict.fromkeys(key for node in (part, *nodes) for key in node.get_all("showsDesign"))
        for design in filter(None, (self.entity(key) for key in designs if key not in elsewhere)):
            kind = "".join(design.get_all("designType")[:1]).capitalize() or "Design"
            found.append(
                Emblem(kind, design.label, self.address(design), self.facts_of(design), self.pictures([design]))
            )
        return found

    def _watermark(self, node: Node) -> Emblem:
        same, similar, designs = map(node.get_all, ("identicalMark", "similarMark", "showsDesign"))
        facts = [
            Fact("Motif", self.links("motif", node.get_all("motif"))),
            Fact("Identical to", self.links("mark", same)),
            Fact("Similar to", self.links("mark", similar)),
            Fact("Attested", [(each.get("label") or "", "") for each in node.children(Kind.ATTESTATION)]),
            Fact("Countermark", [(words, "") for words in node.get_all("countermark")]),
            Fact("Moulds", [("twins", "") for _ in node.get_all("twin")]),
            Fact("Class", self.links("design", designs)),
            _where(node),
        ]
        pictures = self.pictures(map(self.entity, same + designs))
        pictures += self.pictures(map(self.entity, similar), "A similar mark: {}")
        return Emblem("Watermark", node.get("label") or "", "", [fact for fact in facts if fact.links], pictures)

    def _arms(self, node: Node) -> Emblem:
        coat = self.entity(node.get("refersTo") or "")
        described = [fact for fact in self.facts_of(coat) if fact.label != BORNE_BY] if coat else []
        facts = [*(self.bearers_of(node, coat) if coat else ()), *described, _where(node)]
        title, address = node.get("label") or (coat.label if coat else ""), self.address(coat) if coat else ""
        pictures = self.pictures([coat])
        shield = None if pictures else shield_of(coat)
        return Emblem("Arms", title, address, [fact for fact in facts if fact.links], pictures, shield)


def _where(node: Node) -> Fact:
    places = [*node.get_all("locus"), *(place for place in node.get_all("standsOn") if place != "leaf")]
    return Fact("Where", [(place, "") for place in places])


def _outside_units(part: Node) -> Iterator[Node]:
    for child in part.children():
        if child.kind is not Kind.UNIT:
            yield child
            if child.kind is Kind.TEXT:
                yield from _outside_units(child)
