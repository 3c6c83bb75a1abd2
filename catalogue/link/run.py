"""`pecia link`: finds links in a snapshot, and saves them as one change."""

import shlex
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from io import BytesIO
from pathlib import Path

from pecia.catalogue.link.queue import describe_link
from pecia.catalogue.link.reports import LinkReport
from pecia.errors import InputError, Problem, Rejection
from pecia.graph.rdf_import import check_nesting
from pecia.ingest.encodings import decode_text
from pecia.ingest.items import (
    RDF_SYNTAXES,
    AuthorityItem,
    ClaimedFile,
    FileEnd,
    GraphFile,
    MarcItem,
    PccItem,
    Progress,
    TableFile,
    TeiDocument,
)
from pecia.ingest.lists import parse_list, read_authority_record
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.link.linker import KINDS, Linker
from pecia.link.services import BlockedError, ServiceError, service
from pecia.model import Entity
from pecia.progress import OnProgress
from pecia.store import Change, Store, decisions
from pecia.store.clustering import cluster
from pecia.store.decisions import Decision
from pecia.store.links import Links
from pecia.text import to_utf8


def link(
    store: Store,
    files: Sequence[Path],
    encoding: str | None,
    services: Sequence[str],
    kinds: Sequence[str],
    limit: int | None,
    author: str,
    dry_run: bool,
    progress: OnProgress,
) -> LinkReport:
    if unknown := [kind for kind in kinds if kind not in KINDS]:
        raise InputError(f'"{unknown[0]}" is no type to link: choose among {", ".join(KINDS)}')
    report = LinkReport()
    # No lock is held meanwhile: a service may take hours.
    with store.read() as snapshot:
        asked = [service(name, store.folder / "cache") for name in services]
        described = _read_authority_files(files, encoding, report)
        if files and not described:
            raise InputError("\n".join(map(str, report.rejected + report.warnings)) or "the authority files are empty")
        linker = Linker(snapshot, kinds or KINDS, progress)
        linker.link_offline(described)
        for each in asked:
            try:
                linker.ask(each, limit)
            except ServiceError as error:
                when = "after that time" if isinstance(error, BlockedError) else "again"
                advice = f"Run the command {when} to go on from there."
                report.rejected.append(Rejection(each.name, f"{str(error).rstrip('.')}. {advice}"))
        found = linker.found()
        if dry_run or not found:
            report.links = [describe_link(snapshot.ledger, snapshot.base, decision) for decision in found]
            report.waiting = len(Links(snapshot.ledger).waiting())
            return report
    options = [*(("--authority", str(path)) for path in files), *(("--service", name) for name in services)]
    request = shlex.join(["link", *(word for option in (*options, *(("--type", k) for k in kinds)) for word in option)])
    with store.change() as change:
        by_hand = {link for link, decision in decisions.standing(change.ledger).items() if decision.by_hand}
        save_decisions(change, [decision for decision in found if decision.id not in by_hand], author, request, report)
        change.index(partial(progress, "Indexing"))
        change.commit()
    return report


def save_decisions(change: Change, decided: Sequence[Decision], author: str, request: str, report: LinkReport) -> Links:
    """Put decisions into the ledger, and let entities follow them."""
    report.change = decisions.record(change.ledger, decided, author, request)
    change.resolve()
    links = Links(change.ledger)
    waiting = {decision.id for decision in links.waiting()}
    for decision in (links.decisions[decision.id] for decision in decided):
        decision = decision._replace(state=decisions.State.REVIEW) if decision.id in waiting else decision
        report.links.append(describe_link(change.ledger, change.base, decision))
    report.waiting = len(waiting)
    return links


def _read_authority_files(paths: Sequence[Path], encoding: str | None, report: LinkReport) -> dict[str, list[Entity]]:
    claims: defaultdict[str, dict[Entity, int]] = defaultdict(dict)
    for item in unpack(paths, encoding) if paths else ():
        if isinstance(item, Problem):
            (report.rejected if isinstance(item, Rejection) else report.warnings).append(item)
        elif not isinstance(item, Progress | FileEnd):
            try:
                claims[item.origin.source] |= dict.fromkeys(_entries(item, encoding, report), 1)
            except InputError as error:
                where = f"record {item.ordinal}: " if isinstance(item, AuthorityItem) else ""
                report.rejected.append(Rejection(item.origin.source, f"{where}{error}"))
    reported = {problem.source for problem in report.rejected}
    for source in (source for source, found in claims.items() if not found and source not in reported):
        report.rejected.append(Rejection(source, "it lists no person, body, place or work"))
    return {source: cluster(found, ()).entities for source, found in claims.items() if found}


def _entries(
    item: ClaimedFile | TeiDocument | MarcItem | PccItem | AuthorityItem | TableFile | GraphFile,
    encoding: str | None,
    report: LinkReport,
) -> Sequence[Entity]:
    def warn(message: str) -> None:
        report.warnings.append(Problem(item.origin.source, message))

    name = item.origin.name
    if isinstance(item, AuthorityItem):
        return read_authority_record(item.record, item.flavour, name, warn)
    if isinstance(item, TeiDocument):
        return read_tei(item.original, name, warn).entries
    if isinstance(item, MarcItem | PccItem | ClaimedFile):
        return ()
    data = item.file.read() if isinstance(item, GraphFile) else item.original
    if item.syntax in RDF_SYNTAXES:
        check_nesting(BytesIO(to_utf8(data)), item.syntax)
    elif encoding and item.syntax != "xlsx":
        data = decode_text(data, warn, encoding).encode()
    if not (parsed := parse_list(data, name, item.syntax, is_authority_file=True)):
        raise InputError(
            "no authority file: it needs SKOS concepts with labels, or a table with the columns id and label"
        )
    return parsed.entities(warn)
