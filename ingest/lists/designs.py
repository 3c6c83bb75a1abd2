"""The entries of an armorial, or of a list of watermarks, ex libris or ornaments."""

import re
from functools import cache, lru_cache
from pathlib import PurePosixPath
from typing import Any

from pecia.ingest.lists.bearers import settle_bearers
from pecia.ingest.lists.entries import ListContents, ListEntry, ListRow, is_blank_node
from pecia.mappings.notation.blazon import read_blazon
from pecia.mappings.notation.watermarks import read_watermark
from pecia.mappings.tables import load_table
from pecia.model.keys import fold

ARMS, WATERMARK = "arms", "watermark"
_LANGUAGE = re.compile(r"(?:@| ?\(|[_:. ])[a-z]{2}\)?$")
COAT_NAME = "coat_name"
_SAMPLE, _LONGEST_NAME = 20, 3
_GIVEN_BY_LABEL = ("bearer", "place", "source", "label")  # fields in which a resource stands for its label


def design_entries(contents: ListContents, file_name: str) -> list[ListEntry]:
    """No entries unless the file, or one of its rows, says which kind of design it lists."""
    if contents.headings and not any(map(design_field, contents.headings)):
        return []
    usual = _usual_kind(contents, file_name)
    if not usual and not any(map(design_kind, {name for row in contents.rows for name in _types(row)})):
        return []
    entries = [_entry(row, usual) for row in contents.rows]
    coats = [entry for entry in entries if entry.kind == ARMS]
    for coat in coats:
        _settle_name(coat)
    settle_bearers(coats)
    return entries


def _settle_name(coat: ListEntry) -> None:
    """A column "Герб" may hold the names of coats as well as blazons. Beside a bearer, a label is such a name too."""
    for text in coat.all("blazon"):
        words = text.strip('«»„“”" ').split()
        is_name = words and words[0].istitle() and len(words) <= _LONGEST_NAME
        if is_name and not (read_blazon(text).tinctures or read_blazon(text).divisions):
            coat.fields["blazon"].remove(text)
            coat.add(COAT_NAME, " ".join(words))
    if names := coat.all(COAT_NAME):
        coat.fields["label"] = [*names, *coat.all("label")]
    elif coat.all("bearer") and len(coat.first("label").split()) == 1:
        coat.add(COAT_NAME, coat.first("label"))


def list_words() -> dict[str, Any]:
    return load_table("notation/words/lists.toml")


@cache
def _fields() -> dict[str, str]:
    return {fold(word).replace(" ", ""): name for name, words in list_words()["fields"].items() for word in words}


@lru_cache(maxsize=256)
def design_field(heading: str) -> str | None:
    forms = (fold(form).replace(" ", "") for form in (heading, _LANGUAGE.sub("", heading.strip())))
    return next(filter(None, map(_fields().get, forms)), None)


@lru_cache(maxsize=256)
def design_kind(text: str) -> str | None:
    words = f" {fold(text)}"
    kinds: dict[str, list[str]] = list_words()["kinds"]
    return next((kind for kind, stems in kinds.items() if any(f" {fold(stem)}" in words for stem in stems)), None)


def split_cells(cells: list[str]) -> list[str]:
    """The values of a field in which one cell may hold several."""
    return [part.strip() for cell in cells for part in re.split(r"\||; ", cell) if part.strip()]


def _usual_kind(contents: ListContents, file_name: str) -> str | None:
    """The kind of the entries that do not state their own."""
    texts = (" ".join(contents.titles), PurePosixPath(file_name).stem, " ".join(contents.headings), contents.caption)
    if named := next(filter(None, map(design_kind, texts)), None):
        return named
    sample = [_entry(row, None) for row in contents.rows[:_SAMPLE]]
    if any(entry.all("motif") for entry in sample):
        return WATERMARK
    blazoned = [any(read_blazon(text).key for text in entry.all("description", "label")) for entry in sample]
    return ARMS if 2 * sum(blazoned) > len(sample) else None


def _types(row: ListRow) -> list[str]:
    return [*row.classes, *(cell.text for cell in row.cells if design_field(cell.heading) == "type")]


def _entry(row: ListRow, usual_kind: str | None) -> ListEntry:
    """A value under an unknown heading becomes a remark, so that nothing is lost."""
    entry = ListEntry(row.where, design_kind(" ".join(_types(row))) or usual_kind, is_group=row.is_group)
    for heading, text, label in row.cells:
        name = design_field(heading)
        if label is not None and (is_blank_node(text) or (label and name in _GIVEN_BY_LABEL)):
            text = label
        if name:
            entry.add(name, text)
        elif text and _is_repertory(heading):
            entry.add("reference", _with_repertory(heading, text))
        elif text:
            entry.add("remark", f"{heading}: {text}")
    if not is_blank_node(row.address):
        entry.add("address", row.address)
    return entry


@lru_cache(maxsize=256)
def _is_repertory(heading: str) -> bool:
    return bool(read_watermark(f"{heading} 1234").references)


def _with_repertory(repertory: str, cell: str) -> str:
    """Under the heading "Briquet", "cf. 4846" is "cf. Briquet 4846"."""
    parts = re.split(r"\||; ", cell)
    return "|".join(re.sub(r"(?=\b(?:\d|[IVX]+\b))", lambda _: f"{repertory} ", part, count=1) for part in parts)
