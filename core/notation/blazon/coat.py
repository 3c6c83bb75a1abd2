"""One coat, without quarterings: its field, and its charges with what lies on or around them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from pecia.notation.blazon.terms import BlazonTerm
from pecia.notation.blazon.values import Charge, Detail, Paint

_DEEPEST = 8
_LOOK_AHEAD = 8
_TINCTURES = ("tincture", "colour", "same", "blank")
_ADJECTIVES = ("manner", "line", "colour", "detail", "unknown", "arrangement")
_NOTHING = BlazonTerm("end", "", 0, 0)


@dataclass(slots=True, eq=False)
class _Figure:
    """A charge in the making, or the field."""

    charge: Charge
    parent: _Figure | None = None
    relation: str = ""
    depth: int = 0
    is_named: bool = False
    is_painted: bool = False
    children: list[_Figure] = field(default_factory=list)

    def set(self, **values: Any) -> None:
        self.charge = replace(self.charge, **values)

    def set_paint(self, **values: Any) -> None:
        self.set(paint=replace(self.charge.paint, **values))

    def frozen(self) -> Charge:
        on = tuple(child.frozen() for child in self.children if child.relation == "charged with")
        around = tuple(child.frozen() for child in self.children if child.relation == "between")
        others = tuple(
            replace(child.frozen(), tie=child.relation)
            for child in self.children
            if child.relation not in ("charged with", "between")
        )
        return replace(self.charge, charged_with=on, between=around, attached=others)


def _significant(terms: Sequence[BlazonTerm]) -> list[BlazonTerm]:
    """Without fillers and brackets, nor the article of "the stump of an oak", which counts no second charge."""
    kept: list[BlazonTerm] = []
    for term, following in zip_longest(terms, terms[1:], fillvalue=_NOTHING):
        is_article = term.value == "1" and following.kind == "charge"
        is_article &= [each.kind for each in kept[-2:]] == ["charge", "of"]
        if term.kind != "filler" and term.value not in ("?", "(", ")", "[", "]") and not is_article:
            kept.append(term)
    return kept


class Coat:
    """Built term by term. `conventions` is the table of what blazon leaves unsaid."""

    def __init__(
        self,
        text: str,
        terms: Sequence[BlazonTerm],
        language: str,
        conventions: Mapping[str, Any],
        charge_named: Callable[[str], str | None],
    ) -> None:
        self._text, self._language, self._conventions, self._charge_named = text, language, conventions, charge_named
        self._terms = _significant(terms)
        self._parts = conventions["groups"]["parts"]
        self._field = self._current = _Figure(Charge(None), is_named=True)
        self._all: list[_Figure] = []
        self._latest: dict[str, _Figure] = {}
        self._unpainted: list[_Figure] = []  # one tincture serves all the charges since the last
        self._painted: list[_Figure] = []  # those that took it
        self._named: list[str] = []  # tinctures in order, for "of the second"
        self._last_tincture: str | None = None
        self._details: list[str] = []  # that wait for their tincture
        self._closed: list[str] = []  # those that last had theirs
        self._rows: list[BlazonTerm] = []
        self._ahead: dict[str, Any] = {}  # what is already said of the next charge
        self._link: tuple[_Figure, str] | None = None  # to which it is tied, and how
        self._bearer: _Figure | None = None  # "on a fess": what it bears is still to come
        self._is_on = self._is_field_next = False
        self._around: _Figure | None = None  # "between six stars a stone"
        self._unread_end = -1
        for index, term in enumerate(self._terms):
            self._index = index
            if self._rows and term.kind not in ("number", "and", "punctuation", "position", "the"):
                self._close_rows()
            getattr(self, f"_on_{'tincture' if term.kind in _TINCTURES else term.kind}", self._on_unknown)(term)
        self._close_rows()
        self._close_details(None)

    @property
    def ground(self) -> Paint:
        return self._field.charge.paint

    @property
    def figures(self) -> tuple[Charge, ...]:
        return tuple(figure.frozen() for figure in self._all if not figure.parent)

    @property
    def unread(self) -> tuple[str, ...]:
        """The words that belong to no charge."""
        return self._field.charge.unread

    def _at(self, offset: int) -> BlazonTerm:
        index = self._index + offset
        return self._terms[index] if 0 <= index < len(self._terms) else _NOTHING

    def _next(self, *skipped: str) -> BlazonTerm:
        return next((term for n in range(1, _LOOK_AHEAD) if (term := self._at(n)).kind not in skipped), _NOTHING)

    def _is(self, figure: _Figure, group: str) -> bool:
        return figure.charge.shape in self._conventions["groups"][group]

    # Charges

    def _open(self, count: int | None, **values: Any) -> _Figure:
        self._close_rows()
        self._close_details(None)
        previous = self._current
        figure = self._current = _Figure(Charge(None, count=count, **(self._ahead | values)))
        if self._link:
            self._tie(figure, *self._link)
        elif self._is_on:
            self._bearer = figure
        elif previous.parent and self._follows_and():
            self._tie(figure, previous.parent, previous.relation)
        elif self._bearer:
            self._tie(figure, self._bearer, "charged with")
            self._bearer = None
        elif self._language != "en" and self._is(previous, "panels") and self._at(-1).kind in _TINCTURES:
            self._tie(figure, previous, "charged with")  # "au chef d'azur à trois étoiles"
        elif self._around and self._all:
            self._tie(self._all[-1], figure, "between")
            self._around = None
        self._ahead, self._link, self._is_on = {}, None, False
        self._all.append(figure)
        self._unpainted.append(figure)
        return figure

    def _follows_and(self) -> bool:
        kinds = (self._at(-n).kind for n in range(1, _LOOK_AHEAD))
        return next((kind for kind in kinds if kind not in ("position", "of", "punctuation")), "") == "and"

    def _tie(self, figure: _Figure, parent: _Figure, relation: str) -> None:
        if parent is not self._field and parent.depth < _DEEPEST and not figure.parent:
            figure.parent, figure.relation, figure.depth = parent, relation, parent.depth + 1
            parent.children.append(figure)

    def _on_number(self, term: BlazonTerm) -> None:
        following, current = self._next(*_ADJECTIVES), self._current
        is_alone = not self._rows and self._at(2).kind not in _TINCTURES  # unlike the last of "two and one reversed or"
        if term.value == "semy":
            self._strew()
        elif following.kind != "charge" and current.charge.name and self._is_more_of_the_same(term):
            self._name(
                self._open(int(term.value) if term.value.isdigit() else 1), current.charge.name, current.charge.variety
            )
        elif term.value in ("as many", "another", "some"):
            counts = (each.charge.count for each in reversed(self._all[-_LOOK_AHEAD:]))
            many = next((count for count in counts if count and count > 1), None)
            self._open({"as many": many, "another": 1}.get(term.value))
        elif (self._at(1).kind == "points" and self._word(term) != "a") or (
            following.kind != "charge" and self._counts_pieces()
        ):
            self._set_pieces(int(term.value))
        elif self._at(-1).kind == "alternative" and not current.is_named:
            current.set(count=None)
        elif "field" in (self._at(1).kind, self._at(2).kind) and following.kind != "charge":
            self._is_field_next = True
        elif (
            following.kind == "charge"
            or self._at(1).kind in ("unknown", "part", "alternative", "colour")
            or (self._language == "de" and self._at(2).kind == "detail")
        ):
            if current.is_named:
                self._open(int(term.value))
            else:
                current.set(**{"points" if current.charge.count else "count": int(term.value)})
        elif self._at(1).kind in ("manner", "division", "pattern") and is_alone:
            self._open(int(term.value))
        else:
            self._rows.append(term)

    def _is_more_of_the_same(self, term: BlazonTerm) -> bool:
        """True of "surmounted by another" and of "two annulets in chief and one in base"."""
        is_placed = self._current.charge.position and self._at(-1).kind == "and" and self._at(1).kind == "position"
        return term.value == "another" or bool(is_placed and not self._rows)

    def _counts_pieces(self) -> bool:
        """The six of "barry of six" and of "a mullet of six"."""
        is_divided = self._current.charge.paint.division or self._current.charge.pattern
        return self._at(-1).kind == "of" and bool(
            is_divided or (self._at(-2).kind == "charge" and self._language == "en")
        )

    def _set_pieces(self, number: int) -> None:
        if self._current.charge.paint.division:
            self._current.set_paint(pieces=number)
        else:
            self._current.set(points=number)

    def _close_rows(self) -> None:
        if not self._rows:
            return
        terms, self._rows = self._rows, []
        rows = tuple(int(term.value) for term in terms)
        if owner := next((each for each in self._all[:-4:-1] if each.charge.count == sum(rows)), None):
            owner.set(rows=rows)
        else:
            self._on_unknown(terms[0]._replace(end=terms[-1].end))

    def _strew(self, **values: Any) -> _Figure:
        self._link = self._link or (self._current, "charged with")
        return self._open(None, semy=True, **values)

    def _on_pattern(self, term: BlazonTerm) -> None:
        if self._at(1).kind == "of" and self._at(2).kind == "charge":  # "crusily of crosses patty"
            self._strew()
        else:
            self._name(self._strew(pattern=term.value), self._conventions["patterns"][term.value])

    def _on_charge(self, term: BlazonTerm) -> None:
        current, before = self._current, self._at(-1)
        is_part = term.value in self._parts
        if not current.is_named:
            self._name(current, term.value, term.variety)
        elif before.kind == "alternative" and current.charge.of and not current.charge.name:
            self._on_unknown(term)
        elif before.kind == "charge" and (self._details or (is_part and self._is_own_part(term))):
            self._on_part(term)
        elif before.kind == "charge" and self._is(current, "ordinaries") and not is_part:  # "a fess fusil"
            self._on_unknown(term)
        elif before.kind == "charge":
            self._compound(term.value, term.variety, current.charge.name, current.charge.variety)
        elif before.kind == "of" and self._at(-2).kind == "charge" and current.charge.name:
            self._compound(current.charge.name, current.charge.variety, term.value, term.variety)
        elif before.kind == "of" and self._at(-2).kind == "unknown" and not current.charge.name:
            # A bundle of arrows is arrows, but the hide of a bear is no bear.
            self._name(current, term.value, term.variety) if term.is_plural else current.set(of=term.value)
        elif before.kind == "the" and term.value in self._latest:
            self._close_details(None)
            self._current = self._latest[term.value]
            self._link, self._is_on = (self._current, "charged with") if self._is_on else None, False
        elif is_part and current is not self._field and not self._ahead and before.value != "between":
            self._on_part(term)
        elif current is not self._field and self._is_only_spoken_of(term):
            self._on_unknown(term)
        else:
            self._link = (current, "or") if before.kind == "alternative" else self._link
            self._name(self._open(None if term.is_plural else 1), term.value, term.variety)
        following = self._at(1)
        is_owner = self._text.startswith(("'", "’"), term.end) and self._language == "en"
        is_attribute = (self._current.charge.count or 0) > 1 and not term.is_plural and self._language == "en"
        if is_attribute and following.kind == "alternative":  # "two lion or griffin paws"
            self._current.set(name=None, shape=None, variety=None, of=term.value)
        elif following.kind in ("unknown", "part") and (
            is_owner or (is_attribute and self._word(following)[-1] == "s")
        ):
            self._current.set(name=None, shape=None, variety=None, of=term.value)  # "three horse collars" are no horses

    def _is_only_spoken_of(self, term: BlazonTerm) -> bool:
        """A charge has a number. Without one, "fixed to the ring" and "les deux du chef" add nothing to the shield."""
        before, earlier = self._at(-1).kind, self._at(-2).kind
        if before == "unknown":
            return not (term.is_plural and (self._current.is_painted or earlier == "pattern"))
        if before in ("manner", "line", "detail") and not term.is_plural:
            return not self._current.is_painted
        return before in ("the", "of") and earlier in ("unknown", "number", "manner", "part") and not self._link

    def _is_own_part(self, term: BlazonTerm) -> bool:
        """True of "an eagle wings elevated" and "a lion tail nowed", but not of "an eagle's wing"."""
        if self._text.startswith(("'", "’"), self._at(-1).end):
            return False
        return (term.is_plural and self._current.charge.count == 1) or term.value == "tail"

    def _compound(self, name: str, variety: str | None, owner: str | None, owner_variety: str | None) -> None:
        """A "buck's head" is a charge of the vocabulary; an "otter's head" is a head."""
        whole = self._charge_named(f"{owner} {name}") or (name in self._conventions["groups"]["genera"] and owner)
        self._name(self._current, whole or name, owner_variety if whole == owner else variety)
        unnamed = None if whole or owner == name else owner or self._current.charge.of
        self._current.set(of=unnamed if whole == owner else owner_variety or unnamed)

    def _name(self, figure: _Figure, name: str, variety: str | None = None) -> None:
        self._set_variety(figure, variety)
        shape, *implied = self._conventions["senses"].get(self._language, {}).get(name, [name])
        if tincture := self._conventions["roundels"].get(name):
            shape = "roundel"
            if not figure.is_painted:
                figure.set_paint(tinctures=(tincture,))
        elif figure.charge.count != 1:
            shape = self._conventions["diminutives"].get(name, shape)
        figure.set(name=name, shape=shape, attitudes=(*figure.charge.attitudes, *implied))
        figure.is_named = True
        self._latest[name] = figure
        parent = figure.parent
        is_borne = figure.relation == "charged with" and self._at(-2).kind != "and"
        is_apart = self._is(figure, "edges") and not (
            is_borne and (self._language == "en" or self._at(-2).kind == "of")
        )
        if parent and (is_apart or (figure.relation == "charged with" and self._is(parent, "grounds"))):
            parent.children.pop()
            figure.parent, figure.relation, figure.depth = None, "", 0

    def _set_variety(self, figure: _Figure, variety: str | None) -> None:
        """Some are only a short way to say more: a "molette" is a mullet pierced."""
        meant, charge = self._conventions["varieties"].get(variety), figure.charge
        if not meant or ("count" in meant and charge.count != 1):
            figure.set(variety=variety)
            return
        figure.set(
            count=meant.get("count", charge.count),
            attitudes=tuple(dict.fromkeys((*charge.attitudes, *meant.get("manners", ())))),
            details=(*charge.details, *map(Detail, meant.get("details", ()))),
        )

    def _on_part(self, term: BlazonTerm) -> None:
        if not self._current.is_named or (self._at(-1).kind == "charge" and not self._current.charge.name):
            self._on_unknown(term)
        elif self._link or self._is_on or self._at(-2).kind == "unknown":  # "between the attires", "in its beak"
            is_held = self._link and self._link[1] in ("holding", "within")
            self._link, self._is_on = (self._current, "holding" if is_held else "with"), False
        else:
            self._details.append(term.value if term.kind == "charge" else self._word(term).lower())

    # What is said of a charge

    def _subject(self) -> _Figure:
        """The charge that an adjective describes, which in "gules, crossed keys" has no number."""
        is_closed = self._current.is_named and (self._current.is_painted or self._link)
        following = self._at(1)
        if is_closed and following.kind == "charge" and following.value not in self._parts:
            return self._open(None if following.is_plural else 1)
        return self._current

    def _on_manner(self, term: BlazonTerm) -> None:
        figure = self._subject()
        if figure is self._field:
            self._on_unknown(term)
        elif term.value[0].isdigit():
            figure.set(points=int(term.value.split()[0]))
        elif term.value not in figure.charge.attitudes:
            replaced = self._conventions["replaces"].get(term.value, ())
            figure.set(attitudes=(*(each for each in figure.charge.attitudes if each not in replaced), term.value))

    def _on_line(self, term: BlazonTerm) -> None:
        figure = self._current
        if self._at(-1).kind == "alternative" or (figure.charge.line and not figure.charge.paint.division):
            self._on_unknown(term)
        elif figure is self._field or (figure.charge.paint.division and not figure.is_painted):
            figure.set_paint(line=term.value)
        else:
            figure.set(line=term.value)

    def _on_division(self, term: BlazonTerm) -> None:
        figure = self._field if self._is_field_next else self._current
        if self._details and figure.is_painted:  # "collared checky or and gules"
            figure.set(details=(*figure.charge.details, Detail(term.value)))
        elif figure.charge.paint.division or (figure.is_painted and figure is not self._field):
            self._on_unknown(term)
        else:
            figure.set_paint(division=term.value)

    def _on_marshalling(self, term: BlazonTerm) -> None:
        (self._on_division if term.value == "quarterly" else self._on_unknown)(term)

    def _on_detail(self, term: BlazonTerm) -> None:
        current, parent = self._current, self._current.parent
        is_beside = parent and current.relation == "between" and current.is_painted and self._is(current, "abstract")
        if parent and is_beside and term.value in self._conventions["of_beasts"] and not self._is(parent, "abstract"):
            self._close_details(None)
            self._current = parent  # "a lion between eight crosslets argent crowned or"
        if self._current is self._field:
            self._on_unknown(term)
        elif not self._current.is_named:
            self._current.set(details=(*self._current.charge.details, Detail(term.value, self._own_tincture())))
        elif self._at(1).kind == "relation" and self._at(1).value == "with":  # "gorged with a crown"
            self._on_manner(term)
        else:
            self._details.append(term.value)

    def _own_tincture(self) -> str | None:
        """In "ein rot bewehrter goldener Löwe" the first colour is that of the claws."""
        figure = self._current
        if not figure.is_painted or self._language != "de" or self._at(-1).kind != "tincture":
            return None
        tincture = next(iter(figure.charge.paint.tinctures), None)
        figure.set(paint=Paint())
        figure.is_painted = False
        return tincture

    def _close_details(self, tincture: str | None) -> None:
        if self._details:
            added = (Detail(name, tincture) for name in self._details)
            self._current.set(details=tuple(dict.fromkeys((*self._current.charge.details, *added))))
            self._closed, self._details = self._details, []

    def _on_position(self, term: BlazonTerm) -> None:
        following, before = self._at(1), self._at(-1)
        if self._rows and before.kind == "number":  # "two in chief and one in base"
            return
        if term.value.startswith("to ") and (following.kind == "part" or following.value in self._parts):
            return  # "in the dexter paw"
        is_opening = before.kind in ("and", "relation", "punctuation") or self._current is self._field
        if following.kind == "of":
            leads = self._at(2).kind in ("number", "charge")
        elif self._language == "fr" or following.kind == "punctuation":
            leads = is_opening and self._next("punctuation", "of").kind == "number"
        elif not is_opening and not self._current.is_painted and self._next_is_placed():
            leads = False
            self._link = (self._current.parent, self._current.relation) if self._current.parent else None
        else:
            leads = following.kind in ("number", "charge", "the") or following.value == "on"
        if leads:
            self._ahead["position"] = term.value
        elif self._current is self._field or self._current.charge.position:
            self._on_unknown(term)
        else:
            self._current.set(position=term.value)

    def _next_is_placed(self) -> bool:
        """In "a mullet in chief two crescents in the flanks gules" each position follows its charge."""
        if self._at(1).kind != "number":
            return False
        offset = next((n for n in range(2, _LOOK_AHEAD) if self._at(n).kind not in ("charge", *_ADJECTIVES)), 0)
        return self._at(offset).kind == "position" and self._at(offset + 1).kind != "number"

    def _on_arrangement(self, term: BlazonTerm) -> None:
        is_opening = self._at(-1).kind in ("and", "relation") or self._current is self._field
        if is_opening and self._next("of").kind == "number":
            self._ahead["arrangement"] = term.value
        elif self._subject().charge.arrangement:
            self._on_manner(term)
        else:
            self._current.set(arrangement=term.value)

    def _on_relation(self, term: BlazonTerm) -> None:
        current, relation = self._current, term.value
        following = self._next("of", "punctuation", "position")
        if relation in ("over all", "lying over all"):
            if relation != "over all" or following.kind not in ("number", "relation"):
                (current.parent if current.relation == "charged with" and current.parent else current).set(
                    over_all=True
                )
            else:
                self._ahead["over_all"], self._link = True, None
        elif relation == "on":
            self._is_field_next = following.kind in ("tincture", "colour") and self._at(2).kind != "charge"
            self._is_on, self._link = not self._is_field_next, None
        elif current is self._field:
            self._around = current if relation == "between" and self._language == "en" else None
        elif relation == "holding" and (self._is(current, "panels") or self._is(current, "ordinaries")):
            self._link = (current, "charged with")  # "an escutcheon bearing three martlets"
        elif relation not in ("with", "within") or not self._link:
            self._link = (self._anchor(relation), "between" if relation == "accompanied by" else relation)

    def _anchor(self, relation: str) -> _Figure:
        """After a charge that itself lies on or beside another, the blazon may go back to that other."""
        current, parent = self._current, self._current.parent
        if not parent:
            return current
        if relation in ("between", "accompanied by") and current.relation != "charged with":
            return current if current.relation == "between" and self._at(-1).kind != "and" else parent
        if self._is(parent, "edges"):
            return current
        return parent if self._at(-1).kind == "and" or relation == "accompanied by" else current

    # Tinctures

    def _on_field(self, term: BlazonTerm) -> None:
        if self._at(-1).kind in _TINCTURES:
            return
        if self._is_on and self._field.is_painted:  # "on ground vert"
            self._open(1)
            self._on_unknown(term)
        self._is_field_next, self._is_on = not self._field.is_painted, False

    def _on_tincture(self, term: BlazonTerm) -> None:
        tincture = self._resolved(term)
        if term.kind == "same" and not tincture and term.value != "counterchanged":
            self._on_unknown(term)
        before = self._at(-2) if self._at(-1).kind == "of" else self._at(-1)
        is_adjective = term.kind == "colour" and self._next("manner", "line", "detail").kind == "charge"
        if before.kind == "alternative" and self._painted and tincture:
            for figure in self._painted:
                figure.set_paint(alternatives=(*figure.charge.paint.alternatives, tincture))
        elif self._is_field_next or (self._at(1).kind == "field" and not self._field.is_painted):
            self._paint([self._field], tincture)
            self._is_field_next = self._is_on = False
        elif not self._current.is_named or (is_adjective and (self._language == "de" or before.kind != "charge")):
            figure = self._open(None if self._at(1).is_plural else 1) if self._current.is_named else self._current
            self._paint([figure], tincture)
        else:
            self._paint_behind(term, tincture, before)
        if term.value == "counterchanged":
            for figure in self._painted:
                figure.set_paint(counterchanged=True)
        if tincture:
            self._last_tincture = tincture
            self._named += [] if tincture in self._named else [tincture]

    def _paint_behind(self, term: BlazonTerm, tincture: str | None, before: BlazonTerm) -> None:
        if before.kind == "and" and self._current.is_painted and not self._painted and not self._details:
            self._details = self._closed
        current, has_details = self._current, bool(self._details)
        self._close_details(tincture)
        if not current.is_painted:
            waiting = [figure for figure in self._unpainted if not figure.is_painted]
            # A bezant has its own tincture, unless another is plainly given to it.
            bare = [each for each in waiting if not each.charge.paint.tinctures]
            if tincture == "proper":  # an ordinary has no natural colour
                bare = [each for each in bare if each is current or not self._is(each, "abstract")]
            takers = bare if bare and self._language == "en" else [*bare, current]
            self._paint(list(dict.fromkeys(takers)), tincture)
            self._unpainted = []
        elif has_details or term.value == "counterchanged":
            self._painted = [] if has_details else self._painted
        elif self._painted and (before.kind == "and" or self._lacks_tincture(self._painted[-1])):
            self._paint(self._painted, tincture)
        elif (tincture,) != current.charge.paint.tinctures:
            self._on_unknown(term)

    def _lacks_tincture(self, figure: _Figure) -> bool:
        paint = figure.charge.paint
        return bool(paint.division) and len(paint.tinctures) < 2 + str(paint.division).startswith("tierced")

    def _paint(self, figures: list[_Figure], tincture: str | None) -> None:
        divided = figures[-1].charge.paint
        for figure in figures:
            own = figure.charge.paint.tinctures if figure.is_painted else ()
            if divided.division and not figure.charge.paint.division:
                figure.set(paint=divided)
            figure.set_paint(tinctures=(*own, tincture)[:_DEEPEST] if tincture else own)
            figure.is_painted = True
        self._painted = figures

    def _resolved(self, term: BlazonTerm) -> str | None:
        if term.kind != "same":
            return term.value or None
        if term.value.isdigit():
            return self._named[int(term.value) - 1] if int(term.value) <= len(self._named) else None
        return self._last_tincture if term.value == "last" else None

    # Other words

    def _on_of(self, term: BlazonTerm) -> None:
        is_made_of = self._at(-1).kind == "charge" and self._at(1).kind == "number" and self._at(2).kind == "charge"
        if self._at(-1).value == "orle" and self._next("number", *_ADJECTIVES[:2]).kind == "charge":
            self._current.set(name=None, shape=None, count=None, arrangement="in orle")  # "an orle of martlets"
            self._current.is_named = False
        elif is_made_of:  # "a fess of five fusils"
            self._link = (self._current, "of")

    def _on_and(self, term: BlazonTerm) -> None:
        if self._painted == [self._field] and self._current is not self._field:
            self._is_field_next = self._at(1).kind in _TINCTURES

    def _on_punctuation(self, term: BlazonTerm) -> None:
        if term.value == ";":
            self._link = None

    def _pass(self, term: BlazonTerm) -> None:
        """These words only bear on their neighbours."""

    _on_the = _on_alternative = _pass

    def _on_points(self, term: BlazonTerm) -> None:
        if self._at(-1).kind != "number" or (not self._current.is_named and not self._current.charge.points):
            self._on_unknown(term)

    def _word(self, term: BlazonTerm) -> str:
        return self._text[term.start : term.end]

    def _on_unknown(self, term: BlazonTerm) -> None:
        figure = self._current
        if self._link and self._link[1] == "within":  # "in trian aspect"
            self._link = None
        elif figure.is_named and (self._link or self._is_on) and self._at(-1).kind in ("relation", "of"):
            figure = self._open(None)
        if not figure.is_named and self._next(*_ADJECTIVES).kind != "charge":
            figure.is_named = True
        unread = figure.charge.unread
        if unread and self._unread_end == self._at(-1).end:
            figure.set(unread=(*unread[:-1], f"{unread[-1]} {self._word(term)}"))
        else:
            figure.set(unread=(*unread, self._word(term)))
        self._unread_end = term.end
        # The tincture of an unknown part, as in "a lion or, vulned gules", is not the charge's.
        if figure.is_painted and figure.is_named and figure is not self._field and term.kind == "unknown":
            self._painted = []
