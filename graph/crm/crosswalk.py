"""Loads the crosswalk in `mappings/crm.toml`."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pecia.errors import ExportError
from pecia.graph.terms import PREFIXES

NAMESPACES = {
    "crm": "http://www.cidoc-crm.org/cidoc-crm/",
    "lrmoo": "http://iflastandards.info/ns/lrm/lrmoo/",
    **{prefix: PREFIXES[prefix] for prefix in ("rdfs", "owl", "xsd")},
}
PROLOGUE = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in NAMESPACES.items())


def prefixed(name: str) -> str:
    return name if ":" in name else f"{'lrmoo' if name[0] in 'FR' else 'crm'}:{name}"


def _classes(names: Iterable[str]) -> str:
    return ", ".join(map(prefixed, names))


@dataclass(frozen=True, slots=True)
class Implied:
    """An event, a name or a dimension that stands between a thing and a value."""

    name: str
    classes: str  # in Turtle
    type: str
    unit: str
    assigns: str  # the property that an attribute assignment is about
    is_for_each: bool


@dataclass(frozen=True, slots=True)
class Path:
    steps: tuple[tuple[str, Implied], ...]  # each is a property and what it leads to
    last: str  # the property that leads to the value
    moment: str  # that a year stands for


class Crosswalk:
    def __init__(self, table: Mapping[str, Any]) -> None:
        self.classes = {name: _classes(classes) for name, classes in table["classes"].items()}
        self.schemes = {name: _classes(classes) for name, classes in table["schemes"].items()}
        self.left_out, self.transparent = frozenset(table["left_out"]), frozenset(table["transparent"])
        self._narrower: dict[str, dict[str, list[str]]] = table["narrower"]
        self._moments: dict[str, str] = table["moments"]
        self._nodes = {
            name: Implied(
                name,
                _classes(n["class"]),
                n.get("type", ""),
                n.get("unit", ""),
                n.get("assigns", ""),
                n.get("each", False),
            )
            for name, n in table["nodes"].items()
        }
        self.note = self._path(table["note"])
        self.paths: defaultdict[str, dict[str, tuple[Path, ...]]] = defaultdict(dict)  # by class, then by property
        for block in table["paths"]:
            written = {name: [text] if isinstance(text, str) else text for name, text in block.items() if name != "of"}
            for of in block["of"]:
                self.paths[of] |= {name: tuple(map(self._path, texts)) for name, texts in written.items()}

    def _path(self, text: str) -> Path:
        words = text.split()
        if len(words) % 2 == 0 or not set(words[1::2]) <= self._nodes.keys():
            raise ExportError(f'mappings/crm.toml: "{text}" must be properties with a name from [nodes] between them')
        steps = tuple((prefixed(link), self._nodes[node]) for link, node in zip(words[::2], words[1::2], strict=False))
        return Path(steps, prefixed(words[-1]), self._moments.get(words[-1], ""))

    def narrowed(self, name: str, values: Iterable[tuple[str, str]]) -> str:
        if name not in self._narrower:
            return name
        present = {sign for term, value in values for sign in (term, f"{term}={value}")}
        return next((narrow for narrow, signs in self._narrower[name].items() if present.intersection(signs)), name)
