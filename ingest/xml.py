"""Parsing untrusted XML without reading anything outside it, and cutting large XML at its tags."""

import codecs
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from html.entities import html5

from lxml import etree

from pecia.errors import InputError
from pecia.ingest.encodings import is_utf8
from pecia.ingest.streams import stream_as_utf8
from pecia.limits import XML_DEPTH
from pecia.text import wide_encoding

_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)*\s*(?:<\?xml\s[^>]*\?>)?")
_ENTITY_OR_CDATA = re.compile(rb"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(\w+);", re.DOTALL)
_ENTITY_DECLARATION = re.compile(rb"<!ENTITY\s+(\w+)")
_PARAMETER_REFERENCE = re.compile(rb"(?<=[>\[;])(\s*)%[\w.-]+;(?=\s*[<\]%])")
TOO_DEEP = f"XML is nested deeper than the limit of {XML_DEPTH} elements"


class XmlError(InputError):
    """XML that is not well-formed, with the place of the fault."""

    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(cause, line, column)
        self.cause, self.line, self.column = cause, line, column

    def __str__(self) -> str:
        return f"malformed XML at line {self.line}, column {self.column}: {self.cause}"


class _NothingOutside(etree.Resolver):
    """Answers every request for a DTD with an empty one. libxml2 asks even when told not to load it."""

    def resolve(self, system_url, public_id, context):  # type: ignore[no-untyped-def]
        return self.resolve_string("", context)


def _new_parser(encoding: str) -> etree.XMLParser:
    parser = etree.XMLParser(
        encoding=encoding, resolve_entities="internal", no_network=True, huge_tree=True, collect_ids=False
    )
    parser.resolvers.add(_NothingOutside())
    return parser


class _Tools(threading.local):
    """A parser is costly to make, and cannot be shared between threads."""

    def __init__(self) -> None:
        self.parser = lru_cache(_new_parser)
        self.is_too_deep = etree.XPath(f"boolean({'/*' * (XML_DEPTH + 1)})")


_tools = _Tools()


def parse_xml(data: bytes) -> etree._Element:
    """The root element, with internal entities expanded and comments and processing instructions kept."""
    encoding = _encoding_of(data)
    if wide_encoding(data):  # for the patterns of bytes below
        data, encoding = b"".join(stream_as_utf8(iter([data]), encoding)), "utf-8"
    data = without_declaration(data)
    try:
        root = _parse(data, encoding)
    except XmlError as error:
        if b"<!DOCTYPE" not in data or "not defined" not in error.cause:
            raise
        root = _parse(_without_dtd_entities(data), encoding)
    if _tools.is_too_deep(root):
        raise InputError(TOO_DEEP)
    return root


def declared_encoding(head: bytes) -> str | None:
    """The encoding that the XML declaration names."""
    found = _DECLARED.match(head)
    return found[1].decode("ascii") if found else None


def without_declaration(data: bytes) -> bytes:
    """`data` less its byte-order mark and XML declaration, with every line still at its number."""
    opening = _DECLARATION.match(data)
    assert opening  # the pattern matches the empty string
    return b"\n" * opening[0].count(b"\n") + data[opening.end() :]


def xml_text(data: bytes) -> tuple[str, str]:
    """The characters of a document that parses, with any byte-order mark, and the encoding that they are in."""
    encoding = _encoding_of(data)
    return data.decode(encoding), encoding


def _encoding_of(data: bytes) -> str:
    """The declared one, unless the bytes are Unicode: editors save a file anew and leave its declaration."""
    if wide := wide_encoding(data):
        return wide
    encoding = declared_encoding(data)
    if encoding is None or encoding.lower() == "utf-8" or (not data.isascii() and is_utf8(data)):
        return "utf-8"
    try:
        name = codecs.lookup(encoding).name
    except LookupError:
        name = "utf-8" if data.isascii() else encoding
    # What is called Latin-1 has Windows' quotation marks and dashes more often than control characters.
    if name == "iso8859-1":
        is_windows = re.search(rb"[\x80-\x9f]", data) and not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data)
        return "cp1252" if is_windows else "iso-8859-1"
    return "utf-8" if name == "utf-8" or (data.isascii() and name.startswith("utf")) else encoding


def _parse(data: bytes, encoding: str) -> etree._Element:
    try:
        return etree.fromstring(data, _tools.parser(encoding))
    except LookupError:
        raise XmlError(f"the declared encoding {encoding} is unknown; declare it by its IANA name", 1, 1) from None
    except etree.XMLSyntaxError as error:
        cause = re.sub(r"\s*, line \d+, column \d+$", "", error.msg or "").strip()
        if "amplification" in cause or "entity reference loop" in cause or "entity nesting" in cause:
            raise InputError("XML entities expand beyond the limit on entity expansion (an entity bomb)") from None
        if "Excessive depth" in cause:
            raise InputError(TOO_DEEP) from None
        if "not defined" in cause and cause.startswith("Entity"):
            cause += " (external entities and DTDs are never read)"
        elif "Invalid bytes" in cause:
            cause = (
                f"the bytes are not {encoding.upper()}; name their encoding in the XML declaration or with --encoding"
            )
        line, column = error.position
        raise XmlError(cause, max(line, 1), max(column, 1)) from None


def _without_dtd_entities(data: bytes) -> bytes:
    """Does without the entity sets that a DTD would have brought in: the ISO names, such as &eacute;, are known."""
    declared = set(_ENTITY_DECLARATION.findall(data))

    def as_references(found: re.Match[bytes]) -> bytes:
        text = html5.get(f"{found[1].decode()};") if found[1] and found[1] not in declared else None
        return b"".join(b"&#%d;" % ord(character) for character in text) if text else found[0]

    subset, end, body = data.partition(b"]>")
    if end:
        data = _PARAMETER_REFERENCE.sub(rb"\1", subset + end) + body
    return _ENTITY_OR_CDATA.sub(as_references, data)


_CLOSERS = {b"!--": b"-->", b"![CDATA[": b"]]>"}
_LONGEST_TAG = 8192


@dataclass(frozen=True, slots=True)
class Tag:
    """A start tag or an end tag, never that of an empty element."""

    data: bytes
    name: bytes  # with its prefix
    closes: bool


def cut_at_tags(chunks: Iterator[bytes], names: bytes) -> Iterator[bytes | Tag]:
    """The whole stream, with the tags set apart whose local name matches the pattern `names`."""
    pattern = re.compile(rb"<(?:(!--|!\[CDATA\[)|(/?)((?:[\w.-]{1,40}:)?(?:%b))(?:\s[^<>]*)?(?<!/)>)" % names)
    buffer = b""
    closer = None  # of the comment or CDATA section that is open
    for chunk in chunks:
        buffer += chunk
        given = scanned = 0
        while True:
            if closer:
                end = buffer.find(closer, scanned)
                if end < 0:
                    scanned = max(scanned, len(buffer) - len(closer))
                    break
                scanned, closer = end + len(closer), None
            token = pattern.search(buffer, scanned)
            if token is None:
                scanned = max(scanned, len(buffer) - _LONGEST_TAG)
                break
            scanned = token.end()
            if token[1]:
                closer = _CLOSERS[token[1]]
            else:
                yield buffer[given : token.start()]
                yield Tag(token[0], token[3], bool(token[2]))
                given = scanned
        yield buffer[given:scanned]
        buffer = buffer[scanned:]
    yield buffer
