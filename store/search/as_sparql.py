"""A search as a SPARQL query that finds the same books."""

import json

from pecia import iris
from pecia.graph.terms import PREFIXES, terms
from pecia.model.kinds import doubtful_twin
from pecia.store.search.dates import QUARTER
from pecia.store.search.engine import Finder
from pecia.store.search.relations import RELATIONS, Relation


def as_sparql(finder: Finder) -> str:
    search, lines = finder.search, []
    if finder.by_text is not None:
        paths = [path for book, path in finder.facets.paths.items() if book in finder.by_text]
        lines += [
            f"# The books in which the text index finds {json.dumps(search.text, ensure_ascii=False)}.",
            "# SPARQL has no such index, so they are listed.",
            "VALUES ?book {",
            *(f"  <{iris.book('', path)}>" for path in paths),
            "}",
        ]
    lines.append("?record ms:describes ?book .")
    for number, ((name, _), entity_keys) in enumerate(finder.filters.items(), 1):
        labels = "; ".join(" ".join(finder.facets.entity(key).label.split()) for key in entity_keys)
        lines.append(f"# {RELATIONS[name].label}: {labels.replace(chr(92), '')}")
        lines += _related(
            RELATIONS[name], [f"<{iris.entity('', key)}>" for key in entity_keys], number, search.is_certain
        )
    if search.start is not None or search.end is not None:
        tests = []
        if search.start is not None:
            tests.append(f"COALESCE(?latest, ?earliest) >= {search.start}")
        if search.end is not None:
            tests.append(f"COALESCE(?earliest, ?latest) <= {search.end}")
        if search.end is not None and search.end % QUARTER == 0:
            tests.append(f"!COALESCE(?earliest = {search.end} && ?latest >= {search.end + QUARTER}, false)")
        lines += [
            "?book ms:hasUnit ?unit .",
            "OPTIONAL { ?unit ms:earliestYear ?earliest }",
            "OPTIONAL { ?unit ms:latestYear ?latest }",
            f"FILTER({' && '.join(tests)})",
            *["MINUS { ?unit ms:doubtfulDate true }"] * search.is_certain,
        ]
    lines += ["OPTIONAL { ?book ms:shelfmark ?shelfmark }", "OPTIONAL { ?book ms:title ?title }"]
    prologue = [f"BASE <{finder.base}>", *(f"PREFIX {name}: <{PREFIXES[name]}>" for name in ("ms", "skos"))]
    body = [f"  {line}" for line in lines]
    return "\n".join(
        [*prologue, "SELECT DISTINCT ?book ?shelfmark ?title WHERE {", *body, "}", "ORDER BY ?shelfmark\n"]
    )


def _related(relation: Relation, nodes: list[str], number: int, is_certain: bool) -> list[str]:
    """Whatever states the relation, be it the book, a unit or a text, is in the graph of the record."""
    value, stated = f"?{relation.name}{number}", f"?stated{number}"
    stating = f"?by{number} {_any(relation.terms)} {stated}"
    if relation.name == "scribe":  # and not of an addition
        stating += f" . [] ms:hasUnitOrWhole ?by{number}"
    if is_certain and (twin := doubtful_twin(relation.terms[0])) in terms():
        stating += f" MINUS {{ ?by{number} ms:{twin} {stated} }}"
    patterns = [f"GRAPH ?record {{ {stating} }}"]
    for other in map(RELATIONS.__getitem__, relation.through):
        path = f"{_upward(other)}/{_any(relation.terms)}" if other.upward else _any(relation.terms)
        patterns.append(f"?via{number} {path} {stated} . GRAPH ?record {{ [] {_any(other.terms)} ?via{number} }}")
    step = f"{stated} {_upward(relation)} {value} ." if relation.upward else ""
    lines = [f"VALUES {value if step else stated} {{ {' '.join(nodes)} }}", *filter(None, [step])]
    lines += patterns if len(patterns) == 1 else [f"{'UNION ' if n else ''}{{ {p} }}" for n, p in enumerate(patterns)]
    return ["{ SELECT DISTINCT ?record WHERE {", *(f"  {line}" for line in lines), "} }"]


def _any(names: tuple[str, ...]) -> str:
    return "|".join(f"ms:{name}" for name in names)


def _upward(relation: Relation) -> str:
    return "skos:broader*" if relation.upward == "broader" else f"ms:{relation.upward}*"
