"""The names that are known, for completing one that is being typed."""

import re
from collections.abc import Iterable

from pecia.graph import entities
from pecia.mappings.pcc.marks import GLOSS
from pecia.model import keys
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
    rows = ledger.execute("SELECT key, entity FROM entities WHERE substr(key, 1, 5) IN ('agent', 'place', 'work/')")
    return [(key, entities.decode(entity).label) for key, entity in rows]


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
