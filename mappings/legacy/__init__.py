"""Mappings for the tables of home-grown databases: ours, by name, and a library's own, from a file."""

from collections.abc import Collection
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from pecia.errors import InputError
from pecia.mappings.legacy.fields import FORMAT, Field, Rule, TableMapping, fields, heading_key, kind_named, unit_named
from pecia.mappings.notation.dates import calendar_named
from pecia.mappings.tables import load_tables
from pecia.text import toml_of

__all__ = ["FORMAT", "Rule", "TableMapping", "default_mapping", "mapping_named"]

Table = dict[str, Any]

_DEFAULT = "spreadsheet"
_SECTIONS = ("table", "columns", "headings", "constants")
_TEXT_SETTINGS = ("catalogue", "identifier", "rows", "delimiter", "encoding", "record_start")
_LIST_SETTINGS = ("separator", "blank", "sheet")
_COLUMN_TEXTS = ("field", "unit", "type", "role", "calendar")
_ROWS = ("books", "texts", "units", "copies")
_DEEPEST = 10


@cache
def default_mapping() -> TableMapping:
    return _built(_ours()[_DEFAULT], Path(), 0)


def mapping_named(profile: str | None) -> TableMapping | None:
    """The mapping that `--profile` names. None if it names something else, such as a MARC profile."""
    if not profile:
        return None
    try:
        table = _table(profile, Path())
        if table is None or not _is_mapping(table, Path(profile).parent, 0):
            return None
        return replace(_built(table, Path(profile).parent, 0), is_chosen=True)
    except InputError as error:
        raise InputError(f"{profile}: {error}") from None


@cache
def _ours() -> dict[str, Table]:
    return {name: table for name, table in load_tables("legacy").items() if name != "fields"}


def _table(name: str, folder: Path) -> Table | None:
    path = folder / name
    if name in _ours() or (name.lower() in _ours() and not path.is_file()):
        return _ours()[name.lower()]
    try:
        if path.suffix.lower() != ".toml" and not path.is_file():
            return None
        return toml_of(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path.name} cannot be read: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"{error}" if folder == Path() else f"{name}: {error}") from None


def _is_mapping(table: Table, folder: Path, depth: int) -> bool:
    if table.keys() & {"table", "columns", "constants"} or table.keys() == {"headings"}:
        return True
    name = table.get("extends")
    base = _table(name, folder) if isinstance(name, str) and depth < _DEEPEST else None
    return base is not None and _is_mapping(base, (folder / str(name)).parent, depth + 1)


def _built(table: Table, folder: Path, depth: int) -> TableMapping:
    for key in table:
        _one_of(key, ("extends", *_SECTIONS), "section")
    settings, columns, headings, constants = (_section(table.get(name, {}), f"[{name}]") for name in _SECTIONS)
    base = _base(_text(table["extends"], "extends"), folder, depth) if "extends" in table else TableMapping()
    rules = dict(base.rules)
    for name, names in headings.items():
        rules |= dict.fromkeys(map(heading_key, _texts(names, f"[headings] {name}")), Rule(_field(name, "[headings]")))
    rules |= {heading_key(heading): _rule(heading, spec) for heading, spec in columns.items()}
    own = [
        (_field(name, "[constants]"), value)
        for name, values in constants.items()
        for value in _texts(values, f"[constants] {name}")
    ]
    inherited = [pair for pair in base.constants if pair[0].name not in constants]
    mapping = replace(base, rules=rules, constants=(*inherited, *own), **_settings(settings))
    if mapping.rows == "copies" and not (
        mapping.identifier or any(r.field.name == "identifier" for r in rules.values())
    ):
        raise InputError('[table] rows = "copies" needs `identifier`, the column that the copies of an edition share')
    return mapping


def _base(name: str, folder: Path, depth: int) -> TableMapping:
    if depth > _DEEPEST:
        raise InputError(f"{name} extends itself")
    if (table := _table(name, folder)) is None:
        raise InputError(f'extends "{name}", which is neither a file nor one of {", ".join(_ours())}')
    return _built(table, (folder / name).parent, depth + 1)


def _settings(given: Table) -> Table:
    settings: Table = {}
    for name, value in given.items():
        _one_of(name, (*_TEXT_SETTINGS, *_LIST_SETTINGS, "kind", "header"), "setting in [table]")
        where = f"[table] {name}"
        if name == "header":
            if type(value) is not int or value < 0:
                raise InputError(f"{where} must be the number of a row, or 0 for a table without headings")
        elif name == "kind":
            if (value := kind_named(_text(value, where))) is None:
                raise InputError(f'{where} must be "manuscript", "printed" or "collection"')
        else:
            value = _texts(value, where) if name in _LIST_SETTINGS else _text(value, where)
        settings[name] = value
    if "rows" in settings:
        _one_of(settings["rows"], _ROWS, "value of [table] rows")
    if len(settings.get("delimiter", "")) > 1 or settings.get("delimiter") in ('"', "\n", "\r"):
        raise InputError('[table] delimiter must be one character, such as ";" or "\\t"')
    return settings


def _rule(heading: str, given: object) -> Rule:
    where = f'[columns] "{heading}"'
    spec = _section({"field": given} if isinstance(given, str) else given, where)
    for key in spec:
        _one_of(key, ("separator", "codes", *_COLUMN_TEXTS), f"key in {where}")
    field, unit, sort, role, calendar = (_text(spec.get(key, ""), f"{where} {key}") for key in _COLUMN_TEXTS)
    if calendar and not calendar_named(calendar):
        raise InputError(f'{where} calendar: "{calendar}" is none that pecia knows, such as "hijri"')
    if unit and not unit_named(unit):
        raise InputError(f'{where} unit must be "mm", "cm" or "in"')
    codes = _section(spec.get("codes", {}), f"{where} codes")
    return Rule(
        _field(field, where),
        _texts(spec["separator"], f"{where} separator") if "separator" in spec else None,
        {code: _text(words, f"{where} codes") for code, words in codes.items()},
        unit_named(unit) or "",
        sort,
        role,
        calendar,
        named=heading,
    )


def _field(name: str, where: str) -> Field:
    _one_of(name, fields(), f"field in {where}")
    return fields()[name]


def _one_of(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        close = get_close_matches(name, known, 1)
        advice = f'did you mean "{close[0]}"?' if close else f"choose one of {', '.join(known)}"
        raise InputError(f'"{name}" is no {what}; {advice}')


def _section(value: object, where: str) -> Table:
    if not isinstance(value, dict):
        raise InputError(f"{where} must be a table of keys and values")
    return value


def _text(value: object, where: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{where} must be text in quotation marks")
    return str(value)


def _texts(value: object, where: str) -> tuple[str, ...]:
    return tuple(filter(None, (_text(each, where) for each in (value if isinstance(value, list) else [value]))))
