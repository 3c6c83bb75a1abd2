"""Detecting the format of a file from its first bytes."""

import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePosixPath

from pecia.errors import InputError
from pecia.ingest.encodings.detection import NULL_BYTES, has_null_bytes
from pecia.ingest.marc.containers import Container, MarcXml, container_of
from pecia.ingest.streams import CHUNK
from pecia.ingest.tables.workbook import OLD_OFFICE, is_old_office
from pecia.ingest.xml import parse_xml
from pecia.mappings.tables import load_table

_ROOT = re.compile(
    rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL | re.IGNORECASE
)
_TEI_INSIDE = re.compile(rb"<(?:[\w.-]+:)?(?:TEI|teiHeader|msDesc|msDescription)[\s>]")
_MARC_KEY = re.compile(rb'"(?:leader|fields|datafield|record)"')
_UNKNOWN = "not MARC or TEI in any form that pecia reads"
_OTHER_FORMATS = (
    (rb"\A(?:### )?.{6}M2\.0", "MAB2 records, which are not MARC; convert them to MARC21 first"),
    (
        rb"\A\d{24}(?:\d{12})+[\x1e#]",
        "not MARC: framed like ISO 2709, but the leader is all digits and gives no record type (as in CDS/ISIS)",
    ),
    (rb"\A(?:7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd)", "a 7z, RAR or Zstandard archive; unpack it first"),
)


@dataclass(frozen=True, slots=True)
class Tei:
    """A TEI document."""


@dataclass(frozen=True, slots=True)
class Pcc:
    """Answers to the PCC questionnaire."""


@dataclass(frozen=True, slots=True)
class Table:
    """Rows or RDF statements."""

    syntax: str


@dataclass(frozen=True, slots=True)
class Unreadable:
    """Neither TEI nor MARC. It is `stray` if it does not even look like a file of records."""

    cause: str
    stray: bool = False


def detect(head: bytes, name: str) -> Tei | Pcc | Table | type[Container] | Unreadable:
    """`head` is the first `CHUNK` bytes or more, not in UTF-16. `name` only settles what the content does not."""
    head = head.removeprefix(b"\xef\xbb\xbf")
    suffix = PurePosixPath(name).suffix.lower()
    expected = suffix in load_table("files.toml")["record_suffixes"]
    if is_pcc(head, suffix):
        return Pcc()
    if syntax := rdf_syntax(head, suffix):
        return Table(syntax)
    if root := _ROOT.match(head):
        return _detect_xml(head, root[1].decode(), expected)
    if is_old_office(head):
        return Unreadable(OLD_OFFICE, stray=suffix not in (".xls", ".xlsx"))
    for pattern, cause in _OTHER_FORMATS:
        if re.match(pattern, head):
            return Unreadable(cause)
    if container := container_of(head):
        return container
    if syntax := table_syntax(head, suffix):
        return Table(syntax)
    if not head.strip():
        return Unreadable("the file is empty", stray=not expected)
    if head.lstrip().startswith(b"<") and expected:
        return _unknown_xml(head, "no root element near the beginning of the XML", stray=False)
    if has_null_bytes(head):
        is_table = suffix in load_table("files.toml")["tables"]
        return Unreadable(f"{_UNKNOWN}: {NULL_BYTES}", stray=not (expected or is_table))
    if suffix == ".json" and len(head) < CHUNK:
        try:
            json.loads(head)
        except (ValueError, RecursionError) as error:
            return Unreadable(f"invalid JSON: {error}", stray=not _MARC_KEY.search(head))
    return Unreadable(_UNKNOWN, stray=not expected)


def _detect_xml(head: bytes, root: str, expected: bool) -> Tei | Table | type[Container] | Unreadable:
    roots = load_table("files.toml")["roots"]
    unknown = f"XML with the root element <{root}>, which is neither MARC nor TEI"
    if root in roots["tei"]:
        return Tei()
    if root == "RDF":
        return Table("rdfxml")
    if root.lower() in roots["stray"]:
        return Unreadable(unknown, stray=True)
    if root in roots["unsupported"]:
        return Unreadable(f"{roots['unsupported'][root]} records, which are neither MARC nor TEI")
    if MarcXml.recognises(head):
        return MarcXml
    if _TEI_INSIDE.search(head):
        return Tei()
    if root in roots["marc"] or root in ("collection", "record", "records"):
        return MarcXml
    if expected:
        return _unknown_xml(head, unknown, stray=True)
    return Unreadable(_unknown_xml(head, unknown, True).cause if head.lstrip().startswith(b"<?xml") else unknown, True)


def _unknown_xml(head: bytes, cause: str, stray: bool) -> Unreadable:
    if len(head) < CHUNK:
        try:
            parse_xml(head)
        except InputError as error:
            return Unreadable(str(error))
    return Unreadable(cause, stray)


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
    """The syntax of RDF that is not XML. Those that include one another are distinguished by the suffix."""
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


_BLANK = rb"(?:[ \t]|\xc2?\xa0|\xe2\x80[\x80-\x8a\xaf])"  # with the no-break and fixed spaces of word processors
# Without the line "PCC", the commas of an identification distinguish it from the numbered headings of other text.
_PCC_OPENING = re.compile(
    rb"(?:(?:#[^\r\n]*|CATALOG ENTRY|1\.?%b[^\r\n,]{1,30}|[A-Z][a-z]+:[^\r\n]*|[ \t]*)(?:\r\n?+|\n)){0,60}?"
    rb"(?:PCC[ \t]*[\r\n]\s*(?:$|#|\d|[A-Z][a-z]+:)|1\.1[.:]?%b(?:[^\r\n,]+, ){3})" % (_BLANK, _BLANK)
)


def is_pcc(head: bytes, suffix: str) -> bool:
    return bool(_PCC_OPENING.match(head[:20_000]) or (suffix == ".pcc" and re.search(rb"(?m)^\d+\.\d", head)))
