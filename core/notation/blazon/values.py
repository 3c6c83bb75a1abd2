"""A blazon and its parts, and a coat of arms as a record mentions it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import Literal, NamedTuple

Place = Literal["binding", "bookplate", "leaf", "seal"]


@dataclass(frozen=True, slots=True)
class Paint:
    """How a field or a charge is coloured. Furs and "proper" are tinctures."""

    tinctures: tuple[str, ...] = ()
    division: str | None = None  # "per pale", "quarterly", "barry", "checky", "vairy"
    pieces: int | None = None  # "barry of six"
    line: str | None = None  # of the division: "per fess indented"
    counterchanged: bool = False
    alternatives: tuple[str, ...] = ()  # "argent (or sable?)"


class Detail(NamedTuple):
    """A part with a tincture of its own: armed gules, cotised or."""

    name: str
    tincture: str | None = None


@dataclass(frozen=True, slots=True)
class Charge:
    """An ordinary or another figure, or several alike."""

    name: str | None  # None if the word is unknown; it is then in `unread`
    shape: str | None = None  # the name without what only tells number or tincture: bars are "fess", bezants "roundel"
    count: int | None = None  # None if semy, or plural without a number
    paint: Paint = Paint()
    line: str | None = None  # "engrailed", "wavy"
    attitudes: tuple[str, ...] = ()  # postures and forms: "rampant", "erased", "patty", "demi"
    points: int | None = None  # of a mullet or label; also arches, towers and the like
    of: str | None = None  # whose or of what: the "otter" of an otter's head
    position: str | None = None  # "in chief", "in base", "in dexter chief", "in the flanks"
    arrangement: str | None = None  # "in pale", "in saltire", "in orle", "fesswise"
    rows: tuple[int, ...] = ()  # "three, two and one"
    details: tuple[Detail, ...] = ()
    semy: bool = False  # strewn over the field, or over the charge that bears it
    pattern: str | None = None  # the one word that says so: "crusily", "fretty"
    over_all: bool = False
    charged_with: tuple[Charge, ...] = ()
    between: tuple[Charge, ...] = ()  # what stands around it
    attached: tuple[Charge, ...] = ()  # what else goes with it, each with its `tie`
    tie: str | None = None  # "holding", "surmounted by", "ensigned with", "upon", "within", "of", "with", "or"
    unread: tuple[str, ...] = ()
    variety: str | None = None  # what heralds tell apart from its kind: a "hind" is named a stag, but is not the same

    def walk(self) -> Iterator[Charge]:
        """Itself, and all that is on, around or with it."""
        yield self
        for other in (*self.between, *self.charged_with, *self.attached):
            yield from other.walk()


@dataclass(frozen=True, slots=True)
class Blazon:
    """A coat of arms. `key` is equal for the same arms in other words, and None where too little was understood."""

    text: str
    ground: Paint = Paint()
    figures: tuple[Charge, ...] = ()
    marshalling: str | None = None  # "quarterly", "impaled", or a division such as "per fess"
    quarters: tuple[Blazon, ...] = ()
    position: str | None = None  # among the quarters: "1, 4", "2", "dexter", "sinister"; or "over all"
    escutcheon: Blazon | None = None
    unread: tuple[str, ...] = ()  # those of its figures and quarters too
    key: str | None = None

    def coats(self) -> Iterator[Blazon]:
        """Itself, and every coat that is marshalled in it."""
        yield self
        for coat in (*self.quarters, *filter(None, [self.escutcheon])):
            yield from coat.coats()

    def walk(self) -> Iterator[Charge]:
        """Every charge, in all its coats."""
        return (charge for coat in self.coats() for figure in coat.figures for charge in figure.walk())

    @property
    def field(self) -> tuple[str, ...]:
        """The tinctures of its own field."""
        return _distinct((*self.ground.tinctures, *self.ground.alternatives))

    @property
    def tinctures(self) -> tuple[str, ...]:
        found: list[str | None] = []
        for coat in self.coats():
            found += coat.field
            for charge in (charge for figure in coat.figures for charge in figure.walk()):
                found += (*charge.paint.tinctures, *charge.paint.alternatives)
                found += (detail.tincture for detail in charge.details)
        return _distinct(found)

    @property
    def charges(self) -> tuple[str, ...]:
        return _distinct(charge.name for charge in self.walk() if not charge.pattern)

    @property
    def divisions(self) -> tuple[str, ...]:
        """How its fields are marshalled, divided or patterned."""
        return _distinct(
            name
            for coat in self.coats()
            for name in (coat.marshalling, coat.ground.division, *(figure.pattern for figure in coat.figures))
        )

    def explain(self) -> dict[str, object]:
        parts: dict[str, object] = {
            "tinctures": list(self.tinctures),
            "charges": list(self.charges),
            "field": list(self.field),
            "divisions": list(self.divisions),
            "ground": _stated(self.ground) or None,
            "figures": _stated(self.figures),
            "quarters": [{"position": quarter.position, **quarter.explain()} for quarter in self.quarters],
            "escutcheon": self.escutcheon.explain() if self.escutcheon else None,
            "unread": list(self.unread),
            "key": self.key,
        }
        return parts if self.tinctures or self.charges or self.divisions else dict.fromkeys(parts)


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))


def _stated(value: object) -> object:
    """Plain data, without what the blazon leaves unsaid."""
    if isinstance(value, Detail):
        return value._asdict()
    if isinstance(value, Paint | Charge):
        return {each.name: part for each in fields(value) if (part := _stated(getattr(value, each.name)))}
    return list(map(_stated, value)) if isinstance(value, tuple) else value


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
