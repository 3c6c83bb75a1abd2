"""A search request, which is the same in a URL, on the command line and in Python."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self
from urllib.parse import urlencode

from pecia.errors import QueryError
from pecia.graph.sparql.parameters import read_boolean
from pecia.store.search.folding import shelfmark_parts, words
from pecia.store.search.relations import RELATIONS

FIELDS = {"all": "All text", "shelfmark": "Shelfmarks", "title": "Titles", "incipit": "Incipits"}
ORDERS = {"relevance": "Best match", "shelfmark": "Shelfmark", "oldest": "Oldest first", "newest": "Newest first"}
_LONGEST, _MOST_TERMS, _MOST_FILTERS = 1000, 40, 30
_TERM = re.compile(r'(?P<minus>(?<!\S)-(?=["“„]|[^\W\d]))?(?:["“„](?P<phrase>[^"“”]*)["“”]?|(?P<word>[^\s"“”„]+))')


@dataclass(frozen=True, slots=True)
class Term:
    """A word, or words that must stand together."""

    words: tuple[str, ...]
    shelfmark: tuple[str, ...] = ()  # its parts, if it is read as one
    is_prefix: bool = False
    is_unwanted: bool = False
    variants: tuple[tuple[str, ...], ...] = ()  # the same words in the other spellings that the index has

    @property
    def squeezed(self) -> str:
        return "".join(self.shelfmark)

    @property
    def spellings(self) -> tuple[tuple[str, ...], ...]:
        return (self.words, *self.variants)

    @property
    def phrase(self) -> str:
        """For FTS5. Folded words hold no quotation marks."""
        end = "*" if self.is_prefix else ""
        return "(" + " OR ".join(f'"{" ".join(words)}"{end}' for words in self.spellings) + ")"


@dataclass(frozen=True, slots=True)
class Search:
    text: str = ""
    field: str = "all"
    filters: tuple[tuple[str, str], ...] = ()  # a relation, and the key, IRI or name of an entity or a concept
    start: int | None = None  # years
    end: int | None = None
    order: str = "relevance"
    is_certain: bool = False  # doubted names, origins and dates do not count

    def __post_init__(self) -> None:
        for name, value, choices in (("field", self.field, FIELDS), ("sort", self.order, ORDERS)):
            if value not in choices:
                raise QueryError(f'a search has no {name} "{value}"; choose one of {", ".join(choices)}')
        for name, _ in self.filters:
            if name not in RELATIONS:
                raise QueryError(f'a search cannot be narrowed by "{name}"; choose one of {", ".join(RELATIONS)}')
        if len(self.text) > _LONGEST or len(self.terms()) > _MOST_TERMS or len(self.filters) > _MOST_FILTERS:
            raise QueryError(
                f"a search may have {_LONGEST:,} characters, {_MOST_TERMS} words and {_MOST_FILTERS} filters at most"
            )
        if self.start is not None and self.end is not None and self.start > self.end:
            raise QueryError(f"the first year of a search, {self.start}, is after its last, {self.end}")

    @classmethod
    def from_parameters(cls, pairs: Iterable[tuple[str, str]]) -> Self:
        """Parameters that are empty, or that are no part of a search, are ignored."""
        given = [(name, value.strip()) for name, value in pairs if value.strip()]
        single = dict(given)
        return cls(
            single.get("q", ""),
            single.get("field", "all"),
            tuple(dict.fromkeys(pair for pair in given if pair[0] in RELATIONS)),
            year_of("from", single.get("from")),
            year_of("to", single.get("to")),
            single.get("sort", "relevance"),
            read_boolean(single.get("certain", "false"), '"certain": '),
        )

    def parameters(self) -> list[tuple[str, str]]:
        """In one order, so that a search has one address."""
        pairs = [("q", self.text), ("field", self.field != "all" and self.field), *sorted(self.filters)]
        years = [(name, str(year)) for name, year in (("from", self.start), ("to", self.end)) if year is not None]
        pairs += [*years, ("certain", self.is_certain and "true"), ("sort", self.order != "relevance" and self.order)]
        return [(name, str(value)) for name, value in pairs if value]

    def query_string(self, **more: object) -> str:
        return urlencode([*self.parameters(), *((name, value) for name, value in more.items() if value)], safe="/")

    def narrowed(self, relation: str, value: str) -> Self:
        return replace(self, filters=tuple(dict.fromkeys((*self.filters, (relation, value)))))

    def widened(self, relation: str, value: str) -> Self:
        return replace(self, filters=tuple(pair for pair in self.filters if pair != (relation, value)))

    def between(self, start: int | None, end: int | None) -> Self:
        return replace(self, start=start, end=end)

    def only_certain(self, is_certain: bool) -> Self:
        return replace(self, is_certain=is_certain)

    def in_all_text(self) -> Self:
        return replace(self, field="all")

    def ordered_by(self, order: str) -> Self:
        return replace(self, order=order)

    def terms(self) -> list[Term]:
        found = []
        for match in _TERM.finditer(self.text):
            text = match["phrase"] or match["word"] or ""
            if folded := words(text):
                found.append(Term(folded, tuple(shelfmark_parts(text)), text.endswith("*"), bool(match["minus"])))
        return found


def year_of(name: str, text: str | None) -> int | None:
    if text is not None and not re.fullmatch(r"-?[0-9]{1,4}", text):
        raise QueryError(f'"{name}" must be a year, such as 1450 or -30, not "{text}"')
    return None if text is None else int(text)
