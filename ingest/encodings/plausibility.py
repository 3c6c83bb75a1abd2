"""How much the words of a record look like words, when they are read in one character set or another."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise

from pecia.ingest.encodings.charsets import Charset
from pecia.mappings.tables import load_table

Languages = frozenset[str]

# The cost of one letter or sign. A right reading costs about EXPECTED or FOREIGN for each.
_EXPECTED, _FOREIGN, _RARE, _ODD, _IMPOSSIBLE = 0.1, 0.3, 0.9, 1.5, 4.0
_SUBFIELD_CODE = re.compile(rb"(?:\x1f|\$\$?)[a-z0-9]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,60}")


def telling_words(data: bytes, limit: int) -> list[bytes]:
    """The first words that have a byte beyond ASCII, each once."""
    words = _WORD.findall(_SUBFIELD_CODE.sub(b" ", data[: 1 << 20]))
    return list(dict.fromkeys(word for word in words if not word.isascii()))[:limit]


def weight_of(words: Sequence[bytes]) -> int:
    """How many bytes of these words depend on the character set."""
    return sum(byte > 0x7F for word in words for byte in word)


def cost_of(words: Sequence[bytes], charset: Charset, languages: Languages) -> float:
    """The lower, the likelier it is that these words, from a record in these languages, are in this character set."""
    return sum(_word_cost(word, charset, languages) for word in words)


def reading(word: bytes, charset: Charset) -> str:
    """The space lets a diacritic at the end of the word show that it has no letter."""
    return unicodedata.normalize("NFC", charset.decode(word + b" ", lambda _: None)).removesuffix(" ")


@lru_cache(maxsize=1 << 16)
def _word_cost(data: bytes, charset: Charset, languages: Languages) -> float:
    word = reading(data, charset)
    letters = "".join(filter(str.isalpha, word))
    cost = sum(_sign_cost(word, at) for at, sign in enumerate(word) if not (sign.isalpha() or sign.isascii()))
    cost += _ODD * sum(
        first.islower() and second.isupper() and not (first + second).isascii() for first, second in pairwise(word)
    )
    if letters[:2].isupper() and not letters.isupper() and not letters[1:2].isascii():  # a second initial
        cost += _ODD
    scripts = set(map(_script, letters))
    if len(scripts) > 1:
        return cost + _ODD * weight_of([data])
    if scripts <= {"LATIN"}:
        return cost + _latin_cost(letters.replace("İ", "I").lower(), languages)
    return cost + _script_cost(letters, scripts.pop(), languages)


@cache
def _script(letter: str) -> str:
    name = unicodedata.name(letter, "?").split()[0]
    return "LATIN" if name in ("MODIFIER", "MASCULINE", "FEMININE") else name


def _sign_cost(word: str, at: int) -> float:
    table = load_table("encodings/detection.toml")
    sign, after_letter = word[at], word[:at][-1:].isalpha()
    if unicodedata.category(sign) == "Mn":  # one that composes with no letter
        is_known = sign in "\u0360\u0361" or word[at - 1 : at + 1].lower() in table["uncomposed"]
        return (_FOREIGN if is_known else _ODD) if after_letter else _IMPOSSIBLE
    if sign == "\x9c" and after_letter and "\x98" not in word:  # the end of words that do not file, with no start
        return _ODD
    inside = after_letter and word[at + 1 : at + 2].isalpha()
    if sign in table["inner_signs" if inside else "signs"]:
        return _FOREIGN if len(word) == 1 or unicodedata.category(sign)[0] in "PC" else 2 * _FOREIGN
    return _IMPOSSIBLE if inside or sign == "\ufffd" or not sign.isprintable() else _ODD


def _latin_cost(letters: str, languages: Languages) -> float:
    table = load_table("encodings/detection.toml")
    special = [letter for letter in letters if not letter.isascii() and letter not in "ºª"]
    if len(letters) == 1 and special and letters not in "àáèéíåô":
        return 2 * _FOREIGN
    fitting = [codes for codes, alphabet in table["alphabets"].items() if set(special) <= set(alphabet)]
    if not fitting and len(special) > max(2, 0.7 * len(letters)):  # another script, read as Latin
        return _ODD * len(special)
    expected = any(languages.intersection(codes.split()) for codes in fitting)
    each = _EXPECTED if expected else _FOREIGN if fitting else _RARE
    return each * len(special) + _RARE * len(re.findall(table["unlikely"], letters))


def _script_cost(letters: str, name: str, languages: Languages) -> float:
    script = load_table("encodings/detection.toml")["scripts"].get(name)
    if script is None:
        return _ODD * len(letters)
    usual = 0.0 if languages.intersection(script["languages"].split()) else _FOREIGN if len(letters) < 3 else _EXPECTED
    capitals = _EXPECTED * len(letters) if letters.isupper() else 0.0
    return capitals + sum(usual if letter in script["common"] else usual + _RARE for letter in letters.lower())
