"""Decides which place each name in a wording means, and which of them are in doubt."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from pecia.notation.places.scanner import NAMES, Scanner, Sort, Token
from pecia.notation.places.values import Candidate, Gazetteer, Level, NamedPlace, Place, PlaceReading, name_key

_LONGEST = 600  # characters; more is an essay, of which only the start is read
_MOST_PROSE = 5  # words; in a longer remark, a capital no longer marks a place
_NOUNS = (Sort.PROSE, Sort.STRANGE, Sort.HOUSE)
_AFTER_DENIAL = (Sort.FILLER, Sort.COMPASS, Sort.AROUND, Sort.DOUBT)
_FAR_LARGER = 10  # how many times the people of all its namesakes a place must have to be the one that is meant
_OTHER_NAME = 0.1  # the weight of a place that has a name only among its others
_VILLAGE, _WELL_KNOWN = 5_000, 15_000  # people


class PlaceGrammar:
    def __init__(self, words: Mapping[str, Any], gazetteer: Gazetteer) -> None:
        self._gazetteer, self._scanner = gazetteer, Scanner(words, gazetteer)

    def read(
        self, text: str, cuts: Collection[int] = (), around: Sequence[Place] = (), hints: Sequence[Place] = ()
    ) -> PlaceReading:
        """`cuts` are where tagged names begin and end. `around` is where the record says that the places lie.

        `hints` are where they are likely to lie, and only choose between namesakes.
        """
        tokens = self._scanner.scan(text[:_LONGEST], cuts)
        found = _Reading(text, tokens, self._gazetteer, self._scanner.saints, around, hints).places()
        sorts = {token.sort for token in tokens}
        is_nameless = bool(sorts & {Sort.UNKNOWN, Sort.NOT}) or sorts.isdisjoint((*NAMES, Sort.PROSE, Sort.HOUSE))
        return PlaceReading(found, is_nameless and not found)


class _Reading:
    def __init__(
        self,
        text: str,
        tokens: list[Token],
        gazetteer: Gazetteer,
        saints: Collection[str],
        around: Sequence[Place],
        hints: Sequence[Place],
    ) -> None:
        self._text, self._tokens, self._gazetteer, self._saints = text, tokens, gazetteer, saints
        self._around, self._hints = around, hints
        self._sorts: defaultdict[int, set[Sort]] = defaultdict(set)  # by clause
        for token in tokens:
            self._sorts[token.clause].add(token.sort)
        self._is_essay = sum(token.sort is Sort.PROSE for token in tokens) > _MOST_PROSE
        self._names = [at for at, token in enumerate(tokens) if token.sort in NAMES and not self._is_denied(at)]
        self._found: dict[int, NamedPlace] = {}  # by the number of the token

    def places(self) -> tuple[NamedPlace, ...]:
        for at in self._names:
            if area := self._area(at):
                self._add(at, area)
        areas = _smallest([*self._around, *self._known()])
        towns = [at for at in self._names if at not in self._found and self._may_be_town(at)]
        # Chief towns come first, since they tell where the lesser names beside them lie.
        for at in sorted(towns, key=lambda at: not self._gazetteer.usual(self._tokens[at].value)):
            self._add_town(at, areas)
        self._add_parts()
        doubted = self._doubted()
        return tuple(named._replace(is_doubtful=at in doubted) for at, named in sorted(self._found.items()))

    def _known(self) -> list[Place]:
        return [named.place for named in self._found.values() if named.place]

    def _add(self, at: int, meant: Candidate | None, within: Place | None = None) -> None:
        token = self._tokens[at]
        name = self._text[token.start : token.end]
        is_own = meant is not None and not meant.is_adjective and len(name) > 3
        self._found[at] = NamedPlace(name, token.start, token.end, meant and meant.place, within, is_own_name=is_own)

    def _is_denied(self, at: int) -> bool:
        """A denial runs on through "the diocese of" and through alternatives: "not France or Italy"."""
        is_joined = False
        for token in reversed(self._tokens[:at]):
            if token.sort in NAMES and is_joined:
                is_joined = False
            elif token.sort is Sort.OR:
                is_joined = True
            elif token.sort not in _AFTER_DENIAL:
                return token.sort is Sort.NOT
        return False

    def _candidates(self, at: int) -> tuple[Candidate, ...]:
        return self._gazetteer.all_named(self._tokens[at].value)

    def _area(self, at: int) -> Candidate | None:
        token = self._tokens[at]
        if usual := self._gazetteer.usual(token.value):
            # "An English scribe" says nothing of where he wrote.
            is_attribute = usual.is_adjective and any(t.sort in _NOUNS for t in self._beside(at, 1))
            return usual if usual.place.is_area and not is_attribute else None
        areas = [each for each in self._candidates(at) if each.place.is_area]
        if not areas:
            return None
        others = [each.place for other in self._names if other != at for each in self._meanings(other)]
        countries = {place.country for place in (*others, *self._around)}
        # "Savannah, Georgia" is not in the Caucasus.
        if borne_out := [each for each in areas if each.place.country in countries]:
            return _far_largest(borne_out)
        # "Tours, Saint-Martin" and "Nevers, Saint-Martin" are not in the Caribbean.
        if self._is_dedication(at) or (others and self._is_saint(at)):
            return None
        is_placed = self._around or any(self._gazetteer.usual(self._tokens[other].value) for other in self._names)
        is_placed = is_placed or any(place.level is Level.COUNTRY for place in others) or not self._may_be_town(at)
        best = _far_largest(self._candidates(at))
        if best and best.place.level is Level.REGION and (is_placed or Sort.PROSE in self._sorts[token.clause]):
            return None
        return best if best in areas else None

    def _meanings(self, at: int) -> Sequence[Candidate]:
        usual = self._gazetteer.usual(self._tokens[at].value)
        return [usual] if usual and usual.place.is_area else self._candidates(at)

    def _beside(self, at: int, step: int) -> list[Token]:
        """The next token in the same clause, if there is one."""
        near = self._tokens[max(0, at + step) : at + step + 1]
        return [token for token in near if token.clause == self._tokens[at].clause]

    def _may_be_town(self, at: int) -> bool:
        token = self._tokens[at]
        if usual := self._gazetteer.usual(token.value):
            return not usual.place.is_area
        return len(token.value) > 2 and not self._is_dedication(at)

    def _is_dedication(self, at: int) -> bool:
        """As in "Abbey of St Victor" and "Rome, S. Cecilia". Many a village has the same name."""
        earlier = (self._gazetteer.usual(self._tokens[other].value) for other in self._names if other < at)
        return self._is_saint(at) and (
            Sort.HOUSE in self._sorts[self._tokens[at].clause] or not all(e.place.is_area for e in earlier if e)
        )

    def _is_saint(self, at: int) -> bool:
        token = self._tokens[at]
        first = self._text[token.start : token.end].replace(".", " ").replace("-", " ").split()[0]
        return name_key(first) in self._saints or first == "S"

    def _add_town(self, at: int, areas: Sequence[Place]) -> None:
        token = self._tokens[at]
        is_prose = Sort.PROSE in self._sorts[token.clause] or self._is_essay
        meant = self._town(at, areas) if token.sort is Sort.NAME else None
        is_sure = meant and (self._gazetteer.usual(token.value) or (meant.population >= _WELL_KNOWN and at > 0))
        if meant and (is_sure or not is_prose):
            self._add(at, meant)
        elif not self._is_remark(at):
            is_one = len(areas) == 1 and not self._is_alternative(at)
            self._add(at, None, areas[0] if is_one else None)

    def _is_remark(self, at: int) -> bool:
        """Whether a capital marks no name: the word is in a sentence, or opens one, or is half of "Franco-Flemish"."""
        token = self._tokens[at]
        opens_sentence = at == 0 and token.sort is Sort.STRANGE and any(Sort.PROSE in s for s in self._sorts.values())
        is_prose = Sort.PROSE in self._sorts[token.clause] or self._is_essay
        return is_prose or opens_sentence or self._text[token.end : token.end + 1] == "-"

    def _town(self, at: int, areas: Sequence[Place]) -> Candidate | None:
        usual = self._gazetteer.usual(self._tokens[at].value)
        countries = [area.country for area in areas if area.country]
        if usual and (not areas or _inside([usual], [*areas, *countries])):
            return usual
        towns = [each for each in self._candidates(at) if not each.place.is_area]
        towns = [each for each in towns if not areas or not all(_are_opposite(each.place, area) for area in areas)]
        for larger in (areas, countries):
            if inside := _inside(towns, larger):
                return _far_largest(inside)
        if areas and not self._is_alternative(at):
            # Borders move: "Germany, Strasbourg". But a village that we lack is not its namesake abroad.
            zones = [place for area in areas for place in area.chain if place.level is Level.ZONE]
            zones = zones or list(self._gazetteer.old_world())
            if usual:
                return usual if _inside([usual], zones) else None
            best = _far_largest(_inside(towns, zones))
            return best if best and best.population >= _WELL_KNOWN else None
        return usual or self._unplaced_town(at, towns)

    def _unplaced_town(self, at: int, towns: Sequence[Candidate]) -> Candidate | None:
        beside = [place.country for place in self._known() if place.country]
        if inside := _inside(towns, beside):
            # In "Goslar, Georgenberg" the second is part of the first, and not a village at the other end of Germany.
            regions = [larger for place in self._known() for larger in place.within]
            best = _far_largest(_inside(inside, regions) or inside)
            return best if best and (best.population >= _VILLAGE or _inside([best], regions)) else None
        best = _far_largest(self._candidates(at)) or _far_largest(_inside(towns, self._hints))
        if best and self._hints and best.place.is_in_new_world and not _inside([best], self._hints):
            best = _far_largest(_inside(towns, self._hints))  # a papyrus from Memphis
        if best is None or best.place.is_area:
            return None
        # What follows a name may say that it is another place than the one that we know.
        is_qualified = any(other > at and self._tokens[other].sort is Sort.STRANGE for other in self._names)
        if (is_qualified and len(towns) > 1) or (beside and not self._is_alternative(at)):
            return best if best.population >= _WELL_KNOWN * _FAR_LARGER and not is_qualified else None
        key, token = name_key(best.place.name), self._tokens[at]
        if key != token.value:  # Haydarabad is a spelling of both Hyderabads
            namesakes = self._gazetteer.all_named(key)
            is_clear = best.is_main_name or _far_largest(namesakes) or _inside([best], self._hints)
            return best if is_clear and best.population >= _WELL_KNOWN else None
        return best if best.population >= _VILLAGE or best.place.name == self._text[token.start : token.end] else None

    def _is_alternative(self, at: int) -> bool:
        """Whether "or" or "and" joins a name to an area, which therefore does not hold it."""
        for step in (-1, 1):
            sorts, other = set(), at + step
            while 0 <= other < len(self._tokens) and other not in self._names:
                sorts.add(self._tokens[other].sort)
                other += step
            named = self._found.get(other)
            if named and named.place and named.place.is_area and sorts & {Sort.OR, Sort.AND}:
                return True
        return False

    def _add_parts(self) -> None:
        """Reads "northern France", "France, north" and "central or southern France"."""
        wholes = {at: named.place for at, named in self._found.items() if named.place and named.place.is_area}
        replaced: dict[int, int] = {}
        for at, token in enumerate(self._tokens):
            if token.sort is not Sort.COMPASS or self._is_denied(at):
                continue
            after = at + 1
            while after < len(self._tokens) and self._stands_before_whole(self._tokens[after], token):
                after += 1
            before = max((other for other in wholes if other < at), default=None)
            if after in wholes:
                whole = wholes[after]
                if all(each.sort is Sort.FILLER for each in self._tokens[at + 1 : after]):
                    replaced[after] = at
                else:
                    whole = whole.whole or whole
            elif len(token.value) < 2 or any(each.sort in (*NAMES, Sort.PROSE) for each in self._beside(at, 1)):
                continue
            elif before is not None:
                whole = wholes[before]
                if self._tokens[before].clause == token.clause:  # "Italia settentrionale"
                    replaced[before] = at
            elif len(self._around) == 1:
                whole = self._around[0]
            else:
                continue
            part = self._gazetteer.part(token.value, whole)
            if before is not None and wholes[before] == whole and whole not in part.chain:  # "Netherlands, Southern"
                replaced[before] = at
            self._add(at, Candidate(part, is_adjective=True))
        for of_whole, at in replaced.items():
            both = self._found.pop(of_whole), self._found.pop(at)
            start, end = min(each.start for each in both), max(each.end for each in both)
            self._found[min(at, of_whole)] = both[1]._replace(name=self._text[start:end], start=start, end=end)

    def _stands_before_whole(self, token: Token, compass: Token) -> bool:
        if token.sort in (Sort.OR, Sort.AND):
            return token.clause == compass.clause or token.value == "/"
        return token.sort in (Sort.COMPASS, Sort.FILLER) or (token.sort is Sort.SIGN and token.value in "(?)")

    def _is_half_of_style(self, at: int) -> bool:
        """An "Anglo-Norman" or "Franco-Flemish" book may come from either side."""
        usual = self._gazetteer.usual(self._tokens[at].value)
        return bool(usual and usual.is_adjective) and self._text[: self._tokens[at].start].endswith("o-")

    def _doubted(self) -> set[int]:
        found, doubted = self._found, set[int | None]()
        for at, token in enumerate(self._tokens):
            before = max((other for other in found if other < at), default=None)
            after = min((other for other in found if other > at), default=None)
            if token.sort is not Sort.SIGN and self._is_denied(at + (token.sort is Sort.OR)):
                continue
            if at in found and self._is_half_of_style(at):
                doubted.add(at)
            elif token.value == "?":
                is_leading = self._text[token.end : token.end + 1].isalpha() or before is None
                doubted.add(after if is_leading else before)
            elif token.sort is Sort.DOUBT:
                doubted.add(before if after is None else after)
            elif token.sort is Sort.AROUND:
                near = after if after is not None and self._tokens[after].clause == token.clause else before
                if near is not None and (place := found[near].place) and not place.is_area:
                    doubted.add(near)
            elif token.sort is Sort.OR and (sides := [found[side] for side in (before, after) if side is not None]):
                # Only what holds both alternatives is sure.
                doubted.update(other for other in found if not all(_holds(found[other], side) for side in sides))
                doubted.update((before, after) if len(sides) == 1 else ())
        in_doubt = [found[at] for at in doubted if at is not None]
        return {at for at in found if any(_holds(each, found[at]) for each in in_doubt)}


def _holds(larger: NamedPlace, named: NamedPlace) -> bool:
    inner = named.place or named.within
    return larger is named or (inner is not None and larger.place in inner.chain)


def _are_opposite(one: Place, other: Place) -> bool:
    """Whether one is in the north of a country and the other in its south."""
    ours, theirs = ({(p.name.split()[0], p.whole) for p in place.chain if p.whole} for place in (one, other))
    pairs = (("Northern", "Southern"), ("Southern", "Northern"))
    return any((a, whole) in ours and (b, whole) in theirs for _, whole in ours for a, b in pairs)


def _smallest(places: Sequence[Place]) -> list[Place]:
    return [place for place in dict.fromkeys(places) if not any(place in other.chain[1:] for other in places)]


def _inside(candidates: Iterable[Candidate], larger: Collection[Place]) -> list[Candidate]:
    return [each for each in candidates if any(place in larger for place in each.place.chain)]


def _far_largest(candidates: Sequence[Candidate]) -> Candidate | None:
    def weight(each: Candidate) -> float:
        return max(each.population, 1) * (1 if each.is_main_name else _OTHER_NAME)

    best = max(candidates, key=weight, default=None)
    return best if best and weight(best) >= _FAR_LARGER * (sum(map(weight, candidates)) - weight(best)) else None
