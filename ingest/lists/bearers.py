"""The bearers of an armorial's coats, where its cells hold more or less than a name."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from pecia.ingest.interpret import emblems
from pecia.ingest.lists.entries import ListEntry
from pecia.mappings.tables import load_table
from pecia.notation.concepts.phrases import pattern_of

AS_PRINTED = "bearers_as_printed"
_FULL_STOP = re.compile(r"(\S*)\.\s+(?=[^\W\d])")
_AFTER_NAME = re.compile(r" ?[,;:(]")


def settle_bearers(coats: list[ListEntry]) -> None:
    """Leaves only names under `bearer`."""
    cells = [cell for entry in coats for cell in entry.all("bearer")]
    # A printed ordinary runs its bearers on as sentences: "Fogg or Fogge, Kent. Sir Thomas Fogg, V."
    is_ordinary = 2 * sum(bool(re.search(r"(?:\w\w|\d|, \w\*?)\.$", cell)) for cell in cells) > len(cells)
    for entry in coats:
        if is_ordinary and (printed := entry.fields.pop("bearer", None)):
            entry.add(AS_PRINTED, *printed)
            entry.add("bearer", *dict.fromkeys(name for cell in printed for name in _names_in(cell)))
        elif not cells and (family := _family(entry)):
            entry.fields["label"][0] = family if not emblems.bearer_key(entry.first("label")) else entry.first("label")
            entry.add("bearer", family)


def without_arms_of(label: str) -> str:
    return _pattern("arms_of", "^{} ").sub("", label)


def _family(entry: ListEntry) -> str | None:
    """A label such as "Famille d'Aumont". Where it is a bare "Famille", the name has slipped into the next column."""
    name = without_arms_of(entry.first("label"))
    if name and not emblems.bearer_key(name):
        name = f"{name} {_AFTER_NAME.split(entry.first('remark'))[0]}".strip()
    return name if _pattern("families").search(name) and emblems.bearer_key(name) else None


def _names_in(cell: str) -> Iterator[str]:
    for sentence in _sentences(cell):
        opening = _AFTER_NAME.split(sentence)[0].strip(" .*")
        names = _pattern("variants", " {} ").split(opening)
        if all(map(_is_name, names)):
            # "John Fogg or Fogge" is one man.
            yield from names if " " not in names[0] else [opening]


def _sentences(cell: str) -> Iterator[str]:
    start = 0
    for stop in _FULL_STOP.finditer(cell):
        is_initial = len(stop[1]) == 1 and not cell.endswith(", ", 0, stop.start())
        if not is_initial and stop[1].lower() not in (*_words()["abbreviations"], *_words()["sources"]):
            yield cell[start : stop.end()]
            start = stop.end()
    yield cell[start:]


def _is_name(name: str) -> bool:
    words = name.split()
    return (
        len(name) > 2
        and not _pattern("sources").search(name)
        and not _pattern("not_names").match(name)
        and words[-1].split("'")[-1][:1].isupper()
        and all(word[0].isupper() or word.split("'")[0] in _words()["particles"] for word in words)
    )


@cache
def _pattern(kind: str, template: str = "{}") -> re.Pattern[str]:
    return re.compile(template.format(pattern_of(_words()[kind])), re.IGNORECASE)


def _words() -> dict[str, Any]:
    words: dict[str, Any] = load_table("notation/words/lists.toml")["bearers"]
    return words
