"""The names of one book, so that "Digby" in a later note is the Kenelm Digby who is tagged in an earlier one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pecia.notation.provenance.phrases import Referent
from pecia.notation.provenance.values import Heading, Note, Party
from pecia.notation.provenance.words import ProvenanceWords, keys_of

_DATES = re.compile(r"\s?[,(]\s?(?:(?:d|b|c|fl|ca|died|born)\b\.? ?){0,2}[-–?]?\d")
_QUALIFIER = re.compile(r"[,(]| of ")
_ELISION = re.compile(r"l['’](?=[a-z])|d['’](?=\S+ )")  # l'abbaye, d'Henri Blanc
_SPOUSE = re.compile(r" (?:and|&) [A-Z]\w+ (?:[A-Z]\. )?([A-Z][\w-]+)")
_MOST_NAMESAKES = 12


class Names:
    """Turns the names in a book's notes into parties."""

    def __init__(self, notes: Sequence[Note], headings: Sequence[Heading], holder: str, words: ProvenanceWords) -> None:
        self._notes, self._headings, self._words = notes, headings, words
        self.holder = Party(holder, is_holder=True, is_organisation=True, is_implied=True) if holder else None
        self._by_surname: dict[str, dict[frozenset[str], Party]] | None = None

    def party(self, referent: Referent, note: int) -> Party | None:
        """None for words such as "the College", unless they can mean the holder."""
        name, span = self._notes[note].text[referent.start : referent.end], (referent.start, referent.end)
        if tag := referent.tag:
            name = without_dates(name)
            is_holder = self._is_holder(name)
            return Party(name, tag.handle, note, span, is_holder, is_holder or tag.kind == "organisation")
        if elided := _ELISION.match(name):
            name = name[elided.end() :]
        if self.holder and self._is_holder(name):
            return Party(self.holder.name, None, note, span, is_holder=True, is_organisation=True)
        surname, parts, is_body = _parts(name, self._words)
        if len(rest := parts - self._words.nameless) < 2 and rest <= self._words.generic:
            return None
        if " " not in name and (spouse := _SPOUSE.match(self._notes[note].text, referent.end)):
            its_surname, its_parts, _ = _parts(f"{name} {spouse[1]}", self._words)  # Irene and Peter Ludwig
            if known := self._index().get(its_surname, {}).get(its_parts):
                return replace(known, note=note, span=span)
        party = Party(name, None, note, span, is_organisation=is_body or referent.is_body)
        namesakes = self._index().setdefault(surname, {})
        fits = [
            known
            for its_parts, known in namesakes.items()
            # Thomas Coke is not short for a Thomas William Coke who is yet to be named.
            if _is_short_for(parts, its_parts) and not (1 < len(parts) < len(its_parts) and _follows(known, party))
        ]
        if fits and all(known.handle is fits[0].handle for known in fits) and (len(fits) == 1 or fits[0].handle):
            return replace(fits[0], note=note, span=span)
        if not fits and len(namesakes) < _MOST_NAMESAKES:
            namesakes[parts] = party
        return party

    def are_one(self, one: Party, other: Party) -> bool:
        if one.name == other.name or (one.is_holder and other.is_holder):
            return True
        if one.handle is not None and one.handle is other.handle:
            return True
        (surname, parts, _), (its_surname, its_parts, _) = (_parts(each.name, self._words) for each in (one, other))
        return surname == its_surname and (_is_short_for(parts, its_parts) or _is_short_for(its_parts, parts))

    def resemble(self, one: Party, other: Party) -> bool:
        """Whether one may be the other in Latin: Thomæ Corsæri, Thomas Corser."""
        parts = (_parts(each.name, self._words)[1] - self._words.generic for each in (one, other))
        stems = [{part[:4] for part in each if part[3:]} for each in parts]
        return not stems[0].isdisjoint(stems[1])

    def may_be_holder(self, party: Party) -> bool:
        """Whether a short name with no tag is like the holder's: Bodl., Bodleain, ChCh."""
        if not self.holder or party.handle is not None or " " in party.name:
            return False
        name, whole = party.name, self.holder.name
        initials = [letter for letter in name if letter.isupper()]
        return name[:3] == whole[:3] or (len(initials) > 1 and initials == [word[0] for word in whole.split()])

    def _is_holder(self, name: str) -> bool:
        if not self.holder:
            return False
        if " " in name and self.holder.name.startswith(name + " of "):  # the National Library
            return True
        parts, whole, generic = (
            _parts(name, self._words)[1],
            _parts(self.holder.name, self._words)[1],
            self._words.generic,
        )
        own, its_own = parts - generic, whole - generic
        if not own:
            return bool(parts) and (parts <= whole or parts <= self._words.libraries)
        if own == its_own and parts <= whole:
            return True
        if len(own) == len(its_own) == 1 and len(short := min(own)) > 3 and min(its_own).startswith(short):
            own = its_own  # Penn Libraries
        return own == its_own and any(part[:6] == "librar" for part in parts - whole)

    def _index(self) -> dict[str, dict[frozenset[str], Party]]:
        if self._by_surname is None:
            self._by_surname = {}
            known = [Party(without_dates(heading.name).rstrip(", "), heading.handle) for heading in self._headings]
            for at, note in enumerate(self._notes):
                for tag in note.tags:
                    if tag.kind in ("person", "organisation"):
                        name, span = without_dates(note.text[tag.start : tag.end]), (tag.start, tag.end)
                        known.append(Party(name, tag.handle, at, span, is_organisation=tag.kind != "person"))
            for party in known:
                surname, parts, _ = _parts(party.name, self._words)
                if len(namesakes := self._by_surname.setdefault(surname, {})) < _MOST_NAMESAKES:
                    namesakes.setdefault(parts, party)
        return self._by_surname


def _follows(one: Party, other: Party) -> bool:
    return bool(one.span) and (one.note, one.span) > (other.note, other.span)


def without_dates(name: str) -> str:
    found = _DATES.search(name)
    return (name[: found.start()] if found and found.start() else name).strip()


@lru_cache(maxsize=8192)
def _parts(name: str, words: ProvenanceWords) -> tuple[str, frozenset[str], bool]:
    """The surname, all the words that tell one name from another, and whether it is a body's."""

    def telling(wording: str) -> list[str]:
        keys = (key for key in keys_of(wording) if key[:1].isalpha() and key not in words.particles)
        return [key for key in keys if len(key) == 1 or words.role_of(key) not in ("title", "firm", "article", "and")]

    parts = telling(name)
    head = telling(_QUALIFIER.split(name, 1)[0]) or parts
    is_body = any(words.role_of(key) in ("body", "collection", "firm") or key == "&" for key in keys_of(name))
    return head[-1] if head else "", frozenset(parts), is_body


def _is_short_for(parts: frozenset[str], whole: frozenset[str]) -> bool:
    initials = {part[0] for part in whole}
    return all(part in whole or part in initials or (part[0] in whole and parts & whole) for part in parts)
