"""The ontology as a table. It alone decides how a statement or a value is written in RDF."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from pyoxigraph import RdfFormat, parse

from pecia.iris import CONCEPTS

MS = "https://w3id.org/pecia/ontology#"
PREFIXES = {
    "ms": MS,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
RDF, RDFS, OWL, SKOS, XSD = (PREFIXES[name] for name in ("rdf", "rdfs", "owl", "skos", "xsd"))
TYPE = f"{RDF}type"


@dataclass(frozen=True, slots=True)
class Term:
    """A property, under the name that the model uses for it."""

    name: str
    prefix: str = "ms"
    is_link: bool = False  # its values are IRIs
    range: str = "string"  # the local name of a datatype or a class
    value_space: str | None = None  # what precedes a value in its IRI; None for a shared entity
    is_statement: bool = False
    is_derived: bool = False
    of_unit: bool = False

    @property
    def iri(self) -> str:
        return PREFIXES[self.prefix] + self.name


_BORROWED = (
    Term("label", "rdfs", is_derived=True),
    Term("sameAs", "owl", is_link=True, value_space=""),
    Term("altLabel", "skos"),
    Term("prefLabel", "skos", range="langString"),
    Term("notation", "skos"),
    Term("broader", "skos", is_link=True),
    Term("inScheme", "skos", is_link=True, value_space=f"{CONCEPTS}concept/"),
    Term("exactMatch", "skos", is_link=True, value_space=""),
)


def ontology_text() -> str:
    """The whole ontology, in Turtle."""
    sources = sorted(files("pecia.ontology").iterdir(), key=lambda source: source.name)
    return "\n".join(source.read_text(encoding="utf-8") for source in sources if source.name.endswith(".ttl"))


@cache
def terms() -> dict[str, Term]:
    """Every property, by its local name."""
    described: defaultdict[str, defaultdict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for quad in parse(ontology_text(), RdfFormat.TURTLE):
        described[str(quad.subject)[1:-1]][quad.predicate.value].append(getattr(quad.object, "value", ""))
    found = {term.name: term for term in _BORROWED}
    for iri, facts in described.items():
        is_link = f"{OWL}ObjectProperty" in facts[TYPE]
        if is_link or f"{OWL}DatatypeProperty" in facts[TYPE]:
            name = iri.removeprefix(MS)
            found[name] = Term(
                name,
                is_link=is_link,
                range="".join(facts[f"{RDFS}range"][:1]).rpartition("#")[2],
                value_space=next(iter(facts[f"{MS}valueSpace"]), None),
                is_statement=f"{MS}hasStatement" in facts[f"{RDFS}subPropertyOf"],
                is_derived=bool(facts[f"{MS}derived"]),
                of_unit=bool(facts[f"{MS}ofUnit"]),
            )
    return found


@cache
def terms_by_iri() -> dict[str, Term]:
    return {term.iri: term for term in terms().values()}
