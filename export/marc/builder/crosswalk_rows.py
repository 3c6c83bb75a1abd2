"""Converts one field between UNIMARC and MARC21, by a row of `crosswalk.toml`."""

import re
from dataclasses import replace
from functools import cache

from pecia.mappings.marc.profile import Table, overlay
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node

LOCAL_CODE = "9"
_LINKS = "678"
_CLOSED = re.compile(r"[.?!,;:\])>-]$")

_EMBEDS = "1"
_OTHER = "9"
_INDICATORS = {"200": "1 ", "700": " 1"}


def crosswalk_table(format: str) -> Table:
    """The table for writing this format."""
    table: Table = load_table("marc/crosswalk.toml")["to"][format]
    return table


@cache
def _rows(format: str, tag: str) -> list[Table]:
    def whole(row: Table) -> Table:
        return overlay(whole(crosswalk_table(format)["like"][row["like"]]), row) if "like" in row else row

    rows = crosswalk_table(format)["rows"]
    return [
        whole(row) for row in rows if any(re.fullmatch(each.replace("X", "."), tag) for each in row["from"].split())
    ]


def find_row(format: str, field: Field, statement: Node, root: Kind) -> Table | None:
    codes = {code for code, _ in field.subfields}
    return next(
        (
            row
            for row in _rows(format, field.tag)
            if all(field.indicators[n - 1] in row.get(f"indicator{n}", field.indicators) for n in (1, 2))
            and ("has" not in row or not codes.isdisjoint(row["has"]))
            and codes.isdisjoint(row.get("lacks", ""))
            and row.get("root", root.name) == root.name
            and row.get("aspect", statement.aspect) == statement.aspect
        ),
        None,
    )


def convert_field(row: Table, field: Field, to: str) -> Field:
    """`to` is the tag and indicators. In these, "<" and ">" stand for the field's first and second, if 0 or 1."""
    tag, _, marks = to.partition(" ")
    if field.value is not None:
        return Field(tag, value=field.value)
    first, second = (mark if mark.isdecimal() and (mark in "01" or tag < "300") else "1" for mark in field.indicators)
    indicators = marks.replace("<", first).replace(">", second).replace("#", " ")
    subfields = _punctuate(row, _sort_subfields(row, _map_subfields(row, field)))
    subfields += [added for added in row.get("adds", {}).items() if all(code != added[0] for code, _ in subfields)]
    return Field(tag, indicators, tuple(subfields))


def _map_subfields(row: Table, field: Field) -> list[tuple[str, str, str]]:
    """The old code, the new one and the words of each subfield. One that the row does not name becomes local."""
    codes = {pair[0]: pair[2] for pair in row["subfields"].split()}
    if "title" in row and field.get("t") is None:
        codes[row["title"]] = "t"
    mapped: list[tuple[str, str, str]] = []
    for code, text in field.subfields:
        if code in _LINKS or not (text := " ".join(text.split())):
            continue
        new = codes.get(code, LOCAL_CODE)
        if new in row.get("single", "") and any(new == other for _, other, _ in mapped):
            new = LOCAL_CODE
        if code in row.get("bare", "") and text[0] + text[-1] in ("()", "[]", "<>") and text[0] not in text[1:]:
            text = text[1:-1].strip()
        wrap = row.get("wrap", {}).get(code, "{}")
        text = text if text.startswith(wrap[0]) and wrap[0] in "([" else wrap.format(text)
        size = row.get("splits", 0)
        is_run = size and text.isalpha() and len(text) % size == 0
        mapped += [(code, new, words) for words in (re.findall("." * size, text) if is_run else [text])]
    if "first" in row and mapped and all(new != row["first"] for _, new, _ in mapped):
        mapped[0] = mapped[0][0], row["first"], mapped[0][2]
    return mapped


def _sort_subfields(row: Table, mapped: list[tuple[str, str, str]]) -> list[tuple[str, str, str]]:
    """Codes that the row's `order` does not name keep theirs, at its "*" or else after it. Local ones come last."""
    order = row.get("order", "")
    order += ("*" if "*" not in order else "") + LOCAL_CODE
    return sorted(mapped, key=lambda each: order.index(each[1] if each[1] in order else "*"))


def _punctuate(row: Table, mapped: list[tuple[str, str, str]]) -> list[Subfield]:
    before, once, last = row.get("before", {}), row.get("once", ""), row.get("last")
    subfields: list[Subfield] = []
    seen: set[str] = set()
    for old, new, text in mapped:
        mark = before.get(old + old, before.get(old, "")) if old in seen else before.get(old, "")
        seen.add(old)
        places = [at for at, (code, _) in enumerate(subfields) if code == new]
        is_past = bool(subfields) and subfields[-1][0] == last and new.isalpha()
        if is_past or (places and new in once):
            # The parts of a title stay in the order of the title page.
            at = len(subfields) - 1 if last else places[-1]
            subfields[at] = subfields[at][0], f"{_with_end_mark(subfields[at][1], mark)} {text}"
            continue
        if subfields and new.isalpha():
            subfields[-1] = subfields[-1][0], _with_end_mark(subfields[-1][1], mark)
        subfields.append((new, text))
    worded = [at for at, (code, _) in enumerate(subfields) if code.isalpha()]
    if worded and not _CLOSED.search(subfields[worded[-1]][1]):
        subfields[worded[-1]] = subfields[worded[-1]][0], subfields[worded[-1]][1] + row.get("end", "")
    return subfields


def _with_end_mark(words: str, mark: str) -> str:
    return words if words.endswith(mark.strip()) else words + mark


@cache
def _embedded_places() -> dict[str, list[str]]:
    return {code: places.split() for code, places in load_table("marc/crosswalk.toml")["embedded"].items()}


def to_standard_subfields(field: Field) -> Field:
    """The parts of a name run together. What has no subfield of its own goes to $9."""
    codes = {place: code for code, places in _embedded_places().items() for place in places}
    subfields: list[Subfield] = []
    tag = ""
    for code, text in field.subfields:
        if code == _EMBEDS and len(text) >= 3 and text[:3].isdecimal():
            tag = text[:3]
            subfields += [(codes.get(tag, _OTHER), text[3:])] if tag < "010" else []
        elif not tag:
            subfields.append((code, text))
        elif tag >= "700" and code.isalpha() and code != "a" and subfields and subfields[-1][0] == "a":
            subfields[-1] = "a", f"{subfields[-1][1].rstrip(' ,')}, {text.lstrip(' ,')}"
        elif code not in "467":
            subfields.append((codes.get(f"{tag}${code}", _OTHER), text))
    return replace(field, subfields=tuple(subfields))


def to_embedded_fields(field: Field) -> Field:
    """A subfield that stands for no embedded one stays before them."""
    own = [(code, text) for code, text in field.subfields if code not in _embedded_places()]
    inner: dict[str, list[Subfield]] = {}
    for code, text in field.subfields:
        if code in _embedded_places():
            tag, _, inner_code = _embedded_places()[code][0].partition("$")
            inner.setdefault(tag, []).append((inner_code, text))
    for tag, subfields in sorted(inner.items()):
        if tag < "010":
            own += [(_EMBEDS, tag + text) for _, text in subfields]
        else:
            subfields.sort(key=lambda subfield: subfield[0] != "a")
            own += [(_EMBEDS, tag + _INDICATORS.get(tag, "  ")), *subfields]
    return replace(field, subfields=tuple(own))
