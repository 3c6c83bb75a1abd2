"""What the `profileDesc` of a header says of the book that it describes: keywords, and the sending of letters."""

from collections.abc import Iterator

from pecia.ingest.tei.description import DescriptionReader, Element
from pecia.mappings.tei import KEYWORD
from pecia.model import Kind, Node


def header_statements(description: Element, reader: DescriptionReader) -> Iterator[Node]:
    """A header speaks of a description that is its source, or the only one in its document."""
    document = next(description.iterancestors("{*}TEI", "{*}TEI.2"), None)
    if document is None or not (profiles := document.findall("{*}teiHeader/{*}profileDesc")):
        return
    is_source = next(description.iterancestors("{*}sourceDesc"), None) is not None
    is_alone = _is_alone(description, document)
    for profile in profiles:
        # The witnesses of one letter share its sending; the books of a catalogue do not share its subjects.
        for letter in profile.iterchildren("{*}correspDesc") if is_source or is_alone else ():
            yield from reader.statements(letter)
        for keywords in profile.iterfind("{*}textClass/{*}keywords") if is_alone else ():
            yield from _keywords(keywords, reader)


def _is_alone(description: Element, document: Element) -> bool:
    tag = str(description.tag)
    others = (other for other in document.iter(tag) if other is not description)
    return all(description in other.iterancestors(tag) for other in others)


def _keywords(keywords: Element, reader: DescriptionReader) -> Iterator[Node]:
    scheme = " ".join(keywords.get("scheme", "").split())
    for entry in keywords.iter("{*}term", "{*}item"):
        is_term = str(entry.tag).endswith("term")
        is_outer = next(entry.iterancestors("{*}term") if is_term else entry.iterdescendants("{*}term"), None) is None
        for node in reader.statements(entry, read_as="term") if is_outer else ():
            if node.kind is Kind.SUBJECT and (node.content or node.values):
                yield node.with_values(aspect=KEYWORD, vocabulary=scheme)
