"""Reads a library's own profile from its file, and checks it, so that an error is named before any record is read."""

import re
from collections.abc import Callable, Collection, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from pecia.errors import InputError
from pecia.mappings.marc.profile import Profile
from pecia.mappings.profiles.definition import TEI, ShapesFile, Table, definition, names, overlay, reference_to
from pecia.mappings.tei.profile import TeiProfile
from pecia.model import DESCRIPTIONS, Kind
from pecia.text import text_of, toml_of

_Content = TypeVar("_Content")
_TYPES = {dict: "a table", list: "a list", str: "text in quotation marks", bool: "true or false", int: "a number"}
_SECTIONS_OF_ROWS = ("fields", "shelfmarks", "notes", "shapes", "separate")
_SELDOM_USED = {"catalogue": "", "root": "", "indicator1": "", "indicator2": "", "aspect": "", "type": ""}


def reference_for(given: str) -> str:
    """What `--profile` names, as `definition` takes it."""
    path = Path(given)
    if given in names() or not (path.suffix.lower() == ".toml" or _is_file(path)):
        return definition(given.lower().lstrip("{")).name
    return reference_to(path.name, *_read(path, ()))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def _read(path: Path, waiting: tuple[Path, ...]) -> tuple[Table, list[ShapesFile]]:
    """The file's tables over those of the files that it extends, down to a profile of ours."""
    own = _content(path, toml_of)
    base, shapes_file = own.pop("extends", None), own.pop("shacl", None)
    own.pop("description", None)
    base = base.lower() if isinstance(base, str) and base.lower() in names() else base
    below: Table = {"extends": base}
    shapes: list[ShapesFile] = []
    if not isinstance(base, str) or not (base in names() or _is_file(path.parent / base)):
        raise InputError(f"{path}: extends must name another file, or one of {', '.join(names())}")
    if base not in names():
        if path.resolve() in waiting:
            raise InputError(f"{path}: extends leads back to this file")
        below, shapes = _read(path.parent / base, (*waiting, path.resolve()))
    try:
        if shapes_file is not None:
            _check_type(shapes_file, "", "shacl")
            shapes.append(ShapesFile(shapes_file, _content(path.parent / shapes_file, text_of, "shacl: ")))
        _check(own, definition(reference_to(path.name, below, [])).table, definition(below["extends"]).family)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return overlay(below, own), shapes


def _content(path: Path, read: Callable[[bytes], _Content], key: str = "") -> _Content:
    try:
        return read(path.read_bytes())
    except OSError as error:
        raise InputError(f"{key}{path} cannot be read: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"{key}{path}: {error}") from None


def _check(own: Table, base: Table, family: str) -> None:
    if "detection" in own:
        raise InputError("detection: a profile in a file is not detected, but named with --profile")
    ours: Table = base
    for other in map(definition, names()):
        ours = overlay(other.table, ours) if other.family == family else ours
    for key, value in own.items():
        _check_name(key, ours, "")
        _check_type(value, ours[key], key)
    for key in own.get("writing", ()):
        _check_name(key, ours["writing"], "writing: ")
    for key in own.get("leading_words", ()):
        used = (str(row.get("words")) for row in own.get("separate", ()))
        _check_name(key, [*ours["leading_words"], *used], "leading_words: ")
    row_keys: dict[str, Any] = dict(_SELDOM_USED)
    readers = {""}
    for section in _SECTIONS_OF_ROWS if family != TEI else ():
        for _, row in _entries(section, ours.get(section, [])):
            row_keys = row | row_keys
            readers.add(row.get("reader", ""))
    for section in own.keys() & _SECTIONS_OF_ROWS if family != TEI else ():
        for where, row in _entries(section, own[section]):
            _check_row(row, row_keys, where, needs_tags=section not in ("notes", "shapes"))
            if row.get("reader", "") not in readers:
                raise InputError(f"{where}: reader must be one of {', '.join(sorted(readers - {''}))}")
            if row.get("kind") in (kind.name for kind in DESCRIPTIONS):
                raise InputError(f"{where}: kind must be that of a statement, and not of a whole record")
    compile_table = TeiProfile if family == TEI else Profile
    try:
        compile_table(overlay(base, own))
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, re.error):
        # The entry at fault is the first with which the tables no longer compile.
        for where, piece in _single_entries(own):
            try:
                compile_table(base := overlay(base, piece))
            except (LookupError, TypeError, ValueError, AttributeError, RecursionError, re.error) as error:
                raise InputError(f"{where}: {_error_message(error, overlay(base, own))}") from None


def _entries(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        return ((f"{key}.{name}", entry) for name, entry in value.items())
    return ((f"{key}, row {number}", row) for number, row in enumerate(value, 1))


def _single_entries(own: Table) -> Iterator[tuple[str, Table]]:
    """Each entry as a profile by itself. Those to which others refer come first."""
    for key in sorted(own, key=lambda key: (key not in ("patterns", "leading_words"), key != "shapes")):
        if isinstance(value := own[key], dict):
            yield from ((f"{key}.{name}", {key: {name: entry}}) for name, entry in value.items())
        elif isinstance(value, list):
            yield from ((where, {key: [row]}) for where, row in _entries(key, value))
        else:
            yield key, {key: value}


def _check_row(row: Any, known: Table, where: str, needs_tags: bool) -> None:
    _check_type(row, {}, where)
    for key, value in row.items():
        _check_name(key, known, f"{where}: ")
        if key != "has":  # which is codes, or a table
            _check_type(value, known[key], f"{where}: {key}")
    if needs_tags and not re.fullmatch(r"\w{3}( +\w{3})*", row.get("tags", "")):
        raise InputError(f'{where}: tags must be tags of three characters, such as "590 591"')


def _check_name(name: str, known: Collection[str], where: str) -> None:
    if name not in known:
        raise InputError(f'{where}there is no key "{name}"{_hint(name, known)}')


def _check_type(value: Any, example: Any, where: str) -> None:
    if type(value) is not type(example):
        raise InputError(f"{where} must be {_TYPES[type(example)]}")
    if isinstance(value, dict) and where not in _SECTIONS_OF_ROWS and ":" not in where:
        for key in value.keys() & example.keys():
            _check_type(value[key], example[key], f"{where}.{key}")
    elif isinstance(value, list) and example:
        for inner, row in _entries(where, value):
            if type(row) not in set(map(type, example)):
                raise InputError(f"{inner} must be {_TYPES[type(example[0])]}")
            if where == "writing.defaults" and not re.fullmatch(r"\w{3}( ..)?", str(row.get("field"))):
                raise InputError(f'{inner}: field must be a tag, with its indicators if it has any: "040 ##"')


def _error_message(error: Exception, table: Table) -> str:
    if isinstance(error, re.error):
        return f"this is no regular expression: {error}"
    if isinstance(error, RecursionError):
        return "like leads back to this entry"
    if not isinstance(error, KeyError):
        return str(error) if type(error) is ValueError else "a value is of the wrong sort"
    name = str(error.args[0])
    if name in ("kind", "field", "pattern", "codes"):
        return f"{name} is missing"
    known = [*Kind.__members__, *table.get("patterns", ()), *table.get("shapes", ())]
    return f'there is no kind, shape or pattern "{name}"{_hint(name, known)}'


def _hint(name: str, known: Collection[str]) -> str:
    close = get_close_matches(name, known, 1)
    return f'; did you mean "{close[0]}"?' if close else ""
