"""Taking a name apart: its words in direct order, its titles, numeral and dates."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from pecia.link.matching.life import UNDATED, Life, split_life
from pecia.link.matching.terms import EntityType
from pecia.link.matching.words import Word, romanized, table, without_marks, word
from pecia.link.words import distinctive_words, is_body

_WORDS = table("words")
_PARTICLES, _SONS, _PREFIXES, _SUFFIXES, _REMARKS, _SURNAME_TITLES, _ARTICLES, _COMPANY_WORDS = (
    frozenset(_WORDS[name])
    for name in ("particles", "sons", "prefixes", "suffixes", "remarks", "surname_titles", "articles", "company_words")
)
_TITLES = {title: rank for rank, titles in _WORDS["titles"].items() for title in titles}
_DISTINCTIONS = {written: kind for kind, forms in _WORDS["distinctions"].items() for written in forms}
_SMALL_WORDS = _PARTICLES | _SONS | _PREFIXES | _SUFFIXES | _REMARKS | _TITLES.keys() | _DISTINCTIONS.keys()
_ASIDES = frozenset(_WORDS["asides"])
_OF = frozenset({"of", "de", "di", "d", "von", "du", "da", "del", "van"})

_LONGEST = 400  # characters; the rest of a longer text is not read
_DASHES = re.compile("[\u2010-\u2015\u2212\u05be]")
_ELISION = re.compile(r"\b(d|l|dell|dall|de|sant)['’](?=\w)", re.IGNORECASE)
_APOSTROPHES = re.compile("['’‘`´]")
_ARABIC_ARTICLE = re.compile(r"\bال(?!له\b)(?=\w\w)")
_BRACKETS = re.compile(r"[(\[<]([^()\[\]<>]*)[)\]>]?")
_TOKEN = re.compile(r"(?:[^\W_]|[\u0900-\u0963\u0980-\u0dff])+\.?")
_ORDER = re.compile(r",\s*(?:O\. ?(?:[A-Z][a-z]*\. ?)+[A-Z]|O\.P|S\.J)\.?\s*(?=,|$)")  # O.F.M.
# Notes of provenance stand in for names: "Gift of Odo Example in 1955 to the library".
_GIFT = re.compile(
    r"(?:.*[.;] )?(?:gift|bequest|bequeathed|given|presented|donated|acquired|purchased|bought|owned)\b.*?"
    r"\b(?:of|by|from) (?P<name>.+?)(?: (?:in \d|to the |on \d).*)?",
    re.IGNORECASE,
)
_BEFORE_GIFT = re.compile(
    r"(?:.*; )?(?P<name>(?:[A-Z][\w.]* ){1,3}[A-Z]\w+)[,;](?: and| who)? "
    r"(?:acquired|purchased|bought|sold|given|gave)\b"
)
_POSSESSIVE = re.compile(r"(?<=\w\w)['’]s\b")
_PARTS = re.compile("[,;:،]")
_NUMERAL = re.compile(r"(?=[IVX])X{0,3}(?:IX|IV|V?I{0,3})")
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th)?")


@dataclass(slots=True)
class Form:
    """One way of writing a name. Forms are cached, and must not be changed once they are read."""

    words: list[Word] = field(default_factory=list)
    fathers: set[int] = field(default_factory=set)  # the positions of the words that follow "ibn"
    bynames: set[int] = field(default_factory=set)  # and of those that follow "of"
    entry: tuple[Word, ...] = ()  # what stands before the comma of an inverted name
    qualifiers: list[Word] = field(default_factory=list)  # a bishop's see, the country of a town
    titles: set[str] = field(default_factory=set)
    distinctions: set[str] = field(default_factory=set)
    numeral: str = ""
    ordinal: str = ""  # of the 5th duke
    life: Life = UNDATED
    queried: bool = False


def read(text: str, type: EntityType | None) -> tuple[Form, ...]:
    """The forms that a text gives: its own, and any that it adds in brackets."""
    text = without_marks(text[:_LONGEST])
    if not text.isascii():
        text = _ARABIC_ARTICLE.sub("", _DASHES.sub("-", text))
    if _APOSTROPHES.search(text):
        text = _POSSESSIVE.sub("", text) if type == "organization" else text
        text = _APOSTROPHES.sub("", _ELISION.sub(r"\1 ", text))
    forms = _personal(text) if type in (None, "person") else (_impersonal(text, type), *_without_town(text, type))
    return tuple(form for form in forms if form.words)


cached_read = lru_cache(maxsize=20_000)(read)


def plain_words(text: str) -> list[Word]:
    tokens = (token.rstrip(".") for token in _TOKEN.findall(without_marks(text[:_LONGEST])))
    return [found for token in tokens if (found := word(token.lower())).plain and found.plain not in _ARTICLES]


def _impersonal(text: str, type: EntityType | None) -> Form:
    form = Form(queried="?" in text)
    brackets = _BRACKETS.findall(text)
    text = _BRACKETS.sub(" ", text)
    if type == "place":
        text, _, larger = text.partition(",")
        brackets.append(larger)
    form.words, form.qualifiers = plain_words(text), plain_words(" ".join(brackets))
    if type == "organization":
        if text.startswith("House of ") and len(form.words) == 2:
            form.words[0] = word("family")
        for words in (form.words, form.qualifiers):
            form.distinctions.update("family" for w in words if _DISTINCTIONS.get(w.plain) == "family")
            words[:] = [w for w in words if w.plain not in _COMPANY_WORDS and _DISTINCTIONS.get(w.plain) != "family"]
    if not form.words:  # a title that the cataloguer supplied, all in brackets
        form.words, form.qualifiers = form.qualifiers, []
    return form


def _without_town(text: str, type: EntityType | None) -> list[Form]:
    """ "Oxford, Merton College" and "Merton College, Oxford" as "Merton College (Oxford)"."""
    parts = text.split(",") if type == "organization" and "(" not in text else []
    bodies = [part for part in parts if is_body(part)]
    if len(bodies) != 1 or len(parts) != 2 or "&" in text or not distinctive_words(bodies[0]):
        return []
    town = parts[1 - parts.index(bodies[0])]
    is_short = len(town.split()) == len(distinctive_words(town)) <= 2  # a longer part is a department
    return [_impersonal(f"{bodies[0]} ({town})", type)] if is_short else []


def _personal(text: str) -> tuple[Form, ...]:
    if text.count(" ") > 2 and (before := _BEFORE_GIFT.match(text)):
        text = before["name"]
    elif text.count(" ") > 2 and (gift := _GIFT.fullmatch(text)):
        text = gift["name"]
    text, life = split_life(text)
    brackets = _BRACKETS.findall(text)
    outside = _BRACKETS.sub(" ", text) if brackets else text
    form = _person(outside if _TOKEN.search(outside) else ", ".join(brackets))
    form.life, form.queried = life, "?" in text
    others = []
    for inside in map(_person, brackets if _TOKEN.search(outside) else ()):
        if inside.words and "pseudo" in inside.distinctions | form.distinctions:
            # "Odo (Ps.-Hugh)" and "Ps.-Hugh (Odo)" are one of the many who have been taken for Hugh.
            form.qualifiers += inside.words
            continue
        form.titles |= inside.titles
        form.distinctions |= inside.distinctions
        if _spells_out(inside.words, form):
            inside.words += form.entry
            inside.entry, inside.numeral = form.entry, form.numeral
            others.append(inside)
        elif inside.numeral or (len(inside.words) > 1 and inside.words[0].forename):
            others.append(inside)
        else:
            form.qualifiers += inside.words + inside.qualifiers
    for other in others:
        other.life, other.queried, other.distinctions = life, form.queried, form.distinctions
    # "Smith, J. (John)" is John, and must not pass for James by its initial.
    return tuple(others) if others and others[0].entry and others[0].entry is form.entry else (form, *others)


def _spells_out(full: list[Word], form: Form) -> bool:
    given = form.words[: -len(form.entry)] if form.entry else []
    return bool(full and given) and full[0].plain[0] == given[0].plain[0] and any(len(w.plain) == 1 for w in given)


@dataclass(slots=True)
class _Part:
    """What stands between two commas."""

    words: list[Word] = field(default_factory=list)
    fathers: list[int] = field(default_factory=list)
    bynames: list[int] = field(default_factory=list)
    is_byname: bool = False


def _person(text: str) -> Form:
    form = Form()
    if " " in text.partition(",")[0].strip():  # or else they are the initials of "Smith, O.P."
        text = _ORDER.sub("", text)
    pieces = [tokens for piece in _PARTS.split(text) if (tokens := _TOKEN.findall(piece))]
    pieces[1:] = [tokens for tokens in pieces[1:] if tokens[0] not in _ASIDES]
    parts = [part for n, tokens in enumerate(pieces) if (part := _part(tokens, form, n, len(pieces))).words]
    if len(parts) > 1 and not parts[1].is_byname and not form.numeral:
        form.entry = tuple(parts[0].words)
        if pieces[1][-1].casefold() == "ibn":  # "Gabirol, Solomon Ibn"
            parts[0].fathers.append(0)
        parts[:2] = parts[1], parts[0]
        if "noble" in form.titles and parts[0].words[1:] and parts[0].words[-1:] == parts[1].words:
            parts[0].words.pop()  # "Fairfax, Thomas Fairfax, Baron"
    for part in parts:
        form.fathers.update(len(form.words) + n for n in part.fathers)
        form.bynames.update(len(form.words) + n for n in part.bynames)
        form.words += part.words
    if not form.words:  # "Duke of Berry"
        form.words, form.qualifiers = form.qualifiers, []
    return form


def _part(tokens: list[str], form: Form, position: int, parts: int) -> _Part:
    part = _Part()
    written = [token.rstrip(".") for token in tokens]
    plain = [token.lower() if token.isascii() else romanized(token) for token in written]
    if _SMALL_WORDS.isdisjoint(plain) and all(token.isalpha() and token.strip("ivx") for token in plain):
        part.words = [word(token.lower()) for token in written]  # most parts are this simple
        return part
    prefix, father, byname, office = "", False, False, False
    for n, token in enumerate(plain):
        last = n == len(plain) - 1
        if written[n][0] in "IVX" and _is_numeral(tokens[n], plain[n + 1 : n + 2], part, position, form):
            form.numeral = written[n]
            continue
        if token[:1].isdigit() and (ordinal := _ORDINAL.fullmatch(token)) and not last and plain[n + 1] in _TITLES:
            form.ordinal = ordinal[1]
            continue
        is_initial = len(token) == 1 and written[n].isupper() and (token != "d" or tokens[n] != "D" or last)
        if token in _SMALL_WORDS and not is_initial:
            alone = position == 0 and len(plain) == 1
            if token in _TITLES or token in _DISTINCTIONS:
                surname = position == 0 and last and not form.numeral and (parts == 1 or alone)
                surname = (alone and parts > 1) or (token in _SURNAME_TITLES and surname and "the" not in plain)
                if surname or father or prefix or (byname and not office):
                    pass  # "Alexander Pope", "Hugh of Saint Victor"
                elif token in _DISTINCTIONS:
                    form.distinctions.add(_DISTINCTIONS[token])
                    continue
                else:
                    form.titles.add(_TITLES[token])
                    is_peerage = bool(form.ordinal) and not part.words and position > 0  # "1st Baron Lumley"
                    office = office or is_peerage or (not last and plain[n + 1] in _OF and _TITLES[token] != "saint")
                    continue
            elif token in _SONS and not last and (token != "ben" or n or written[n].islower() or not position):
                father = True
                continue
            elif token == "ibn":
                continue
            elif token in _PREFIXES and not last:
                prefix += _WORDS["prefixes"][token]
                continue
            elif token in _SUFFIXES and part.words and not prefix and not father:
                part.words[-1] = _joined(part.words[-1], token)
                continue
            elif token in _REMARKS and not alone:
                continue
            elif token in _PARTICLES and not alone and not (last and written[n].istitle()):
                if token in _OF and not prefix:
                    byname = True
                part.is_byname = part.is_byname or (n == 0 and not last and token not in ("al", "el"))
                continue
        if not token:
            continue
        found = word(written[n].lower())
        if prefix:
            found = word(prefix + token)._replace(unvowelled=found.unvowelled, is_compound=True)
        if office:
            form.qualifiers.append(found)
        else:
            if father:
                part.fathers.append(len(part.words))
            if byname:
                part.bynames.append(len(part.words))
            part.words.append(found)
        prefix, father = "", False
    return part


def _joined(first: Word, suffix: str) -> Word:
    return word(first.plain + suffix)._replace(unvowelled=first.unvowelled, is_compound=True)


def _is_numeral(token: str, following: list[str], part: _Part, position: int, form: Form) -> bool:
    """Distinguishes "Leo I" from "Edison, Julian I." and "Julian I. Edison"."""
    written = token.rstrip(".")
    if form.numeral or not _NUMERAL.fullmatch(written):
        return False
    if len(written) > 1:
        return bool(part.words) or position > 0
    if position > 0 or not part.words or len(part.words[-1].plain) == 1:
        return False
    return token == written or not following or following[0] in _OF or following[0] in _TITLES
