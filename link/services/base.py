"""The base class of authority services, the phrases to search for, and helpers for reading replies."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pecia.link.matching import Candidate, EntityType, Name
from pecia.link.matching.forms import read
from pecia.link.matching.life import split_life
from pecia.link.services.client import Cache, Moved, NotFound, ServiceClient, ServiceError, Settings
from pecia.mappings.names import authorities

MOST_HITS = 20
_MOST_MERGES = 10
_YEAR = re.compile(r"([+-]?\d{1,4})(?:-\d\d){0,2}(?:T.*)?")


class Service(ABC):
    name: str
    iri: str  # with {} for the id
    id_pattern: str
    records_have_addresses = True  # or else a 404 or a redirect is about the service, and not about a record
    types: tuple[EntityType, ...] = ("person", "organization", "place", "work")
    cache_version = ""  # change it when answers that have been cached are no longer right

    def __init__(self, cache_folder: Path, settings: Settings, address: str | None = None) -> None:
        self._settings = settings
        self._cache = Cache(cache_folder, settings.clock)
        self._client = ServiceClient(self.name, settings, self._cache, address)

    def search(self, name: Name | str) -> list[Candidate]:
        """What the service offers for a name, for `Index` to judge. Empty if it has nothing, or none of that type."""
        name = Name(name) if isinstance(name, str) else name
        if name.type and name.type not in self.types:
            return []
        for phrase in search_phrases(name):
            if found := self._cached(f"search {name.type} {phrase}", partial(self._search, phrase, name.type)):
                return found
        return []

    def fetch(self, identifier: str) -> Candidate | None:
        """The record of an IRI or a bare id, or that into which it was merged. None if it is unknown or withdrawn."""
        id = self._id_of(identifier)
        return next(iter(self._cached(f"fetch {id}", partial(self._fetch_after_merges, id))), None)

    def is_own_identifier(self, identifier: str) -> bool:
        """Whether an IRI or an id has the form of this service's own."""
        return self._own_id(identifier) is not None

    @abstractmethod
    def _search(self, phrase: str, type: EntityType | None) -> list[Candidate]: ...

    @abstractmethod
    def _fetch(self, id: str) -> Candidate | str | None:
        """A record, or the identifier of that which has replaced it, or None."""

    def _own_id(self, identifier: str) -> str | None:
        before, _, after = self.iri.partition("{}")
        id = canonical(identifier).removeprefix(before).removesuffix(after)
        return id if re.fullmatch(self.id_pattern, id) else None

    def _id_of(self, identifier: str) -> str:
        if (id := self._own_id(identifier)) is None:
            raise ServiceError(f'"{identifier}" is not an identifier of {self.name}')
        return id

    def _fetch_after_merges(self, id: str) -> list[Candidate]:
        for _ in range(_MOST_MERGES):
            try:
                found = self._fetch(id)
            except NotFound:
                if not self.records_have_addresses:
                    raise
                return []
            except Moved as moved:
                # The new record is asked for at the address that was chosen, wherever the redirect points.
                found = urlsplit(moved.location).path.rstrip("/").rpartition("/")[2].partition(".")[0]
                if not (self.records_have_addresses and self.is_own_identifier(found)) or found == id:
                    raise
            if not isinstance(found, str):
                return [found] if found else []
            id = self._id_of(found)
        raise ServiceError(f"{self.name} has merged {id} in a circle")

    def _cached(self, question: str, ask: Callable[[], list[Candidate]]) -> list[Candidate]:
        """Only a reply that has been understood is kept, so that an error can never come back as "no match"."""
        question = f"{self._client.address}{self.cache_version} {question}"
        with suppress(AttributeError, TypeError):  # there is no answer, or it is damaged
            return [_candidate_from(fields) for fields in self._cache.get(question)]
        try:
            found = ask()
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise ServiceError(f"{self._client.name} sent a reply of an unknown shape ({error!r})") from error
        self._cache.put(question, [asdict(candidate) for candidate in found])
        return found


def _candidate_from(fields: dict[str, Any]) -> Candidate:
    values: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in fields.items()}
    return Candidate(**values)


def canonical(identifier: str) -> str:
    known = authorities().known(identifier)
    return known.iri if known else identifier.strip()


def known_iris(identifiers: Iterable[str]) -> tuple[str, ...]:
    """Those that belong to an authority file, in their canonical form."""
    return tuple(sorted({known.iri for identifier in identifiers if (known := authorities().known(identifier))}))


def other_names(label: str, names: Iterable[object]) -> tuple[str, ...]:
    return tuple(name for name in dict.fromkeys(str(name).strip() for name in names if name) if name != label)


def as_list(value: Any) -> list[Any]:
    """JSON that was made from XML gives a list of one as the thing itself."""
    return value if isinstance(value, list) else [] if value in (None, "") else [value]


def year(date: object) -> int | None:
    found = _YEAR.fullmatch(str(date))
    return (int(found[1]) or None) if found else None


_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# Every service has a query language in which some of these mean something.
_SYNTAX = re.compile(r'[\x00-\x1f"\\/+!?*~^:;=<>&|(){}\[\]]|(?<!\w)-|-(?!\w)')
_SEE = re.compile(r"\b(?:of|de|di|von) \w.*")
_MOST_PHRASES = 3
_LONGEST = 200


def search_phrases(name: Name) -> list[str]:
    """The phrases to try until one finds something: no dates, no titles, and the forename first."""
    found = (_phrase(text, name.type) for text in (name.text, *name.variants))
    return list(dict.fromkeys(filter(None, found)))[:_MOST_PHRASES]


def _phrase(text: str, type: EntityType | None) -> str:
    text = unicodedata.normalize("NFC", text[:_LONGEST])
    text = _BRACKETS.sub(" ", text).strip() or text
    if type == "place":
        text = text.partition(",")[0]
    elif type in (None, "person"):
        text = _in_direct_order(split_life(text.replace("–", "-"))[0])
    phrase = " ".join(_SYNTAX.sub(" ", text.replace(",", " ")).split()).rstrip(". ")
    return phrase if any(character.isalnum() for character in phrase) else ""


def _in_direct_order(text: str) -> str:
    first, *rest = text.split(",")
    whole = next(iter(read(text, "person")), None)
    if whole is None:
        return first
    alone = next(iter(read(first, "person")), whole)
    named = [part for part in rest if any(len(form.words) > len(alone.words) for form in read(f"{first},{part}", None))]
    # "Thomas, Aquinas" is entered under his forename.
    by_forename = len(whole.entry) == 1 and whole.entry[0].forename and len(whole.words[0].plain) > 1
    if whole.entry and named and not (by_forename and not whole.words[0].forename):
        return f"{named[0]} {first}"
    if named:
        return f"{first} {named[0]}"
    see = _SEE.search(text, len(first)) if len(whole.words) == 1 and not whole.numeral else None
    return f"{first} {see[0].partition(',')[0]}" if see else first
