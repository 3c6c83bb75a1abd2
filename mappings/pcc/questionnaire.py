"""The questionnaire: ours, with what a project adds to it."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from pecia.errors import InputError
from pecia.mappings.profiles.definition import reference_to
from pecia.mappings.tables import load_table, load_tables
from pecia.model import DESCRIPTIONS, Kind, Node, Values, values_of
from pecia.text import toml_of

FORMAT = "pcc"
PROJECT_FILE = "questionnaire.toml"
# The elements that give a description its structure. Nothing is assumed of any other.
IDENTIFICATION, PARS, WHAT, REFERENCES = "1.1", "1.2", "1.4", "10"
TEXTS, INVENTORY = "2.1", "2.2"
# As ms:subtype: a lone point; a sentence that did not parse; and one that was typed as free text, after "~".
PRESENT, UNPARSED, PROSE = "present", "unparsed", "prose"

_NUMBER = re.compile(r"[1-9]\d?(?:\.[1-9]\d?){0,3}")
_KEYS = {"basic": bool, "repeat": bool, "of_book": bool, "takes": list}
_KEYS |= dict.fromkeys(("kind", "aspect", "type", "then", "role", "sentence", "inside", "marks"), str)
_SLOT_KEYS = ("kind", "value", "within", "aspect", "type", "recordedRole", "unitOfMeasure")


@dataclass(frozen=True, slots=True)
class Slot:
    kind: Kind | None
    values: Values
    value: str = ""  # the attribute that it gives, in place of a statement
    within: Kind | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Sentence:
    name: str
    pattern: re.Pattern[str]
    slots: Mapping[str, Slot]
    listed: bool
    split: str
    grammar: str


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    number: str
    kind: Kind | None = None  # None for a nodal element
    values: Values = ()
    basic: bool = False
    repeat: bool = False
    sentence: Sentence | None = None
    marks: str = "all"
    role: str = ""
    inside: str = ""
    of_book: bool = False
    then: Kind | None = None
    takes: tuple[str, ...] = ()

    @property
    def source(self) -> str:
        return f"{FORMAT}:{self.number}"

    @property
    def key(self) -> str:
        return key_of(self.number)


@lru_cache(maxsize=1024)
def key_of(number: str) -> str:
    """What recurs as a whole: a unit of section 2, or else the element itself."""
    return next((group for group in (TEXTS, INVENTORY) if f"{number}.".startswith(f"{group}.")), number)


@lru_cache(maxsize=1024)
def order_of(number: str) -> tuple[int, ...]:
    return tuple(map(int, number.split(".")))


def number_of(statement: Node) -> str:
    """The element that a statement answers, if it was read from a questionnaire."""
    format, _, number = (statement.get("source") or "").partition(":")
    return number if format == FORMAT and _NUMBER.fullmatch(number) else ""


class Questionnaire:
    def __init__(self, project: Mapping[str, Any], reference: str) -> None:
        self.reference = reference
        ours = {**load_table("pcc/questionnaire.toml"), **load_table("pcc/sentences.toml")}
        table = self._table = _merged({**ours, "languages": load_tables("pcc/languages")}, project, "")
        self.sentences = {name: self._sentence(name, row) for name, row in table["sentences"].items()}
        rows = {number: self._element(number, row) for number, row in table["elements"].items()}
        self.elements = {number: rows[number] for number in sorted(rows, key=order_of)}
        self.countries: Mapping[str, str] = table["countries"]
        self.languages = list(table["languages"])
        self._institution = re.compile("|".join(map(re.escape, table["names"]["institutions"])), re.IGNORECASE)
        self.labels = {n: {self.label(n, language).casefold() for language in self.languages} for n in self.elements}
        for element in self.elements.values():
            self._check_place(element)

    def terminals(self, below: str = "") -> list[Element]:
        return [e for e in self.elements.values() if e.kind and f"{e.number}.".startswith(f"{below}." if below else "")]

    def above(self, number: str) -> Iterator[Element]:
        """The nodal elements around one, outermost first."""
        steps = number.split(".")
        return (found for at in range(1, len(steps)) if (found := self.elements.get(".".join(steps[:at]))))

    def is_required(self, element: Element) -> bool:
        """A basic element of an optional section is needed only once the section is used."""
        return element.basic and all(section.basic for section in self.above(element.number))

    def text(self, table: str, key: str, language: str = "en") -> str:
        """A label, a help text, a form, an example or a word: in this language, or else in English, or in any."""
        languages = self._table["languages"]
        found = (languages.get(name, {}).get(table, {}).get(key) for name in (language, "en", *languages))
        return next(filter(None, found), "")

    def label(self, number: str, language: str = "en") -> str:
        return self.text("labels", number, language)

    def form(self, element: Element, language: str = "en") -> str:
        return self.text("forms", element.sentence.name, language) if element.sentence else ""

    def presence(self, number: str) -> str:
        """The wording that a lone point stands for."""
        return f"{self.label(number)}: present."

    def aspect_of_name(self, name: str) -> str:
        return "organization" if self._institution.search(name) else "person"

    def _sentence(self, name: str, row: Mapping[str, Any]) -> Sentence:
        where, text = f"sentences.{name}", row.get("pattern")
        if not isinstance(text, str):
            raise InputError(f"{where} needs a pattern")
        for _ in range(3):
            text = re.sub(r"%([A-Z]+)%", lambda m: str(self._table["patterns"].get(m[1], m[0])), text)
        try:
            pattern = re.compile(text)
        except re.error as error:
            raise InputError(f"{where}: the pattern is not a regular expression: {error}") from None
        slots = {}
        for group, said in (self._table["shared_slots"] | row.get("slots", {})).items():
            if not isinstance(said, dict) or not said.keys() <= set(_SLOT_KEYS) or not said.keys() & {"kind", "value"}:
                raise InputError(f"{where}.slots.{group} needs a kind, and may have {', '.join(_SLOT_KEYS[3:])}")
            if said.get("value", "number") not in ("number", "handCount"):
                raise InputError(f'{where}.slots.{group}: value must be "number" or "handCount"')
            if group in pattern.groupindex:
                kind, within = (_kind(said.get(key), where) for key in ("kind", "within"))
                values = values_of((key, said.get(key)) for key in _SLOT_KEYS[3:])
                slots[group] = Slot(kind, values, said.get("value", ""), within)
        return Sentence(name, pattern, slots, bool(row.get("listed")), row.get("split", ""), row.get("grammar", ""))

    def _element(self, number: str, row: Mapping[str, Any]) -> Element:
        where = f'elements."{number}"'
        if not _NUMBER.fullmatch(number) or not isinstance(row, dict):
            raise InputError(f'{where}: write a number in quotation marks and its keys, as "3.13" = {{ kind = … }}')
        for key, value in row.items():
            if key not in _KEYS:
                raise InputError(f'{where} has the unknown key "{key}"; the keys are {", ".join(_KEYS)}')
            if not isinstance(value, _KEYS[key]):
                raise InputError(f"{where}: {key} has the wrong type of value")
        if "sentence" in row and row["sentence"] not in self.sentences:
            raise InputError(f'{where}: there is no sentence "{row["sentence"]}"')
        if row.get("marks", "all") not in ("all", "transcription", "none"):
            raise InputError(f'{where}: marks must be "all", "transcription" or "none"')
        return Element(
            number,
            _kind(row.get("kind"), where),
            values_of(aspect=row.get("aspect"), type=row.get("type")),
            sentence=self.sentences.get(row.get("sentence", "")),
            then=_kind(row.get("then"), where),
            takes=tuple(row.get("takes", ())),
            **{key: row[key] for key in ("basic", "repeat", "marks", "role", "inside", "of_book") if key in row},
        )

    def _check_place(self, element: Element) -> None:
        where, host = f'elements."{element.number}"', self.elements.get(element.inside)
        if not self.label(element.number):
            raise InputError(f"{where} has no label; give one under [languages.en.labels]")
        if not element.kind and not self.terminals(element.number):
            raise InputError(f'{where} needs a kind, such as "hasNote", or elements below it')
        if element.inside and not (host and host.kind):
            _kind(element.inside, where)


def _kind(name: object, where: str) -> Kind | None:
    if name is not None and name not in [kind for kind in Kind if kind not in (*DESCRIPTIONS, Kind.MARKUP)]:
        raise InputError(f'{where}: "{name}" is no kind of statement; name a property such as hasNote')
    return Kind(str(name)) if name else None


def _merged(ours: Mapping[str, Any], theirs: Mapping[str, Any], where: str) -> dict[str, Any]:
    merged = dict(ours)
    for key, value in theirs.items():
        if not where and key not in ours:
            raise InputError(f"[{key}] is unknown; the tables are {', '.join(ours)}")
        like = ours.get(key, {} if where in ("languages.", "sentences.") else value)
        like = "" if re.fullmatch(r"languages\.[^.]+\.[^.]+\.", where) else like
        if type(like) is not type(value) or (re.fullmatch(r"languages\.[^.]+\.", where) and type(value) is not dict):
            raise InputError(f'{where}{key} has the wrong type of value (a number as a key is written "3.13")')
        if isinstance(value, dict):
            merged[key] = _merged(ours.get(key, {}), value, f"{where}{key}.")
        else:
            merged[key] = [*ours.get(key, []), *value] if isinstance(value, list) else value
    return merged


@cache
def questionnaire(reference: str = "") -> Questionnaire:
    """A reference holds a project's additions whole: worker processes get it, and the store keeps it."""
    return Questionnaire(json.loads(reference)["table"], reference) if reference else questionnaire(_reference({}))


def _reference(additions: Mapping[str, Any]) -> str:
    """It has the form of a library's own profile, as that is what the store knows a record to be read by."""
    return reference_to(FORMAT, additions, [])


def reference_in(folder: Path) -> str:
    """The questionnaire of the store in this folder, checked."""
    path = folder / PROJECT_FILE
    if not path.is_file():
        return _reference({})
    try:
        additions = toml_of(path.read_bytes())
        return questionnaire(_reference(additions)).reference
    except (InputError, OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
