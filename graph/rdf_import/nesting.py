"""Refusing RDF on which Oxigraph's parsers would overflow their stack, which ends the whole process."""

import shutil
import tempfile
from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import IO

from pyoxigraph import RdfFormat, Triple, parse

from pecia.errors import InputError
from pecia.graph.rdf_import.syntax import FORMATS, UNSTATED_BASE, blocks, contains, rewind
from pecia.limits import XML_DEPTH
from pecia.processes import CrashError, isolated

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEPS = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}


def check_nesting(file: IO[bytes], syntax: str) -> None:
    """Only JSON-LD and triples within triples are parsed by recursion. Such a file is first tried in a child."""
    if syntax == "jsonld":
        _check_json(file)
    elif not contains(file, b"Triple" if syntax == "rdfxml" else rb"<<\("):
        return
    with tempfile.TemporaryDirectory(prefix="pecia-") as folder:
        rewind(file)
        with (path := Path(folder, "trial")).open("wb") as copy:
            shutil.copyfileobj(file, copy)
        try:
            isolated(_try_parsing, path, syntax)
        except CrashError as error:
            raise InputError(f"the parser of RDF stopped on it: {error}") from None


def _check_json(json: IO[bytes]) -> None:
    depth, is_in_string, escape = 0, False, b""
    for block in blocks(json):
        text = (escape + block).replace(b"\\\\", b"")
        escape = b"\\" if text.endswith(b"\\") else b""
        parts = text.replace(b'\\"', b"").translate(None, _NOT_STRUCTURE).split(b'"')
        depths = list(accumulate(map(_STEPS.__getitem__, b"".join(parts[is_in_string::2])), initial=depth))
        if max(depths) > XML_DEPTH:
            raise InputError(f"JSON is nested deeper than the limit of {XML_DEPTH} levels")
        depth, is_in_string = depths[-1], is_in_string ^ (len(parts) % 2 == 0)


def _try_parsing(path: Path, syntax: str) -> None:
    """Errors of syntax are reported when the file is really read."""
    format = FORMATS.get(syntax, RdfFormat.N_QUADS)
    if syntax == "jsonld" and _is_parsed(path, RdfFormat.STREAMING_JSON_LD):  # which needs little memory
        return
    _is_parsed(path, format)


def _is_parsed(path: Path, format: RdfFormat) -> bool:
    quads = parse(path=path, format=format, base_iri=UNSTATED_BASE, lenient=True)
    with suppress(MemoryError, OSError):
        while True:
            with suppress(SyntaxError):
                for quad in quads:
                    _check_term(quad.object)
                return True
            if format not in (RdfFormat.TRIG, RdfFormat.N_QUADS):  # only these go on after an error
                break
    return False


def _check_term(term: object) -> None:
    for _ in range(XML_DEPTH + 1):
        if not isinstance(term, Triple):
            return
        term = term.object
    raise InputError(f"triples are nested deeper than the limit of {XML_DEPTH} levels")
