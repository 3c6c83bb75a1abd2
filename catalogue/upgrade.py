"""Upgrade a store from an earlier pecia by parsing its originals again, in one transaction."""

import logging
from collections import Counter, defaultdict
from functools import partial

from pecia import iris
from pecia.edit.reread import reread
from pecia.errors import Problem
from pecia.graph.alignment import Alignment
from pecia.graph.stored import Owner, StoredRecord
from pecia.graph.turtle import subjects_in
from pecia.progress import OnProgress
from pecia.store import Change, decisions, former_records, history
from pecia.store.claims import is_cited
from pecia.store.ledger import Ledger
from pecia.store.replacement import Replacement
from pecia.store.user_triples import triples_with

_HIDDEN_CELLS = (
    "its hidden sheets, columns and rows were read too, and the store does not have the workbook to tell which those "
    "were. If it has any, `pecia remove` the file and ingest it again."
)
_Successors = defaultdict[str, Counter[str]]
"""For the old key of an entity, the keys that statements now have in its place."""


def read_originals_again(change: Change, progress: OnProgress, with_index: bool) -> None:
    """Parse every original again. Records keep their paths; one that cannot be parsed keeps its triples too."""
    ledger = change.ledger
    entry = Replacement(change, "pecia", "upgrade", "Read the originals again")
    owners: list[Owner] = [*ledger.records(), *ledger.lists()]
    successors: _Successors = defaultdict(Counter)
    for done, (old, new) in enumerate(zip(owners, reread(ledger, ((o, None) for o in owners)), strict=True), 1):
        if new.failure:
            message = f"{old.name} stays as an earlier pecia read it: {new.failure}. Ingest its file again."
            entry.warnings.append(Problem(old.source.shown, message))
        else:
            new.store(change, old)
            if isinstance(old, StoredRecord) and isinstance(new.owner, StoredRecord):
                former_records.rename_successor(ledger, old.path, old.original, new.owner.original)
                entry.follow_statements(old, new.owner)
                _note_successors(ledger, old, new.owner, successors)
        progress("Reading the originals again", done, len(owners))
    _follow_keys(change, entry, successors)
    if ledger.state("reading") == "1":
        workbooks = {o.source.shown for o in owners if isinstance(o, StoredRecord) and _is_workbook(o)}
        entry.warnings += (Problem(workbook, _HIDDEN_CELLS) for workbook in sorted(workbooks))
    aliases = ledger.aliases()
    change.rework_entities()
    entry.warnings += change.resolve()
    _follow_aliases(ledger, aliases)
    ledger.set_state("last change before reading", str(history.last_number(ledger)))
    if with_index:
        change.index(partial(progress, "Indexing"), rebuild=True)
    for warning in entry.warnings:
        logging.getLogger("pecia").warning(str(warning))


def _follow_aliases(ledger: Ledger, aliases: dict[str, str]) -> None:
    """An entity's IRI may have been made from a key that is no longer read as one. It leads to a key that stays."""
    for key, canonical in sorted(aliases.items()):
        for old, new in ((canonical, key), (key, canonical)):
            if not ledger.entity(old) and not ledger.redirect(old) and ledger.entity(new):
                ledger.add_redirect(old, new)


def _is_workbook(record: StoredRecord) -> bool:
    return not record.has_original and record.source.name.lower().endswith((".xlsx", ".xlsm"))


def _note_successors(ledger: Ledger, old: StoredRecord, new: StoredRecord, successors: _Successors) -> None:
    if old.statements == new.statements:
        return
    before, after = ((ledger.intact_blob(record.statements) or b"").decode() for record in (old, new))
    for path in subjects_in(before) - subjects_in(after):
        ledger.add_redirect(iris.book("", old.path, path), iris.book("", old.path))
    if iris.names_in(before) - iris.names_in(after):
        for key, successor in Alignment(before, after).changed_keys():
            successors[key][successor] += 1


def _follow_keys(change: Change, entry: Replacement, successors: _Successors) -> None:
    """Redirect each vanished entity to its commonest successor. Move users' triples only to a sole successor."""
    ledger = change.ledger
    gone = {key: found for key, found in sorted(successors.items()) if not is_cited(ledger, key)}
    for key, found in gone.items():
        ledger.add_redirect(key, max(sorted(found), key=found.__getitem__))
    renamed = {key: next(iter(found)) for key, found in gone.items() if len(found) == 1}
    decisions.rename(ledger, renamed)
    terms = {iris.term(key): iris.term(successor) for key, successor in renamed.items()}
    if used := {t: new for t, new in terms.items() if triples_with(ledger, t)}:
        change.move_user_triples(entry.number, used)
