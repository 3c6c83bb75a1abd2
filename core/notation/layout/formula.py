"""The formulas of the PCC describing system for the page and the sheet."""

import re
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from pecia.notation.loci.words import WordLists

Part = int | float | str | bool | tuple[int | float | str, ...]

_MM = r"\d{1,3}(?:\.\d)?"
_AXIS = rf"\[?(?:{_MM}[,+]){{0,6}}{_MM}(?:[(<⟨〈]{_MM}[)>⟩〉](?:{_MM}[,+]){{0,6}}{_MM}){{1,6}}\]?"
_GILISSEN = re.compile(rf"(?<![\d,.+)>⟩〉])(?P<across>{_AXIS})(?: ?\((?P<overall>{_MM})\))? ?[x×] ?(?P<down>{_AXIS})")
_WRITTEN = re.compile(rf"[(<⟨〈]({_MM})[)>⟩〉]")
_BORDERS = r"(?:\d|\(\d(?:\+\d){1,3}\))(?:\+(?:\d|\(\d(?:\+\d){1,3}\))){0,9}"
_DZUROVA = re.compile(rf"(?<![\w+(])(?P<upright>{_BORDERS}) (?P<head>{_BORDERS})/(?P<foot>{_BORDERS})(?![\w/])")
_GREGORY = re.compile(r"(?<!\w)(?:h[|/]?f|f[|/]?h|h[|/]h|f[|/]f)(?: (?:[hf][|/]?[hf])){1,15}(?!\w)")
_CHAIN_LINES = re.compile(
    rf"(?<![\w.])(?P<cut_left>\[)?(?P<left>{_MM})\+(?P<fields>\d{{1,2}})n\((?P<width>{_MM})\)\+(?P<right>{_MM})(?P<cut_right>\])?"
    r"(?:, (?P<laid>\d{1,2}) ?l\.? ?l\.?/cm)?"
)


class FormulaSystem(StrEnum):
    GILISSEN = "Gilissen"
    DZUROVA_STANCEV = "Džurova-Stančev"
    POWITZ = "Powitz"
    LEROY = "Leroy"
    GREGORY = "Gregory"
    GERARDY = "Gerardy"


@dataclass(frozen=True, slots=True)
class Formula:
    """`parts` holds what the formula says, as pairs of a camelCase name and a value."""

    system: FormulaSystem
    text: str
    parts: tuple[tuple[str, Part], ...]

    def part(self, name: str) -> Part | None:
        return dict(self.parts).get(name)

    def explain(self) -> dict[str, object]:
        parts = {name: list(value) if isinstance(value, tuple) else value for name, value in self.parts}
        return {"system": self.system.value, "text": self.text, **parts}


class FormulaGrammar:
    def __init__(self, words: WordLists) -> None:
        label = rf"(?:[-:, ]{{1,3}}{words.pattern('type')})?[:, ]{{1,2}}"
        self._powitz = re.compile(
            rf"{words.pattern('powitz')}{label}(?P<class>\d|[ivx]{{1,4}})(?:[. ]?(?P<sub>[a-h]|(?<=\.)\d))?(?![\w])"
        )
        self._leroy = re.compile(r"(?<!\w)(?P<type>(?:[a-z]\d? ?)?\d\d[a-e](?P<columns>[1-4])[a-z]{0,4})(?!\w)")
        self._names_leroy = words.regex("leroy")
        self._position = re.compile(
            rf"{words.pattern('chain_lines')} (\d{{1,2}}) {words.pattern('and')} (\d{{1,2}})(?: \(([az])\))?"
        )

    def read(self, cased: str, lower: str) -> tuple[Formula, ...]:
        """The first formula of each system. The two texts differ only in case."""
        found = {
            FormulaSystem.GILISSEN: _gilissen(lower),
            FormulaSystem.DZUROVA_STANCEV: _dzurova(lower),
            FormulaSystem.POWITZ: self._powitz_class(lower),
            FormulaSystem.LEROY: self._leroy_type(cased, lower),
            FormulaSystem.GREGORY: _gregory(lower),
            FormulaSystem.GERARDY: self._gerardy(lower),
        }
        return tuple(
            Formula(system, cased[slice(*read[0].span())], tuple(read[1].items()))
            for system, read in found.items()
            if read
        )

    def _powitz_class(self, text: str) -> "_Reading":
        if not (found := self._powitz.search(text)):
            return None
        return found, {"class": found["class"].upper(), **({"subdivision": found["sub"]} if found["sub"] else {})}

    def _leroy_type(self, cased: str, lower: str) -> "_Reading":
        name = self._names_leroy.search(lower)
        if not name or not (found := self._leroy.search(lower, name.end(), name.end() + 40)):
            return None
        return found, {"type": cased[found.start() : found.end()], "columns": int(found["columns"])}

    def _gerardy(self, text: str) -> "_Reading":
        if "n(" not in text or not (found := _CHAIN_LINES.search(text)):
            return None
        parts: dict[str, Part] = {
            "leftMm": _figure(found["left"]),
            "fields": int(found["fields"]),
            "fieldWidthMm": _figure(found["width"]),
            "rightMm": _figure(found["right"]),
            "cutLeft": bool(found["cut_left"]),
            "cutRight": bool(found["cut_right"]),
        }
        if found["laid"]:
            parts["laidLinesPerCm"] = int(found["laid"])
        if position := self._position.search(text):
            parts["betweenChainLines"] = (int(position[1]), int(position[2]))
            if position[3]:
                parts["mouldSide"] = "up" if position[3] == "z" else "down"
        return found, parts


_Reading = tuple[re.Match[str], dict[str, Part]] | None


def _figure(text: str) -> int | float:
    return float(text) if "." in text else int(text)


def _gilissen(text: str) -> _Reading:
    """Distances between rulings, across and then down, with the written spaces in brackets."""
    if not (found := _GILISSEN.search(text)):
        return None
    parts: dict[str, Part] = {}
    for axis, name in (("across", "writtenWidthMm"), ("down", "writtenHeightMm")):
        spaces = list(_WRITTEN.finditer(found[axis]))
        written = found[axis][spaces[0].start() : spaces[-1].end()]
        parts[f"{axis}Mm"] = tuple(_figure(figure) for figure in re.findall(_MM, found[axis]))
        parts[name] = round(sum(float(figure) for figure in re.findall(_MM, written)))
    edges = {
        "inner": found["across"][0],
        "outer": found["across"][-1],
        "head": found["down"][0],
        "tail": found["down"][-1],
    }
    parts["columns"] = len(_WRITTEN.findall(found["across"]))
    parts["cutEdges"] = tuple(edge for edge, sign in edges.items() if sign in "[]")
    return found, parts


def _dzurova(text: str) -> _Reading:
    """The lines of each border: upright ones, then head/foot. A `+` outside brackets is a written field."""
    if "+" not in text or not (found := _DZUROVA.search(text)):
        return None
    columns = re.sub(r"\([^)]*\)", "", found["upright"]).count("+")
    if not columns:
        return None
    lines = {f"{name}Lines": tuple(map(int, re.findall(r"\d", found[name]))) for name in ("upright", "head", "foot")}
    return found, {**lines, "columns": columns}


def _gregory(text: str) -> _Reading:
    """Hair and flesh sides of each leaf. The rule is kept if like faces like in every opening."""
    if not (found := _GREGORY.search(text)):
        return None
    leaves = tuple(leaf[0] + leaf[-1] for leaf in found[0].split())
    is_kept = all(leaf[1] == following[0] for leaf, following in pairwise(leaves))
    return found, {"leaves": leaves, "outside": "hair" if leaves[0][0] == "h" else "flesh", "followsRule": is_kept}
