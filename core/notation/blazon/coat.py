"""One coat, without quarterings: its field, its charges, and the key that says which arms it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from pecia.notation.blazon.terms import BlazonTerm


@dataclass(slots=True)
class _Figure:
    """The field, or one kind of charge with its number."""

    count: str = ""
    charge: str = ""
    relation: str = ""
    words: list[str] = field(default_factory=list)
    tinctures: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)


class Coat:
    """Built term by term. `conventions` is the table of what blazon leaves unsaid."""

    def __init__(self, terms: Sequence[BlazonTerm], conventions: Mapping[str, Any]) -> None:
        self._conventions = conventions
        self._field = _Figure()
        self._figures: list[_Figure] = []
        self._named: list[str] = []  # tinctures in order, for "of the second"
        self._untinctured = 0  # the first figure that still waits for its tincture
        self._relation = ""
        self._ahead: list[str] = []  # words that belong to the next figure
        self._details: list[str] = []
        self._bears_next = self._owes_charge = self._is_choice = False
        for index, term in enumerate(terms):
            self._add_term(term, [later for later in terms[index + 1 : index + 4] if later.kind != "filler"])

    @property
    def field(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(one for choice in self._field.tinctures for one in choice.split("/")))

    @property
    def charges(self) -> list[str]:
        return [figure.charge for figure in self._figures if figure.charge]

    def key(self) -> str | None:
        """None unless the field and every charge have a tincture."""
        figures = [self._figure_key(figure) for figure in self._figures]
        is_plain = not figures and len(self._field.tinctures) == 1
        if not self._field.tinctures or None in figures or (is_plain and self._field.words):
            return None
        # What lies on or around a charge may be blazoned in either order.
        groups: list[list[str]] = []
        for figure, spelt in zip(self._figures, filter(None, figures), strict=True):
            if figure.relation and groups:
                groups[-1].append(spelt)
            else:
                groups.append([spelt])
        implied = self._conventions["implied"]
        usual = {word for division in self._field.words for word in implied.get(division, ())}
        ground = [word for word in self._field.words if word not in usual and word != "points"]
        parts = [" ".join([*ground, " and ".join(self._field.tinctures)])]
        return ", ".join(parts + [" ".join([group[0], *sorted(group[1:])]) for group in groups])

    def _add_term(self, term: BlazonTerm, later: Sequence[BlazonTerm]) -> None:
        current = self._figures[-1] if self._figures else self._field
        following = later[0].kind if later else None
        if term.kind == "tincture":
            self._apply_tincture(term.value)
        elif term.kind == "same":
            if tincture := self._tincture_at(term.value):
                self._apply_tincture(tincture)
        elif term.kind == "alternative":
            self._is_choice = following == "tincture"
            if following == "charge":
                self._relation = "else"
        elif term.kind == "number" and self._counts_pieces(current, later):
            current.words.append(f"of-{term.value}")
        elif term.kind == "number":
            self._start_figure(term.value)
        elif term.kind == "charge":
            if current is self._field or current.tinctures or self._relation:
                current = self._start_figure("1")
            current.words += [current.charge] if current.charge else []  # "ducks' heads"
            current.charge = term.value
        elif term.kind == "relation":
            self._set_relation(term.value)
        elif term.kind == "detail":
            self._details.append(term.value)
        elif term.kind == "position" and following in ("number", "charge") and (current.tinctures or self._relation):
            self._ahead.append(term.value)
        elif (
            term.kind in ("manner", "unknown")
            and following == "charge"
            and current is self._field
            and current.tinctures
        ):
            self._ahead.append(term.value)  # "gules, crossed keys"
        elif term.kind in ("division", "marshalling", "manner", "position", "ordinal", "unknown"):
            current.words.append(term.value)

    def _counts_pieces(self, current: _Figure, later: Sequence[BlazonTerm]) -> bool:
        """The six of "barry of six" and the three of "a label of three points" count no charge."""
        if later and later[0].value == "points":
            return True
        is_divided = current is self._field and bool(current.words)
        return (
            (is_divided or bool(current.charge))
            and not current.tinctures
            and bool(later)
            and later[0].kind in ("tincture", "punctuation")
        )

    def _set_relation(self, relation: str) -> None:
        if relation == "on":  # English names the bearer first: "on a chief gules a rose"
            self._bears_next = True
        elif relation != "over all":  # the order of the charges already says this
            self._relation = relation

    def _start_figure(self, count: str) -> _Figure:
        if self._figures and not (last := self._figures[-1]).charge and not last.words and not last.tinctures:
            last.count = count  # "à trois": the first word was no article
            return last
        relation = self._relation
        if self._bears_next:
            self._bears_next, self._owes_charge = False, True
        elif self._owes_charge and not relation:
            relation, self._owes_charge = "charged with", False
        self._figures.append(_Figure(count, relation=relation, words=self._ahead))
        self._relation, self._ahead, self._details = "", [], []
        return self._figures[-1]

    def _apply_tincture(self, tincture: str) -> None:
        current = self._figures[-1] if self._figures else self._field
        if tincture not in self._named:
            self._named.append(tincture)
        if self._is_choice and current.tinctures:
            current.tinctures[-1] += f"/{tincture}"
        elif self._untinctured < len(self._figures):
            for figure in self._figures[self._untinctured :]:
                if figure is current or figure.charge not in self._conventions["roundels"]:
                    figure.tinctures.append(tincture)
            self._untinctured = len(self._figures)
        elif not self._details:
            current.tinctures.append(tincture)
        current.details += [f"{detail}-{tincture}" for detail in self._details]
        self._is_choice, self._details = False, []

    def _tincture_at(self, place: str) -> str | None:
        if place == "counterchanged":
            return place
        if place == "last":
            painted = self._figures[self._untinctured - 1] if self._untinctured else self._field
            return painted.tinctures[-1] if painted.tinctures else None
        return self._named[int(place) - 1] if int(place) <= len(self._named) else None

    def _figure_key(self, figure: _Figure) -> str | None:
        charge, tinctures, words = figure.charge, figure.tinctures, set(figure.words)
        if own_tincture := self._conventions["roundels"].get(charge):
            charge, tinctures = "roundel", tinctures or [own_tincture]
        if figure.count != "1":
            charge = self._conventions["diminutives"].get(charge, charge)
        if not tinctures or not (charge or words):
            return None
        words -= {"points", *self._conventions["implied"].get(charge, ())}
        parts = [
            figure.relation,
            figure.count,
            charge,
            *sorted(words),
            " and ".join(tinctures),
            *sorted(figure.details),
        ]
        return " ".join(filter(None, parts))
