"""A book's transfers and ownerships in order of time, with the gaps between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf

from pecia.model import Node
from pecia.notation.provenance import Holding, Party, Reading, Transfer, When

_LONGEST_LIFE = 90
_CHILDHOOD = 15


@dataclass(slots=True, eq=False)
class Step:
    history: int  # the number of the notes that it was read with: those of one part, or of one copy
    note: Node
    told: Transfer | Holding
    retold_in: Node | None = None
    position: int = 0
    follows_gap: bool = False

    @property
    def before(self) -> tuple[Party, ...]:
        return self.told.sources if isinstance(self.told, Transfer) else (self.told.owner,)

    @property
    def after(self) -> tuple[Party, ...]:
        return self.told.recipients if isinstance(self.told, Transfer) else (self.told.owner,)


def steps_of(history: int, notes: Sequence[Node], readings: Sequence[Reading]) -> list[Step]:
    """In the cataloguer's order. A transfer that ends one note and opens the next is there once."""
    steps: list[Step] = []
    last: Step | None = None
    for note, reading in zip(notes, readings, strict=True):
        transfers = list(reading.transfers)
        earlier = last.told if last and not last.retold_in else None
        if last and isinstance(earlier, Transfer) and transfers and _are_one(earlier, transfers[0], last.note, note):
            last.told, last.retold_in = _joined(earlier, transfers.pop(0)), note
        told: list[Transfer | Holding] = [*(each for each in reading.holdings if each.date or not each.owner.is_holder)]
        told += transfers
        own = [Step(history, note, each) for each in sorted(told, key=lambda each: each.span[0])]
        last = next((step for step in reversed(own) if isinstance(step.told, Transfer)), None)
        steps += own
    return steps


def _are_one(one: Transfer, other: Transfer, *notes: Node) -> bool:
    if one.kind != other.kind and "other" not in (one.kind, other.kind):
        return False
    if _overlap(one.recipients, other.sources) or _overlap(one.sources, other.recipients):
        return False
    sides = ((one.sources, other.sources), (one.recipients, other.recipients))
    parties = [_overlap(ours, theirs) for ours, theirs in sides if ours and theirs]
    dates = [_is_same_date(one.date, other.date)] if one.date and other.date else []
    lots = [one.lot == other.lot] if one.lot and other.lot else []
    agree = parties + dates + lots
    # A table has the donor in one column and the date in another.
    is_one_acquisition = all(note.aspect == "acquisition" for note in notes) and not (one.date and other.date)
    is_borne_out = len(agree) > 1 or bool(lots) or (bool(dates) and _is_completed_by(one, other))
    return all(agree) and (is_borne_out or (is_one_acquisition and not other.sources))


def _is_completed_by(one: Transfer, other: Transfer) -> bool:
    """Whether both are at one house, and the first has no buyer. A dealer may buy and sell again within a year."""
    is_same_house = one.house and other.house and _overlap((one.house,), (other.house,))
    return not one.recipients and bool(is_same_house)


def _is_same_date(one: When, other: When) -> bool:
    within_year = ((one.month, other.month), (one.day, other.day))
    is_same_year = (one.earliest, one.latest) == (other.earliest, other.latest)
    return is_same_year and all(ours == theirs for ours, theirs in within_year if ours and theirs)


def _joined(one: Transfer, other: Transfer) -> Transfer:
    names = ("sources", "recipients", "agents", "place", "lot", "price", "catalogue", "house")
    filled = {name: getattr(one, name) or getattr(other, name) for name in names}
    date = max(filter(None, (one.date, other.date)), key=lambda each: bool(each.month) + bool(each.day), default=None)
    kind = other.kind if one.kind == "other" else one.kind
    return replace(one, kind=kind, date=date, doubtful=one.doubtful or other.doubtful, **filled)


def _identity(party: Party) -> object:
    return True if party.is_holder else party.handle or party.name


def _overlap(ours: Sequence[Party], theirs: Sequence[Party]) -> bool:
    return not set(map(_identity, ours)).isdisjoint(map(_identity, theirs))


def in_order_of_time(steps: list[Step]) -> list[Step]:
    """Each step is put at the moment within its dates that is nearest to the step that the cataloguer put before it."""
    moments: dict[Step, float] = {}
    moment, history = -inf, 0
    for step in steps:
        earliest, latest = _bounds(step)
        if step.history != history and step is not steps[0] and earliest == -inf:
            moment = max(moments.values()) if step.history == steps[-1].history else -inf
        moment, history = min(max(moment, earliest), latest), step.history
        moments[step] = moment
    _place_beside_transfers(moments)
    ordered = sorted(steps, key=moments.__getitem__)
    _mark(ordered)
    return ordered


def _bounds(step: Step) -> tuple[float, float]:
    told = step.told
    if not (date := told.date):
        is_last = step.note.aspect == "acquisition" and any(party.is_holder for party in step.after)
        return inf if is_last else -inf, inf
    earliest, latest = (-inf if date.earliest is None else date.earliest), (inf if date.latest is None else date.latest)
    if isinstance(told, Holding) and told.is_life:
        earliest = latest - _LONGEST_LIFE if date.earliest is None else min(earliest + _CHILDHOOD, latest)
    if date.month:
        return earliest + (date.month - 1) / 12 + ((date.day or 1) - 1) / 400, latest + (
            (date.month - 1) / 12 + (date.day or 31) / 400
        )
    return earliest, latest + 0.999


def _place_beside_transfers(moments: dict[Step, float]) -> None:
    """Whatever the order of the notes, an owner has a book after getting it and before parting with it."""
    got: dict[object, float] = {}
    parted: dict[object, float] = {}
    for step, moment in moments.items():
        if isinstance(step.told, Transfer):
            for key in map(_identity, step.after):
                got[key] = min(moment, got.get(key, inf))
            for key in map(_identity, step.before):
                parted[key] = max(moment, parted.get(key, -inf))
    dealt = sorted(moment for step, moment in moments.items() if isinstance(step.told, Transfer) and step.told.date)
    for step, moment in moments.items():
        if isinstance(step.told, Holding) and (step.told.is_life or not step.told.date):
            key = _identity(step.told.owner)
            if moment > parted.get(key, inf) or (key not in got and _is_cut_off(moment, parted.get(key), dealt)):
                moments[step] = parted[key] - 1e-6
            elif moment < got.get(key, -inf) < parted.get(key, inf):
                moments[step] = got[key] + 1e-6


def _is_cut_off(held: float, parted: float | None, dealt: list[float]) -> bool:
    """Whether others' dated dealings would come between an owner's having the book and parting with it."""
    return parted is not None and bisect_right(dealt, held) < bisect_left(dealt, parted)


def _mark(ordered: list[Step]) -> None:
    last: dict[int, Step] = {}
    previous = None
    for position, step in enumerate(ordered, 1):
        step.position = position
        before = [each for each in (last.get(step.history), previous) if each]
        step.follows_gap = bool(before) and not any(_overlap(each.after, step.before) for each in before)
        previous = last[step.history] = step
