"""Runs SPARQL on a snapshot, after turning the values that a user gives for its parameters into RDF terms."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, QuerySolutions, Store

from pecia import iris
from pecia.errors import QueryError
from pecia.graph.sparql.named_queries import Argument, arguments_of, fill_parameters, is_named, optimise_named
from pecia.graph.sparql.parameters import Term, read_boolean
from pecia.graph.sparql.query import run_query
from pecia.graph.sparql.results import Results
from pecia.graph.sparql.user_queries import user_query_results
from pecia.graph.terms import MS, PREFIXES, XSD, terms
from pecia.iris import CONCEPTS
from pecia.model import keys
from pecia.store import Snapshot, lookup
from pecia.store.former_iris import current_iri, with_current_iris

_ANY = "any"
_GROUPS = {
    "Agent": keys.AGENT,
    "Place": keys.PLACE,
    "Work": keys.WORK,
    "Mark": keys.MARK,
    "CoatOfArms": keys.ARMS,
    "Design": keys.DESIGN,
    "Sale": keys.SALE,
}
_NAMED_IN_PROSE = frozenset({"owner", "donor", "seller", "Agent"})
_INTEGER = re.compile(r"[+-]?[0-9]{1,18}")
_DECIMAL = re.compile(r"[+-]?[0-9]{1,18}\.[0-9]{1,18}")
_LEAF_WORDS = {"leaf": ["f", "fo", "fol", "folio", "leaf"], "page": ["p", "page"], "column": ["col", "column"]}


class Resolved(NamedTuple):
    argument: Argument
    kind: str
    found: list[Term]  # what its value fits
    reached: list[Term]  # those, and what its @expand line adds


def answer(snapshot: Snapshot, text: str, params: Mapping[str, object]) -> Results:
    """The results of a named query, or of a user's own."""
    bound = bind(text, params, snapshot)
    if is_named(text):
        return run_query(snapshot.index, bound, snapshot.base)
    return user_query_results(snapshot.address, bound, snapshot.base)


def bind(text: str, params: Mapping[str, object], snapshot: Snapshot) -> str:
    """A query with values for its parameters, optimised for the index that is to answer it."""
    bound = standard_text(text, params, snapshot)
    if not is_named(text):
        return bound
    return optimise_named(text, bound, params) if isinstance(snapshot.index, Store) else for_server(bound)


def for_server(text: str) -> str:
    """Less the lists named `?sorted…`, from which medians are cut: Virtuoso cannot hold such long strings."""
    return re.sub(r"(?m)^ *\(GROUP_CONCAT.* AS \?sorted\w+\)$", "", text)


def standard_text(text: str, params: Mapping[str, object], snapshot: Snapshot) -> str:
    """A query with values for its parameters, in plain SPARQL 1.1."""
    filled = fill_parameters(text, params, lambda argument: _resolve(argument, snapshot).reached)
    return filled if is_named(text) else with_current_iris(filled, snapshot.ledger, snapshot.base)


def resolved_arguments(text: str, params: Mapping[str, object], snapshot: Snapshot) -> list[Resolved]:
    return [_resolve(argument, snapshot) for argument in arguments_of(text, params)]


def _resolve(argument: Argument, snapshot: Snapshot) -> Resolved:
    kind = argument.kind or _infer_kind(argument.predicates)
    found = _to_terms(argument.name, kind, argument.value, snapshot)
    return Resolved(argument, kind, found, _with_narrower(found, argument.expansion, snapshot))


def _infer_kind(predicates: Iterable[str]) -> str:
    """The kind of a variable that is not declared, from the properties that it is the object of."""
    for predicate in predicates:
        if predicate.startswith("ms:") and (term := terms().get(predicate[3:])):
            if _group(term.name):
                return term.name
            if not term.is_link and term.range in ("string", "integer", "boolean"):
                return "text" if term.range == "string" else term.range
    return _ANY


def _to_terms(name: str, kind: str, value: object, snapshot: Snapshot) -> list[Term]:
    """A list stands for any one of its values."""
    if isinstance(value, list | tuple | set | frozenset):
        return list(dict.fromkeys(term for each in value for term in _to_terms(name, kind, each, snapshot)))
    if isinstance(value, NamedNode):
        return [NamedNode(current_iri(snapshot.ledger, snapshot.base, value.value))]
    if isinstance(value, Literal):
        return [value]
    text = str(value).lower() if isinstance(value, bool) else str(value)
    try:
        text.encode()
        return _parse_value(kind, text, snapshot)
    except UnicodeError:
        raise QueryError(f'parameter "{name}": its value is not UTF-8') from None
    except QueryError as error:
        raise QueryError(f'parameter "{name}": {error}') from None


def _with_narrower(found: list[Term], properties: str, snapshot: Snapshot) -> list[Term]:
    """Add all that leads to these terms by the properties, in any number of steps. Servers are slow at such paths."""
    if not properties:
        return found
    narrower = snapshot.cache.get(f"narrower by {properties}", lambda: _narrower(properties, snapshot))
    reached, seen = list(dict.fromkeys(found)), set(found)
    for term in reached:
        more = [each for each in dict.fromkeys(narrower.get(term, ())) if each not in seen]
        seen.update(more)
        reached += more
    return reached


def _narrower(properties: str, snapshot: Snapshot) -> dict[object, list[Term]]:
    narrower: defaultdict[object, list[Term]] = defaultdict(list)
    for prefix, _, name in (each.partition(":") for each in properties.split()):
        if prefix not in PREFIXES:
            raise QueryError(f'@expand: the prefix "{prefix}:" is not one of {", ".join(PREFIXES)}')
        for quad in snapshot.index.quads_for_pattern(None, NamedNode(PREFIXES[prefix] + name), None, None):
            if isinstance(quad.subject, NamedNode):
                narrower[quad.object].append(quad.subject)
    return narrower


def _parse_value(kind: str, text: str, snapshot: Snapshot) -> list[Term]:
    if kind in ("text", _ANY):
        return [Literal(text) if kind == "text" else _guess_term(text)]
    text = text.strip()
    if "|" in kind:
        if text.lower() not in kind.split("|"):
            raise QueryError(f'"{text}" is not one of {kind.replace("|", ", ")}')
        return [Literal(text.lower())]
    if kind in _PARSERS:
        return _PARSERS[kind](text, snapshot)
    if group := _group(kind):
        return _entities(kind, group, text.removeprefix("<").removesuffix(">"), snapshot)
    raise QueryError(f'"{kind}" is no kind of parameter')


def _guess_term(text: str) -> Term:
    prefix, colon, local = text.partition(":")
    if re.fullmatch(r"<.*>|(?:https?://|urn:)\S+", text) or (colon and prefix in PREFIXES):
        try:
            return NamedNode(PREFIXES[prefix] + local if prefix in PREFIXES else text.strip("<>"))
        except ValueError as error:
            raise QueryError(f"{text} is not a valid IRI ({error}); put it in double quotes if it is text") from None
    if _INTEGER.fullmatch(text):
        return Literal(int(text))
    if _DECIMAL.fullmatch(text):
        return Literal(text, datatype=NamedNode(f"{XSD}decimal"))
    if text in ("true", "false"):
        return Literal(text == "true")
    if quoted := re.fullmatch(r'"(.*)"(?:@([a-z]{2,3}(?:-[A-Za-z]{4})?(?:-[A-Za-z]{2})?))?', text, re.DOTALL):
        return Literal(quoted[1], language=quoted[2])
    return Literal(text)


def _group(kind: str) -> str | None:
    """The prefix of the keys of the entities in a class, or in the range of a property."""
    if (term := terms().get(kind)) is None:
        return _GROUPS.get(kind)
    space = term.value_space or ""
    return space.removeprefix(CONCEPTS).rstrip("/") if term.range == "Concept" else _GROUPS.get(term.range)


def _entities(kind: str, group: str, text: str, snapshot: Snapshot) -> list[Term]:
    """The best match that has the role asked for: an owner called "Augustine" must not hide the author."""
    known = lookup.Entities(snapshot, group)
    closest = None
    ranked = known.fitting(text)
    for rank, fitting in enumerate(_with_keyed_namesakes(ranked, snapshot.base) if kind in _NAMED_IN_PROSE else ranked):
        found: list[Term] = [NamedNode(iri) for iri in fitting]
        if found and (rank == 0 or has_role(kind, found, snapshot) is not False):
            return found
        closest = closest or found
    if closest:
        return closest
    noun = {keys.AGENT: "person or body", keys.ARMS: "coat of arms"}.get(group, group.rpartition("/")[2])
    hint = f' Did you mean "{label}"?' if (label := known.closest(text)) else ""
    raise QueryError(f'no {noun} in this catalogue fits "{text}".{hint}')


def _with_keyed_namesakes(ranked: Iterator[list[str]], base: str) -> Iterator[list[str]]:
    """A bare "Phillipps" in one note must not hide the "Sir Thomas Phillipps" whom the catalogue keys."""

    def has_keyed(found: list[str]) -> bool:
        return any(not keys.is_name_key(iris.entity_key(base, iri)) for iri in found)

    yield next(ranked)
    whole, by_words = next(ranked, []), next(ranked, [])
    is_hiding = has_keyed(by_words) and not has_keyed(whole)
    yield from (by_words if is_hiding else whole, by_words)
    yield from ranked


def passed_over(resolved: Resolved, snapshot: Snapshot) -> list[Term]:
    """The people or works in the role whose names have all the words given, but which lost to a closer match."""
    group, text = _group(resolved.kind), resolved.argument.value
    if group not in (keys.AGENT, keys.WORK) or not isinstance(text, str):
        return []
    identified, *by_name = islice(lookup.Entities(snapshot, group).fitting(text.strip()), 3)
    others: list[Term] = [] if identified or not by_name else [NamedNode(iri) for iri in by_name[-1]]
    taken = set(resolved.found)
    return [each for each in others if each not in taken and has_role(resolved.kind, [each], snapshot) is not False]


def has_role(kind: str, found: list[Term], snapshot: Snapshot) -> bool | None:
    """Whether a record gives one of these entities the role. None if the kind is no role, such as `Place`."""
    if kind in _GROUPS or (_group(kind) or keys.CONCEPT).startswith(keys.CONCEPT):
        return None
    uses = (quad for node in found for quad in snapshot.index.quads_for_pattern(None, NamedNode(MS + kind), node, None))
    return next(uses, None) is not None


def _integer(text: str, _: Snapshot) -> list[Term]:
    if not _INTEGER.fullmatch(text):
        raise QueryError(f'"{text}" is not a whole number')
    return [Literal(int(text))]


def _boolean(text: str, _: Snapshot) -> list[Term]:
    return [Literal(read_boolean(text))]


def _books(text: str, snapshot: Snapshot) -> list[Term]:
    if fitting := lookup.books(snapshot, text.removeprefix("<").removesuffix(">")):
        return [NamedNode(iri) for iri in fitting]
    raise QueryError(f'no book in this catalogue has the IRI, identifier or shelfmark "{text}"')


def _leaf(text: str, _: Snapshot) -> list[Term]:
    """The sort key of each side and column of a leaf."""
    from pecia.notation.loci import LocusGrammar
    from pecia.notation.loci.words import WordLists

    locus = LocusGrammar(WordLists([{**_LEAF_WORDS, "recto": ["recto"], "verso": ["verso"]}])).read(text)
    if locus.start is None or locus.end not in (None, locus.start):
        raise QueryError(f'"{text}" is not one leaf or page, such as 12, 12v or p. 23')
    return [Literal(key) for key in range(locus.start.first_key, locus.start.last_key + 1)]


def _incipits(text: str, snapshot: Snapshot) -> list[Term]:
    from pecia.store.search.incipits import Incipits

    query = f"SELECT DISTINCT ?incipit {{ ?text <{MS}incipit> ?incipit }}"

    def load() -> Incipits:
        rows = snapshot.index.query(query, use_default_graph_as_union=True)
        assert isinstance(rows, QuerySolutions)
        return Incipits(row[0] for row in rows if isinstance(row[0], Literal))

    return sorted(snapshot.cache.get("incipits", load).beginning_with(text), key=str)


_PARSERS: dict[str, Callable[[str, Snapshot], list[Term]]] = {
    "integer": _integer,
    "boolean": _boolean,
    "book": _books,
    "leaf": _leaf,
    "incipit": _incipits,
}
