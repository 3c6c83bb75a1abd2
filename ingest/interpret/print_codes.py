"""Decodes the coded fields and the fingerprint of an early print, by `mappings/print_codes.toml`."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from pecia.ingest.interpret.facts import Pairs
from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Values, values_of
from pecia.notation.fingerprints import FEI, read_fingerprint

_MAIN_CODE = "a"
_GROUPS = ("firstGroup", "secondGroup", "thirdGroup", "fourthGroup")
_OF_FINGERPRINT = "abcd"  # MARC21 has a subfield for each part, and $e for all together


def _recorded_subfields(statement: Node) -> list[tuple[str, str]]:
    """Each code with its text as the record has it: in a code or a fingerprint, a blank or a stop means something."""
    parts = [part for part in statement.children() if "$" in (part.get("source") or "")]
    found = [((part.get("source") or "").partition("$")[2], _as_recorded(part)) for part in parts]
    has_own_words = statement.wording and not any(part.is_inline for part in parts)
    return [(_MAIN_CODE, _as_recorded(statement)), *found] if has_own_words else found


def _as_recorded(node: Node) -> str:
    return f"{node.get('leadingPunctuation') or ''}{node.wording}{node.get('punctuation') or ''}"


def coded_values(statement: Node) -> Pairs:
    """What a 140, a 141 or a fingerprint says. Nothing for any other statement."""
    if statement.kind is Kind.IDENTIFIER and statement.aspect == "fingerprint":
        return _fingerprint_values(statement)
    source = statement.get("source")
    if f"{source}${_MAIN_CODE}" not in load_table("print_codes.toml")["fields"]:
        return []
    given = _recorded_subfields(statement)
    if codes := fixed.from_values(statement.values):  # a subfield of the right length has been taken apart already
        format, _, tag = str(source).partition(":")
        given.append((_MAIN_CODE, fixed.encode(load_profile(format), tag, codes)))
    return [pair for code, text in given for pair in _decode(f"{source}${code}", text)]


def _fingerprint_values(statement: Node) -> Pairs:
    given = _recorded_subfields(statement)
    parts = [text for code, text in given if code in _OF_FINGERPRINT] or [text for code, text in given if code == "e"]
    found = read_fingerprint(" ".join(parts))
    if found.system is None:
        return []
    return [
        *(zip(_GROUPS, found.groups, strict=True) if found.system == FEI else ()),
        ("fingerprint", found.normal_form),
        ("fingerprintSystem", found.system),
        ("fingerprintSource", found.source),
        ("fingerprintYear", found.year),
        ("fingerprintDateForm", found.date_form),
        ("fingerprintVolume", found.volume),
        ("fingerprintComplete", str(found.is_complete).lower()),
    ]


@lru_cache(maxsize=2048)
def _decode(source: str, text: str) -> Values:
    table = load_table("print_codes.toml")
    pairs: Pairs = []
    for element, characters in _elements(table["fields"].get(source, []), text.lower()):
        meanings = table["codes"][element["codes"]]
        width = len(next(iter(meanings)))
        for code in (characters[at : at + width] for at in range(0, len(characters), width)):
            if code in meanings:
                pairs.append((element["gives"], meanings[code]))
            elif code.strip(table["blanks"]):
                pairs.append(("unknownCode", f"{source.partition(':')[2]}/{element['at']}: {code.strip()}"))
    return values_of(pairs)


def _elements(elements: list[dict[str, Any]], text: str) -> Iterator[tuple[dict[str, Any], str]]:
    anchor = next((element for element in elements if "digits" in element), None)
    digits = re.search(rf"\d{{{anchor['digits']}}}", text) if anchor else None
    shift, end = 0, digits.start() if digits else len(text)
    for element in elements:
        first, _, last = element["at"].partition("-")
        if element is anchor and digits:
            shift, end = digits.start() - int(first), len(text)
        yield element, text[int(first) + shift : min(int(last or first) + 1 + shift, end)]
