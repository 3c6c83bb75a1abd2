"""Runs core SHACL with the compiled `shacl` package, which is installed only on platforms for which it has a wheel."""

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from pyoxigraph import RdfFormat, parse

from pecia.store.validation.findings import Result, default_message, severity_named

if TYPE_CHECKING:
    import shacl


def accepts(shapes: str) -> bool:
    """Whether it is installed and can compile these N-Triples. It refuses a pattern that looks ahead, for one."""
    try:
        _compile(shapes)
    except (ImportError, RuntimeError, ValueError):
        return False
    return True


def results(shapes: str, turtle: str) -> Iterator[Result]:
    for result in _compile(shapes).validate_text(turtle, "turtle").results:
        focus, value, shape = _plain(result.focus_node), result.value_plain or "", result.root_shape or ""
        yield Result(
            focus,
            shape[1:-1] if shape.startswith("<") else "",
            severity_named(result.severity_iri),
            result.message or default_message(result.component),
            "" if value == focus else value,
        )


@lru_cache(maxsize=32)
def _compile(shapes: str) -> "shacl.Shapes":
    import shacl

    return shacl.Shapes.from_text(shapes, "ntriples")


def _plain(term: str) -> str:
    """The IRI, or the text of the literal, that a term of N-Triples stands for."""
    if not term.startswith('"'):
        return term.strip("<>")
    (quad,) = parse(f"<urn:s> <urn:p> {term} .", RdfFormat.N_TRIPLES, lenient=True)
    return str(getattr(quad.object, "value", ""))
