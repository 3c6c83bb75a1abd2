"""Reading a whole blazon: where it begins and ends, and the coats that are marshalled in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from pecia.notation.blazon.coat import Coat
from pecia.notation.blazon.keys import key_of
from pecia.notation.blazon.terms import BlazonTerm, TermReader
from pecia.notation.blazon.values import Blazon, Charge, Paint

_Terms = Sequence[BlazonTerm]
_HERALDIC = ("tincture", "colour", "division", "marshalling", "charge", "pattern")
_OPENS_COAT = ("tincture", "colour", "division", "marshalling", "blank", "field")
_SLIGHT = ("punctuation", "filler", "of", "the", "and")
_ENDS_REMARK = ("punctuation", "marshalling", "ordinal")
_HALVES = {"in chief": 1, "in base": 2, "to dexter": 1, "to sinister": 2, "dexter": 1, "sinister": 2}
_LONGEST_LABEL = 12
_MOST_QUARTERS = 16
_MOST_TERMS = 1500
_DEEPEST = 4


class BlazonReader:
    """Reads English, French and German blazon, and plain descriptions of a shield."""

    def __init__(self, terms: TermReader, conventions: Mapping[str, Any]) -> None:
        self.terms = terms
        self._conventions = conventions

    def is_ordinary(self, charge: Charge) -> bool:
        return charge.name in self._conventions["groups"]["ordinaries"]

    def read(self, text: str) -> Blazon:
        language, terms = self.terms.read(text)
        known = next((index for index, term in enumerate(terms) if term.kind in (*_HERALDIC, "blank")), None)
        if known is None or len(terms) > _MOST_TERMS or _is_plain_prose(terms):
            return Blazon(text)
        # Words before the field ("arms:") and after the shield ("crest, ...") are no part of the arms.
        first = known
        while first and terms[first - 1].kind != "stop" and terms[first - 1].value not in (":", "."):
            if terms[first - 1].kind in ("unknown", "remark") and terms[known].kind != "charge":
                break
            first -= 1
        shield, asides = _without_asides(terms[first:])
        stop = next((index for index, term in enumerate(shield) if term.kind == "stop"), len(shield))
        blazon = _Shield(text, language, self.terms, self._conventions).read(shield[:stop])
        asides = [aside for aside in asides if stop == len(shield) or aside[0].start < shield[stop].start]
        remarks = filter(None, (_wording(text, aside) for aside in (*asides, shield[stop:])))
        return replace(blazon, text=text, unread=(*blazon.unread, *remarks))


class _Parts(NamedTuple):
    marshalling: str
    coats: list[tuple[str, _Terms]]
    line: str | None = None


class _Shield:
    """Parts one text into its coats."""

    def __init__(self, text: str, language: str, terms: TermReader, conventions: Mapping[str, Any]) -> None:
        self._text, self._language, self._terms, self._conventions = text, language, terms, conventions

    def read(self, terms: _Terms, position: str | None = None, depth: int = 0) -> Blazon:
        wording = _wording(self._text, terms)
        terms = _trimmed(terms)
        parts, escutcheon, own = None, None, terms
        if depth < _DEEPEST and not (parts := _impaled(terms)):
            cut = _over_all(terms)
            parts = _labelled(terms[:cut]) or _joined(terms[:cut])
            if _opens_coat(terms, cut + 1):
                escutcheon = self.read(terms[cut + 1 :], "over all", depth + 1)
                own = () if parts else terms[:cut]
            elif parts:
                own = terms[cut:]
        elif parts:
            own = ()
        coat = Coat(self._text, own, self._language, self._conventions, self._terms.charge_named)
        blazon = Blazon(wording, coat.ground, coat.figures, position=position, escutcheon=escutcheon)
        unread = [*coat.unread, *(word for figure in blazon.figures for each in figure.walk() for word in each.unread)]
        if parts:
            quarters = tuple(self.read(part, label, depth + 1) for label, part in parts.coats)
            blazon = replace(blazon, ground=Paint(line=parts.line), marshalling=parts.marshalling, quarters=quarters)
        unread += [word for each in (*blazon.quarters, escutcheon) if each for word in each.unread]
        return replace(blazon, unread=tuple(unread), key=key_of(blazon, coat.unread, self._conventions))


def _is_plain_prose(terms: _Terms) -> bool:
    """An "or" amid words that are not heraldic is only a conjunction."""
    heraldic = [term for term in terms if term.kind in _HERALDIC]
    return (
        all(term.value == "or" for term in heraldic)
        and any(term.kind == "unknown" for term in terms)
        and terms[0] not in heraldic
    )


def _without_asides(terms: _Terms) -> tuple[list[BlazonTerm], list[list[BlazonTerm]]]:
    """Brackets hold names and second thoughts, but also rows, numbers of quarters and other tinctures."""
    kept: list[BlazonTerm] = []
    asides: list[list[BlazonTerm]] = []
    opened, is_remark = None, False
    for term in terms:
        if term.kind == "remark" and opened is None:
            asides.append([])
        is_remark = (is_remark or (term.kind == "remark" and opened is None)) and term.kind not in _ENDS_REMARK
        if is_remark:
            asides[-1].append(term)
            continue
        kept.append(term)
        if term.value == "(" and opened is None:
            opened = len(kept) - 1
        elif opened is not None and (term.value == ")" or term is terms[-1]):
            kinds = {each.kind for each in kept[opened:]} - set(_SLIGHT)
            is_label = kinds <= {"number", "ordinal"} and not (opened and kept[opened - 1].kind == "number")
            is_choice = "alternative" in kinds and kinds <= {"alternative", "tincture", "colour"}
            if not is_choice and not is_label and set(_HERALDIC) & {t.kind for t in kept[:opened]}:
                asides.append(kept[opened:])
                del kept[opened:]
            opened = None
    return kept, asides


def _trimmed(terms: _Terms) -> _Terms:
    """Drops a name or remark that punctuation parts from the last heraldic word."""
    said = [index for index, term in enumerate(terms) if term.kind not in ("unknown", *_SLIGHT)]
    if not said:
        return terms
    end = next((index for index in range(said[-1], len(terms)) if terms[index].kind == "punctuation"), len(terms))
    return terms[:end]


def _wording(text: str, terms: _Terms) -> str:
    return text[terms[0].start : terms[-1].end].strip(" ,;:") if terms else ""


def _after_slight(terms: _Terms, index: int, also: tuple[str, ...] = ()) -> int:
    while index < len(terms) and terms[index].kind in (*_SLIGHT, *also):
        index += 1
    return index


def _opens_coat(terms: _Terms, index: int) -> bool:
    index = _after_slight(terms, index)
    return index < len(terms) and terms[index].kind in _OPENS_COAT


def _over_all(terms: _Terms) -> int:
    """Where what lies over the whole shield begins, or else the end."""
    for index in range(len(terms) - 2, 0, -1):
        if terms[index].value == "quartering":
            break
        if terms[index].value.endswith("over all"):
            following = terms[min(_after_slight(terms, index + 1), len(terms) - 1)]
            is_in_quarter = any(_label_at(terms, later) for later in range(index + 1, len(terms)))
            leads = terms[index].value == "over all" or terms[index - 1].value == ";"
            is_figure = leads and following.kind in ("number", "relation") and not is_in_quarter
            if _opens_coat(terms, index + 1) or is_figure:
                return index
            break
    return len(terms)


def _impaled(terms: _Terms) -> _Parts | None:
    cuts = [index for index, term in enumerate(terms) if term.value == "impaling" and index]
    opening = next((index for index, term in enumerate(terms[:6]) if term.value == "to dexter"), -1)
    if opening >= 0 and _opens_coat(terms, opening + 1):
        cuts += [
            index for index, term in enumerate(terms) if term.value == "to sinister" and _opens_coat(terms, index + 1)
        ]
    else:
        opening = -1
    halves = [terms[start + 1 : end] for start, end in pairwise([opening, *sorted(cuts), len(terms)])]
    halves = [half for half in halves if any(term.kind not in _SLIGHT for term in half)]
    if len(halves) < 2:
        return None
    return _Parts("impaled", [("sinister" if n else "dexter", half) for n, half in enumerate(halves)])


def _is_partition(term: BlazonTerm) -> bool:
    return term.value == "quarterly" or (term.kind == "division" and term.value.startswith(("per ", "tierced")))


def _labelled(terms: _Terms) -> _Parts | None:
    """The coats after "1 and 4", "(2, 3)", "au premier" or "in base". A quarter may have numbered parts of its own."""
    head = _after_slight(terms, 0)
    if (opening := _label_at(terms, head)) and opening[0] == [1, 4]:
        marshalling, index = "quarterly", head
    elif head < len(terms) and _is_partition(terms[head]):
        marshalling, index = terms[head].value, _after_slight(terms, head + 1, ("line",))
    else:
        return None
    line = next((term.value for term in terms[head:index] if term.kind == "line"), None)
    if index < len(terms) and not _label_at(terms, index):
        return None
    labels: list[tuple[int, int, str]] = []
    inner = 0  # parts of the present quarter that are still to come
    while index < len(terms):
        if not (found := _label_at(terms, index)):
            index += 1
            continue
        numbers, after = found
        if inner > 0:
            inner -= len(numbers)
        else:
            labels.append((index, after, ", ".join(map(str, numbers))))
        if after < len(terms) and _is_partition(terms[after]) and _label_at(terms, _after_slight(terms, after + 1)):
            inner += 4 if terms[after].value in ("quarterly", "per saltire") else 2
        index = after
    ends = [start for start, _, _ in labels[1:]] + [len(terms)]
    coats = [(label, terms[after:end]) for (_, after, label), end in zip(labels, ends, strict=False)]
    return _Parts(marshalling, coats, line) if coats else None


def _label_at(terms: _Terms, first: int) -> tuple[list[int], int] | None:
    """The numbers of a label that begins here, and where its coat begins."""
    if first >= len(terms):
        return None
    if half := _HALVES.get(terms[first].value):
        is_label = first > 0 and (terms[first - 1].kind in _SLIGHT or terms[first - 1].kind in _OPENS_COAT)
        return ([half], _after_slight(terms, first + 1)) if is_label and _opens_coat(terms, first + 1) else None
    if terms[first].kind not in ("number", "ordinal") or (first and terms[first - 1].kind == "of"):
        return None
    after, numbers = first, []
    while after < min(len(terms), first + _LONGEST_LABEL):
        term = terms[after]
        if term.kind in ("number", "ordinal") and term.value.isdigit():
            numbers.append(int(term.value))
        elif term.kind not in _SLIGHT or term.value == ";":
            break
        after += 1
    if not numbers or max(numbers) > _MOST_QUARTERS or after == len(terms):
        return None
    if terms[after].kind == "colour" and terms[first].kind == "number" and terms[after - 1].kind == "number":
        return None  # "three red roses"
    is_named = terms[after].kind in ("unknown", "pattern") and (terms[first].kind == "ordinal" or len(numbers) > 1)
    is_bare = terms[first].kind == "ordinal" and terms[after].kind in ("number", "charge", "relation")
    return (sorted(set(numbers)), after) if terms[after].kind in _OPENS_COAT or is_named or is_bare else None


def _joined(terms: _Terms) -> _Parts | None:
    """Two coats without numbers: "X quartering Y", "X, parti de Y", "coupé d'or au lion, et d'azur à la croix"."""
    charged = next((index for index, term in enumerate(terms) if term.kind == "charge"), len(terms))
    head = _after_slight(terms, 0)
    for index, term in enumerate(terms):
        before, after = terms[:index], terms[index + 1 :]
        if term.value == "quartering" and index:
            return _Parts("quarterly", [("1, 4", before), ("2, 3", after)])
        if index <= charged or not _opens_coat(terms, index + 1):
            continue
        labels = ("1, 4", "2, 3") if "quarterly" in (term.value, terms[head].value) else ("1", "2")
        tinctures = sum(each.kind == "tincture" for each in terms[:charged])
        if (
            _is_partition(term)
            and terms[index - 1].value in (",", ";")
            and terms[index - 2].kind in ("tincture", "same")
        ):
            return _Parts(term.value, list(zip(labels, (before, after), strict=True)))
        if term.kind == "and" and _is_partition(terms[head]) and tinctures == 1:
            return _Parts(terms[head].value, list(zip(labels, (before[head + 1 :], after), strict=True)))
    return None
