"""Parses an RDF file into lines of N-Quads."""

import re
from collections.abc import Callable, Iterator
from typing import IO
from xml.parsers import expat

from pyoxigraph import Quad, RdfFormat, parse

from pecia.errors import InputError
from pecia.limits import MEGABYTE

OnBrokenLine = Callable[[str | None, str], None]
"""Takes the subject of the line, or None if the line is no triple at all, and the error."""

FORMATS = {"turtle": RdfFormat.TRIG, "trig": RdfFormat.TRIG, "rdfxml": RdfFormat.RDF_XML, "jsonld": RdfFormat.JSON_LD}
UNSTATED_BASE = "http://localhost/"  # for a file of relative IRIs
_ONTOLOGY = rb"pecia\\?/ontology"
_BOM = b"\xef\xbb\xbf"
_PLACE = re.compile(r"^Parser error (?:at|between) line \d+[^:]*: ")
_TOO_LONG = "a value is over the limit of 16 MB for RDF"  # Oxigraph's own
_SUBJECT = re.compile(r'\s*(?:<([a-z][^\s<>"]*)>|(_:\S+))\s')
_SECOND_TRIPLE = re.compile(r"[>\"]\s*\.\s*<")  # two lines have run together
_NOTHING_READ = "Nothing is read from this file, because any record may lack a part."


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(MEGABYTE), b"")


def mentions_ontology(file: IO[bytes]) -> bool:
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


def nquad_lines(file: IO[bytes], syntax: str, on_error: OnBrokenLine, as_stream: bool = False) -> Iterator[str]:
    """Each lacks its final dot. `as_stream` is for JSON-LD whose keys are in the order in which we write them.

    Only in N-Quads and N-Triples can an error be confined to one subject. Any other raises an `InputError`.
    """
    rewind(file)
    if syntax not in FORMATS:
        return map(str, _parse_lines(file, on_error))
    return map(str, _parse_whole(file, RdfFormat.STREAMING_JSON_LD if as_stream else FORMATS[syntax]))


def _parse_lines(file: IO[bytes], on_error: OnBrokenLine) -> Iterator[Quad]:
    """Left to itself, the parser takes every line after a missing quotation mark for broken."""
    done = 0
    while lines := file.readlines(MEGABYTE // 4):
        try:
            yield from list(parse(b"".join(lines), RdfFormat.N_QUADS))
        except (SyntaxError, MemoryError):
            for number, line in enumerate(lines, done + 1):
                try:
                    yield from list(parse(line, RdfFormat.N_QUADS))
                except (SyntaxError, MemoryError) as error:
                    _report_line(number, line.decode(errors="replace"), _PLACE.sub("", _reason(error)), on_error)
        done += len(lines)


def _report_line(number: int, line: str, reason: str, on_error: OnBrokenLine) -> None:
    error = f"line {number} cannot be parsed ({reason}): {line.strip()[:400]}"
    subject = _SUBJECT.match(line)
    if "<" not in line:
        on_error(None, error)
    elif not line.endswith("\n"):
        raise InputError(f"the file is cut short. {_NOTHING_READ} Its last {error}")
    elif subject and not _SECOND_TRIPLE.search(line):
        on_error(subject[1] or subject[2], error)
    else:
        raise InputError(f"{error}. {_NOTHING_READ}")


def _parse_whole(file: IO[bytes], format: RdfFormat) -> Iterator[Quad]:
    try:
        yield from parse(file, format, base_iri=UNSTATED_BASE)
        if format == RdfFormat.RDF_XML:  # Oxigraph takes a file that is cut short for a whole one
            rewind(file)
            expat.ParserCreate().ParseFile(file)
    except (SyntaxError, MemoryError, OSError, expat.ExpatError) as error:
        raise InputError(f"{_reason(error)}. {_NOTHING_READ}") from None


def _reason(error: Exception) -> str:
    reason = _TOO_LONG if isinstance(error, MemoryError) else str(getattr(error, "msg", error))
    if "LoadDocumentCallback" in reason:
        return "its @context is at another address, and pecia fetches nothing"
    return reason.rstrip(".")
