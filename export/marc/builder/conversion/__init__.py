"""Describes a record from another format anew, as a cataloguer would, by the `conversion` table of a profile."""

from pecia.export.marc.builder.conversion.book import Book
from pecia.export.marc.builder.conversion.contents import write_contents
from pecia.export.marc.builder.conversion.making import write_control_fields, write_making
from pecia.export.marc.builder.conversion.names import write_analytics, write_names
from pecia.export.marc.builder.conversion.notes import write_notes
from pecia.export.marc.builder.conversion.subjects import write_subjects
from pecia.export.marc.builder.conversion.titles import main_author, principal_texts, write_title
from pecia.export.marc.builder.draft import RecordDraft

__all__ = ["describe", "describe_in_notes"]


def describe(draft: RecordDraft) -> None:
    book = Book(draft)
    write_control_fields(book)
    author = main_author(book)
    write_names(book, author, principal_texts(book))
    write_title(book, has_main_entry=author is not None)
    write_making(book)
    write_notes(book)
    write_contents(book)
    write_subjects(book)
    book.report_attributes()


def describe_in_notes(draft: RecordDraft) -> None:
    """For a record whose title, imprint and headings have their fields already."""
    book = Book(draft, has_title=True)
    write_analytics(book, [])
    write_notes(book)
    write_contents(book)
    write_subjects(book)
