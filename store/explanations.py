"""Works out what the parameters of a query were taken to mean, and how many books lack the fields that it needs."""

import re
from collections.abc import Mapping, Sequence

from pyoxigraph import Literal, NamedNode

from pecia import iris
from pecia.graph.sparql.certain import CERTAIN, only_certain
from pecia.graph.sparql.explanation import Explanation, Gap, Meaning
from pecia.graph.sparql.named_queries import Need, declared_parameters, needs_in, phrases_in, wants_certain
from pecia.graph.sparql.query import run_query
from pecia.graph.terms import terms
from pecia.model import Entity, EntityKind
from pecia.plural import counted
from pecia.store import Snapshot
from pecia.store.queries import Resolved, has_role, passed_over, resolved_arguments

_MOST_NAMED = 8
_MOST_PASSED_OVER = 3
_MOST_AUTHORS = 2
_KIND_OF_BOOK = re.compile(r"\ba ms:(Manuscript|PrintedBook)\b")
_NOUNS = {"Manuscript": "manuscript", "PrintedBook": "printed book"}


def explain_query(snapshot: Snapshot, text: str, params: Mapping[str, object]) -> Explanation:
    """All comes from the snapshot, so a public one tells nothing of drafts or private notes."""
    given = {each.argument.name: each for each in resolved_arguments(text, params, snapshot)}
    declared, phrases = {each.name: each.default for each in declared_parameters(text)}, phrases_in(text)
    meanings = []
    for name in {**declared, **given}:
        phrase = phrases.get(name, "{}")
        if name in given:
            linked = tuple(term.value for term in given[name].found if isinstance(term, NamedNode))
            words = _words(given[name], snapshot, is_bare=name in phrases)
            meanings.append(Meaning(name, phrase.replace("{}", words), linked))
        elif default := declared[name]:
            meanings.append(Meaning(name, f"{phrase.replace('{}', default)} (the default)"))
    if certain := wants_certain(text, params):
        meanings.append(Meaning(CERTAIN, "the names, origins and dates that the cataloguer doubts are left out"))
    kinds = set(_KIND_OF_BOOK.findall(text))
    kind = kinds.pop() if len(kinds) == 1 else ""
    gaps = tuple(_gap(need, kind, snapshot, certain) for need in needs_in(text, given))
    return Explanation(tuple(meanings), gaps)


def _words(resolved: Resolved, snapshot: Snapshot, is_bare: bool) -> str:
    value, found = resolved.argument.value, resolved.found
    values = list(map(str, value)) if isinstance(value, list | tuple | set | frozenset) else [str(value)]
    typed = " or ".join(f'"{each}"' for each in values)
    if resolved.kind == "incipit":
        return f"{typed} fits {counted(len(found), 'wording') if found else 'no incipit in this catalogue'}"
    if resolved.kind == "leaf":
        return f"{' or '.join(values)}, with any side or column of it"
    if not found:
        return "an empty list, which nothing fits"
    if any(isinstance(term, Literal) for term in found):
        is_text = resolved.kind == "text" and not is_bare
        return " or ".join(f'"{term.value}"' if is_text else term.value for term in found)
    # Catalogues that are not linked each have their own Italy, and nobody wants to choose between them.
    names = [_name(term.value, snapshot) for term in found[:_MOST_NAMED]]
    if resolved.kind.endswith("Place") and len(found) <= _MOST_NAMED:
        names = list(dict.fromkeys(names))
    if is_plain := len(found) <= _MOST_NAMED and len(names) <= len(values):
        words = " or ".join(names)
    else:
        keyed = [f"{_name(term.value, snapshot)} [{_key(term.value, snapshot)}]" for term in found[:_MOST_NAMED]]
        words = f"{typed} fits {len(found):,}, and all were used: {_listed(keyed, len(found))}"
    if more := len(resolved.reached) - len(found):
        words += (
            f", with {_narrower(more, resolved.argument.expansion)} {'it' if is_plain and len(names) == 1 else 'them'}"
        )
    if resolved.kind.endswith("Place") and (across := _across_the_border(names, resolved, snapshot)):
        words += (
            f"; not {_listed(across, len(across))}, which {'lies' if len(across) == 1 else 'lie'} only partly in it"
        )
    if has_role(resolved.kind, found, snapshot) is False:
        words += f", which no record has as its ms:{resolved.kind}"
    if others := passed_over(resolved, snapshot):
        named = [_name(term.value, snapshot) for term in others[:_MOST_PASSED_OVER]]
        words += f"; not {_listed(named, len(others))}"
    return words


def _across_the_border(names: list[str], resolved: Resolved, snapshot: Snapshot) -> list[str]:
    """The origins that someone who asks for Europe may miss, such as the Byzantine Empire."""
    query = """SELECT ?place ?name ?larger { ?place ms:partlyIn ?larger ; rdfs:label ?name
        FILTER EXISTS { ?unit ms:originPlace ?place } } ORDER BY ?name"""
    rows = snapshot.cache.get(query, lambda: list(run_query(snapshot.index, query, snapshot.base)))
    reached = {term.value for term in resolved.reached}
    return list(
        dict.fromkeys(str(row["name"]) for row in rows if row["larger"] in names and row["place"] not in reached)
    )


def _listed(names: list[str], total: int) -> str:
    """Names have commas and semicolons of their own."""
    return " | ".join(names) + (f" | and {total - len(names):,} more" if total > len(names) else "")


def _narrower(number: int, expansion: str) -> str:
    if "ms:within" in expansion:
        return f"{counted(number, 'place')} in"
    if "skos:broader" in expansion:
        return f"{counted(number, 'kind')} of"
    if "ms:quartering" in expansion:
        arms = counted(number, "coat of arms", "coats of arms")
        return f"{arms} borne or quartered for" if "ms:bearer" in expansion else f"{arms} quartering"
    return f"{number:,} more under"


def _name(iri: str, snapshot: Snapshot) -> str:
    if record := snapshot.record_of(iri):
        return record.description.shelfmark or record.description.identifier or record.path
    entity = snapshot.ledger.entity(iris.entity_key(snapshot.base, iri))
    return _described(entity, snapshot) if entity else f"<{iri}>"


def _key(iri: str, snapshot: Snapshot) -> str:
    """What to give in order to single it out."""
    return iri if snapshot.record_of(iri) else iris.entity_key(snapshot.base, iri)


def _described(entity: Entity, snapshot: Snapshot) -> str:
    """With what tells it from its namesakes: the author of a work, the years of a person, the region of a place."""

    def labels(name: str) -> list[str]:
        linked = filter(None, map(snapshot.ledger.entity, entity.get_all(name)))
        return list(dict.fromkeys(each.label for each in linked if each.label not in entity.label))

    if authors := labels("workAuthor"):
        others = " and others" if len(authors) > _MOST_AUTHORS else ""
        return f"{entity.label} (by {' or '.join(authors[:_MOST_AUTHORS])}{others})"
    born, died = (next(iter(entity.get_all(name)), "") for name in ("birthYear", "deathYear"))
    if (born or died) and not re.search(r"\d\d", entity.label):
        return f"{entity.label} ({_year(born)}–{_year(died)})"
    is_well_known = not {"country", "land", "zone"}.isdisjoint(entity.get_all("type"))
    if entity.kind is EntityKind.PLACE and not is_well_known and (larger := labels("within")):
        return f"{entity.label} ({larger[0]})"
    return entity.label


def _year(year: str) -> str:
    return f"{year[1:]} BCE" if year.startswith("-") else year


def _gap(need: Need, kind: str, snapshot: Snapshot, certain: bool) -> Gap:
    total = _count(snapshot, kind)
    noun = "book" if total == _count(snapshot, "") else _NOUNS[kind]
    having = _count(snapshot, kind, need.paths)
    sure = _count(snapshot, kind, need.paths, certain=True) if certain else having
    return Gap(need.field, total - having, total, noun, need.parameter, having - sure)


def _count(snapshot: Snapshot, kind: str, paths: Sequence[Sequence[str]] = (), certain: bool = False) -> int:
    """The books of a kind that have one of the paths, if any is given. Linked records of a book count once."""
    patterns = ["?record ms:describes ?book"] + [f"?book a ms:{kind}"] * bool(kind)
    having = " UNION ".join(f"{{ SELECT DISTINCT ?book {{ {_having(path)} }} }}" for path in paths)
    having = only_certain(having) if certain else having
    query = f"""SELECT (COUNT(DISTINCT COALESCE(?fullest, ?book)) AS ?books) {{
        {_read_whole(patterns)} {having} OPTIONAL {{ {_read_whole(["?book ms:countedAs ?fullest"])} }} }}"""
    return snapshot.cache.get(query, lambda: int(str(run_query(snapshot.index, query, snapshot.base)[0]["books"])))


def _having(path: Sequence[str]) -> str:
    """A property of units is looked for on them and on the whole book; any other, anywhere in the record."""
    first, *rest = (f"?step{at} ms:{name} ?step{at + 1}" for at, name in enumerate(path))
    if terms()[path[0]].of_unit:
        return _read_whole([first, *rest, "?book ms:hasUnitOrWhole ?step0"])
    stating = _read_whole([f"GRAPH ?stating {{ {first} }}", *rest]) if rest else f"GRAPH ?stating {{ {first} }}"
    return f"{{ SELECT DISTINCT ?stating {{ {stating} }} }} {_read_whole(['?stating ms:describes ?book'])}"


def _read_whole(patterns: list[str]) -> str:
    """The embedded store reads a subquery once, where it would look a plain pattern up for each row."""
    return " ".join(f"{{ SELECT * {{ {pattern} }} }}" for pattern in patterns)
