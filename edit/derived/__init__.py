"""Turn an edit of a derived value into an edit of the statement it comes from: `pecia.ingest.interpret` in reverse.

These functions may guess. The edited record is parsed again, and the edit is refused if it did not take effect.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pecia.edit.derived.marc_codes import update_marc_codes
from pecia.edit.derived.names import NameEditor
from pecia.edit.derived.numbers import set_number, set_year
from pecia.edit.derived.wordings import set_concept, set_wording
from pecia.errors import EditError
from pecia.formats.registry import format_named
from pecia.mappings.tables import load_table
from pecia.model import Entity, Kind, Record
from pecia.model.editable import Editable
from pecia.model.edits import ValueChange

__all__ = ["NameEditor", "apply_to_source", "statement_to_edit", "update_marc_codes"]


def apply_to_source(changes: Iterable[ValueChange], record: Record, entities: Mapping[str, Entity]) -> None:
    """Edit the source statements of derived values, by the rules of mappings/edits.toml."""
    has_fields = format_named(record.format).has_fields
    table, name_editor = load_table("edits.toml"), NameEditor(record)
    known = {**{entity.keys[0]: entity for entity in record.entities}, **entities}
    order = [name for section in ("wordings", "names") for name in table[section]]
    # A book takes values from its parts, so those come first; a work needs the title that is given with it.
    for change in sorted(changes, key=lambda change: (-len(list(change.node.ancestors())), change.name not in order)):
        name = change.name
        if name in table["wordings"]:
            set_wording(change, table["wordings"][name])
        elif name in table["names"] or name in ("work", "refersTo"):
            for each in _with_added_entries(change):
                name_editor.set_reference(each, table["names"].get(name, {}), known)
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


def _with_added_entries(change: ValueChange) -> list[ValueChange]:
    """An item of a contents note has the author of its added entry, so that changes, and the item's own with it."""
    item = change.node
    if change.name != "author" or not change.removed or item.kind is not Kind.TEXT or item.parent is None:
        return [change]
    titles = set(item.derived("title"))
    entries = [
        entry
        for entry in item.parent.children(Kind.TEXT)
        if entry.derived("addedEntry")
        and _names_in(entry)
        and any(title.wording in titles for title in entry.children(Kind.TITLE))
    ]
    if not entries:
        return [change]
    own = [replace(change, removed=names)] if (names := _names_in(item)) else []
    return [*own, *(replace(change, node=entry) for entry in entries)]


def _names_in(text: Editable) -> list[str]:
    return [key for name in text.children(Kind.MENTION) for key in name.derived("refersTo")]
