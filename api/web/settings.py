"""What an operator may set in the `[server]` table of a store's pecia.toml."""

import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self

from pecia.errors import StoreError
from pecia.limits import QUERY_MEGABYTES, QUERY_SECONDS, UPLOAD_MEGABYTES
from pecia.store.settings import FILE, read_settings

_FORMS = {"email": (r"\S+@\S+\.\S+", "an e-mail address"), "licence": (r"(https?://[\w./:#?=&+~-]+)?", "a web address")}


@dataclass(frozen=True, slots=True)
class Settings:
    name: str = "pecia"
    email: str = "admin@example.org"  # OAI-PMH demands one
    licence: str = ""  # an IRI
    query_seconds: float = QUERY_SECONDS
    query_megabytes: float = QUERY_MEGABYTES
    query_processes: int = 8
    upload_megabytes: float = UPLOAD_MEGABYTES
    oai_page: int = 100
    endpoints: tuple[str, ...] = ()  # that SERVICE may name

    @classmethod
    def of_store(cls, folder: Path) -> Self:
        path, given = folder / FILE, read_settings(folder).server
        kinds = {field.name: field.type for field in fields(cls)}
        for name, value in given.items():
            if name not in kinds:
                raise StoreError(f'{path}: [server] has no setting "{name}". It has {", ".join(kinds)}.')
            if wanted := _expected_type(kinds[name], value) or _expected_form(name, value):
                raise StoreError(f"{path}: {name} in [server] must be {wanted}")
        return cls(**{**given, "endpoints": tuple(given.get("endpoints", ()))})


def _expected_type(kind: object, value: object) -> str:
    if kind is str:
        return "" if isinstance(value, str) else "a text in quotes"
    if kind in (int, float):
        fits = type(value) in (int, kind) and isinstance(value, int | float) and 0 < value < 1e6
        return "" if fits else "a whole number above 0" if kind is int else "a number above 0"
    fits = isinstance(value, list) and all(str(each).startswith(("http://", "https://")) for each in value)
    return "" if fits else "a list of web addresses"


def _expected_form(name: str, value: object) -> str:
    form, wanted = _FORMS.get(name, ("(?s).*", ""))
    return "" if re.fullmatch(form, str(value)) else wanted
