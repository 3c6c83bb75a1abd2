"""Telling the files that hold rows or RDF statements. Other readers parse them."""

import re
from collections import Counter

from pecia.mappings.tables import load_table

_TERM = rb'(?:<[^<>\s]*>|_:\S+|"(?:[^"\\]|\\.)*+"(?:@[\w-]+|\^\^<[^<>\s]*>)?)'
_COMMENTS = rb"(?:\s++|#[^\n]*+)*+"
_STATEMENT = re.compile(
    _COMMENTS + rb"(?:<\w+:[^<>\s]*>|_:\S+)[ \t]+<[^<>\s]*>[ \t]+%b(?:[ \t]+(%b))?[ \t]*\." % (_TERM, _TERM)
)
_DIRECTIVE = re.compile(
    _COMMENTS + rb"(?:@?prefix\s+[\w.-]*:\s*<|@?base\s+<|<\w+://[^<>\s]*>\s+(?:[<{]|a\s))", re.IGNORECASE
)
_QUERY = re.compile(rb"(?im)^\s*(?:SELECT|ASK|CONSTRUCT|DESCRIBE|INSERT|DELETE)\b")
_GRAPH = re.compile(rb"(?im)^(?:GRAPH\s+)?(?:<[^<>\s]*>|[\w-]*:\S*)?\s*\{\s*$")
_JSON_LD = re.compile(rb'\s*[\[{].*?"@(?:context|graph|id)"\s*:', re.DOTALL)
_TAGGED_LINE = re.compile(
    rb"([^\s:=<{\"#][^:=\t]{0,39}?)(?:\s*[:=]|  - )|[%\\#](\w{1,12}):?\s|!(\w+)[! ]|(\d\d[A-Z])\s"
)
_TEXT_SUFFIXES = ("", ".txt", ".dat", ".text", ".asc")


def rdf_syntax(head: bytes, suffix: str) -> str | None:
    """The syntax of RDF that is not XML. Those that include one another are told apart by the suffix."""
    by_suffix: str | None = load_table("files.toml")["rdf"].get(suffix)
    if statement := _STATEMENT.match(head):
        # A file that opens with a triple may go on with quads.
        return by_suffix if not statement[1] and by_suffix in ("turtle", "trig", "ntriples") else "nquads"
    if _DIRECTIVE.match(head) and (by_suffix or not _QUERY.search(head)):
        return "trig" if by_suffix == "trig" or _GRAPH.search(head) else "turtle"
    if _JSON_LD.match(head[:4096]):
        return "jsonld"
    return by_suffix if head.strip() and not head.lstrip().startswith(b"<?xml") else None


def table_syntax(head: bytes, suffix: str) -> str | None:
    """ "csv", "tsv" or "tagged", for a text that is not MARC."""
    lines = [line for line in head.splitlines()[:200] if line.strip()]
    if not lines or head.count(b"\0") > (1 + len(head) // 100 if suffix in (".csv", ".tsv") else 0):
        return None
    by_suffix: str | None = load_table("files.toml")["tables"].get(suffix)
    if by_suffix or suffix not in _TEXT_SUFFIXES:
        return by_suffix
    tags = Counter(found[found.lastindex or 0] for line in lines if (found := _TAGGED_LINE.match(line)))
    if len(tags) > 1 and tags.total() >= 0.6 * len(lines):
        return "tagged"
    for separator in (b"\t", b";", b",", b"|"):
        unquoted = (re.sub(rb'"[^"]*"', b"", line) for line in lines)
        width, rows = Counter(line.count(separator) for line in unquoted).most_common(1)[0]
        if width and rows > 1 and rows >= 0.8 * len(lines):
            return "tsv" if separator == b"\t" else "csv"
    return None
