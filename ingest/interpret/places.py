"""Ties the places that a record names to the gazetteer, and finds where a unit was made.

A name keeps the key that the record gives it, and says which place it was `readAs`. The store joins the two if most
records agree, so that one wrong key cannot make England and Italy one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from pecia.ingest.interpret.doubt import is_doubtful, shortcut_values
from pecia.ingest.interpret.facts import Context, Pairs, StatementIndex, StatementSpan, spans_in
from pecia.ingest.interpret.names import EntityCollector, clean_name
from pecia.ingest.interpret.surroundings import PLACE_ASPECTS
from pecia.mappings.gazetteer import gazetteer
from pecia.mappings.marc.production import codes_in
from pecia.mappings.notation.places import place_entity, place_key, place_words, read_place
from pecia.mappings.tables import load_table
from pecia.model import FROM_GAZETTEER, Entity, EntityKind, Kind, Node, Values, keys, values_of
from pecia.notation.places import Level, NamedPlace, Place, name_key, smallest

_AREAS = ("country", "region")
_BESIDE_TOWN = (Level.HOUSE, Level.REGION, Level.COUNTRY)
_LATER = (Kind.BINDING, Kind.ADDITIONS, Kind.PROVENANCE)
_HEADING = "marc21:751"
_GEONAMES = re.compile(r"geonames\.org/(\d+)|geonames\W(\d+)", re.IGNORECASE)
_BEFORE_AMERICA = re.compile(r"-\d+|(?:0\d\d\d|1[0-3]\d\d|14[0-8]\d)(?:-.*)?")


def is_place(node: Node) -> bool:
    return node.kind is Kind.MENTION and (node.aspect in PLACE_ASPECTS or _is_key(node.get("refersTo") or ""))


def _is_key(key: str) -> bool:
    return key.startswith(f"{keys.PLACE}/")


def with_listed_areas(described: Iterable[Entity]) -> Iterator[Entity]:
    """Ties the countries and regions of an authority list to the gazetteer, even if no record names them."""
    for entity in described:
        is_listed = entity.authority and entity.kind is EntityKind.PLACE and FROM_GAZETTEER not in entity.values
        usual = gazetteer().usual(name_key(entity.label)) if is_listed else None
        # A list that says where its Holland lies may mean the one in Michigan.
        if usual and usual.place.is_area and not (usual.place.level is Level.REGION and entity.get_all("within")):
            yield replace(entity, values=values_of(entity.values, readAs=place_key(usual.place)))
            yield from map(place_entity, usual.place.chain)
        else:
            yield entity


class PlaceReader:
    """Reads the places of one record."""

    def __init__(self, root: Node, names: EntityCollector) -> None:
        self._root, self._names = root, names
        self._places: dict[str, Place] = {}  # by a key of the gazetteer, or by one of the record's that is read as it
        self._larger: dict[str, Place] = {}  # of those that the gazetteer lacks
        self._amended: defaultdict[str, set[Values]] = defaultdict(set)  # no values: the key is no longer used
        self._added: dict[Entity, None] = {}

    def entities(self, found: Iterable[Entity]) -> tuple[Entity, ...]:
        """The entities of the record, with its places as they were read."""
        result: list[Entity] = []
        for entity in found:
            if entity.keys[0] not in self._amended:
                result.append(entity)
            else:
                readings = sorted(self._amended[entity.keys[0]])
                result += (replace(entity, values=values_of((*entity.values, *more))) for more in readings)
        known = dict.fromkeys(p for place in (*self._places.values(), *self._larger.values()) for p in place.chain)
        return tuple(dict.fromkeys((*result, *self._added, *map(place_entity, known))))

    def read(self, mention: Node, context: Context) -> Node:
        """A place that stands in no other, with all the names in it."""
        if context.elsewhere or mention.get("parallelForm") or is_place(context.parent):
            return mention
        inner = [span for span in spans_in(mention) if span.node.kind is Kind.MENTION]
        text, cuts = mention.wording, frozenset(at for span in inner for at in (span.start, span.end))
        if mention.aspect == "origin" and not inner:
            text = _without_additions(text)
        around = _areas_beside(mention, context.parent)
        found = read_place(text, cuts, around).places
        is_unsure = any(named.place is None or named.place.is_in_new_world for named in found)
        if is_unsure and mention.aspect == "origin" and self._hints:
            found = read_place(text, cuts, around, self._hints).places
        return self._settled(mention, 0, found, around)

    @cached_property
    def _hints(self) -> tuple[Place, ...]:
        """The country that a MARC record has in code, or else the Old World for a medieval book."""
        nodes = list(self._root.walk())
        codes = (codes_in(node).get("place", "") for node in nodes if node.kind is Kind.CODED_DATA)
        names = (load_table("marc/marc21/countries.toml")["countries"].get(code.strip(), "") for code in codes)
        coded = tuple(named.place for name in names for named in read_place(name).places if named.place)
        dates = [node for node in nodes if node.kind is Kind.DATE and node.aspect == "origin"]
        is_early = dates and all(_BEFORE_AMERICA.fullmatch(d.get("notAfter") or d.get("when") or "") for d in dates)
        return coded or (gazetteer().old_world() if is_early else ())

    def _settled(self, mention: Node, start: int, found: Sequence[NamedPlace], around: Sequence[Place]) -> Node:
        """A mention whose wording begins at `start` of the one in which the places were found."""
        own = _overlapping(found, start, start + len(mention.wording))
        spans = [span for span in spans_in(mention, start) if span.node.kind is Kind.MENTION]
        tagged = [span for span in spans if is_place(span.node) or span.node.aspect == "organization"]
        if not tagged:
            return self._plain(mention, own, found, around)
        # Words between tagged names are remarks, unless the gazetteer knows them.
        loose = [n for n in own if n.place and not any(span.overlaps(n.start, n.end) for span in tagged)]
        read = [(self._key(named), named.is_doubtful) for named in loose]
        mention = self._with_inner(mention, start, found, around)
        for span in spans_in(mention, start):
            if span.node.kind is Kind.MENTION and span.node.aspect == "organization" and mention.aspect == "origin":
                read += self._house(
                    span.node,
                    _overlapping(found, span.start, span.end),
                    found,
                    _town_of(span, found, mention.wording, start),
                )
        return _with_readings(mention, read)

    def _with_inner(self, node: Node, start: int, found: Sequence[NamedPlace], around: Sequence[Place]) -> Node:
        content: list[str | Node] = []
        for part in node.content:
            words = part if isinstance(part, str) else part.wording if part.is_inline else ""
            if isinstance(part, str) or part.get("parallelForm"):
                content.append(part)
            elif is_place(part):
                here = found if part.is_inline else read_place(part.wording).places
                content.append(self._settled(part, start if part.is_inline else 0, here, around))
            else:
                content.append(self._with_inner(part, start, found, around) if part.kind is Kind.MARKUP else part)
            start += len(words)
        return node.with_content(content)

    def _plain(
        self, mention: Node, own: Sequence[NamedPlace], found: Sequence[NamedPlace], around: Sequence[Place]
    ) -> Node:
        key = mention.get("refersTo")
        if key and not keys.is_name_key(key):
            return self._keyed(mention, key, own, _only_area(found, around))
        if key and _is_heading_of_house(mention, own) and (house := self._house(mention, own, found, None)):
            self._amended.setdefault(key, set())
            return _with_readings(_referring(mention, [house[0][0]]), house)
        alone = read_place(mention.wording)
        if not key or (not own and not alone.says_unknown):
            self._keep(key, within=_only_area(found, around))
            return mention
        self._amended.setdefault(key, set())
        least = smallest(own)
        read = {named: self._key(named) for named in own}
        # A name keeps its key only if it means the same wherever it stands.
        if len(least) == 1 and [(n.place, n.within) for n in smallest(alone.places)] == [
            (least[0].place, least[0].within)
        ]:
            (named,) = least
            if named.place or keys.fold(named.name) == keys.fold(self._names.label(key)):
                read[named] = key
                self._keep(key, named.place, named.within)
        mention = _referring(mention, [read[named] for named in least])
        return _with_readings(mention, [(each, named.is_doubtful) for named, each in read.items()])

    def _keyed(self, mention: Node, key: str, own: Sequence[NamedPlace], area: Place | None) -> Node:
        """The key is believed. But that of a country often stands on a part of it, or on a whole phrase."""
        known = [named.place for named in own if named.place]
        least = smallest(own)
        meant = least[0].place if len(least) == 1 else None
        if mention.aspect == "country" and known:
            wholes = {place.whole or place for place in known if place.is_area}
            meant = next((whole for whole in wholes if all(whole in place.chain for place in known)), meant)
        stated = _GEONAMES.search(" ".join(mention.get_all("authorityId")))
        if stated and (number := stated[1] or stated[2]) and not (meant and meant.identifier == f"geonames-{number}"):
            area, meant = area or (meant and meant.country), gazetteer().numbered(number)
            own = [named for named in own if named not in least or (named.place and named.place.is_area)]
        self._keep(key, meant, area or (least[0].within if len(least) == 1 else None))
        by_wording = [named for named in own if named.place and (named.place != meant or named.place.whole)]
        read = [(self._key(named), named.is_doubtful) for named in by_wording]
        if (by_key := [named for named in own if named not in by_wording]) or not own:
            read.append((key, all(named.is_doubtful for named in by_key) if by_key else "?" in mention.wording))
        for named in own:
            self._note_name(named)
        return _with_readings(mention, read)

    def _house(
        self, body: Node, own: Sequence[NamedPlace], found: Sequence[NamedPlace], town: NamedPlace | None
    ) -> list[tuple[str, bool]]:
        """A religious house as a place, with the town that its name gives."""
        label, agent = clean_name(body.wording), body.get("refersTo")
        if not agent or not label:
            return []
        beside = [named for named in found if named not in own]
        # After the town comes a dedication, or the name of the house: "Winchester, Hyde abbey".
        first = next((named for named in own if named.place and not named.place.is_area), None)
        seats = (
            [] if town and town.place else [n for n in own if n.place and (n is first or n.place.level in _BESIDE_TOWN)]
        )
        seat = next((named.place for named in (*smallest(seats), town) if named), None) or _only_area(beside, ())
        is_doubted = is_doubtful(body) or "?" in body.wording or any(n and n.is_doubtful for n in (*own, town))
        label = f"{town.name}, {label}" if town and keys.fold(town.name) not in keys.fold(label) else label
        if keys.is_name_key(agent):
            key = keys.name_key(keys.PLACE, self._names.catalogue, f"{label} {seat.name if seat else ''}")
        else:
            key = keys.in_group(keys.PLACE, agent)
        is_listed = seat is not None and seat.level is Level.HOUSE
        values = self._tie(key, seat if is_listed else None, seat)
        self._added[Entity(EntityKind.PLACE, (key,), label, values)] = None
        return [(key, is_doubted), *((self._key(named), is_doubted) for named in seats)]

    def _key(self, named: NamedPlace) -> str:
        if named.place:
            self._note_name(named)
            return self._gazetteer_key(named.place)
        # Its key differs from that of the bare name, which may be read as a namesake elsewhere.
        is_bare = not named.within and not any(each.place for each in read_place(named.name).places)
        qualifier = "" if is_bare else named.within.name if named.within else "elsewhere"
        key = keys.name_key(keys.PLACE, self._names.catalogue, f"{named.name} {qualifier}")
        self._added[Entity(EntityKind.PLACE, (key,), named.name, self._tie(key, None, named.within))] = None
        return key

    def _gazetteer_key(self, place: Place) -> str:
        self._places[key := place_key(place)] = place
        return key

    def _note_name(self, named: NamedPlace) -> None:
        """Of the many names that GeoNames has for a town, the store keeps those that records use."""
        if named.place and named.is_own_name and keys.fold(named.name) != keys.fold(named.place.name):
            self._added[place_entity(named.place, named.name)] = None

    def _keep(self, key: str | None, place: Place | None = None, within: Place | None = None) -> None:
        if key:
            self._amended[key].add(self._tie(key, place, within))

    def _tie(self, key: str, place: Place | None, within: Place | None) -> Values:
        if place:
            self._places[key] = place
            # Where it lies holds even if the store keeps it apart from that place.
            larger = ((place,) if place.is_area else place.within[:1]) if not keys.is_name_key(key) else ()
            return values_of((("within", place_key(each)) for each in larger), readAs=place_key(place))
        if within:
            self._larger[key] = within
        return values_of(within=within and place_key(within))

    def origins(self, index: StatementIndex) -> Pairs:
        """The places and countries in which a unit was made."""
        for statements in _statements_of_origin(index):
            if found := [pair for mention, where in statements for pair in _origins_in(mention, where)]:
                found = self._each_once(found)
                marked = [
                    key
                    for mention, _ in statements
                    for n in mention.walk()
                    if n.aspect == "country"
                    for key in _read(n)
                ]
                return shortcut_values(
                    [*(("originPlace", *pair) for pair in found), *self._countries(found, set(marked))]
                )
        return []

    def _each_once(self, found: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
        """A place that is named twice gets one key, so that it is in doubt only if both are. Own numbers stay apart."""
        chosen: dict[Place, str] = {}
        for key in sorted({key for key, _ in found}, key=lambda key: (not keys.scope_and_number(key), key)):
            if key in self._places:
                chosen.setdefault(self._places[key], key)
        return [
            (chosen[self._places[key]] if key in self._places and not keys.scope_and_number(key) else key, is_doubted)
            for key, is_doubted in found
        ]

    def _countries(self, found: list[tuple[str, bool]], marked: set[str]) -> Iterator[tuple[str, str, bool]]:
        """Those that the record names; or else, for each place, the one in which it lies today."""
        known = [(key, self._places.get(key), doubted) for key, doubted in found]
        stated = [
            (key, place, doubted)
            for key, place, doubted in known
            if (place.country == place if place else key in marked)
        ]
        sure = {place for _, each, doubted in known if each and not doubted for place in each.chain}
        if any(key in marked for key, _, _ in stated):
            known = [each for each in known if each[0] in marked]
        named = {place: key for key, place, _ in stated if place}
        for key, place, doubted in known:
            larger = place or self._larger.get(key)
            # "Bruges, Flanders" counts for Flanders, and not for Belgium as well.
            if larger and (country := next((each for each in larger.chain if each in named), larger.country)):
                yield (
                    "originCountry",
                    named.get(country) or self._gazetteer_key(country),
                    doubted and country not in sure,
                )
            elif not larger and key in marked:
                yield "originCountry", key, doubted


def _referring(mention: Node, places: list[str]) -> Node:
    pairs = [pair for pair in mention.values if pair[0] != "refersTo"]
    return replace(mention, values=values_of([*pairs, *(("refersTo", key) for key in places)]))


def _is_heading_of_house(mention: Node, own: Sequence[NamedPlace]) -> bool:
    """A heading names one place: "Malmesbury, Benedictine abbey" lies in the town, and is no other name for it."""
    if mention.aspect != "origin" or not (mention.get("source") or "").startswith(_HEADING):
        return False
    known = [named for named in own if named.place]
    words = (word for word in re.finditer(r"(, )?(\w+)", mention.wording) if not _overlapping(known, *word.span(2)))
    return any(
        keys.fold(word[2]) in place_words("houses") or (word[1] and keys.fold(word[2]) in place_words("saints"))
        for word in words
    )


def _overlapping(found: Iterable[NamedPlace], start: int, end: int) -> list[NamedPlace]:
    return [named for named in found if named.start < end and start < named.end]


def _town_of(house: StatementSpan, found: Sequence[NamedPlace], wording: str, start: int) -> NamedPlace | None:
    """The town beside a house, with at most its county between them. `wording` begins at `start`."""
    before = [named for named in reversed(found) if start <= named.start and named.end <= house.start]
    for side in (before, [named for named in found if named.start >= house.end]):
        edge = house.start if side is before else house.end
        for named in side:
            low, high = (named.end, edge) if side is before else (edge, named.start)
            gap = wording[low - start : high - start]
            if ";" in gap or "/" in gap or not place_words("fillers").issuperset(keys.fold(gap).split()):
                break
            if not (named.place and named.place.is_area):
                # A house in "the diocese of Liège" is not in the town, and an unknown name after it may be a citation.
                opening = keys.fold(re.split("[,;(]", wording[: named.start - start])[-1]).split()
                is_seat = place_words("surroundings").isdisjoint(opening) and (named.place or side is before)
                return named if is_seat else None
            edge = named.start if side is before else named.end
    return None


def _without_additions(wording: str) -> str:
    """With blanks for "additions in France", as in "Italy, with additions in France"."""
    for word in re.finditer(r"\w+", wording):
        if keys.fold(word[0]) in place_words("additions") and read_place(wording[: word.start()]).places:
            remark = re.split("[;)]", wording[word.start() :])[0]
            return _without_additions(
                wording[: word.start()] + " " * len(remark) + wording[word.start() + len(remark) :]
            )
    return wording


def _only_area(found: Sequence[NamedPlace], around: Sequence[Place]) -> Place | None:
    named = smallest([named for named in found if named.place and named.place.is_area])
    areas = [each.place for each in named] or around
    return areas[0] if len(areas) == 1 else None


def _areas_beside(mention: Node, parent: Node) -> tuple[Place, ...]:
    """The country and region that a holding or an origin gives next to its town."""
    if parent.kind not in (Kind.HOLDING, Kind.ORIGIN) or mention.aspect in ("country", "origin"):
        return ()
    larger = ("country",) if mention.aspect == "region" else _AREAS
    return _areas(", ".join(other.wording for other in parent.children(Kind.MENTION) if other.aspect in larger))


@lru_cache(maxsize=1024)
def _areas(wording: str) -> tuple[Place, ...]:
    return tuple(named.place for named in smallest(read_place(wording).places) if named.place and named.place.is_area)


def _with_readings(mention: Node, read: Sequence[tuple[str, bool]]) -> Node:
    sure = {key for key, is_doubted in read if not is_doubted}
    pairs: Pairs = [("doubtfullyReadAs", key) for key, _ in read if key not in sure]
    if {key for key, _ in read} != set(mention.get_all("refersTo")):
        pairs += [("readAs", key) for key, _ in read]
    return mention.with_values(pairs)


def _read(mention: Node) -> list[str]:
    return mention.get_all("readAs") or list(filter(_is_key, mention.get_all("refersTo")))


def _statements_of_origin(index: StatementIndex) -> Iterator[list[tuple[Node, Context]]]:
    """The mentions that may say where a unit was made, the surest kind first."""
    outermost = [pair for pair in index.with_contexts(Kind.MENTION) if not is_place(pair[1].parent)]
    sections = [(node, where, where.section and where.section.kind) for node, where in outermost]
    yield [(node, where) for node, where, kind in sections if node.aspect == "origin" and kind in (None, Kind.ORIGIN)]
    yield [(node, where) for node, where, kind in sections if node.aspect == "origin" and kind not in _LATER]
    yield [(node, where) for node, where, kind in sections if kind is Kind.ORIGIN and is_place(node)]
    of_texts = (pair for text in index.of_texts for pair in text.with_contexts(Kind.MENTION))
    yield [(node, where) for node, where in of_texts if node.aspect == "origin"]


def _origins_in(mention: Node, where: Context) -> list[tuple[str, bool]]:
    """Each place, and whether it is in doubt."""
    if _is_of_addition(mention, where.parent):
        return []
    names = [node for node in mention.walk() if is_place(node)]
    marked = {key for name in names for key in name.get_all("doubtfullyReadAs")}
    # A question mark in the wording shows which of the places an attribute on the whole is about.
    is_all = _has_alternatives(where.parent) or (not marked and is_doubtful(mention))
    found = []
    for name in names:
        own = name.get_all("doubtfullyReadAs")
        is_whole = is_all or (name is not mention and not own and is_doubtful(name))
        found += [(key, is_whole or key in own) for key in _read(name)]
    later = _of_later_clauses(mention)
    return [pair for pair in found if pair[0] not in later]


def _of_later_clauses(mention: Node) -> set[str]:
    """The places that only a clause on additions names, as in "Italy; additions, England"."""
    clauses: list[tuple[list[str], set[str]]] = [([], set())]
    for part in mention.content:
        if isinstance(part, str):
            first, *others = (keys.fold(words).split() for words in part.split(";"))
            clauses[-1][0].extend(first)
            clauses += [(words, set()) for words in others]
        else:
            clauses[-1][1].update(key for name in part.walk() if is_place(name) for key in _read(name))
    added = [places for words, places in clauses[1:] if not place_words("additions").isdisjoint(words)]
    kept = [places for _, places in clauses if not any(places is other for other in added)]
    return set().union(*added).difference(*kept)


def _is_of_addition(mention: Node, parent: Node) -> bool:
    before, is_first = "", True
    for part in parent.content:
        if isinstance(part, str):
            before = re.split(r"[.;]\s", f"{before}{part}")[-1]
        elif part.kind is Kind.MENTION and part.wording == mention.wording:
            break
        elif is_place(part):
            before, is_first = "", False
    # Before the first place, "with later additions" belongs to the date, unless it runs on: "additions made in".
    if is_first and place_words("fillers").isdisjoint(keys.fold(before).split()[-1:]):
        before = ""
    opening = next((part for part in mention.content[:1] if isinstance(part, str)), "").partition(",")[0]
    opening = _without_additions(opening)
    said = f"{mention.get('type') or ''} {opening} {before if parent.kind is Kind.ORIGIN else ''}"
    return not place_words("additions").isdisjoint(keys.fold(said).split())


def _has_alternatives(parent: Node) -> bool:
    """Whether a second place of origin opens with "or". One between the two has marked both as doubtful."""
    later = [part for part in parent.children(Kind.MENTION) if part.aspect == "origin"][1:]
    return any(keys.fold(part.wording).partition(" ")[0] in place_words("alternatives") for part in later)
