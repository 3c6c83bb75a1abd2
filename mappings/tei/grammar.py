"""What TEI allows in each element, from `grammar.toml`, and what the Oxford catalogues allow of that."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from pecia.mappings.tables import load_table

TEXT = "#text"
TEI_ALL, OXFORD = "grammar.toml", "oxford_grammar.toml"
_TOKEN = re.compile(r"[()|?*+]|[^\s()|?*+]+")


@dataclass(frozen=True, slots=True)
class _Part:
    """A piece of a content model, as the positions at which it may start and end."""

    first: frozenset[int] = frozenset()
    last: frozenset[int] = frozenset()
    optional: bool = True


class ContentModel:
    """A position automaton, so that checking takes linear time whatever the children are."""

    def __init__(self, tokens: list[str], attributes: dict[str, str], required: frozenset[str]) -> None:
        self.attributes = attributes  # the datatype of each
        self.required = required
        self._names: list[frozenset[str]] = []  # what may stand at each position
        self._follow: list[set[int]] = []
        self._whole = self._choice(tokens[::-1])
        self.children = frozenset[str]().union(*self._names)
        self.repeatable = frozenset(name for at, names in enumerate(self._names) if self._loops(at) for name in names)
        # Prose: words, and its children in any order.
        self.is_mixed = TEXT in self.children and len(self._names) == 1
        self.rank = {name: at for at, names in reversed(list(enumerate(self._names))) for name in names}
        self.accepts = lru_cache(maxsize=500)(self._accepts)

    def _accepts(self, names: Iterable[str]) -> bool:
        expected: Iterable[int] = self._whole.first
        may_end = self._whole.optional
        for name in names:
            here = [at for at in expected if name in self._names[at]]
            expected = {following for at in here for following in self._follow[at]}
            may_end = not self._whole.last.isdisjoint(here)
        return may_end

    def _loops(self, position: int) -> bool:
        return position in self._follow[position]

    def _choice(self, tokens: list[str]) -> _Part:
        options = [self._sequence(tokens)]
        while tokens and tokens.pop() == "|":
            options.append(self._sequence(tokens))
        first = frozenset(at for option in options for at in option.first)
        last = frozenset(at for option in options for at in option.last)
        return _Part(first, last, any(option.optional for option in options))

    def _sequence(self, tokens: list[str]) -> _Part:
        whole = _Part()
        while tokens and tokens[-1] not in "|)":
            part = self._repeated(tokens)
            for at in whole.last:
                self._follow[at] |= part.first
            first = whole.first | part.first if whole.optional else whole.first
            last = whole.last | part.last if part.optional else part.last
            whole = _Part(first, last, whole.optional and part.optional)
        return whole

    def _repeated(self, tokens: list[str]) -> _Part:
        if (token := tokens.pop()) == "(":
            part = self._choice(tokens)
        else:
            position = frozenset({len(self._names)})
            self._names.append(frozenset(token.split(",")))
            self._follow.append(set())
            part = _Part(position, position, optional=TEXT in self._names[-1])
        while tokens and tokens[-1] in "?*+":
            suffix = tokens.pop()
            for at in part.last if suffix != "?" else ():
                self._follow[at] |= part.first
            part = _Part(part.first, part.last, part.optional or suffix != "+")
        return part


@cache
def _expanded(expression: str, grammar: str) -> str:
    """Without named patterns, and with each plain choice of elements as one token: "a,b,c"."""
    patterns = load_table(f"tei/{grammar}")["patterns"]
    expression = _TOKEN.sub(
        lambda m: f"({_expanded(patterns[m[0]], grammar)})" if m[0] in patterns else m[0], expression
    )
    while (shorter := re.sub(r"\(([\w#,|]+)\)", lambda m: m[1].replace("|", ","), expression)) != expression:
        expression = shorter
    return expression


def _declarations(listed: str, grammar: str) -> list[str]:
    classes = load_table(f"tei/{grammar}")["attributes"]
    return [
        found for word in listed.split() for found in ([word] if "=" in word else _declarations(classes[word], grammar))
    ]


@lru_cache(maxsize=2000)
def content_model(element: str, grammar: str = TEI_ALL) -> ContentModel | None:
    """None for an element that has no place in a manuscript description."""
    if (row := load_table(f"tei/{grammar}")["elements"].get(element)) is None:
        return None
    declared = [declaration.split("=", 1) for declaration in _declarations(row[1], grammar)]
    required = frozenset(name[1:] for name, _ in declared if name.startswith("!"))
    attributes = {name.lstrip("!"): datatype for name, datatype in declared}
    tokens = _TOKEN.findall(_expanded(row[0], grammar))
    if grammar != TEI_ALL:  # A customisation also adds things of its own, which are not TEI.
        if (wider := content_model(element)) is None:
            return None
        attributes = {
            name: f"{wider.attributes[name]}&{own}" for name, own in attributes.items() if name in wider.attributes
        }
        tokens = [
            t if t in "()|?*+" else ",".join(n for n in t.split(",") if n in wider.children) or "#none" for t in tokens
        ]
    return ContentModel(tokens, attributes, required)
