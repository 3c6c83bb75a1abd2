"""A record in Dublin Core, as mappings/dublin_core.toml has it."""

import re

from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.property_paths import follow, words
from pecia.graph.sparql.index import Index
from pecia.graph.stored import StoredRecord
from pecia.mappings.tables import load_table


def dublin_core(index: Index, base: str, record: StoredRecord) -> dict[str, list[str]]:
    """The values of each element. Some may be empty or repeated."""
    book = NamedNode(iris.book(base, record.path))
    values = {
        name: [words(index, node) for path in paths for node in follow(index, book, path)]
        for name, paths in load_table("dublin_core.toml").items()
    }
    values["title"] = values.get("title") or [record.description.shelfmark or record.name]
    values["identifier"] = [book.value, *values.get("identifier", ())]
    values["type"] = ["Text", re.sub("(?<=.)(?=[A-Z])", " ", record.description.kind).capitalize()]
    values["date"] = [_span(index, unit) for unit in follow(index, book, "hasUnit") if isinstance(unit, NamedNode)]
    return values


def _span(index: Index, unit: NamedNode) -> str:
    """As ISO 8601 has it: "1462", "1401/1500", or "1450/" for an open end."""
    ends = [follow(index, unit, name) for name in ("earliestYear", "latestYear")]
    return "/".join(dict.fromkeys(_year(end[0].value) if end else "" for end in ends))


def _year(text: str) -> str:
    return text.zfill(5 if text.startswith("-") else 4)
