"""What a statement says of watermarks."""

from dataclasses import dataclass
from typing import Literal

Match = Literal["identical", "similar"]


@dataclass(frozen=True, slots=True)
class Reference:
    """A mark in a repertory, and how close the cataloguer says that it is."""

    repertory: str
    number: str
    match: Match
    url: str | None = None
    also_cited_as: str | None = None  # the same mark in an older repertory

    def explain(self) -> dict[str, object]:
        link = {"url": self.url} if self.url else {}
        return {"repertory": self.repertory, "number": self.number, "match": self.match, **link}


@dataclass(frozen=True, slots=True)
class Attestation:
    """When and where the cataloguer says that the paper of these references was used."""

    references: tuple[Reference, ...]
    earliest: int
    latest: int
    places: tuple[str, ...] = ()

    def explain(self) -> dict[str, object]:
        marks = [f"{cited.repertory} {cited.number}" for cited in self.references]
        return {"marks": marks, "earliest": self.earliest, "latest": self.latest, "places": list(self.places)}


@dataclass(frozen=True, slots=True)
class Mark:
    """One watermark: `wording` is `text[start:end]`, and `motifs` are concept keys, the main one first."""

    wording: str
    start: int
    end: int
    motifs: tuple[str, ...] = ()
    references: tuple[Reference, ...] = ()
    locus: str | None = None
    stands_on: str | None = None  # "endleaf" or "later leaf", if it is not in the book as that was made
    attestations: tuple[Attestation, ...] = ()
    countermark: str | None = None
    countermark_motifs: tuple[str, ...] = ()
    is_twin: bool = False

    def explain(self) -> dict[str, object]:
        references = [reference.explain() for reference in self.references]
        said = {"wording": self.wording, "motifs": list(self.motifs), "references": references, "locus": self.locus}
        rarer = {
            "attested": [each.explain() for each in self.attestations],
            "countermark": self.countermark,
            "twin": self.is_twin,
            "standsOn": self.stands_on,
        }
        return {**said, **{name: value for name, value in rarer.items() if value}}


@dataclass(frozen=True, slots=True)
class Watermarks:
    """The marks of one statement."""

    text: str
    marks: tuple[Mark, ...] = ()
    on_topic: bool = False  # it speaks of watermarks or of a repertory, if only to say "not in Briquet"

    @property
    def references(self) -> tuple[Reference, ...]:
        return tuple(dict.fromkeys(reference for mark in self.marks for reference in mark.references))

    def explain(self) -> dict[str, object]:
        if not any(mark.motifs or mark.references for mark in self.marks):
            return {"references": [] if self.on_topic else None, "marks": None}
        return {
            "references": [
                {"repertory": cited.repertory, "number": cited.number, "match": cited.match}
                for cited in self.references
            ],
            "marks": [mark.explain() for mark in self.marks],
        }
