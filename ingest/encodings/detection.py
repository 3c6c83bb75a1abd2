"""Choosing each record's character set, from what it declares, from its bytes and from the rest of its file."""

import re
from contextlib import suppress
from functools import cache

from pecia.errors import InputError
from pecia.ingest.encodings.charsets import ISO_5426, MARC_8, UTF_8, UTF_8_TWICE, Charset, Warn, charset_named
from pecia.ingest.encodings.iso2022 import CHARACTER_REFERENCE, ESCAPE
from pecia.ingest.encodings.plausibility import Languages, cost_of, reading, telling_words, weight_of
from pecia.ingest.encodings.utf8 import is_encoded_twice, is_mostly_utf8, is_utf8
from pecia.mappings.marc.flavour import flavour_of
from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.tables import load_table

_RECORD_WORDS, _FILE_WORDS = 60, 300
# Costs are those of `plausibility`, for each byte beyond ASCII.
_CREDIBLE = 0.8
_TRUST_IN_DECLARATION = 0.25
_TRUST_IN_CODE_PAGE = 0.6  # a declaration that is no system's default
_SETTLED = 0.35  # at this cost a record is taken to be like the one before it
_DOUBT_OF_RARE = 0.08
_CLOSE = 0.05
_FILE_WEIGHT = 12  # the opening of the file counts as this many bytes of the record


def declared_by(record: MarcRecord) -> tuple[Charset | None, str]:
    """The character set that a record says it is in, and where it says so."""
    if flavour_of(record) == "marc21":
        return {"a": UTF_8, " ": MARC_8, "#": MARC_8, "^": MARC_8}.get(record.leader[9:10]), "leader/09"
    general = next((field.get("a") or "" for field in record.get_all("100")), "")
    start = 13 if record.leader[6:7] in ("x", "y", "z") else 26
    names = load_table("encodings/detection.toml")["unimarc"]
    name = names.get(general[start : start + 2]) or names.get(general[start + 2 : start + 4])
    return charset_named(name) if name else None, "field 100"


class Detector:
    """Serves one file, which begins with `head`. `chosen` is the user's word for whatever is not Unicode."""

    def __init__(self, head: bytes, chosen: Charset | None, in_xml: str | None = None) -> None:
        self._head, self._chosen = head, chosen
        self._in_xml = None
        with suppress(InputError):  # an unknown name is no worse than none
            self._in_xml = charset_named(in_xml) if in_xml else None
        self._latest: Charset | None = None
        self._settled: tuple[Charset | None, Charset] | None = None  # what was declared, and found beyond doubt
        self._file_costs: dict[Languages, dict[Charset, float]] = {}

    def choose(self, data: bytes, draft: MarcRecord, binding: bool, warn: Warn) -> Charset:
        """`draft` is the record read in any encoding. What it declares is `binding` only in ISO 2709."""
        if self._in_xml:
            declared: Charset | None = self._in_xml
            place = "the XML declaration"
        else:
            declared, place = declared_by(draft)
        has_references = binding and declared is MARC_8 and CHARACTER_REFERENCE.search(data)
        if data.isascii() and not ESCAPE.search(data):
            if has_references:
                return self._chosen or MARC_8
            return self._chosen or self._latest or (declared if binding or self._in_xml else None) or UTF_8
        if not data.isascii() and (is_utf8(data) or (not self._chosen and is_mostly_utf8(data))):
            found = self._unicode(data, warn)
        elif self._chosen:
            return self._chosen
        elif has_references or ESCAPE.search(data):
            found = MARC_8 if flavour_of(draft) == "marc21" else ISO_5426
        else:
            found = self._likeliest(data, declared, _languages(draft), warn)
        if declared and declared is not found and found is not UTF_8_TWICE and (binding or self._in_xml):
            warn(f"{place} declares {declared.name}, but the text is in {found.name}, and was read so")
        self._latest = UTF_8 if found is UTF_8_TWICE else found
        return found

    def _unicode(self, data: bytes, warn: Warn) -> Charset:
        if self._chosen is not UTF_8 and is_encoded_twice(data):
            warn("the text had been converted to UTF-8 twice, and was repaired; --encoding utf-8 leaves it as it is")
            return UTF_8_TWICE
        return UTF_8

    def _likeliest(self, data: bytes, declared: Charset | None, languages: Languages, warn: Warn) -> Charset:
        if declared and self._in_xml and declared.name not in ("utf-8", "ascii", "cp1252"):
            return declared  # only the defaults of editors and exporters are declared in error
        words = telling_words(data, _RECORD_WORDS)
        if not words:
            return self._latest or declared or UTF_8
        weight = weight_of(words)
        if self._settled and self._settled[0] is declared:
            previous = self._settled[1]
            if cost_of(words, previous, languages) <= _SETTLED * weight:
                return _announced(previous, declared, warn)
        trust = _TRUST_IN_DECLARATION if declared in (MARC_8, ISO_5426) or self._in_xml else _TRUST_IN_CODE_PAGE
        in_file = self._costs_in_file(languages)
        own = {charset: cost_of(words, charset, languages) / weight for charset in in_file}
        costs = {
            charset: (own[charset] * weight + in_file[charset] * _FILE_WEIGHT) / (weight + _FILE_WEIGHT)
            + (-trust if charset is declared else _candidates()[charset])
            for charset in own
        }
        readings: dict[tuple[str, ...], Charset] = {}  # code pages that agree on these words are no rivals
        for charset in sorted(costs, key=lambda charset: round(costs[charset], 6))[:6]:
            readings.setdefault(tuple(reading(word, charset) for word in words), charset)
        best, *others = readings.values()
        if min(own[best], costs[best]) > _CREDIBLE:
            if declared is None or declared not in own or any("\ufffd" in reading(word, declared) for word in words):
                samples = _samples([best, *others[:2]], words)
                raise InputError(f"the encoding cannot be told: {samples}; name it with --encoding")
            rivals = [charset for charset in readings.values() if charset is not declared][:2]
            best = declared
        else:
            rivals = [each for each in others if costs[each] < costs[best] + _margin(each, best is declared)]
        if rivals:
            names = " or ".join(charset.name for charset in [best, *rivals[:3]])
            warn(f"the encoding cannot be told: it may be {names}; it was read as {best.name}; name it with --encoding")
            return best
        self._settled = (declared, best) if weight >= _FILE_WEIGHT else None
        return _announced(best, declared, warn)

    def _costs_in_file(self, languages: Languages) -> dict[Charset, float]:
        if languages not in self._file_costs:
            words = [word for word in telling_words(self._head, _FILE_WORDS) if not is_utf8(word)]
            weight = weight_of(words) or 1
            self._file_costs[languages] = {each: cost_of(words, each, languages) / weight for each in _candidates()}
        return self._file_costs[languages]


def _announced(found: Charset, declared: Charset | None, warn: Warn) -> Charset:
    if found is not declared:
        warn(f"the encoding was told from the bytes as {found.name}; if that is wrong, name it with --encoding")
    return found


def _margin(rival: Charset, against_declared: bool) -> float:
    """How much dearer than the best reading another may be, and still cast doubt on it."""
    if not against_declared:
        return _CLOSE
    # Windows-1252 under a false declaration is so common that it need only fit as well.
    return _TRUST_IN_DECLARATION + (_CLOSE / 5 if rival.name == "cp1252" else -_CLOSE)


@cache
def _candidates() -> dict[Charset, float]:
    """Each with its handicap."""
    table = load_table("encodings/detection.toml")
    usual = dict.fromkeys(map(charset_named, table["candidates"]), 0.0)
    return usual | dict.fromkeys(map(charset_named, table["rare_candidates"]), _DOUBT_OF_RARE)


def _languages(record: MarcRecord) -> Languages:
    """Those of the item and of its description."""
    codes = [(record.control("008") or "")[35:38]]
    for field in record.get_all("040", "041", "100", "101"):
        if field.tag == "100":
            general = field.get("a") or ""
            codes.append(general[22:25] if general[:8].isdigit() else field.get("h") or "")
        else:
            codes += field.get_all("b" if field.tag == "040" else "a")
    return frozenset(code for code in codes if re.fullmatch("[a-z]{3}", code))


def _samples(charsets: list[Charset], words: list[bytes]) -> str:
    return ", ".join(f"{charset.name} gives {reading(words[0], charset)[:20]!r}" for charset in charsets)
