"""Help with typing an answer: completing names, and transliterating Cyrillic."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pecia.errors import InputError, StoreError
from pecia.mappings.pcc.cyrillic import to_ascii, to_cyrillic
from pecia.mappings.pcc.marks import GLOSS
from pecia.model import keys
from pecia.store import Store
from pecia.store.ledger import Ledger

_MOST = 30
_CLOSING = {"<": ">", "{": "}"}
_GROUPS = {"<": ("agent/",), "{": ("place/",), "": ("agent/", "place/", "work/")}
# Where a name may begin: at a mark, a comma or a bracket, or after the words of a conventional sentence.
_BEGINNING = re.compile(
    r"[<{][^<>{}]*$|(?:^|[,;(] ?|\b(?:[Bb]y|from|at) (?:the )?)(?!.*(?:[,;(<{]|\b(?:[Bb]y|from|at) ))"
)

Names = list[tuple[str, str]]
"""Pairs of the key of an entity and its name."""


def names_in_store(ledger: Ledger) -> Names:
    return [pair for group in ("agent", "place", "work") for pair in ledger.entity_labels(group)]


def names_in_catalogue(folder: Path) -> Names:
    try:
        with Store(folder.absolute()).read(with_index=False) as snapshot:
            return names_in_store(snapshot.ledger)
    except StoreError:  # a book can be described without a store
        return []


def names_in_text(text: str) -> Names:
    marked = re.findall(r"([<{])([^<>{}\n]+)[>}]", text)
    return [(_GROUPS[mark][0], name.partition(GLOSS)[0]) for mark, name in marked]


def completions(typed: str, names: Iterable[tuple[str, str]]) -> list[str]:
    """The whole of what is typed, with its last name completed in each way that is known."""
    found = _BEGINNING.search(typed)
    if not found:
        return []
    mark = found[0][:1] if found[0][:1] in _CLOSING else ""
    start = found.start() + 1 if mark else found.end()
    wanted = keys.fold(typed[start:])
    fitting = {name for key, name in names if key.startswith(_GROUPS[mark]) and keys.fold(name).startswith(wanted)}
    spelt = (name + _CLOSING[mark] if mark else name.replace(",", "\\,") for name in sorted(fitting)[:_MOST])
    return [typed[:start] + name for name in spelt] if wanted or mark else []


def transliterate(lines: Iterable[str], to: str | None) -> Iterator[str]:
    """Convert each line to "cyrillic" or to "ascii". Without `to`, to the one that it is not in."""
    if to not in (None, "ascii", "cyrillic"):
        raise InputError(f'--to takes cyrillic or ascii, not "{to}"')
    for line in lines:
        is_cyrillic = any("Ѐ" <= letter <= "ӿ" or "Ꙁ" <= letter <= "ꚟ" for letter in line)
        yield to_ascii(line) if to == "ascii" or (not to and is_cyrillic) else to_cyrillic(line)
