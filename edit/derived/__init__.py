"""Turn an edit of a derived value into an edit of the statement it comes from: `pecia.ingest.interpret` in reverse.

These functions may guess. The edited record is parsed again, and the edit is refused if it did not take effect.
"""

from collections.abc import Iterable, Mapping

from pecia.edit.derived.marc_codes import update_marc_codes
from pecia.edit.derived.names import NameEditor
from pecia.edit.derived.numbers import set_number, set_year
from pecia.edit.derived.wordings import set_concept, set_wording
from pecia.errors import EditError
from pecia.formats.registry import format_named
from pecia.mappings.tables import load_table
from pecia.model import Entity, Record
from pecia.model.edits import ValueChange

__all__ = ["NameEditor", "apply_to_source", "statement_to_edit", "update_marc_codes"]


def apply_to_source(changes: Iterable[ValueChange], record: Record, entities: Mapping[str, Entity]) -> None:
    """Edit the source statements of derived values, by the rules of mappings/edits.toml."""
    has_fields = format_named(record.format).has_fields
    table, name_editor = load_table("edits.toml"), NameEditor(record)
    order = [name for section in ("wordings", "names") for name in table[section]]
    # A book takes values from its parts, so those come first; a work needs the title that is given with it.
    for change in sorted(changes, key=lambda change: (-len(list(change.node.ancestors())), change.name not in order)):
        name = change.name
        if name in table["wordings"]:
            set_wording(change, table["wordings"][name])
        elif name in table["names"] or name in ("work", "refersTo"):
            name_editor.set_reference(change, table["names"].get(name, {}), entities)
        elif name in table["numbers"]:
            set_number(change, table["numbers"][name], has_fields)
        elif name in table["concepts"]:
            set_concept(change, table["concepts"][name], has_fields)
        elif name in table["years"]:
            set_year(change, table["years"][name], has_fields)
        elif name in ("parsed", "inherited") and change.added:
            raise EditError(f"ms:{name} is set by pecia, to say where another value comes from. Edit that value.")


def statement_to_edit(name: str) -> str:
    """What a user can edit instead of a derived value."""
    instead = load_table("edits.toml")["instead"]
    return next((advice for advice, names in instead.items() if name in names), "the ms:wording that it is read from")
