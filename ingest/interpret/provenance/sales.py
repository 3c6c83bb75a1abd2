"""The auction that a transfer was part of, as an entity that records of any catalogue share."""

from calendar import month_name
from collections.abc import Sequence

from pecia.ingest.interpret.names import clean_name
from pecia.mappings.notation.provenance import auction_house
from pecia.model import Entity, EntityKind, keys, values_of
from pecia.notation.provenance import Transfer


def sale_of(transfer: Transfer, auctioneers: Sequence[str]) -> Entity | None:
    """An auction is told by its house and its day, or by whose books were sold. A house has many in a month."""
    date, house = transfer.date, _house(transfer)
    if transfer.kind != "sale" or not date or not date.year or date.approximate or not (house or transfer.lot):
        return None
    seller = clean_name(transfer.sources[0].name) if transfer.sources else ""
    year, month = f"{date.year:04}", (date.edtf or "")[:7]
    own, vaguer = [_key(f"{date.edtf} {house}")] if house and date.day else [], []
    if surname := seller.partition(",")[0].partition(" of ")[0].split()[-1:]:
        # The days of one sale share the first of these.
        first, *vaguer = dict.fromkeys(_key(f"{at} {by} of {surname[0]}") for at in (month, year) for by in (house, ""))
        own.append(first)
    if not own:
        return None
    day = " ".join(str(part) for part in (date.day, month_name[date.month or 0], date.year) if part)
    label = ", ".join(filter(None, (house, "" if house and date.day else f"sale of {seller}", day)))
    pairs = [*(("auctioneer", key) for key in auctioneers), *(("citedAs", key) for key in vaguer)]
    values = values_of(pairs, startYear=date.year, endYear=date.year, edtf=date.edtf)
    return Entity(EntityKind.SALE, tuple(own), label[0].upper() + label[1:], values)


def _key(words: str) -> str:
    return keys.outside_key(keys.SALE, keys.name_segment(words))


def _house(transfer: Transfer) -> str:
    """Its usual name, with the town if that is not its own."""
    if not transfer.house:
        return ""
    name, town = auction_house(transfer.house.name) or (clean_name(transfer.house.name), "")
    is_away = town and transfer.place and keys.fold(town) not in keys.fold(transfer.place.name)
    return f"{name}, {clean_name(transfer.place.name)}" if is_away and transfer.place else name
