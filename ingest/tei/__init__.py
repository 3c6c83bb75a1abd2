"""Reading TEI: every top-level `msDesc` of a document, and its authority lists."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath

from pecia.ingest.tei.authorities import plain_text, read_entries, xml_id
from pecia.ingest.tei.description import DescriptionReader, Element, header_statements
from pecia.ingest.xml import parse_xml
from pecia.mappings.tei.profile import load_tei_profile
from pecia.model import Entity, Record, keys

_DESCRIPTIONS = ("{*}msDesc", "{*}msDescription")
_DOCUMENTS = ("{*}TEI", "{*}TEI.2", "{*}teiCorpus", "{*}teiCorpus.2")
# Elements that are read in part, and those that are read whole or only name the document.
_OPENED = ("TEI", "TEI.2", "teiHeader", "fileDesc", "titleStmt", "publicationStmt", "profileDesc", "textClass")
_USED = ("msDesc", "msDescription", "keywords", "correspDesc", "title", "publisher", "authority", "distributor", "idno")


@dataclass(frozen=True, slots=True)
class TeiContents:
    records: tuple[Record, ...]
    entries: tuple[Entity, ...]  # of the authority lists
    catalogue: str


def read_tei(
    data: bytes, name: str, warn: Callable[[str], None], catalogue: str | None = None, profile: str = ""
) -> TeiContents:
    """Read the document in the file called `name`. `catalogue` overrides the one that its header names."""
    new_reader = partial(DescriptionReader, table=load_tei_profile(profile).elements)
    return read_document(parse_xml(data), name, warn, catalogue, new_reader)


def read_document(
    root: Element,
    name: str,
    warn: Callable[[str], None],
    catalogue: str | None = None,
    new_reader: Callable[[Callable[[str], None]], DescriptionReader] = DescriptionReader,
) -> TeiContents:
    found = descriptions_in(root)
    records = []
    for ordinal, description in enumerate(found, 1):
        identifier = _identifier(description, is_alone=len(found) == 1)
        reader = new_reader(partial(_warn_of, warn, identifier or str(ordinal)))
        book = reader.read(description)
        book = book.with_content([*book.content, *header_statements(description, reader)])
        records.append(Record(catalogue or _catalogue(description), identifier, "tei", book))
    if not found and next(root.iter("{*}correspDesc"), None) is not None:
        warn(
            "the correspDesc is not read, as the document has no msDesc for a witness of the letter. "
            "To load it, give sourceDesc an msDesc with the letter's repository and shelfmark."
        )
    catalogue = catalogue or (records[0].catalogue if records else _catalogue(root))
    # A list beside descriptions serves those; a list by itself serves its catalogue.
    scope = keys.document_scope(catalogue, records[0].identifier or PurePosixPath(name).stem) if records else catalogue
    return TeiContents(tuple(records), tuple(read_entries(root, catalogue, scope)), catalogue)


def descriptions_in(root: Element) -> list[Element]:
    """Those that are records, in their order."""
    return [each for each in root.iter(*_DESCRIPTIONS) if next(each.iterancestors(*_DESCRIPTIONS), None) is None]


def unread_parts(root: Element) -> Iterator[str]:
    """The names of the outermost elements that say something and belong to no description or list."""
    around = {outer for description in descriptions_in(root) for outer in description.iterancestors()}

    def within(element: Element) -> Iterator[str]:
        for child in element.iterchildren("{*}*"):
            name = str(child.tag).rpartition("}")[2]
            if child in around or name in _OPENED:
                yield from within(child)
            elif name not in _USED and name != "standOff" and not name.startswith("list"):
                has_images = next(child.iter("{*}graphic", "{*}surface"), None) is not None
                yield from [name] if has_images or any(map(str.strip, map(str, child.itertext()))) else ()

    return within(root) if around else iter(())


def _warn_of(warn: Callable[[str], None], record: str, message: str) -> None:
    warn(f"record {record}, {message}")


def _publication_statements(element: Element) -> list[Element]:
    """Those of the documents around an element, nearest first."""
    documents = (element, *element.iterancestors(*_DOCUMENTS))
    return [
        found for document in documents for found in document.iterfind("{*}teiHeader/{*}fileDesc/{*}publicationStmt")
    ]


def _header_idno(element: Element, kind: str) -> str:
    statements = _publication_statements(element)
    idnos = (idno for statement in statements for idno in statement.iterchildren("{*}idno"))
    return next((plain_text(idno) for idno in idnos if idno.get("type") == kind), "")


def _identifier(description: Element, is_alone: bool) -> str:
    """The document's own xml:id comes first, as that of an `msDesc` is often made from the shelfmark."""
    document = next(description.iterancestors(*_DOCUMENTS), None)
    if document is None:
        return xml_id(description)
    if is_alone:
        return xml_id(document) or xml_id(description)
    return xml_id(description) or (xml_id(document) if len(list(document.iter(*_DESCRIPTIONS))) == 1 else "")


def _catalogue(element: Element) -> str:
    """The catalogue that a header names, or else its publisher, or else the library that holds the book."""
    named = _header_idno(element, "catalogue")
    names = [named if not any(character.isdigit() for character in named) else ""]
    for statement in _publication_statements(element):
        names += map(_body_name, statement.iterchildren("{*}publisher", "{*}authority", "{*}distributor"))
    for holder in ("institution", "repository"):
        names += map(plain_text, element.iterfind(f"{{*}}msIdentifier/{{*}}{holder}"))
    return next((keys.name_segment(name) for name in names if keys.fold(name)), keys.UNNAMED_CATALOGUE)


def _body_name(publisher: Element) -> str:
    name = next(publisher.iter("{*}orgName", "{*}name"), publisher)
    return plain_text(name)
