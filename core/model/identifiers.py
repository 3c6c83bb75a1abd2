"""The many ways in which records write one authority identifier."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pecia.model.keys import segment

_WEB = re.compile(r"https?://(?:www\.)?(?P<rest>[^/\s]+\.[^/\s]+/\S*[^\s/=#?])[/#]?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Identifier:
    """An identifier in a file outside the catalogue."""

    segment: str  # names it in the path of an entity
    iri: str


class Authorities:
    """Tells identifiers by the patterns of `mappings/authorities.toml`."""

    def __init__(self, table: Mapping[str, Mapping[str, str | Iterable[str]]]) -> None:
        self._forms = [
            (name, str(row["iri"]), re.compile(form, re.IGNORECASE))
            for name, row in table.items()
            for form in row["forms"]
        ]

    def known(self, text: str) -> Identifier | None:
        """The identifier in a listed authority file that `text` is a form of."""
        text = re.sub(r"^(?:\(uri\)\s*)?(?:https?://(?:www\.)?)?", "", text.strip(), flags=re.IGNORECASE)
        text = text.rstrip(".,;/ ")
        for name, iri, form in self._forms:
            if found := form.fullmatch(text):
                number = found["id"].replace(" ", "")
                number = number[:-1] + "X" if number.endswith("x") and name != "bnf" else number
                return Identifier(segment(f"{name}-{number}"), iri.format(id=number))
        return None

    def identify(self, text: str) -> Identifier | None:
        """Like `known`, but any other web address of one thing counts too."""
        if known := self.known(text):
            return known
        address = text.strip().removeprefix("(uri)").strip().rstrip(".,;").replace(" ", "%20")
        found = _WEB.fullmatch(address)
        # An address such as viaf.org/viaf/ was left unfinished, and must not make one person of all who have it.
        if found and re.search(r"\d|/.+[/#].", found["rest"]):
            return Identifier(segment(found["rest"]), address)
        return None
