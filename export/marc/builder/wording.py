"""Flattens a statement, with all that is inside it, into the text of one subfield."""

import re
from collections.abc import Container, Iterator

from pecia.mappings.marc.addresses import address
from pecia.mappings.names import roles_in_words
from pecia.mappings.pcc.marks import IN_BIBLIOGRAPHY
from pecia.model import Kind, Node, Placement, keys

PARTS = (Kind.UNIT, Kind.TEXT)
UNIFORM_TYPES = ("uniform", "standard", "identificato")  # of a title
_OF_OTHER_BOOKS = (Kind.CITATION, Kind.BIBLIOGRAPHY, Kind.RECORD_SOURCE, Kind.SURROGATES)
_APART = "\r"  # stands around the words of a statement that is no part of the sentence
_UNCLOSED = re.compile(r"(?<=[^\s.,;:!?]) *\r[ \r]*(?=\S)")
_APPARATUS = ("label", "linkage", "fieldLink", "authorityId", "recordedRole", "vocabulary", "materials", "script")
_EMPTIED = re.compile(r"\(\s*\)|\[\s*\]")
_LOOSE_MARK = re.compile(r" (?=[.,;](?:\s|$))")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z\d])")
_ENDS_IN_NUMBER = re.compile(r"\d\s*$")


def statement_text(node: Node, without: Container[Kind] = (), addresses: bool = True) -> str:
    """`without` are kinds of statement that are written elsewhere."""
    text = "".join(_text_pieces(node, without, addresses)).strip()
    if _APART in text:
        text = _UNCLOSED.sub(". ", text)
    if without and any(inner.kind in without for inner in node.children()):
        text = _LOOSE_MARK.sub("", _normalise_spaces(_EMPTIED.sub("", text))).strip(" ,;:").lstrip(". ")
    return _normalise_spaces(text)


def _normalise_spaces(text: str) -> str:
    """Line breaks stay, as they part the quires of a collation or the items of a list."""
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n"))))


def own_words(node: Node, *without: Kind) -> str:
    """The wording alone, for a name, a title or a transcription."""
    parts = (
        part if isinstance(part, str) else " " if part.kind in without else part.wording
        for part in node.content
        if isinstance(part, str) or part.is_inline
    )
    return " ".join("".join(parts).split())


def parts_in(node: Node) -> Iterator[Node]:
    """The units and texts directly in a book, a unit or a text, though they stand within its prose."""
    for child in node.children():
        if child.kind in PARTS:
            yield child
        elif child.kind not in _OF_OTHER_BOOKS:
            yield from parts_in(child)


def is_apparatus(node: Node) -> bool:
    """A label, a link number or a relator term of another record format, which a new field has its own way to say."""
    if node.kind is Kind.FIELD_PART:
        return node.aspect in _APPARATUS and not node.is_inline
    return node.kind is Kind.ROLE_TERM and not node.is_inline and bool(roles_in_words(node.wording))


def is_measure_of_mark(node: Node, part: Node) -> bool:
    """The figures of a watermark stay out of its sentence, where they would be read as leaves or as references."""
    return node.kind is Kind.WATERMARK and part.kind in (Kind.DIMENSIONS, Kind.MEASURE) and not part.is_inline


def bare_locus(locus: Node) -> str:
    """Without the brackets and stops of the sentence that it stood in."""
    words = own_words(locus).strip(" .,;:")
    is_enclosed = words[:1] + words[-1:] in ("()", "[]") and words[0] not in words[1:]
    return words[1:-1].strip(" .,;:") if is_enclosed else words


def adds_words(text: str, *written: str) -> bool:
    """Whether `text` has a word that is in none of the others."""
    return not set(keys.fold(text).split()) <= set(keys.fold(" ".join(written)).split())


def _text_pieces(node: Node, without: Container[Kind], addresses: bool) -> Iterator[str]:
    if node.kind is Kind.DIMENSIONS and not node.wording and (sides := _sides(node)):
        yield sides
        node = node.with_content(inner for inner in node.children() if inner.kind is not Kind.MEASURE)
    is_sentence = any(isinstance(part, str) for part in node.content)
    for part in node.content:
        if isinstance(part, str):
            yield part
        elif part.kind in without:
            yield " "
        elif is_measure_of_mark(node, part) or is_apparatus(part):
            continue
        elif part.kind is Kind.SUBJECT and node.kind is Kind.WATERMARK:
            yield _motif(part, addresses)
        elif part.is_inline:
            yield from _text_pieces(part, without if part.kind is Kind.MARKUP else (), addresses)
        elif part.placement is Placement.APART:
            words = "".join(_text_pieces(part, (), addresses))
            if not words.strip() or part.kind is Kind.LINK:
                yield words
            else:
                yield f" ({words.strip()}) " if is_sentence and part.kind is Kind.NOTE else f"{_APART}{words}{_APART}"
    if node.kind is Kind.DIMENSIONS:
        yield _unit_of(node)
    elif node.kind is Kind.MEASURE and not node.content:
        yield f" {_quantity(node)} "
    elif node.kind is Kind.LINK and addresses and not (node.get("target") or "").startswith(IN_BIBLIOGRAPHY):
        yield address(node.get("target") or "")


def _motif(term: Node, addresses: bool) -> str:
    """A term names one mark, which a semicolon would part in two."""
    words = "".join(_text_pieces(term, (), addresses)).replace(";", ",")
    pointers = (pointer for name in ("key", "authorityId", "target") for pointer in term.get_all(name) if addresses)
    return (words if term.is_inline else f" {words}".rstrip()) + "".join(map(address, pointers))


def _unit_of(dimensions: Node) -> str:
    units = (node.get("unitOfMeasure") for node in dimensions.walk())
    unit = next(filter(None, units), None)
    return f" {unit}" if unit and _ENDS_IN_NUMBER.search(dimensions.wording) else ""


def _quantity(measure: Node) -> str:
    words = " ".join(filter(None, (_number(measure), measure.get("unitOfMeasure"))))
    return _with_type_label(measure, words) if _number(measure) else ""


def _number(measure: Node) -> str:
    bounds = filter(None, map(measure.get, ("minimum", "atLeast", "maximum", "atMost")))
    return measure.get("quantity") or "-".join(bounds) or own_words(measure)


def _sides(dimensions: Node) -> str:
    """Dimensions that are given only as values."""
    sides = " x ".join(filter(None, map(_number, dimensions.children(Kind.MEASURE))))
    unit = next(filter(None, (node.get("unitOfMeasure") for node in dimensions.walk())), "")
    return _with_type_label(dimensions, f"{sides} {unit}".rstrip()) if sides else ""


def _with_type_label(node: Node, words: str) -> str:
    sort = _CAMEL_HUMP.sub(" ", node.get("type") or "").lower()
    return f"{sort}: {words}" if sort else words
