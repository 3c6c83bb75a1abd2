"""Words as the index holds them: without case, accents, editors' brackets or the old letters of spelling.toml."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any

from pecia.folding import without_accents

_LETTER = r"[^\W\d_]"
# Letters that an editor has supplied, and the end of a line, within a word: d(omi)n(u)s, Еван//гелие.
_SUPPLIED = re.compile(rf"\((?<={_LETTER}\()({_LETTER}{{1,12}})\)|\(({_LETTER}{{1,6}})\)(?={_LETTER})")
_LINE_END = re.compile(rf"(?<={_LETTER})-?(?://|\|\|?)(?={_LETTER})")
_NUMBER = re.compile(r"([0-9]+)")
_PASSED_OVER = "[]<>‹›⟨⟩〈〉'’‘`\x98\x9c"
_SUPERSCRIPTS = re.compile("([⁰¹²³⁴-⁹]+)")


@cache
def rules() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("spelling.toml").read_text(encoding="utf-8"))


class _Characters(dict[int, str]):
    """What each character becomes, worked out when it is first met."""

    def __missing__(self, code: int) -> str:
        parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", chr(code)).casefold())
        self[code] = folded = "".join(map(self._part, parts))
        return folded

    def _part(self, character: str) -> str:
        name, category = unicodedata.name(character, ""), unicodedata.category(character)
        if name.startswith("COMBINING CYRILLIC LETTER"):  # written above the line, and read in it
            try:
                return unicodedata.lookup(name.replace("COMBINING CYRILLIC", "CYRILLIC SMALL")).translate(self)
            except KeyError:
                return ""
        if character in rules()["letters"]:
            return str(rules()["letters"][character])
        if not without_accents(character) or category in ("Me", "Lm") or character in _PASSED_OVER:
            return ""
        if category == "Nd":
            return str(unicodedata.decimal(character))
        if name.startswith(("CJK", "HIRAGANA", "KATAKANA")):  # scripts without spaces
            return f" {character} "
        return character if category[0] in "LM" or character == "\n" else " "


_CHARACTERS = _Characters()


@cache
def _ending_apostrophe() -> re.Pattern[str]:
    after = "|".join(rf"(?<=\b{re.escape(word)}.)" for word in rules()["apostrophe"]["elisions"])
    return re.compile(rf"['’](?:(?=s\b)|{after})", re.IGNORECASE)


def _plain(text: str) -> str:
    text = _SUPERSCRIPTS.sub(r" \1", _ending_apostrophe().sub(" ", text))
    return " ".join(_NUMBER.split(text.translate(_CHARACTERS)))


def fold(text: str) -> str:
    """The words of a text between spaces. Its lines stay lines."""
    if "//" in text or "|" in text:
        text = _LINE_END.sub("", text)
    text = _plain(_SUPPLIED.sub(r"\1\2", text))
    for spelling, usual in rules()["spellings"].items():
        text = text.replace(spelling, usual)
    return re.sub("  +", " ", text)


def words(text: str) -> tuple[str, ...]:
    return tuple(fold(text).split())


def shelfmark_parts(shelfmark: str) -> list[str]:
    """Its runs of letters, and its numbers without leading zeros."""
    return [part.lstrip("0") or "0" for part in _plain(shelfmark).split()]
