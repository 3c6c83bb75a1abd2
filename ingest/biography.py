"""A person's countries and occupations, from whatever an authority file words them as."""

import re
from collections.abc import Iterable

from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.notation.places import place_entity, place_key
from pecia.mappings.tables import load_table
from pecia.model import Entity
from pecia.notation.places import Level, Place, name_key

_ISO_CODE = re.compile(r"(?:X[A-Z]-)?([A-Z]{2})(?:-[A-Z0-9]{1,3})?")  # the GND puts a continent first: XA-IT


def biography(countries: Iterable[str], occupations: Iterable[str]) -> tuple[list[tuple[str, object]], list[Entity]]:
    """The person's values, and the places that they point to."""
    places = dict.fromkeys(filter(None, map(_country, countries)))
    pairs: list[tuple[str, object]] = [("associatedCountry", place_key(place)) for place in places]
    pairs += [("occupation", word) for text in occupations if (word := text.strip(" .,;")) and "://" not in word]
    return pairs, [place_entity(larger) for place in places for larger in place.chain]


def _country(wording: str) -> Place | None:
    """Only the gazetteer's areas and chief towns count: nothing else in an entry tells which Newchurch is meant."""
    wording = wording.strip(" .")
    if code := _ISO_CODE.fullmatch(wording):
        return gazetteer().coded(code[1]) or _named(wording)
    if re.fullmatch("[a-z]{2,3}", wording):
        # The codes of MARC and of ISO differ: "au" is Austria in one, and Australia in the other.
        in_marc = _named(load_table("marc/marc21/countries.toml")["countries"].get(wording, ""))
        return in_marc if gazetteer().coded(wording.upper()) in (None, in_marc) else None
    # "Paris (France)" and "Paris, Texas" end in the larger place.
    return _named(wording) or _named(re.split(r"[,(]", wording)[-1])


def _named(name: str) -> Place | None:
    usual = gazetteer().usual(name_key(name))
    chain = usual.place.chain if usual else ()
    return next((place for level in (Level.COUNTRY, Level.LAND) for place in chain if place.level is level), None)
