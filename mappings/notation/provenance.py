"""Reading provenance, with the words of `words/provenance/`. `pecia.notation.provenance` describes the values."""

from collections.abc import Sequence
from functools import cache

from pecia.mappings.notation.dates import month_named, read_date, read_life_dates
from pecia.mappings.tables import load_table, load_tables
from pecia.notation.provenance import Heading, Note, ProvenanceReader, ProvenanceWords, Reading
from pecia.notation.provenance.figures import Figures
from pecia.notation.provenance.words import key_of, keys_of

TRADE = "notation/words/provenance/trade.toml"


def read_provenance(notes: Sequence[Note], headings: Sequence[Heading] = (), holder: str = "") -> tuple[Reading, ...]:
    """One reading for each of a book's notes, which are in the record's order."""
    return _reader().read(notes, headings, holder)


def read_provenance_note(text: str) -> Reading:
    """A note that has no markup and no neighbours."""
    return read_provenance([Note(text)])[0]


def auction_house(name: str) -> tuple[str, str] | None:
    """The usual name and the town of the listed house that this is a form of."""
    return next(filter(None, map(_houses().get, keys_of(name))), None)


@cache
def _houses() -> dict[str, tuple[str, str]]:
    listed = load_table(TRADE)["houses"]
    return {key_of(word): (name, house["town"]) for name, house in listed.items() for word in house["words"]}


@cache
def _reader() -> ProvenanceReader:
    tables = dict(load_tables("notation/words/provenance"))
    trade, english = tables.pop("trade"), tables.pop("english")
    words = ProvenanceWords([english, *tables.values()], trade)
    return ProvenanceReader(words, Figures(words, month_named, read_date), read_life_dates)
