"""Reading a date statement: the terms in series, narrowed by the particulars that follow them."""

from dataclasses import replace

from pecia.model.value import value_class
from pecia.notation.dates.atoms import AtomKind
from pecia.notation.dates.eras import in_common_era
from pecia.notation.dates.terms import DateTerm, is_adverb, side_of, terms_of
from pecia.notation.dates.values import HistoricalDate
from pecia.notation.dates.words import DateWords, Role

_MOST_STRAY_WORDS = 4


@value_class
class YearRange:
    """The years that one or more terms cover. An open end keeps the last year named on that side."""

    first: int
    last: int
    open_start: bool = False
    open_end: bool = False
    approximate: bool = False
    doubtful: bool = False

    @property
    def earliest(self) -> int | None:
        return None if self.open_start else self.first

    @property
    def latest(self) -> int | None:
        return None if self.open_end else self.last

    def as_date(self, text: str, calendar: str) -> HistoricalDate:
        return HistoricalDate(text, self.earliest, self.latest, self.approximate, self.doubtful, calendar)


def parse_date(text: str, label: str | None, words: DateWords) -> HistoricalDate:
    """The bounds of a text that is all about one date. `label` is the normalised name of the record's calendar."""
    terms, calendar = in_common_era(_without_commentary(terms_of(text, words)), label, words.calendars)
    if not terms:
        return HistoricalDate(text)
    if len(terms) == 1 and terms[0].bound is None and terms[0].kind is AtomKind.YEAR:  # before his death in 1450
        terms[0].bound = next((side for atom in terms[0].lead if (side := side_of(atom)) and is_adverb(atom)), None)
    stretch = covering(ranges_of(series_of(terms)))
    if len(terms) == 1 and terms[0].kind is AtomKind.YEAR:
        stretch = _with_dangling_dash(stretch, terms[0])
    return stretch.as_date(text, calendar)


def _without_commentary(terms: list[DateTerm]) -> list[DateTerm]:
    """Once a statement runs on into sentences, its years are those of arguments and citations."""
    for place, term in enumerate(terms):
        strays = sum(atom.kind is AtomKind.OTHER for atom in term.lead)
        is_count = term.kind is AtomKind.YEAR and term.atom.span[0] < 1000 < terms[0].atom.span[0]
        if place and not term.calendar and strays > (0 if is_count else _MOST_STRAY_WORDS):
            return terms[:place]
    return terms


def series_of(terms: list[DateTerm]) -> list[list[DateTerm]]:
    """The runs of terms that are linked by "to", "or" and "and". An aside does not break the run around it."""
    runs: list[list[DateTerm]] = []
    latest: dict[bool, list[DateTerm]] = {}
    for term in terms:
        is_listed = term.aside and all(atom.token.text == "," for atom in term.lead)
        if (term.link or is_listed) and term.aside in latest:
            latest[term.aside].append(term)
        else:
            latest[term.aside] = [term]
            runs.append(latest[term.aside])
        if not term.aside:
            latest.pop(True, None)
    return runs


def range_of(series: list[DateTerm]) -> YearRange:
    stretch = covering([_term_range(term) for term in series])
    # "After 1500/1" is after one year that has two numbers, where "after 1420-1450" may be a range.
    is_after = series[0].bound is Role.AFTER and not series[-1].bound and series[0].kind is AtomKind.YEAR
    return replace(stretch, open_end=True) if is_after and stretch.last - stretch.first == 1 else stretch


def _term_range(term: DateTerm) -> YearRange:
    bound = None if term.parts else term.bound
    approximate = term.approximate or term.kind is AtomKind.PERIOD
    return YearRange(*term.years, bound is Role.BEFORE, bound is Role.AFTER, approximate, term.doubtful)


def covering(stretches: list[YearRange]) -> YearRange:
    """From the earliest to the latest. "After 1400" and "before 1450" close each other."""
    start = min(stretches, key=lambda each: (each.first, not each.open_start))
    end = max(stretches, key=lambda each: (each.last, each.open_end))
    approximate, doubtful = any(each.approximate for each in stretches), any(each.doubtful for each in stretches)
    return YearRange(start.first, end.last, start.open_start, end.open_end, approximate, doubtful)


def ranges_of(runs: list[list[DateTerm]]) -> list[YearRange]:
    """One range for each date that is neither a particular of the one before nor a remark in brackets."""
    stretches: list[YearRange] = []
    head: list[DateTerm] = []
    on_topic = False
    for series in runs:
        stretch, term = range_of(series), series[0]
        on_topic = on_topic and term.place > head[-1].place and not _has_stray_words(term)
        if on_topic and _corrects(term, head[-1]):
            stretches[-1] = stretch
        elif on_topic and _is_particular(series, head) and (narrowed := _narrow(stretches[-1], stretch, term.aside)):
            stretches[-1] = narrowed
        elif not stretches or not term.aside:
            stretches.append(stretch)
            head, on_topic = series, True
    return stretches


def _has_stray_words(term: DateTerm) -> bool:
    """Whether unknown words lead up to a term, not counting a closed bracket such as the name of a source."""
    start = max((place for place, atom in enumerate(term.lead) if atom.kind is AtomKind.CLOSE), default=0)
    is_numeral_gloss = term.lead and term.lead[-1].token.text == "["
    return not is_numeral_gloss and any(atom.kind is AtomKind.OTHER for atom in term.lead[start:])


def _corrects(term: DateTerm, before: DateTerm) -> bool:
    """1492 [i.e. 1493]; or figures in brackets after a Roman year, which printers often set wrongly."""
    explains_numeral = term.aside and term.kind is before.kind is AtomKind.YEAR and before.atom.token.roman is not None
    return term.led_by(Role.CORRECTION) or explains_numeral


def _is_particular(series: list[DateTerm], head: list[DateTerm]) -> bool:
    """A year or a bound that dates the whole more closely, rather than a part, an addition or a source."""
    if series[0].led_by(Role.PARTLY) or any(atom.has(Role.PARTLY) for atom in series[-1].trail[:2]):
        return False
    is_bounded = any(term.bound for term in (*series, *head[-2:]))
    return is_bounded or (head[-1].kind is not AtomKind.YEAR and series[0].kind is not AtomKind.CENTURY)


def _narrow(whole: YearRange, particular: YearRange, is_aside: bool) -> YearRange | None:
    starts = [each.first for each in (whole, particular) if not each.open_start]
    ends = [each.last for each in (whole, particular) if not each.open_end]
    if not starts or not ends or max(starts) > min(ends) + 1:
        return None
    is_open = len(starts) + len(ends) < 4
    if is_aside and particular.doubtful and not whole.doubtful and not is_open:
        return whole
    if is_open:
        first, last = sorted((max(starts), min(ends)))
        particular = YearRange(
            first, last, False, False, whole.approximate or particular.approximate, particular.doubtful
        )
    return replace(particular, doubtful=whole.doubtful or particular.doubtful)


def _with_dangling_dash(stretch: YearRange, term: DateTerm) -> YearRange:
    """1991- and -1625 are open; -0040 is a year BCE as ISO 8601 writes it."""
    lead = [atom.token.text for atom in term.lead if atom.kind is not AtomKind.OPEN]
    trail = [atom.token.text for atom in term.trail if atom.kind is not AtomKind.CLOSE]
    if lead == ["-"] and term.atom.token.text.startswith("0"):
        return replace(stretch, first=-stretch.last, last=-stretch.first)
    if lead == ["-"]:
        return replace(stretch, open_start=True)
    if trail[:1] == ["-"] and not any(text.isalnum() for text in trail):
        return replace(stretch, open_end=True)
    return stretch
