"""Decisions as a reviewer sees them: by name, and as rows of CSV."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pecia import iris
from pecia.catalogue.link.passages import Passages
from pecia.catalogue.link.reports import LINK_COLUMNS, Link
from pecia.errors import InputError
from pecia.graph import entities
from pecia.ingest.tables.simple import SimpleTable, read_simple_table
from pecia.model import Entity
from pecia.store.claims import claims_of_records, commonest_claims, count_citing_records
from pecia.store.decisions import Decision, Relation, State, standing
from pecia.store.ledger import Ledger
from pecia.store.links import Links

_NEEDED = {"id", "decision"}


def list_links(ledger: Ledger, base: str, state: str) -> list[Link]:
    """The links in a state, those that affect most records first; as yet without their passages."""
    links = Links(ledger)
    chosen: dict[State, Callable[[], list[Decision]]] = {
        State.ACCEPTED: links.in_force,
        State.REVIEW: links.waiting,
        State.REJECTED: lambda: [d for d in links.decisions.values() if d.state == State.REJECTED],
    }
    if state not in tuple(State):
        raise InputError(f'a link is not "{state}": choose one of {", ".join(State)}')
    found = [describe_link(ledger, base, decision._replace(state=state)) for decision in chosen[State(state)]()]
    return sorted(found, key=lambda link: (-link.records, link.name, link.item, -link.score, link.id))


def with_passages(ledger: Ledger, base: str, links: Sequence[Link]) -> list[Link]:
    """Gives each link that waits a shelfmark and a sentence for either end. That takes reading their records."""
    passages, decided = Passages(ledger, base), standing(ledger)

    def completed(link: Link) -> Link:
        decision = decided[link.id]
        ours, theirs = passages.of(decision.one), passages.of(decision.other, _entry(decision))
        return replace(
            link,
            shelfmark=ours.shelfmark,
            sentence=ours.sentence,
            candidate_shelfmark=theirs.shelfmark,
            candidate_sentence=theirs.sentence,
        )

    return [completed(link) if link.state == State.REVIEW else link for link in links]


def _entry(decision: Decision) -> Entity | None:
    return entities.decode(decision.entries[0]) if decision.entries else None


def describe_link(ledger: Ledger, base: str, decision: Decision) -> Link:
    entry = _entry(decision)
    outside = entry.get_all("sameAs") if entry else []
    entity = ledger.entity(decision.one) or entry
    shown = iris.book_and_arms(decision.one)
    is_of_entities = decision.relation == Relation.ENTITY and entity is not None
    return Link(
        decision.id,
        str(decision.state),
        entity.kind.lower() if entity and is_of_entities else str(decision.relation),
        _name(ledger, decision.one),
        _with_dates(entry) if entry else _name(ledger, decision.other),
        decision.score,
        decision.reasons,
        decision.method,
        iris.book(base, shown[0]) if shown else iris.absolute(base, decision.one),
        next((iri for iri in outside if decision.other.rpartition("-")[2] in iri), iris.absolute(base, decision.other)),
        1 if iris.book_path(decision.one) else count_citing_records(ledger, decision.one),
        decision.by_hand,
        decision.author,
        decision.time,
    )


def _name(ledger: Ledger, path: str) -> str:
    """What one end is called by itself, whatever it has been joined to."""
    if (shown := iris.book_and_arms(path)) and (record := ledger.record(shown[0])):
        own = (claim.label for owner, claim in claims_of_records(ledger, shown[1]) if owner == record.path)
        return f"“{next(own, 'Arms')}” in {record.description.shelfmark or record.description.identifier}"
    if record := ledger.record(book) if (book := iris.book_path(path)) else None:
        about = record.description
        return f"{about.shelfmark or about.identifier}: {about.title[:80]} [{about.catalogue}]"
    claims = commonest_claims(ledger, path)
    named = sorted((claim for claim in claims if claim.label), key=lambda claim: not claim.authority)
    entity = next(iter(named), None) or ledger.entity(path)
    return _with_dates(entity) if entity else path


def _with_dates(entity: Entity) -> str:
    years = ["".join(entity.get_all(name)[:1]) for name in ("birthYear", "deathYear")]
    return (
        f"{entity.label} ({'–'.join(years)})"
        if any(years) and not any(map(str.isdigit, entity.label))
        else entity.label
    )


def _read_queue(path: Path) -> SimpleTable:
    # A decision counts even if its row has since been filtered out of sight.
    return read_simple_table(
        path, lambda cells: len(_NEEDED & {cell.strip().lower() for cell in cells}), lambda _: None, with_hidden=True
    )


def has_only_marks(path: Path) -> bool:
    """Whether a queue has no column of the reviewer's own, such as one of notes."""
    if not path.is_file():
        return False
    table = _read_queue(path)
    own = {at for at, heading in enumerate(table.headings) if heading.lower() in LINK_COLUMNS}
    return not any(cell.strip() for row in table.rows for at, cell in enumerate(row.cells) if at not in own)


def marks_in(path: Path) -> Iterator[tuple[int, str, str]]:
    """The number, the id and the mark of each marked row, however a spreadsheet has saved the queue."""
    table = _read_queue(path)
    headings = [heading.lower() for heading in table.headings]
    if not set(headings) >= _NEEDED:
        raise InputError(f"{path} needs the columns id and decision, as `pecia link queue` writes them")
    for number, cells, _ in table.rows:
        row = dict(zip(headings, map(str.strip, cells), strict=False))
        if row.get("decision"):
            yield number, row.get("id", ""), row["decision"]
