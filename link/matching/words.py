"""Single words: their plain spelling, and how far two of them are from being the same."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any, NamedTuple

from rapidfuzz.distance import OSA

from pecia.folding import without_accents
from pecia.mappings.tables import load_table


def table(name: str) -> dict[str, Any]:
    return load_table(f"matching/{name}.toml")


_LETTERS = {letter: latin for script in table("letters").values() for letter, latin in script.items()}
_SINGLE = str.maketrans({letter: latin for letter, latin in _LETTERS.items() if len(letter) == 1})
_PAIRS = re.compile("|".join(letters for letters in _LETTERS if len(letters) > 1))
_ACCENTED = str.maketrans(
    {letter.upper(): latin.title() for letter, latin in table("letters")["latin"].items() if letter not in "ßı"}
    | table("letters")["latin"]
)
_UNVOWELLED = re.compile("[\u05d0-\u05ea\u0620-\u06d3]")
# The marks of the scripts from Syriac and Devanagari eastwards are vowels and the like, and stay.
_ACCENTED_SCRIPTS = re.compile("[\x80-\u06ff\u1dc0-\u2dff\ufe00-\ufeff]+")
# The ʿayn and hamza of romanization, soft signs, Hebrew punctuation, and MARC's marks for words that do not sort.
_SIGNS = re.compile("[\u02b0-\u02ff\u0488\u0489\u05c0\u05c3\u05c6\u05f3\u05f4\x98\x9c]")
_RESPELLINGS = {"ph": "f", "ae": "e", "oe": "e", "ou": "u", "ck": "k", "sch": "s", "x": "ks", "tz": "z", "ts": "z"}
_RESPELT = re.compile("|".join(_RESPELLINGS))
_SILENT_H = re.compile(r"(?<=[cdgkrstz])h|(?<=[aeiou])h$")
_ALIKE = str.maketrans("jyvwcq", "iiuukk")
_DOUBLED = re.compile(r"([a-df-np-z])\1+")  # but More is not Moore
_OPEN_VOWELS = str.maketrans("eo", "iu")
_LATIN_ENDING = re.compile(r"(?<=...)(?:i?ensis|i?us|i?um|i?is|es)$")
_LAST_VOWELS = re.compile(r"(?<=...)[eio]+$")
_DIPHTHONGS = re.compile("[aou]u|[ae]i")
# "Jalaluddin" is "Jalal al-Din", "Nurullah" is "Nur Allah" and "Abdulkarim" is "Abd al-Karim".
_COMPOUNDS = (
    (re.compile("(?<=...)[aeiou]d(?:din|deen)$|(?<=...)[aeu]ttin$"), "din"),
    (re.compile("(?<=...)[ou]llah$"), "allah"),
    (re.compile("^abd[eou]l(?=[^l]..)"), "abd"),
)
_OF_A_PLACE = frozenset({"anus", "ianus", "itanus", "eta"})  # endings: "Beneventanus"
_ARTICLE = re.compile("(?:al|el|ha|l[ae]|d[aeiu]|van)(?=.{5})")
_NUMERAL = re.compile("[ivxlc]+")
_WEAK = str.maketrans("zp", "sf", "aeiouh")
_SEMITIC = str.maketrans("pvqcz", "fbkkd", "aeiouwy")


def without_marks(text: str) -> str:
    """The text without accents, in its own case and script."""
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", text).translate(_ACCENTED))
    return _SIGNS.sub("", _ACCENTED_SCRIPTS.sub(lambda run: without_accents(run[0]), decomposed))


def romanized(word: str) -> str:
    """A word without marks, in lower case and in Latin letters."""
    word = word.casefold()
    return word if word.isascii() else _PAIRS.sub(lambda pair: _LETTERS[pair[0]], word).translate(_SINGLE)


def _respelt(plain: str) -> str:
    """Evens out what scribes and systems of romanization vary freely."""
    spelling = _SILENT_H.sub("", _RESPELT.sub(lambda found: _RESPELLINGS[found[0]], plain)).translate(_ALIKE)
    spelling = _DOUBLED.sub(r"\1", spelling)
    return spelling[:-2] + "us" if len(spelling) > 4 and spelling.endswith("os") else spelling


def _stem(spelling: str) -> str:
    return _LAST_VOWELS.sub("", _LATIN_ENDING.sub("", spelling))


class Word(NamedTuple):
    plain: str
    spelling: str
    stem: str
    sound: str  # the consonants, by which the index finds it
    group: str  # the first of its equivalents, if it has any
    forename: bool
    unvowelled: bool  # written in Arabic or Hebrew script
    is_compound: bool = False  # made of two words, as "Abd al-Karim" is


@cache
def _equivalents() -> dict[str, tuple[str, bool]]:
    known: dict[str, tuple[str, bool]] = {}
    for kind, rows in table("equivalents").items():
        for forms in map(str.split, rows):
            for form in map(without_marks, forms):
                key = form if _UNVOWELLED.match(form) else _respelt(romanized(form))
                known.setdefault(key, (forms[0], kind == "forenames"))
    return known


@lru_cache(maxsize=200_000)
def word(written: str) -> Word:
    """What is compared of a word that has lost its marks."""
    plain = romanized(written)
    whole = plain
    for compound, plainly in _COMPOUNDS if "d" in plain or plain.endswith(("llah", "ttin")) else ():
        plain = compound.sub(plainly, plain)
    spelling = _respelt(plain)
    unvowelled = not written.isascii() and bool(_UNVOWELLED.search(written))
    group, forename = _equivalents().get(written if unvowelled else spelling, ("", False))
    stem = _stem(spelling)
    consonants = (_stem(_respelt(group)) if group else stem).translate(_WEAK)
    # A final s may or may not have been taken for a Latin ending.
    sound = _DOUBLED.sub(r"\1", consonants).rstrip("s") or stem[:1]
    return Word(plain, spelling, stem, sound, group, forename, unvowelled, plain != whole)


def without_article(found: Word) -> Word | None:
    """The rest of a word that may begin with an article or a particle: "Alharizi", "Levasseur"."""
    return word(found.plain[article.end() :]) if (article := _ARTICLE.match(found.plain)) else None


def _level(spelling: str) -> str:
    """Arabic has three vowels, which Persian and Turkish romanizations write in many ways."""
    return _DIPHTHONGS.sub(lambda pair: pair[0][1], spelling).translate(_OPEN_VOWELS)


def _consonants(plain: str) -> str:
    return _DOUBLED.sub(r"\1", _SILENT_H.sub("", plain.translate(_SEMITIC))).removesuffix("h")


class Likeness(NamedTuple):
    doubt: float
    reason: str


SAME = Likeness(0.0, "")
INITIAL = Likeness(0.05, "an initial of")
EQUIVALENT = Likeness(0.02, "another language's form of")
SPELLING = Likeness(0.02, "another spelling of")
LATIN = Likeness(0.04, "a Latin form of")
CONSONANTS = Likeness(0.025, "the consonants of")
VOWELS = Likeness(0.07, "but for its vowels")
NEAR = Likeness(0.09, "nearly")
ONE_LETTER = Likeness(0.18, "but for one letter")
FAR = Likeness(0.2, "somewhat like")


def likeness(a: Word, b: Word) -> Likeness | None:
    """How two words may be the same, or None if they are not."""
    if a.plain == b.plain:
        return SAME
    if len(a.plain) == 1 or len(b.plain) == 1:
        return INITIAL if a.plain[:1] == b.plain[:1] and a.plain[:1].isalpha() else None
    if a.group and b.group:
        return (SPELLING if a.spelling == b.spelling else EQUIVALENT) if a.group == b.group else None
    if not (a.plain.isalpha() and b.plain.isalpha()) or _NUMERAL.fullmatch(a.plain + b.plain):
        return None
    if a.unvowelled != b.unvowelled:
        return CONSONANTS if _consonants(a.plain) == _consonants(b.plain) != "" else None
    shorter = min(len(a.spelling), len(b.spelling))
    if a.spelling == b.spelling:
        # In a short word, as in Zhi and Zi, one letter is most of the name.
        return SPELLING if shorter > 3 or min(len(a.plain), len(b.plain)) > 3 else FAR
    longer, other = (a, b) if len(a.plain) > len(b.plain) else (b, a)
    if not longer.group and (rest := without_article(longer)) and rest.spelling == other.spelling:
        return SPELLING._replace(reason="but for its article")
    if a.stem == b.stem:
        is_long = len(a.stem) > 3 or min(len(a.plain), len(b.plain)) > 4
        if is_long and any(w.spelling.endswith(("us", "um", "ensis")) for w in (a, b)):
            return LATIN
        return NEAR if len(a.stem) > 4 else FAR
    ending = longer.spelling.removeprefix(other.stem.removesuffix("a"))
    if len(other.stem) > 4 and ending in _OF_A_PLACE and not other.forename:
        return LATIN
    if shorter > 4 and _level(a.spelling) == _level(b.spelling):
        return VOWELS
    edits = min(OSA.distance(a.spelling, b.spelling, score_cutoff=2), OSA.distance(a.stem, b.stem, score_cutoff=2))
    if edits > 2 or shorter < 4:
        return None
    if a.stem + "a" == b.spelling or b.stem + "a" == a.spelling:  # Francesco and Francesca
        return FAR
    if edits == 1 and (shorter >= 8 or (shorter >= 7 and a.sound == b.sound)):
        return NEAR
    if edits == 1 and shorter >= 5:
        return ONE_LETTER
    return FAR if edits == 1 or shorter >= 7 or a.sound == b.sound else None


def honorific(found: Word) -> str | None:
    """The kind of Arabic honorific that a word is, if any: "Shams al-Din" is a laqab, and "Abu Bakr" a kunya."""
    if not found.is_compound:
        return None
    return "laqab" if found.plain.endswith("din") else "kunya" if found.plain.startswith("abu") else None


def is_close(a: Word, b: Word) -> bool:
    return (like := likeness(a, b)) is not None and like.doubt <= LATIN.doubt


def share_a_word(ours: list[Word], theirs: list[Word]) -> bool:
    return any(is_close(a, b) for a in ours for b in theirs)
