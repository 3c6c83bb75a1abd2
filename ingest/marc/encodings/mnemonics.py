"""The characters that MARCMaker and MarcEdit spell in braces."""

import re
from html.entities import html5

from pecia.ingest.marc.encodings.charsets import MARC_8, Warn
from pecia.mappings.tables import load_table

_MNEMONIC = re.compile(r"\{(\w{2,10}|U\+[0-9A-Fa-f]{4,5})\}", re.ASCII)
_ASCII_RUN = re.compile(r"[ -~]+")
_BYTE = re.compile(r"1B|[89A-F][0-9A-F]")
# Whole letters have the names that they have in SGML and HTML.
_LETTER = re.compile(
    r"[A-Za-z](?:acute|grave|circ|tilde|uml|ring|cedil|caron|ogon|slash|dblac|dot)|\w+cy|szlig|[lr]aquo"
)


def expand_mnemonics(text: str, warn: Warn) -> str:
    """Braces that hold no mnemonic are text."""
    return _ASCII_RUN.sub(lambda run: _expanded(run[0], warn), text) if "{" in text else text


def _expanded(run: str, warn: Warn) -> str:
    # By way of MARC-8, as a diacritic comes before its letter and {esc} changes the script.
    spelt = _MNEMONIC.sub(_as_marc8, run)
    return run if spelt == run else MARC_8.decode(spelt.encode("latin-1"), warn)


def _as_marc8(found: re.Match[str]) -> str:
    name = found[1]
    if byte := load_table("encodings/mnemonics.toml").get(name):
        return chr(byte)
    if _BYTE.fullmatch(name):
        return chr(int(name, 16))
    if name.startswith("U+"):
        return f"&#x{name[2:]};"
    if _LETTER.fullmatch(name) and (letter := html5.get(f"{name};")):
        return f"&#x{ord(letter[0]):04X};"
    return found[0]
