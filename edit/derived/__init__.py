"""The way back from `pecia.ingest.interpret`: an edit of a derived value, carried to the statement that it comes from.

Nothing here has to be sure of itself. The edited record is read again, and the edit is refused if it did not take.
"""

from collections.abc import Iterable, Mapping

from pecia.edit.derived.codes import recode
from pecia.edit.derived.figures import carry_number, carry_year
from pecia.edit.derived.names import Namer
from pecia.edit.derived.wordings import carry_concept, carry_wording
from pecia.errors import EditError
from pecia.formats.registry import format_named
from pecia.mappings.tables import load_table
from pecia.model import Entity, Record
from pecia.model.edits import ValueChange

__all__ = ["Namer", "apply_to_source", "recode", "statement_to_edit"]


def apply_to_source(changes: Iterable[ValueChange], record: Record, entities: Mapping[str, Entity]) -> None:
    has_fields = format_named(record.format).has_fields
    table, namer = load_table("edits.toml"), Namer(record)
    order = [name for section in ("wordings", "names") for name in table[section]]
    # A book takes values from its parts, so those come first; a work needs the title that is given with it.
    for change in sorted(changes, key=lambda change: (-len(list(change.node.ancestors())), change.name not in order)):
        name = change.name
        if name in table["wordings"]:
            carry_wording(change, table["wordings"][name])
        elif name in table["names"] or name in ("work", "refersTo"):
            namer.carry(change, table["names"].get(name, {}), entities)
        elif name in table["numbers"]:
            carry_number(change, table["numbers"][name], has_fields)
        elif name in table["concepts"]:
            carry_concept(change, table["concepts"][name], has_fields)
        elif name in table["years"]:
            carry_year(change, table["years"][name], has_fields)
        elif name in ("parsed", "inherited") and change.added:
            raise EditError(f"ms:{name} is set by pecia, to say where another value comes from. Edit that value.")


def statement_to_edit(name: str) -> str:
    """What a user can edit instead of a derived value."""
    instead = load_table("edits.toml")["instead"]
    return next((advice for advice, names in instead.items() if name in names), "the ms:wording that it is read from")
