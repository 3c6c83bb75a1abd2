"""A blazon, and a coat of arms as a record mentions it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Place = Literal["binding", "bookplate", "leaf", "seal"]


@dataclass(frozen=True, slots=True)
class Blazon:
    """Arms in heraldic words, as English terms.

    `field` holds the tinctures of the field. `quarters` holds the coats that are marshalled, each with its `position`
    ("1, 4", "dexter"). `key` is equal for the same arms in other words, and None where too little was understood.
    """

    text: str
    tinctures: tuple[str, ...] = ()
    charges: tuple[str, ...] = ()
    field: tuple[str, ...] = ()
    divisions: tuple[str, ...] = ()
    quarters: tuple[Blazon, ...] = ()
    key: str | None = None
    position: str | None = None

    def explain(self) -> dict[str, object]:
        parts: dict[str, object] = {
            "tinctures": list(self.tinctures),
            "charges": list(self.charges),
            "field": list(self.field),
            "divisions": list(self.divisions),
            "quarters": [{"position": quarter.position, **quarter.explain()} for quarter in self.quarters],
            "key": self.key,
        }
        return parts if self.tinctures or self.charges or self.divisions else dict.fromkeys(parts)


@dataclass(frozen=True, slots=True)
class Arms:
    """A coat of arms in prose: `wording` is `prose[start:end]`, and `bearer` is the name as written."""

    wording: str
    start: int
    end: int
    blazon: Blazon | None = None
    bearer: str | None = None
    place: Place | None = None
    locus: str | None = None

    def explain(self) -> dict[str, object]:
        blazon = self.blazon.explain() if self.blazon else None
        return {
            "wording": self.wording,
            "blazon": blazon,
            "bearer": self.bearer,
            "place": self.place,
            "locus": self.locus,
        }
