"""Cutting the wording of a date into numbers, words and marks."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from pecia.notation.dates.folding import fold_date
from pecia.notation.dates.words import UNKNOWN, DateWords, Meaning, Role
from pecia.notation.roman import roman_value

LAST_CENTURY = 21
_LONGEST_NUMERAL = 12
_NUMERAL_LETTERS = "ivxlcdmхі"

_TOKEN = re.compile(
    r"""(?P<iso>\d{4})-[01]\d-[0-3]\d(?!\d)(?:T[\d:]{2,8}Z?)?
    | (?P<amount>\d{1,3}(?:,\d{3}){1,4}(?![\d-]) | \d{5,})
    | (?P<masked>
        [12]\d(?:--|-\ -|\?\?|\.\.(?!\.)|uu|xx|XX|__|\*\*)(?![^\W_])
      | [1-9](?:--(?!-)|uu|xx)(?![^\W_])
      | (?:1\d\d|20\d)(?:[ux_X](?!\w|\ \d) | -(?=[?\]),.]|-|$|\ (?!\d|ca?\.)) | \.(?=\]))
      | (?:1[4-9]\d|20[0-2])\?(?!\ ?[-\w]))
    | (?P<number>\d+)
    | [҂͵≠]\.?(?P<letters>[^\W\d_]{1,8})
    | (?P<word>[^\W\d_]+(?:'[^\W\d_]+)*)
    | (?P<mark>\S)""",
    re.VERBOSE,
)
_REWRITES: tuple[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]], ...] = (
    (re.compile(r"[(\[]\?[)\]]"), "?"),
    # Digits that the cataloguer supplied: 17[31], [5]230, [1]4[5]0.
    (re.compile(r"(?<!\d)(\d{1,3})\[(\d{1,3})\](?!\d{3})|\[(\d{1,2})\](?=\d{2,3}(?!\d))"), r"\1\2\3"),
    # The PCC form stars a date that the manuscript gives wrongly.
    (re.compile(r"[\"“]\d{3,4}(?:[\"”][*•]|[*•][\"”])"), ""),
    (re.compile(r"CI[ƆↃ]|cI[ɔↄ]|ↀ|CI C(?= I C)"), "M"),
    (re.compile(r"I[ƆↃɔↄ]|(?<=M )I C"), "D"),
    # In 7 VI 1893 the numeral is a month, and no century.
    (
        re.compile(r"(?<![\w/])([0-3]?\d)[. ]{1,2}(I[VX]|[VX]I{0,3}|I{1,3})[. ]{1,2}(?=(?:\d\d){1,2}(?![\w/]))"),
        lambda date: f"{date[1]}.{roman_value(date[2].lower())}.",
    ),
    # A Slavonic year may join its last letters with "and": ҂зс и к.
    (re.compile(r"(҂[^\W\d_]{1,3}) и ([иіклмнѯопч][авгдеєѕзиѳ]?|[авгдеєѕзѳ])(?= ?(?:[.,;]|$))"), r"\1\2"),
    (re.compile(r"(?<=\dth)(?=[Cc])"), " "),
    (re.compile(r"<([^<>]{0,20})>"), r"\1"),
    (re.compile(r"\b(?:[dDlL]|[dnsa]ell|all|dall|sull)'(?=\w)"), ""),
)
_NEEDS_REWRITING = re.compile(r"[?\[*•<'ƆↃɔↄↀ҂]|CI C|th[Cc]|\d[. ]{1,2}[IVX]")

_ROMAN = re.compile(r"m{0,2}(?:cm|cd|d?c{0,9})(?:xc|xl|l?x{0,4})(?:ix|iv|il|ic|iix|v?i{0,4})")
# Cyrillic keyboards supply look-alikes; a final i was often written j.
_LOOK_ALIKES = str.maketrans("хіјj", "xiii")


@dataclass(slots=True)
class DateToken:
    """A number, word, phrase or mark. Full stops and signs of doubt become flags on their neighbours."""

    text: str
    meaning: Meaning = UNKNOWN
    number: int | None = None
    unknown_digits: int = 0
    roman: int | None = None
    in_letters: bool = False
    capital: bool = False
    glued: bool = False
    dotted: bool = False
    doubted: bool = False

    def has(self, role: Role) -> bool:
        return role in self.meaning.roles


NOTHING = DateToken("")
_Word = tuple[str, Meaning, int | None, bool]  # with its value as a Roman numeral, and whether it has a capital


def tokenise(text: str, words: DateWords) -> list[DateToken]:
    folded = fold_date(text.replace("≠", "҂"))
    if _NEEDS_REWRITING.search(folded):
        for pattern, replacement in _REWRITES:
            folded = pattern.sub(replacement, folded)
    tokens: list[DateToken] = []
    end = -1
    for match in _TOKEN.finditer(folded):
        if match.lastgroup == "word":
            for word, meaning, roman, capital in _readings(match[0], words):
                # The ending of a numeral is glued to it.
                tokens.append(DateToken(word, meaning, None, 0, roman, False, capital, match.start() <= end))
                end = match.end()
        elif match[0] == ".":
            if tokens:
                tokens[-1].dotted = True
        elif match[0] in "'^":
            end += match.start() == end
        elif match[0] not in '"“”«»„':
            tokens.append(token := _token_of(match, words))
            token.glued, end = match.start() == end, match.end()
    return _with_doubt_flagged(_with_phrases_joined(tokens, words))


def _token_of(match: re.Match[str], words: DateWords) -> DateToken:
    kind = match.lastgroup or "mark"
    text = match[kind]
    if kind in ("number", "iso"):
        return DateToken(text, number=int(text))
    if kind == "masked":
        digits = "".join(filter(str.isdigit, text))
        unknown = 1 if len(digits) == 3 else 2
        return DateToken(text, number=int(digits) * 10**unknown, unknown_digits=unknown)
    if kind == "letters":
        return DateToken(text, number=letter_value(text.lower(), words.letter_numerals), in_letters=True)
    return DateToken(text, words.meaning(text))


@lru_cache(maxsize=1 << 16)
def _readings(written: str, words: DateWords) -> tuple[_Word, ...]:
    """A word, or a Roman numeral and the ending that was raised after it: xiiiex, XVe, CCCCo."""
    word, capital = written.lower().replace("'", ""), written[0].isupper()
    meaning, roman = words.meaning(word), read_roman_date(word) if word[0] in _NUMERAL_LETTERS else None
    if meaning is UNKNOWN and roman is None and word[0] in _NUMERAL_LETTERS and len(word) <= _LONGEST_NUMERAL:
        for cut in range(len(word) - 1, max(0, len(word) - 6), -1):
            ending = words.phrases.get((word[cut:],), UNKNOWN)
            value = read_roman_date(word[:cut]) if ending.part or Role.ORDINAL_SUFFIX in ending.roles else None
            if value and (value <= LAST_CENTURY or word[cut:] == "o"):
                return (word[:cut], UNKNOWN, value, capital), (word[cut:], ending, None, False)
    return ((word, meaning, roman, capital),)


def _with_phrases_joined(tokens: list[DateToken], words: DateWords) -> list[DateToken]:
    texts = [token.text for token in tokens]
    joined: list[DateToken] = []
    end = 0
    for start in [place for place, pair in enumerate(pairwise(texts)) if pair in words.phrase_openings]:
        if start < end:
            continue
        joined += tokens[end:start]
        token, end = tokens[start], start + 1
        for stop in range(min(start + words.phrase_openings[token.text, texts[end]], len(tokens)), end, -1):
            meaning = words.phrases.get(tuple(texts[start:stop]))
            if meaning and not _only_looks_like_a_phrase(tokens, start, stop):
                text, end = " ".join(texts[start:stop]), stop
                token = DateToken(
                    text, meaning, capital=token.capital, glued=token.glued, dotted=tokens[stop - 1].dotted
                )
                break
        joined.append(token)
    return joined + tokens[end:]


def _only_looks_like_a_phrase(tokens: list[DateToken], start: int, stop: int) -> bool:
    """The era "d. C." is also found in "d. c. 1400" and in "M.D.C.X."; "A. M." is in "A. M.DCC."."""
    last, after = tokens[stop - 1], tokens[stop] if stop < len(tokens) else NOTHING
    if last.has(Role.CIRCA) and not last.capital and after.number is not None:
        return True
    if last.text == "m" and after.roman:
        return True
    return start > 0 and tokens[start - 1].text == "m" and all(token.roman for token in tokens[start:stop])


def _with_doubt_flagged(tokens: list[DateToken]) -> list[DateToken]:
    """A question mark falls on the word before it, if there is one; "perhaps" falls on what follows."""
    kept: list[DateToken] = []
    pending, doubt = False, Role.DOUBT
    for token in tokens:
        if doubt not in token.meaning.roles:
            token.doubted, pending = pending, False
            kept.append(token)
        elif token.text == "?" and kept and kept[-1].text[0].isalnum():
            kept[-1].doubted = True
        else:
            pending = True
    if pending and kept:
        kept[-1].doubted = True
    return kept


@lru_cache(maxsize=4096)
def read_roman_date(word: str) -> int | None:
    """The value of a lower-case Roman numeral, which may be additive (mcccclxiiii)."""
    letters = word.translate(_LOOK_ALIKES)
    if not letters or word[0] in "jј" or not _ROMAN.fullmatch(letters):
        return None
    return roman_value(letters.replace("iix", "viii"))


def letter_value(letters: str, alphabet: Mapping[str, int]) -> int | None:
    """The value of the letters that follow a thousands sign, as in ҂ѕфпа. Letters after the numeral are skipped."""
    if alphabet.get(letters[:1], 10) > 9:
        return None
    total, places = alphabet[letters[0]] * 1000, set()
    for letter in letters[1:]:
        value = alphabet.get(letter)
        if value is None:
            return None
        if len(str(value)) in places:
            break
        places.add(len(str(value)))
        total += value
    return total
