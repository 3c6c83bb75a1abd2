"""Recognises the many forms in which records write an authority identifier."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from pecia.model.keys import segment

_OPENING = re.compile(r"^(?:\(uri\)\s*)?(?:https?://(?:www\.)?)?", re.IGNORECASE)
_WEB = re.compile(r"https?://(?:www\.)?(?P<rest>[^/\s]+\.[^/\s]+/\S*[^\s/=#?])[/#]?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Identifier:
    """An identifier in a file outside the catalogue."""

    segment: str  # names it in the path of an entity
    iri: str


def _weighted(digits: str) -> int:
    return sum(int(digit) * weight for weight, digit in enumerate(reversed(digits), 2))


def _pica(number: str) -> str:
    """GND and IdRef numbers. Those of the GND that have a hyphen come from older files, which counted upwards."""
    total = _weighted(number[:-1].rstrip("-"))
    return _ELEVEN[(total if "-" in number else -total) % 11]


def _iso_7064(number: str) -> str:
    total = 0
    for digit in number[:-1].replace("-", ""):
        total = (total + int(digit)) * 2
    return _ELEVEN[(12 - total) % 11]


def _ark(number: str) -> str:
    return _ARK[sum(max(_ARK.find(sign), 0) * place for place, sign in enumerate(number[:10], 1)) % len(_ARK)]


_ELEVEN, _ARK = "0123456789X", "0123456789bcdfghjkmnpqrstvwxz"
_CHECKS: dict[str, Callable[[str], str]] = {"pica": _pica, "iso7064": _iso_7064, "ark": _ark}


class Authorities:
    """Recognises identifiers by the patterns of `mappings/authorities.toml`."""

    def __init__(self, table: Mapping[str, Mapping[str, str | Iterable[str]]]) -> None:
        self._forms = [
            (name, str(row["iri"]), re.compile(form, re.IGNORECASE))
            for name, row in table.items()
            for form in row["forms"]
        ]
        self._read = lru_cache(maxsize=256)(self._parts)  # each text is asked about several times in a row
        self._checks = {name: _CHECKS[str(row["check"])] for name, row in table.items() if "check" in row}

    def known(self, text: str) -> Identifier | None:
        """The identifier in a listed authority file that `text` is a form of."""
        read = self._read(text)
        if read is None or self._is_mistyped(*read[:2]):
            return None
        name, number, iri = read
        return Identifier(segment(f"{name}-{number}"), iri.format(id=number))

    def mistyped(self, text: str) -> str | None:
        """The authority file that `text` would be an identifier in, if its check character were right."""
        read = self._read(text)
        return read[0] if read and self._is_mistyped(*read[:2]) else None

    def _is_mistyped(self, name: str, number: str) -> bool:
        return name in self._checks and self._checks[name](number) != number[-1]

    def _parts(self, text: str) -> tuple[str, str, str] | None:
        text = _OPENING.sub("", text.strip()).rstrip(".,;/ ")
        for name, iri, form in self._forms:
            if found := form.fullmatch(text):
                number = found["id"].replace(" ", "").lower()
                if name == "bnf" and number.isdecimal():  # the number of a record, which its ARK is made from
                    number = f"cb{number}{_ark(f'cb{number}')}"
                return name, number[:-1] + "X" if number.endswith("x") and name != "bnf" else number, iri
        return None

    def identify(self, text: str) -> Identifier | None:
        """Like `known`, but any other web address of one thing counts too."""
        if known := self.known(text):
            return known
        if self.mistyped(text):
            return None
        address = text.strip().removeprefix("(uri)").strip().rstrip(".,;").replace(" ", "%20")
        found = _WEB.fullmatch(address)
        # An address such as viaf.org/viaf/ was left unfinished, and must not make one person of all who have it.
        if found and re.search(r"\d|/.+[/#].", found["rest"]):
            return Identifier(segment(found["rest"]), address)
        return None
