"""The statements of an RDF file, as lines of N-Quads. A fault of syntax costs as few of them as the syntax allows."""

import re
from collections.abc import Callable, Iterator
from typing import IO

from pyoxigraph import Quad, RdfFormat, parse

from pecia.limits import MEGABYTE

OnFault = Callable[[str], None]

FORMATS = {"turtle": RdfFormat.TRIG, "trig": RdfFormat.TRIG, "rdfxml": RdfFormat.RDF_XML, "jsonld": RdfFormat.JSON_LD}
UNSTATED_BASE = "http://localhost/"  # for a file of relative IRIs
_ONTOLOGY = rb"pecia\\?/ontology"
_BOM = b"\xef\xbb\xbf"
_PLACE = re.compile(r"^Parser error (?:at|between) line \d+[^:]*: ")
_TOO_LONG = "a value is over the limit of 16 MB for RDF"  # Oxigraph's own
_MOST_FAULTS = 100  # after which a parser of Turtle has clearly lost its place


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(MEGABYTE), b"")


def may_be_ours(file: IO[bytes]) -> bool:
    """Whether a file names our ontology at all."""
    return contains(file, _ONTOLOGY)


def contains(file: IO[bytes], pattern: bytes) -> bool:
    tail = b""
    for block in blocks(file):
        if re.search(pattern, tail + block):
            return True
        tail = block[-20:]
    return False


def rewind(file: IO[bytes]) -> None:
    """To the start, or to the end of a byte-order mark."""
    file.seek(0)
    if file.read(len(_BOM)) != _BOM:
        file.seek(0)


def statements(file: IO[bytes], syntax: str, fault: OnFault, as_stream: bool = False) -> Iterator[str]:
    """Each lacks its final dot. `as_stream` is for JSON-LD whose keys are in the order in which we write them."""
    rewind(file)
    if syntax not in FORMATS:
        return map(str, _by_line(file, fault))
    return map(str, _parsed(file, RdfFormat.STREAMING_JSON_LD if as_stream else FORMATS[syntax], fault))


def _by_line(file: IO[bytes], fault: OnFault) -> Iterator[Quad]:
    """Left to itself, the parser takes every line after a missing quotation mark for broken."""
    done = 0
    while lines := file.readlines(MEGABYTE // 4):
        try:
            yield from list(parse(b"".join(lines), RdfFormat.N_QUADS))
        except (SyntaxError, MemoryError):
            for number, line in enumerate(lines, done + 1):
                try:
                    yield from list(parse(line, RdfFormat.N_QUADS))
                except MemoryError:
                    fault(f"line {number} is not read: {_TOO_LONG}")
                except SyntaxError as error:
                    shown = line.decode(errors="replace").strip()[:400]
                    fault(f"line {number} is not read ({_PLACE.sub('', error.msg)}): {shown}")
        done += len(lines)


def _parsed(file: IO[bytes], format: RdfFormat, fault: OnFault) -> Iterator[Quad]:
    quads = parse(file, format, base_iri=UNSTATED_BASE)
    for faults_left in reversed(range(_MOST_FAULTS if format == RdfFormat.TRIG else 1)):
        try:
            yield from quads
            return
        except (SyntaxError, MemoryError, OSError) as error:
            reason = str(getattr(error, "msg", error))
            if isinstance(error, MemoryError):
                fault(f"{_TOO_LONG}; what follows is not read")
                return
            if "LoadDocumentCallback" in reason:
                reason = "its @context is at another address, and pecia fetches nothing"
            fault(f"{reason}; {'the statement there is' if faults_left else 'what follows is'} not read")
