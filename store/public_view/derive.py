"""Derives the public store: a copy from which drafts are removed, and in which private records are redacted.

Both are ordinary changes to the copy. So the names, links and inferred dates that come from hidden data disappear too,
and no route or writer has to remember to leave anything out.
"""

import os
import re
import shutil
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from filelock import FileLock

from pecia import iris
from pecia.graph import entities
from pecia.graph.stored import NO_ORIGINAL, Blob, ParsedRecord, Redaction, claims_of
from pecia.iris import LINKS_GRAPH
from pecia.model import Entity, keys
from pecia.store import Change, Snapshot, Store, dirty, generations, history
from pecia.store.backend import Outdated
from pecia.store.claims import is_cited
from pecia.store.decisions import OWNER as LINKS
from pecia.store.embedded import EmbeddedBackend, Generation
from pecia.store.ledger import Ledger
from pecia.store.public_view.cache import Redactions
from pecia.store.settings import read_settings
from pecia.store.user_triples import hidden_triples, user_triples

_CLAIMS_WITH_KEY = "SELECT claim FROM handles WHERE handle = ?"
_WORDING = re.compile(r'ms:wording "((?:[^"\\]|\\.)*)"')
# What an RDF file says of entities that none of its records names.
_LISTS_OF_DRAFTS = """
SELECT owner FROM lists WHERE container = ? AND
    (SELECT min(path IN drafts) FROM records WHERE records.location = lists.location)
"""


@contextmanager
def public_store(
    whole: Snapshot,
    redactions: Redactions,
    drafts: frozenset[str] = frozenset(),
    with_index: bool = True,
    earlier: Snapshot | None = None,
) -> Iterator[Store]:
    """`drafts` are left out. The index shares files with that of an `earlier` public store, or else of the whole."""
    with scratch(whole.folder) as folder:
        settings = f'base = "{whole.base}"\nmarc_code = "{read_settings(whole.folder).marc_code}"\n'
        (folder / "pecia.toml").write_text(settings, encoding="utf-8")
        if (shapes := whole.folder / "shapes").is_dir():  # findings depend on them
            shutil.copytree(shapes, folder / "shapes")
        whole.ledger.copy_to(folder / "ledger.sqlite")
        with closing(Ledger(folder / "ledger.sqlite", writing=True)) as ledger:
            change = Change(ledger, EmbeddedBackend(folder), whole.base)
            _hide(change, whole.ledger, redactions, drafts)
            if with_index:
                _index(change, folder, whole, earlier)
            # The public's text index follows the version, and has to follow a change of the rules too.
            ledger.set_state("version", f"{whole.ledger.state('version')} {_digest(redactions)}")
            ledger.commit()
        yield Store(folder)


def public_snapshot(
    held: ExitStack,
    whole: Snapshot,
    redactions: Redactions,
    drafts: frozenset[str] = frozenset(),
    with_index: bool = False,
) -> Snapshot:
    """For one export. It lasts until `held` is closed, and is the whole store if that has nothing to hide."""
    if not redactions and not drafts:
        return whole
    store = held.enter_context(public_store(whole, redactions, drafts, with_index))
    return held.enter_context(store.read(with_index))


def _digest(redactions: Redactions) -> str:
    public = [
        (owner, each.statements and each.statements.digest, sorted(each.claims)) for owner, each in redactions.items()
    ]
    return keys.digest(repr(sorted(public)), 12)


def _hide(change: Change, whole: Ledger, redactions: Redactions, drafts: frozenset[str]) -> None:
    ledger = change.ledger
    for owner in ledger.column(_LISTS_OF_DRAFTS, NO_ORIGINAL) if drafts else ():
        change.remove_list(owner)
    for owner, redaction in redactions.items():
        if owner not in drafts:
            _redact(change, owner, redaction)
    for path in drafts:
        change.remove(path)
    _drop_hidden_name_forms(change, whole, {*redactions, *drafts})
    _drop_list_entries(change, whole, redactions)

    def is_lost(key: str) -> bool:
        if path := iris.book_path(key):
            return not ledger.record(path)
        return is_cited(whole, key) and not is_cited(ledger, key)

    decided = ledger.execute("SELECT rowid, one, other FROM decisions").fetchall()
    ledger.execute_many(
        "DELETE FROM decisions WHERE rowid = ?", [(row,) for row, *ends in decided if any(map(is_lost, ends))]
    )
    change.resolve()
    if _drop_link_reasons(ledger, whole, redactions):
        change.resolve()
    change.drop_user_triples(hidden_triples(list(user_triples(whole)), partial(_is_public, ledger, whole, redactions)))
    # The history quotes what is hidden. Its numbers stay, since they tell which links have been undone.
    ledger.execute("UPDATE changes SET request = ''")
    for table in ("revisions", "own_revisions", "former_records", "drafts"):
        ledger.execute(f"DELETE FROM {table}")
    dirty.drop_unused(ledger)


def _drop_list_entries(change: Change, whole: Ledger, redactions: Redactions) -> None:
    """A person whom only private parts name is hidden, even if the library's list of people has an entry for them."""
    ledger, hidden = change.ledger, set[int]()
    lists = {listed.owner: listed for listed in ledger.lists()}
    for owner, redaction in redactions.items() if lists else ():
        lost = (text for number, text in whole.claims(owner).items() if number not in redaction.claims)
        for claim in map(entities.decode, lost if redaction.removed else ()):
            entity = whole.entity(claim.keys[0])
            if entity and entity.keys[0].startswith(f"{keys.AGENT}/"):
                citing = {name for key in entity.keys for name in ledger.owners_citing(key)} - {LINKS}
                if citing <= lists.keys():
                    hidden.update(n for key in entity.keys for n in ledger.column(_CLAIMS_WITH_KEY, key))
    for listed in lists.values() if hidden else ():
        if not hidden.isdisjoint(claims := ledger.claims(listed.owner)):
            change.revise_list(listed, {n: text for n, text in claims.items() if n not in hidden}, listed.edited)


def _redact(change: Change, owner: str, redaction: Redaction) -> None:
    ledger = change.ledger
    original = ledger.add_blob(redaction.document) if redaction.document else ""
    if not (record := ledger.record(owner)):
        if original:
            listed = next(ledger.lists(owner=owner))
            change.revise_list(listed._replace(original=original), redaction.claims, "")
        else:
            change.remove_list(owner)
    elif redaction.description and redaction.statements and redaction.document:
        source = record.source
        if redaction.container:
            source = source._replace(container=redaction.container, encoding="utf-8")
        blobs = redaction.document, redaction.document
        parsed = ParsedRecord(redaction.description, source, redaction.statements, redaction.claims, *blobs, "")
        change.revise(record._replace(source=source, original=original), parsed, "")
        # A harvester that took the record under other rules has to take it again.
        ledger.execute("UPDATE datestamps SET time = max(time, ?) WHERE path = ?", redaction.time, owner)
    else:
        change.remove(owner)
        if history.last_change_of(ledger, owner):  # it may have been harvested before that
            ledger.execute("UPDATE datestamps SET content = '' WHERE path = ?", owner)
        else:
            ledger.execute("DELETE FROM datestamps WHERE path = ?", owner)


def _drop_link_reasons(ledger: Ledger, whole: Ledger, redactions: Redactions) -> bool:
    """The reasons for a link quote the names and dates of its ends, which may have come from what is hidden."""

    @lru_cache(maxsize=4096)
    def has_changed(key: str) -> bool:
        if path := iris.book_path(key):
            return path in redactions
        return ledger.entity(key) != whole.entity(key)

    decided = ledger.execute("SELECT rowid, one, other FROM decisions WHERE reasons != ''").fetchall()
    rows = [(row,) for row, *ends in decided if any(map(has_changed, ends))]
    ledger.execute_many("UPDATE decisions SET reasons = '' WHERE rowid = ?", rows)
    return bool(rows)


def _is_public(ledger: Ledger, whole: Ledger, redactions: Redactions, term: str) -> bool | None:
    """None for what is not of the catalogue."""
    if (name := iris.name_in(term)) is None:
        return None
    local = name.partition("#")[0]
    if (within := iris.in_record("", local)) and whole.record(within.path):
        record = ledger.record(within.path)
        if record and within.part and within.path in redactions:
            return f"<{within.part}>".encode() in ledger.blob(record.statements)
        return record is not None
    if (link_id := iris.link_id(local)) is not None:
        return bool(ledger.value("SELECT 1 FROM decisions WHERE id = ?", link_id))
    return ledger.entity(local) is not None if whole.entity(local) else None


def _index(change: Change, folder: Path, whole: Snapshot, earlier: Snapshot | None) -> None:
    ledger = change.ledger
    outdated = _changes_since(earlier.ledger, ledger, whole.base) if earlier and earlier.base == whole.base else None
    like = earlier if earlier and outdated is not None else whole
    if like.has_index and isinstance(like.address, Generation):
        ledger.set_state("generation", generations.new_generation(folder / "index", str(like.address.path)).name)
        ledger.set_state("base", whole.base)
        if outdated is None:
            change.index(lambda *_: None)
        else:
            EmbeddedBackend(folder).update(ledger, whole.base, outdated, lambda *_: None)
    else:
        change.index(lambda *_: None, rebuild=True)


def _changes_since(old: Ledger, new: Ledger, base: str) -> Outdated | None:
    """What differs from an earlier public store, so that an edit reindexes little. None if it may affect any record."""

    def differing(query: str) -> set[str]:
        return {row[0] for row in {*old.execute(query)} ^ {*new.execute(query)}}

    if any(differing(f"SELECT * FROM {table}") for table in ("aliases", "held_apart", "own")):
        return None
    paths = differing("SELECT path, statements FROM records")
    if new.value("SELECT 1 FROM held_apart"):  # which records these concern depends on their claims
        paths |= differing("SELECT owner, claim FROM held_apart JOIN citations USING (claim)")
    links = {iris.absolute(base, LINKS_GRAPH)} if old.state("links") != new.state("links") else set()
    return Outdated(stale=paths, entity_keys=differing("SELECT key, entity FROM entities"), user_graphs=links)


@contextmanager
def scratch(store: Path) -> Iterator[Path]:
    """A folder on the store's own disk, where hard links work. Those that a killed process left are deleted."""
    if not os.access(store, os.W_OK):
        with tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True) as name:
            yield Path(name)
        return
    folder = store.absolute() / "served" / uuid.uuid4().hex[:12]
    folder.parent.mkdir(exist_ok=True)
    with FileLock(store / "served.lock"):
        generations.sweep(folder.parent, "")
        lease = generations.Lease(folder)
    try:
        folder.mkdir()
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        lease.release()


def _drop_hidden_name_forms(change: Change, whole: Ledger, hidden: Iterable[str]) -> None:
    """An RDF file gives each entity all its forms of name, so a public record may claim those of a hidden record.

    `hidden` are the paths of the records that `change` has removed or redacted.
    """
    ledger, forms, shared = change.ledger, set[str](), dict[int, str]()
    for path in hidden:
        if (record := whole.record(path)) and not record.has_original:
            forms |= _wordings(whole, path) - _wordings(ledger, path)
            shared |= whole.claims(path)
    citing: set[str] = set()
    for number, text in shared.items():
        claim = entities.decode(text)
        if _without_forms(claim, forms) != claim:
            citing.update(ledger.column("SELECT owner FROM citations WHERE claim = ?", number))
    for record in filter(None, map(ledger.record, citing)):
        if not record.has_original:
            claims = claims_of(_without_forms(entities.decode(t), forms) for t in ledger.claims(record.path).values())
            same = Blob.of(ledger.blob(record.statements))
            change.revise(
                record, ParsedRecord(record.description, record.source, same, claims, same, same, ""), record.edited
            )


def _wordings(ledger: Ledger, path: str) -> set[str]:
    record = ledger.record(path)
    return set(map(keys.fold, _WORDING.findall(ledger.blob(record.statements).decode()))) if record else set()


def _without_forms(claim: Entity, forms: set[str]) -> Entity:
    others = [form for form in claim.get_all("altLabel") if keys.fold(form) not in forms]
    is_hidden = keys.fold(claim.label) in forms and not claim.authority
    label = others.pop(0) if is_hidden and others else claim.label
    return replace(claim, label=label, values=tuple(p for p in claim.values if p[0] != "altLabel" or p[1] in others))
