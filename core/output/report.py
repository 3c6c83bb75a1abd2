"""What all reports share: their form in JSON, and in a notebook."""

from dataclasses import fields, is_dataclass
from html import escape
from pathlib import PurePath
from typing import Any

_MOST_SHOWN = 10


class Report:
    __slots__ = ()

    def as_dict(self) -> dict[str, Any]:
        """The report as `--json` prints it: a key for each field."""
        return fields_of(self)

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{name}</th><td>{_shown(getattr(self, name))}</td></tr>" for name in fields_of(self))
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"


def fields_of(instance: Any) -> dict[str, Any]:
    return {field.name: plain(getattr(instance, field.name)) for field in fields(instance)}


def plain(value: object) -> Any:
    """A value with nothing in it that JSON lacks."""
    if isinstance(value, Report):
        return value.as_dict()
    if is_dataclass(value):
        return fields_of(value)
    if isinstance(value, dict):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    return str(value) if isinstance(value, PurePath) else value


def _shown(value: object) -> str:
    if isinstance(value, list):
        more = [f"… and {len(value) - _MOST_SHOWN:,} more"] if len(value) > _MOST_SHOWN else []
        return "<br>".join([*map(_shown, value[:_MOST_SHOWN]), *more])
    return "" if value is None else escape(str(value).partition("\n")[0])
