"""Provenance: who had a book, and how it changed hands.

`ProvenanceReader.read(notes, headings, holder)` gives one `Reading` for each `Note`. Call it through
`pecia.mappings.notation.provenance.read_provenance`, which has the words.

What goes in
    notes       Those of one book, in the record's order, since "his sale" and "Bequeathed to…" lean on the note before
                and "sold to:" on the note after. A party may so come from another note, private or not.
    headings    The record's own names (MARC 7XX). A name in prose that fits just one heading or tag gets its handle.
    holder      Who has the book now: "the Library", and the recipient in a note of acquisition.

What comes out
    transfers   Changes of hands, in the order of the words. An empty slot means that the notes do not safely say.
    holdings    Owners who are party to no transfer in this note. They may be in another note.
    mentions    Names that are not said to be owners. Every tagged name is a party, an owner or a mention.
    pressmarks  The numbers that former owners gave the book.

Spans are offsets into the note's text. A party may be named in another note, so it has the index of that note too.

The text passes through `scanner` (tokens, with `figures` for dates, prices and numbers), `grammar` and `reader`.
`grammar` walks each `clause` and makes `events`, by the rules of `holdings`, `transfers`, `particulars` and `phrases`.
`reader` finds the parties that are pronouns or unspoken, with `names` to join spellings. `fields` reads a
note that is given in subfields.
"""

from pecia.notation.provenance.reader import ProvenanceReader
from pecia.notation.provenance.values import (
    Fields,
    Heading,
    Holding,
    Mention,
    Note,
    Party,
    Pressmark,
    Price,
    Reading,
    Tag,
    Transfer,
    When,
)
from pecia.notation.provenance.words import ProvenanceWords

__all__ = [
    "Fields",
    "Heading",
    "Holding",
    "Mention",
    "Note",
    "Party",
    "Pressmark",
    "Price",
    "ProvenanceReader",
    "ProvenanceWords",
    "Reading",
    "Tag",
    "Transfer",
    "When",
]
