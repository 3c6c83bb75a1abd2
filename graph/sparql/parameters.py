"""Puts values into the text of a query. They always go in as VALUES, so no value can change what the query does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pyoxigraph import Literal, NamedNode

from pecia.errors import QueryError
from pecia.graph.sparql.query import tokens

Term = NamedNode | Literal
_BOOLEANS = {"true": True, "yes": True, "false": False, "no": False}
_Edit = tuple[int, int, str]


@dataclass(slots=True)
class _Group:
    """A pair of braces, or the query as a whole."""

    start: int
    is_pattern: bool  # as against a template, inline data, or the clauses around a WHERE
    variables: set[str] = field(default_factory=set)
    where: "_Group | None" = None


@dataclass(frozen=True, slots=True)
class _Placeholder:
    """`VALUES ?name { ... }`, with the place of its keyword and of its two braces."""

    name: str
    start: int
    opening: int
    closing: int
    is_undefined: bool


class Outline:
    """The tokens, variables and VALUES placeholders of a query."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._tokens = list(tokens(text))
        self._words = [token[0] for token in self._tokens]
        self.variables = dict.fromkeys(name for word in self._words if (name := _variable(word)))
        self._placeholders = [found for at in range(len(self._words)) if (found := self._placeholder(at))]

    def predicates_of(self, name: str) -> list[str]:
        """The words that stand just before a variable."""
        return [before for before, word in zip(self._words, self._words[1:], strict=False) if _variable(word) == name]

    def filled(self, values: Mapping[str, Sequence[Term]]) -> str:
        """The query with these values. Every line keeps its number, for the sake of syntax errors."""
        edits: list[_Edit] = []
        for held in self._placeholders:
            if held.name in values:
                edits.append((held.opening + 1, held.closing, _listed(values[held.name])))
            elif held.is_undefined:
                # It changes no answer, but the planner would take the variable for known and start from it.
                edits.append((held.start, held.closing + 1, ""))
        for name in sorted(values.keys() - {held.name for held in self._placeholders}):
            edits += [(at, at, f" VALUES ?{name} {{{_listed(values[name])}}} ") for at in self._places_for(name)]
        parts, done = [], 0
        for start, end, new in sorted(edits):
            parts += [self._text[done:start], new, "\n" * self._text.count("\n", start, end)]
            done = end
        return "".join([*parts, self._text[done:]])

    def _placeholder(self, at: int) -> _Placeholder | None:
        words = self._words
        if words[at].upper() != "VALUES" or words[at + 2 : at + 3] != ["{"] or not (name := _variable(words[at + 1])):
            return None
        end = next((index for index in range(at + 3, len(words)) if words[index] == "}"), None)
        if end is None:
            return None
        # Only where it stands apart from the patterns around it can it be taken out again.
        is_apart = words[at - 1] in ("{", "}") and words[end + 1 : end + 2] != ["."]
        is_undefined = is_apart and end == at + 4 and words[at + 3].upper() == "UNDEF"
        start, opening, closing = (self._tokens[index].start() for index in (at, at + 2, end))
        return _Placeholder(name, start, opening, closing, is_undefined)

    def _places_for(self, name: str) -> list[int]:
        """The start of each pattern that uses a variable: a FILTER or a subquery sees nothing from outside its own."""
        if any(word.upper() == "AS" for word in self.predicates_of(name)):
            raise QueryError(f'the query works out ?{name} itself (AS ?{name}), so "{name}" cannot be a parameter')
        users = (group if group.is_pattern else group.where for group in self._groups() if name in group.variables)
        if places := sorted({group.start for group in users if group and group.is_pattern}):
            return places
        return [self._tokens[-1].end()]  # CONSTRUCT WHERE and DESCRIBE take values only at the end

    def _groups(self) -> list[_Group]:
        groups = [_Group(0, is_pattern=False)]
        opened = groups[:]
        words = [word.upper() for word in self._words]
        is_data = False
        for at, word in enumerate(words):
            if word == "{":
                is_template = "CONSTRUCT" in words[max(0, at - 2) : at]
                is_subquery = words[at + 1 : at + 2] == ["SELECT"]
                groups.append(_Group(self._tokens[at].end(), not (is_data or is_template or is_subquery)))
                if not (is_data or is_template or words[at - 1] == "EXISTS"):
                    opened[-1].where = opened[-1].where or groups[-1]
                opened.append(groups[-1])
                is_data = False
            elif word == "}" and len(opened) > 1:
                opened.pop()
            elif word == "VALUES":
                is_data = True
            elif name := _variable(self._words[at]):
                opened[-1].variables.add(name)
        return groups


def read_boolean(text: str, where: str = "") -> bool:
    if text.lower() not in _BOOLEANS:
        raise QueryError(f'{where}"{text}" is neither true nor false')
    return _BOOLEANS[text.lower()]


def _variable(word: str) -> str | None:
    """Its name, if the word is a variable. The tokenizer leaves "?a-1" and "?a.ms:b" in one piece."""
    if word[0] not in "?$":
        return None
    return word[1:].partition("-")[0].partition(".")[0] or None


def _listed(terms: Sequence[Term]) -> str:
    return "".join(f" {term}" for term in terms) + " "
