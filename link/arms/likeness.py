"""How far a listed coat fits what is seen of a shield. What either leaves unsaid counts neither for nor against."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, NamedTuple

from pecia.mappings.notation.blazon import Blazon, Charge, Paint
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.tables import load_table

_ON_FIELD = "on the field"


@dataclass(slots=True)
class Likeness:
    agrees: list[str] = field(default_factory=list)
    differs: list[str] = field(default_factory=list)
    unseen: list[str] = field(default_factory=list)  # what only the listed coat has
    support: float = 0
    against: float = 0
    open_points: int = 0  # lesser things that only one of the two says; they part coats that are otherwise level
    open_forms: int = 0  # those of them that would make other arms: a line or an attitude

    @property
    def score(self) -> float:
        """The share of what could be compared that agrees."""
        return self.support / (self.support + self.against) if self.support else 0.0

    @property
    def order(self) -> tuple[float, int, int]:
        """The best coat has the least."""
        return self.against - self.support, len(self.unseen), self.open_points

    @property
    def reasons(self) -> str:
        parts = (("agrees", self.agrees), ("differs", self.differs), ("also has", self.unseen))
        return "; ".join(f"{heading}: {', '.join(points)}" for heading, points in parts if points)

    def note(self, point: str, is_alike: bool, words: str) -> None:
        if is_alike:
            self.support += rules()["weights"][point]
        else:
            self.against += rules()["weights"][point]
        (self.agrees if is_alike else self.differs).extend(filter(None, [words]))

    def add(self, other: "Likeness", where: str = "") -> None:
        for ours, theirs in ((self.agrees, other.agrees), (self.differs, other.differs), (self.unseen, other.unseen)):
            ours += [f"{words} ({where})" if where else words for words in theirs]
        self.support += other.support
        self.against += other.against
        self.open_points += other.open_points
        self.open_forms += other.open_forms


class _Placed(NamedTuple):
    charge: Charge
    place: str


def rules() -> dict[str, Any]:
    return load_table("likeness.toml")


def _conventions() -> dict[str, Any]:
    return load_table("notation/words/blazon/conventions.toml")


def compare(seen: Blazon, listed: Blazon) -> Likeness:
    """A single coat is also looked for among the quarters of the other."""
    if seen.quarters and listed.quarters:
        return _marshalled(seen, listed)
    if not seen.quarters and not listed.quarters:
        return _single(seen, listed)
    found = []
    for quarter in [*(seen if seen.quarters else listed).coats()][1:]:
        likeness = compare(quarter, listed) if seen.quarters else compare(seen, quarter)
        if seen.quarters:
            likeness.differs.append(f"only the part {quarter.position} of the shield is compared")
        else:
            likeness.unseen.append(f"other coats beside this, its part {quarter.position}")
        found.append(likeness)
    if listed.quarters and seen.ground.division == listed.marshalling:
        found.append(_single(seen, _as_one(listed)))
    return min(found, key=lambda likeness: likeness.order)


def kindred_charges(seen: Blazon) -> set[str]:
    """The keys of all charges that may be those seen."""
    own = {key for charge in seen.walk() for key in _keys(charge)}
    diminutives, roundels = _conventions()["diminutives"], _conventions()["roundels"]
    groups = [*rules()["confusions"]["charges"], *diminutives.items(), ["roundel", *roundels]]
    groups += [[kind, *_members(kind)] for kind in rules()["kinds"]]
    return own.union(*(group for group in groups if not own.isdisjoint(group)))


def _as_one(coat: Blazon) -> Blazon:
    """ "Per pale, 1 or; 2 gules, a lion" as "per pale or and gules, a lion"."""
    ground = Paint(tuple(each for part in coat.quarters for each in part.field), coat.marshalling)
    return Blazon(coat.text, ground, tuple(figure for part in coat.coats() for figure in part.figures))


def _marshalled(seen: Blazon, listed: Blazon) -> Likeness:
    likeness = _single(seen, listed)
    ways = [str(coat.marshalling).replace("impaled", "per pale") for coat in (seen, listed)]
    likeness.note("division", ways[0] == ways[1], _contrast(*ways))
    for quarter in seen.quarters:
        there = [other for other in listed.quarters if _positions(other) & _positions(quarter)]
        if there:
            best = min((compare(quarter, other) for other in there), key=lambda each: each.order)
            likeness.add(best, str(quarter.position))
        else:
            likeness.note("charge", False, f"no part {quarter.position}")
    return likeness


def _positions(quarter: Blazon) -> set[str]:
    return set(str(quarter.position).replace("dexter", "1").replace("sinister", "2").split(", "))


def _single(seen: Blazon, listed: Blazon) -> Likeness:
    likeness = Likeness()
    _compare_paint(likeness, seen.ground, listed.ground, "field", "field")
    ours, theirs = list(_placed(seen.figures)), list(_placed(listed.figures))
    pairs = [
        (found.order, i, j, found)
        for i, one in enumerate(ours)
        for j, other in enumerate(theirs)
        if (found := _compare_charges(one, other))
    ]
    paired: dict[int, Likeness] = {}
    taken: set[int] = set()
    for _, i, j, found in sorted(pairs, key=lambda pair: pair[:3]):
        if i not in paired and j not in taken:
            paired[i] = found
            taken.add(j)
    for i, (charge, _) in enumerate(ours):
        if i in paired:
            likeness.add(paired[i])
        else:
            likeness.note("charge", False, f"no {_name(charge)}")
    likeness.unseen += [_in_words(charge) for j, (charge, _) in enumerate(theirs) if j not in taken]
    if seen.escutcheon and listed.escutcheon:
        likeness.add(compare(seen.escutcheon, listed.escutcheon), "over all")
    elif seen.escutcheon:
        likeness.note("charge", False, "no shield over all")
    elif listed.escutcheon:
        likeness.unseen.append("a shield over all")
    return likeness


def _placed(charges: Iterable[Charge], place: str = _ON_FIELD) -> Iterator[_Placed]:
    """What stands around a charge is on the field too: "between", "in chief" and "accompagné" are not told apart."""
    for charge in charges:
        yield _Placed(charge, place)
        yield from _placed(charge.between, place)
        yield from _placed(charge.charged_with, f"on the {charge.shape or 'charge'}")
        yield from _placed(charge.attached, "")


def _compare_charges(seen: _Placed, listed: _Placed) -> Likeness | None:
    """None if they are different things."""
    one, other, likeness = seen.charge, listed.charge, Likeness()
    ours, theirs, name = _keys(one), _keys(other), _name(other)
    if not ours or not theirs:
        if seen.place != listed.place or (one.count and other.count and one.count != other.count):
            return None
        likeness.open_points += 1
    elif ours & theirs and (one.of == other.of or not one.of or not other.of):
        likeness.note("charge", True, name)
        likeness.open_points += one.of != other.of
    elif any(theirs & _members(key) for key in ours):
        likeness.note("charge", True, f"{name} (a kind of {_name(one)})")
        likeness.open_points += 1
    elif any(ours & _members(key) for key in theirs):
        likeness.note("form", True, f"{name} (of any kind)")
    elif any(ours.intersection(group) and theirs.intersection(group) for group in rules()["confusions"]["charges"]):
        likeness.note("form", False, _contrast(_name(one), name))
    else:
        return None
    counts = ["semy" if charge.semy else charge.count for charge in (one, other)]
    if all(counts):
        is_plain = counts == [1, 1]
        likeness.note("number", counts[0] == counts[1], "" if is_plain else f"{name} × {_contrast(*map(str, counts))}")
    if seen.place and listed.place and {seen.place, listed.place} != {_ON_FIELD}:
        likeness.note("place", seen.place == listed.place, f"{name} {_contrast(seen.place, listed.place)}")
    _compare_paint(likeness, one.paint, other.paint, name, "tincture")
    for mine, its in zip(_forms(one), _forms(other), strict=True):
        if mine and its:
            is_alike = mine <= its or its <= mine
            words = [" ".join(sorted(each)) for each in ((mine & its,) * 2 if is_alike else (mine, its))]
            likeness.note("form", is_alike, f"{name} {_contrast(*words)}")
        likeness.open_points += len(mine ^ its)
    likeness.open_forms += one.line != other.line or _forms(one)[0] != _forms(other)[0]
    return likeness


def _forms(charge: Charge) -> list[set[str]]:
    """Each set answers one question. A posture that goes without saying is put in only for want of another."""
    implied = _conventions()["implied"].get(charge.shape, ())
    usual = {word for word in implied if word in ("rampant", "displayed")}
    details = {" ".join(filter(None, detail)) for detail in charge.details}
    single = (
        charge.variety,
        charge.line,
        charge.position,
        charge.arrangement,
        charge.points and f"of {charge.points} points",
    )
    answers = [set(charge.attitudes), details, *({word} if word else set() for word in single)]
    return [answers[0] or usual if charge.paint.tinctures else answers[0], *answers[1:]]


def _compare_paint(likeness: Likeness, seen: Paint, listed: Paint, name: str, point: str) -> None:
    if seen.division and (listed.division or listed.tinctures):
        words = _contrast(seen.division, listed.division or "undivided")
        likeness.note("division", seen.division == listed.division, f"{name} {words}")
    elif listed.division:
        likeness.unseen.append(f"{name} {listed.division}")
    for mine, its in ((seen.pieces, listed.pieces), (seen.line, listed.line)):
        if mine and its:
            likeness.note("form", mine == its, f"{name} {listed.division}: {_contrast(str(mine), str(its))}")
        likeness.open_points += mine != its
    ours, theirs = _tinctures(seen), _tinctures(listed)
    if ours and theirs:
        # One colour may be all that is left of two.
        is_alike = set(ours) <= {*theirs, *listed.alternatives} or bool(set(seen.alternatives) & set(theirs))
        words = " and ".join(ours) if is_alike else _contrast(" and ".join(ours), " and ".join(theirs))
        likeness.note(point, is_alike, f"{name} {words}")
    likeness.open_points += ours != theirs


def _tinctures(paint: Paint) -> tuple[str, ...]:
    return paint.tinctures or (("counterchanged",) if paint.counterchanged else ())


def _contrast(seen: str, listed: str) -> str:
    return listed if seen == listed else f"{listed} (not {seen})"


def _name(charge: Charge) -> str:
    name = charge.name or next(iter(_keys(charge)), "charge")
    return f"{name} of {charge.of}" if charge.of else name


def _in_words(charge: Charge) -> str:
    count = f"× {charge.count}" if charge.count not in (None, 1) else ""
    return " ".join(filter(None, [_name(charge), " and ".join(charge.paint.tinctures), count]))


@lru_cache(maxsize=20_000)
def _keys(charge: Charge) -> frozenset[str]:
    """In the vocabulary; or else the kind, such as "weapon", that blazon has no word for."""
    if not charge.name:
        words = {word.lower().removesuffix("s") for words in charge.unread for word in words.split()}
        return frozenset(words & rules()["kinds"].keys())
    concepts = (concept_for("charge", name) for name in (charge.name, charge.shape) if name)
    return frozenset(concept.key for concept in concepts if concept) or frozenset([charge.name])


@cache
def _members(kind: str) -> frozenset[str]:
    own = rules()["kinds"].get(kind, ())
    return frozenset(own).union(*map(_members, own))
