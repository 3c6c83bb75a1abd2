"""Recognising the smallest parts of a date: a year, a century, a part of one, an era, a link."""

from dataclasses import dataclass
from enum import Enum, auto

from pecia.notation.dates.calendars import ANNO_MUNDI
from pecia.notation.dates.tokens import LAST_CENTURY, NOTHING, DateToken, read_roman_date
from pecia.notation.dates.words import LAST, UNKNOWN, Role, Span

_PCC_QUARTERS = {"a": (1, 25), "b": (26, 50), "c": (51, 75), "d": (76, 100)}
_PCC_PARTS = _PCC_QUARTERS | {"ab": (1, 50), "bc": (26, 75), "cd": (51, 100), "abc": (1, 75), "bcd": (26, 100)}
_LINKS = (Role.TO, Role.UNTIL, Role.OR, Role.AND)
_LONGEST_ROMAN_YEAR = 12


class AtomKind(Enum):
    YEAR = auto()
    YEARS = auto()  # a decade or a hundred years: 1450s, 14--
    CENTURY = auto()
    PERIOD = auto()
    NUMBER = auto()  # a small number or an ordinal, until its neighbours show what it counts
    PART = auto()
    MONTH = auto()
    ERA = auto()
    LINK = auto()
    COMMA = auto()
    OPEN = auto()
    CLOSE = auto()
    WORD = auto()  # a known word that acts by its role
    OTHER = auto()


_MARKS = (
    dict.fromkeys("([", AtomKind.OPEN) | dict.fromkeys(")]", AtomKind.CLOSE) | dict.fromkeys(",;:،=", AtomKind.COMMA)
)


@dataclass(slots=True)
class Atom:
    kind: AtomKind
    token: DateToken
    span: Span = (0, 0)
    ordinal: bool = False
    doubted: bool = False

    def has(self, role: Role) -> bool:
        return role in self.token.meaning.roles and self.kind in (AtomKind.WORD, AtomKind.LINK, AtomKind.ERA)


def fraction(numerator: int, denominator: int) -> Span:
    """The years of a century, from 1 to 100, in its nth half, third or quarter."""
    nth = denominator if numerator == LAST else numerator
    return (nth - 1) * 100 // denominator + 1, nth * 100 // denominator


def atoms_of(tokens: list[DateToken]) -> list[Atom]:
    return _Scanner(tokens).scan()


class _Scanner:
    def __init__(self, tokens: list[DateToken]) -> None:
        self.tokens = tokens
        self.at = 0
        self.atoms: list[Atom] = []
        self.pcc = self.peek().text == "c" and self._is_pcc_century(1)

    def peek(self, ahead: int = 0) -> DateToken:
        return self.tokens[self.at + ahead] if 0 <= self.at + ahead < len(self.tokens) else NOTHING

    def take(self, count: int, kind: AtomKind, span: Span = (0, 0), ordinal: bool = False, head: int = 0) -> bool:
        doubted = self.peek().doubted or (count > 1 and any(self.peek(n).doubted for n in range(count)))
        self.atoms.append(Atom(kind, self.peek(head), span, ordinal, doubted))
        self.at += count
        return True

    def follows(self, *kinds: AtomKind) -> bool:
        return bool(self.atoms) and self.atoms[-1].kind in kinds

    def scan(self) -> list[Atom]:
        numerals = (self._part, self._named_century, self._century, self._number, self._roman)
        rules = (self._pcc, self._reference, *numerals, self._word)
        word_rules = (self._reference, self._named_century, self._word)
        other = AtomKind.OTHER
        while self.at < len(self.tokens):
            token = self.tokens[self.at]
            is_word = token.number is None and token.roman is None
            if is_word and token.meaning is UNKNOWN:
                self.atoms.append(Atom(_MARKS.get(token.text, other), token, (0, 0), False, token.doubted))
                self.at += 1
                continue
            for rule in word_rules if is_word and not token.meaning.ordinal and not self.pcc else rules:
                if rule():
                    break
        return self.atoms

    def _is_pcc_century(self, ahead: int) -> bool:
        number, after = self.peek(ahead).number, self.peek(ahead + 1)
        letters = after.glued and after.text in _PCC_PARTS
        return 0 < (number or 0) <= LAST_CENTURY and (letters or after.text in ("", "-", "/", "(", ","))

    def _pcc(self) -> bool:
        """C. 11c, C. 11d-12a, C. 11b-c."""
        if not self.pcc:
            return False
        if self.at == 0:
            self.at += 1
        if self.peek().text in _PCC_PARTS and (self.peek().glued or self.follows(AtomKind.LINK)):
            return self.take(1, AtomKind.PART, _PCC_PARTS[self.peek().text])
        number = self.peek().number or 0
        in_series = not self.atoms or (
            self.follows(AtomKind.LINK) and self.atoms[-2].kind in (AtomKind.CENTURY, AtomKind.PART)
        )
        return in_series and self._is_pcc_century(0) and self.take(1, AtomKind.CENTURY, (number, number))

    def _reference(self) -> bool:
        """Numbers that count something else: fols. 12v-14, 120; lot 1402; £1200."""
        if not self.peek().has(Role.LOCATOR) or (self.peek().glued and self.peek(-1).number is not None):
            return False
        end = 2 if self.peek(1).text == ":" else 1
        if self.peek(end).number is None and not (self.peek(end).roman and not self.peek(end).meaning.roles):
            return False
        while True:
            end += 1
            while self.peek(end).glued and self.peek(end).text.isalnum():
                end += 1
            joint, number = self.peek(end), self.peek(end + 1).number
            listed = joint.text == "," or joint.has(Role.AND)
            if number is None or not (joint.text in ("-", "/") or (listed and number < 1000)):
                return self.take(end, AtomKind.OTHER)
            if listed and (self._ordinal(end + 1)[1] > 1 or self.peek(end + 2).meaning.month):
                return self.take(end, AtomKind.OTHER)
            end += 1

    def _ordinal(self, ahead: int) -> tuple[int | None, int]:
        """The small number at a place, and how many tokens it takes with its ending: 2nd, XVe, 1-я, second."""
        token = self.peek(ahead)
        value = token.meaning.ordinal or token.number or token.roman
        if value is None or value >= 100:
            return None, 0
        hyphen = self.peek(ahead + 1).text == "-"
        ending = self.peek(ahead + 1 + hyphen)
        has_ending = ending.has(Role.ORDINAL_SUFFIX) and (ending.glued or ending.text in ("th", "eme"))
        return value, 2 + hyphen if has_ending else 1

    def _past_hyphen(self, ahead: int) -> int:
        return ahead + (self.peek(ahead).text == "-")

    def _part(self) -> bool:
        """second half, 2. Viertel, second or third quarter, 3/4, and the bare 2 of s. xv2."""
        nth, length = self._ordinal(0)
        if nth is None:
            return False
        end = self._past_hyphen(length)
        denominator = self.peek(end).meaning.denominator
        if denominator and nth <= denominator and not (end > length and self.peek(end + 1).meaning.denominator):
            return self.take(end + 1, AtomKind.PART, fraction(nth, denominator))
        if self.peek().number and self.peek(1).text == "/" and not self.peek().dotted:
            denominator = self.peek(2).number or 0
            in_full_date = self.peek(3).text in ("/", "-") and (self.peek(4).number or 0) > LAST_CENTURY
            of_centuries = self.peek(3).has(Role.CENTURY) and not self.peek(3).has(Role.CENTURY_PREFIX)
            if nth <= denominator <= 4 and not in_full_date and not of_centuries:
                return self.take(3, AtomKind.PART, fraction(nth, denominator))
        if any(self.peek(length).has(link) for link in _LINKS):
            second, second_length = self._ordinal(length + 1)
            denominator = self.peek(length + 1 + second_length).meaning.denominator
            if second and denominator and nth <= denominator:
                return self.take(length, AtomKind.PART, fraction(nth, denominator))
        after_roman = self.follows(AtomKind.CENTURY, AtomKind.NUMBER) and self.atoms[-1].token.roman
        if after_roman and self.peek().number in (1, 2, 3, 4) and length == 1 and not self.peek(1).meaning.month:
            return self.take(1, AtomKind.PART, fraction(nth, 2 if nth <= 2 else 4))
        return False

    def _named_century(self) -> bool:
        """s. xv, secolo XV, C15th."""
        if self.peek().has(Role.CENTURY_PREFIX):
            nth, length = self._ordinal(1)
            # "S. 12" is a page in German, but nobody writes "C15th" for anything else.
            is_clear = self.peek(1).roman or len(self.peek().text) > 1 or length > 1 or self.at == 0
            is_circa = self.peek().has(Role.CIRCA) and not self.peek(1).glued
            if nth and 0 < nth <= LAST_CENTURY and is_clear and not is_circa and not self.peek(1).meaning.ordinal:
                named_twice = self.peek(1 + length).has(Role.CENTURY)
                return self.take(1 + length + named_twice, AtomKind.CENTURY, (nth, nth), head=1)
        return False

    def _century(self) -> bool:
        """15th century, XV в."""
        nth, length = self._ordinal(0)
        end = self._past_hyphen(length)
        word = self.peek(end)
        if not nth or not 0 < nth <= LAST_CENTURY or not word.has(Role.CENTURY):
            return False
        starts_the_next = word.has(Role.CENTURY_PREFIX) and self.peek(end + 1).roman and not self.peek(end + 1).dotted
        is_shillings = word.text == "s" and (word.glued or self.peek().text.endswith("j"))
        is_circa = word.has(Role.CIRCA) and (end > length or length == 1) and self.peek(end + 1).number
        if is_shillings or is_circa or starts_the_next or (end > length and self.peek(end + 1).roman):
            return False
        return self.take(end + 1, AtomKind.CENTURY, (nth, nth))

    def _number(self) -> bool:
        token = self.peek()
        number = token.number
        if number is None:
            return False
        if token.unknown_digits:
            return self.take(1, AtomKind.YEARS, (number, number + 10**token.unknown_digits - 1))
        end = self._past_hyphen(1)
        suffixed = self.peek(end).has(Role.DECADE_SUFFIX) and (self.peek(end).glued or len(self.peek(end).text) > 2)
        is_day = number < 100 and self.peek(end + 1).meaning.month
        if number and number % 10 == 0 and not is_day:
            is_plural = self.peek(1).has(Role.DECADE_PREFIX) and token.dotted and number < 100
            if suffixed or is_plural or self.peek(-1).has(Role.DECADE_PREFIX):
                length = end + 1 if suffixed else 1
                if number < 100:
                    return self.take(length, AtomKind.PART, (number, number + 9))
                return self.take(length, AtomKind.YEARS, (number, number + (9 if number % 100 else 99)))
        after = self.peek(1)
        is_side = after.glued and after.text.isalpha() and not after.meaning.era and not after.has(Role.BCE)
        if number < 100 and len(token.text) < 4:
            length = max(self._ordinal(0)[1], 1)
            if length == 1 and (is_side or after.has(Role.UNIT)):
                return self.take(2, AtomKind.OTHER)
            return self.take(length, AtomKind.NUMBER, (number, number), ordinal=length > 1)
        is_measure = number < 1000 and self.peek(2).number and self.peek(3).has(Role.UNIT) and after.has(Role.TO)
        is_reference = after.has(Role.LOCATOR) and self.peek(2).number
        is_counted = after.has(Role.UNIT) and not (token.dotted or is_reference or (after.glued and after.text == "p"))
        if is_measure or is_counted or (is_side and (number < 1000 or after.text in ("r", "v"))):
            return self.take(1, AtomKind.OTHER)
        return self.take(1, AtomKind.YEAR, (number, number))

    def _roman(self) -> bool:
        token = self.peek()
        if token.roman is None:
            return False
        if token.roman > LAST_CENTURY:
            return self._roman_year()
        # A lone i, v or x is also a word or a sign: it is a numeral only in a series of them.
        in_series = any(self.peek(2 * way).roman and self.peek(way).text in ("-", "/") for way in (1, -1))
        in_series = in_series or self._is_beside_its_neighbour(token.roman)
        opens_text = self.at == 0 and token.text == "x"
        if token.meaning.roles and not in_series and not opens_text and len(self.tokens) > 1:
            return False
        return self.take(self._ordinal(0)[1], AtomKind.NUMBER, (token.roman, token.roman), ordinal=True)

    def _is_beside_its_neighbour(self, numeral: int) -> bool:
        """The x of "s. ix or x", "s. ix ex. or x in." and "x or xi"."""
        if self.follows(AtomKind.LINK) and any(
            atom.token.roman in (numeral - 1, numeral + 1) for atom in self.atoms[-4:-1]
        ):
            return True
        return any(map(self.peek(1).has, _LINKS)) and self.peek(2).roman == numeral + 1

    def _roman_year(self) -> bool:
        """MCCCCLXVII, M.DCC.XVI, Mo CCCCo lxo."""
        letters, length = "", 0
        while length < _LONGEST_ROMAN_YEAR:
            token = self.peek(length)
            if token.roman and read_roman_date(letters + token.text):
                letters += token.text
            elif not (token.text == "o" and token.glued) and not (token.text == ":" and self.peek(length + 1).roman):
                break
            length += 1
        year = read_roman_date(letters) or 0
        is_announced = self.peek(-1).has(Role.YEAR) or self.peek(-1).meaning.era or length == len(self.tokens)
        is_clear = len(letters) >= (2 if is_announced else 4) and (year >= 1000 or is_announced)
        return year > 500 and is_clear and self.take(length, AtomKind.YEAR, (year, year))

    def _word(self) -> bool:
        token = self.peek()
        meaning = token.meaning
        if meaning.month:
            return self._month(meaning.month[1])
        if (meaning.era or token.has(Role.BCE)) and self._is_era():
            return self.take(1, AtomKind.ERA)
        if meaning.part and self._is_part():
            hyphenated = self.peek(1).text == "-" and self.peek(1).glued and not self._follows_century()
            joins_a_date = hyphenated and self._ordinal(2)[0] != LAST and (self.peek(2).number or self._ordinal(2)[0])
            return self.take(2 if joins_a_date else 1, AtomKind.PART, meaning.part)
        if meaning.hundred:
            return self.take(1, AtomKind.YEARS, (meaning.hundred + 1, meaning.hundred + 100))
        if meaning.period:
            return self.take(1, AtomKind.PERIOD, meaning.period)
        if meaning.ordinal and meaning.ordinal != LAST:
            return self.take(1, AtomKind.NUMBER, (meaning.ordinal, meaning.ordinal), ordinal=True)
        if not meaning.roles.isdisjoint(_LINKS):
            return self.take(1, AtomKind.LINK)
        return self.take(1, AtomKind.WORD if meaning.roles - {Role.LOCATOR, Role.UNIT} else AtomKind.OTHER)

    def _is_era(self) -> bool:
        """Short forms are also initials, shelfmarks and words: H. 6, AM 350, ce 21 mars."""
        token = self.peek()
        if token.meaning.era == ANNO_MUNDI:
            return any((self.peek(way).number or 0) > 3000 for way in (1, -1))
        is_short = len(token.text) == 1 or (len(token.text) == 2 and not token.capital)
        return not is_short or self.follows(AtomKind.YEAR, AtomKind.YEARS, AtomKind.CENTURY, AtomKind.NUMBER)

    def _follows_century(self) -> bool:
        return any(
            atom.kind in (AtomKind.CENTURY, AtomKind.NUMBER) for atom in self.atoms[-1 - self.follows(AtomKind.COMMA) :]
        )

    def _is_part(self) -> bool:
        """Whether a word names a part of a century: "later 3rd century" and "s. xv in.", but not "1450 or later"."""
        after = self.peek(1)
        if self.peek().has(Role.BEFORE) or self.peek().has(Role.AFTER):
            return self._ordinal(1)[0] is not None or (self.follows(AtomKind.COMMA) and self._follows_century())
        if not self.peek().has(Role.ONLY_AFTER_CENTURY):
            return True
        stands_alone = self.peek().dotted or self.peek().glued or not after.text.isalnum() or after.has(Role.OR)
        after_comma = self.peek(-1).text in (",", "-", "/") and self.peek().dotted
        return stands_alone and (after_comma or self.follows(AtomKind.CENTURY, AtomKind.NUMBER, AtomKind.LINK))

    def _month(self, month: int) -> bool:
        """A month, with the numeral that tells Rabīʿ II from Rabīʿ I."""
        for length in (1, 2, 3):
            token = self.peek(length)
            if (nth := token.roman or token.meaning.ordinal) in (1, 2, LAST):
                return self.take(length + 1, AtomKind.MONTH, (month + (nth != 1),) * 2)
            if token.text != "-" and not token.has(Role.FILLER):
                break
        return self.take(1, AtomKind.MONTH, (month, month))
