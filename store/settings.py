"""A store's pecia.toml: the base of its IRIs, the library's MARC code, and any server that holds its graph."""

import locale
import os
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from pyoxigraph import NamedNode

from pecia.errors import StoreError
from pecia.graph.turtle import literal
from pecia.output.atomic import put_in_place
from pecia.text import normalise_lines, text_of, toml_of

FILE = "pecia.toml"
DEFAULT_BASE = "http://localhost:8000/"
PASSWORD_VARIABLE = "PECIA_ENDPOINT_PASSWORD"
_DEFAULT_TEXT = f"""# The IRIs of this catalogue begin with this. It may be changed at any time.
base = "{DEFAULT_BASE}"
"""
_OWN_KEYS = ("base", "marc_code")
_ADDRESSES = ("endpoint", "update_endpoint", "graph_store")
_OTHER_NAMES = {"username": "user", "query_endpoint": "endpoint", "graph_store_endpoint": "graph_store"}
_REMOTE_TABLES = ("remote", "store", "sparql")  # under which people often put the endpoint
_STRING = r'''"""(?s:.*?)"""|\'\'\'(?s:.*?)\'\'\'|"(?:[^"\\\n]|\\.)*"|'[^'\n]*\''''


@dataclass(frozen=True, slots=True)
class Endpoint:
    """Addresses that are left empty are derived from the first."""

    endpoint: str
    update_endpoint: str = ""
    graph_store: str = ""
    user: str = ""
    password: str = field(default="", repr=False)
    timeout: float = 300  # seconds, for one request
    retries: int = 3


_ENDPOINT_KEYS = tuple(each.name for each in fields(Endpoint))


@dataclass(frozen=True, slots=True)
class StoreSettings:
    base: str
    remote: Endpoint | None
    of_remote: Mapping[str, Any] = field(repr=False)  # as they are written, even without an endpoint
    server: Mapping[str, Any]  # the table for `pecia serve`
    marc_code: str = ""  # the library's MARC organization code or ISIL


def read_settings(folder: Path) -> StoreSettings:
    path = folder / FILE
    try:
        given = _flatten(toml_of(_text(path).encode())) if path.exists() else {}
        server = given.pop("server", {})
        if not isinstance(server, dict):
            raise ValueError('[server] is the table for `pecia serve`; a SPARQL server is named by endpoint = "…"')
        if misplaced := next((name for name in server if _key(name) in (*_OWN_KEYS, *_ENDPOINT_KEYS)), None):
            raise ValueError(f"{misplaced} must stand above the line [server]")
        base = _base(given.pop("base", DEFAULT_BASE))
        code = _marc_code(given.pop("marc_code", ""))
        given = with_plain_addresses(given)
        # Whoever takes out the endpoint may well leave the lines that went with it.
        return StoreSettings(base, endpoint_of(given) if given.get("endpoint") else None, given, server, code)
    except OSError as error:
        raise StoreError(f"{path} cannot be read: {error.strerror}") from None
    except ValueError as error:
        raise StoreError(f"{path} cannot be used: {error}") from None


def with_plain_addresses(given: Mapping[str, Any]) -> dict[str, Any]:
    """Move a user and a password out of the addresses. An error never quotes an address, which may hold a password."""
    values = dict(given)
    for name in (*_ADDRESSES, "user", "password"):
        if not isinstance(values.get(name, ""), str):
            raise ValueError(f"{name} must be a text in quotation marks")
    for name in filter(values.get, _ADDRESSES):
        values[name], user, password = _address(name, values[name])
        values |= {key: value for key, value in (("user", user), ("password", password)) if value}
    return values


def endpoint_of(values: Mapping[str, Any]) -> Endpoint:
    if type(timeout := values.get("timeout", 1)) not in (int, float) or not 0 < timeout < 1e6:
        raise ValueError("timeout must be a number of seconds above 0")
    if type(retries := values.get("retries", 0)) is not int or not 0 <= retries <= 10:
        raise ValueError("retries must be a whole number from 0 to 10")
    return Endpoint(**{**values, "password": os.environ.get(PASSWORD_VARIABLE) or values.get("password", "")})


def create_settings(folder: Path) -> None:
    if not (folder / FILE).exists():
        _write(folder, _DEFAULT_TEXT)


def write_settings(folder: Path, values: Mapping[str, str]) -> None:
    """Set these keys, or take them out if they are empty. The rest of the file stays as it is."""
    create_settings(folder)
    text = _without_keys(_text(folder / FILE), values)
    lines = "".join(f"{name} = {literal(value)}\n" for name, value in values.items() if value)
    table = re.search(r"^(?:[ \t]*#.*\n)*[ \t]*\[", text, re.MULTILINE)
    before, after = (text[: table.start()], f"\n{text[table.start() :]}") if table else (text, "")
    _write(folder, f"{before.rstrip()}\n{lines}{after}".lstrip(), is_private=bool(values.get("password")))


def without_password(folder: Path) -> str | None:
    """The text of pecia.toml for a backup, or None if it holds no password."""
    try:
        text = _text(folder / FILE)
    except ValueError:
        text = (folder / FILE).read_bytes().decode(errors="replace")
    safe = re.sub(r"(?<=://)([^/\s:@]*):[^/\s]*@", r"\1@", _without_keys(text, ["password"], "#*"))
    return None if safe == text else safe


def carry_password(folder: Path, restored: Path) -> None:
    """A backup holds no password, so a restored pecia.toml takes that of the old one, for the same account."""
    with suppress(StoreError):
        old, new = (read_settings(each).of_remote for each in (folder, restored))
        if old.get("password") and all(old.get(name) == new.get(name) for name in (*_ADDRESSES, "user")):
            write_settings(restored, {"password": old["password"]})


def _without_keys(text: str, names: Collection[str], lead: str = "") -> str:
    line = re.compile(rf"""^[ \t]*{lead}[ \t]*(?:\w+\.)?["']?([\w-]+)["']?[ \t]*=[ \t]*(?:{_STRING})?.*\n?""", re.M)
    text = line.sub(lambda found: "" if _key(found[1]) in names else found[0], text)
    inline = re.compile(rf"([\w-]+)[ \t]*=[ \t]*(?:{_STRING})(?=[ \t]*[,}}])")
    return inline.sub(lambda found: f'{found[1]} = ""' if _key(found[1]) in names else found[0], text)


def _write(folder: Path, text: str, is_private: bool = False) -> None:
    unfinished, path = folder / f".{FILE}.part", folder / FILE
    unfinished.touch()
    if path.exists():
        unfinished.chmod(path.stat().st_mode & (0o600 if is_private else 0o777))
    unfinished.write_text(text, encoding="utf-8")
    put_in_place(unfinished, path)


def _text(path: Path) -> str:
    """Windows saves in the code page of the machine. Any other can be borne as long as only comments are in it."""
    data = path.read_bytes()
    try:
        return text_of(data)
    except ValueError:
        with suppress(ValueError, LookupError):
            return normalise_lines(data.decode(locale.getencoding()))
        text = normalise_lines(data.decode(errors="replace"))
        if "\ufffd" in re.sub(rf"({_STRING})|#.*", r"\1", text):
            raise
        return text


def _key(written: str) -> str:
    name = written.lower().replace("-", "_")
    return _OTHER_NAMES.get(name, name)


def _flatten(table: Mapping[str, Any]) -> dict[str, Any]:
    known, flat = (*_OWN_KEYS, *_ENDPOINT_KEYS, "server"), dict[str, Any]()
    for written, value in table.items():
        if (name := _key(written)) in _REMOTE_TABLES and isinstance(value, dict):
            flat = _flatten(value) | {name: value for name, value in flat.items() if value != ""}
        elif name in known:
            flat[name] = value if value != "" else flat.get(name, "")
        else:
            near = get_close_matches(name, known, 1)
            advice = f'Is it "{near[0]}"?' if near else f"There are {', '.join(known[:-1])} and the table [server]."
            raise ValueError(f'there is no setting "{written}". {advice}')
    return flat


def _base(given: object) -> str:
    with suppress(ValueError):
        if isinstance(given, str) and "://" in given and not {"#", "?"} & set(given):
            return NamedNode(given.strip()).value.removesuffix("/") + "/"
    raise ValueError(f'base must be a web address without # or ?, such as base = "{DEFAULT_BASE}"')


def _marc_code(given: object) -> str:
    if isinstance(given, str) and re.fullmatch(r"[\w:/-]{0,16}", given):
        return given
    raise ValueError('marc_code must be a MARC organization code or an ISIL, such as marc_code = "UkOxU"')


def _address(name: str, given: str) -> tuple[str, str, str]:
    """An address without the user and the password that it may hold, and those two."""
    with suppress(ValueError):
        parts = urlsplit(given.strip())
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and "@" not in parts.path:
            path, query = quote(parts.path, safe="/%:+,;=~"), quote(parts.query, safe="/%:+,;=~&")
            plain = parts._replace(netloc=parts.netloc.rpartition("@")[2], path=path, query=query, fragment="")
            return plain.geturl(), unquote(parts.username or ""), unquote(parts.password or "")
    raise ValueError(f'{name} must be a web address, such as "http://127.0.0.1:8890/sparql"')
