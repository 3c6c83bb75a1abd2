"""Harvests an OAI-PMH repository: fetches what has changed, and notes how far it got."""

import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, urlencode

from lxml import etree

from pecia.catalogue.reports import IngestReport
from pecia.errors import InputError, Problem, Rejection
from pecia.http import Client, HttpError, Reply, RetryPolicy, WaitError
from pecia.ingest.xml import parse_xml
from pecia.limits import RECORD_BYTES
from pecia.model import keys
from pecia.progress import OnProgress
from pecia.store import Store
from pecia.store.ledger import Ledger
from pecia.store.replacement import Replacement

_CHOOSING = ("metadataPrefix", "set", "from", "until")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d")
_OAI = "{http://www.openarchives.org/OAI/2.0/}"
_TIMEOUT_SECONDS = 120
_RETRY = RetryPolicy(longest_wait=300)
_CONTROLS = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x1f]")
# What pecia reads, the richest first, by a part of the format's namespace or schema.
_READABLE = ("tei-c.org", "marc21", "marcxchange", "unimarc", "oai_marc")


class HarvestedRecord(NamedTuple):
    identifier: str
    is_deleted: bool
    metadata: bytes  # empty if there is none


class Page(NamedTuple):
    records: list[HarvestedRecord]
    total: int  # 0 if the repository does not say
    token: str  # for the next page; empty on the last


class Repository:
    def __init__(self, address: str, own_arguments: Mapping[str, str]) -> None:
        self._address, self._own_arguments = quote(address, safe="%/:@[]+,;=&"), own_arguments
        self._client = Client(_TIMEOUT_SECONDS, _RETRY, 2 * RECORD_BYTES, follows=lambda old, new: True)
        self.first_asked = ""  # by its own clock
        self.has_dropped_controls = False

    def has_seconds(self) -> bool:
        return "T" in self._request({"verb": "Identify"}).findtext(f"{_OAI}Identify/{_OAI}granularity", "")

    def best_prefix(self) -> str:
        listed = self._request({"verb": "ListMetadataFormats"}).iter(f"{_OAI}metadataFormat")
        formats = {_text(each, "metadataPrefix"): " ".join(map(str, each.itertext())).lower() for each in listed}
        for sign in _READABLE:
            for prefix, about in formats.items():
                # METS and the like may name MARC in their prefix alone.
                if sign in about and "mets" not in about:
                    return prefix
        raise InputError(f"the repository offers neither TEI nor MARC, only {', '.join(formats) or 'nothing'}")

    def pages(self, arguments: Mapping[str, str]) -> Iterator[Page]:
        seen: set[str] = set()
        while True:
            reply = self._request({"verb": "ListRecords", **arguments})
            token = reply.find(f"{_OAI}ListRecords/{_OAI}resumptionToken")
            size = "" if token is None else token.get("completeListSize", "")
            records = reply.iterfind(f"{_OAI}ListRecords/{_OAI}record")
            text = "" if token is None else (token.text or "").strip()
            yield Page(list(map(_parse_record, records)), int(size) if size.isdecimal() else 0, text)
            if not text:
                return
            if text in seen:
                raise InputError("the repository sends the same resumption token again and again")
            seen.add(text)
            arguments = {"resumptionToken": text}

    def _request(self, arguments: Mapping[str, str]) -> etree._Element:
        url = f"{self._address}?{urlencode({**self._own_arguments, **arguments}, quote_via=quote)}"
        try:
            return self._client.request("GET", url, partial(self._parse, arguments["verb"]))
        except HttpError as error:
            raise InputError(f"the repository {error}") from error

    def _parse(self, verb: str, reply: Reply) -> etree._Element:
        """An error of the protocol may come with any HTTP status: Invenio gives 422."""
        # One control character in a MARC record would cost the whole page, and all that follow it.
        data, dropped = _CONTROLS.subn(b" ", reply.body)
        try:
            root = parse_xml(data)
        except InputError as error:
            _check_status(reply)
            raise InputError(f"the reply to {verb} is not OAI-PMH ({error})") from None
        errors = root.findall(f"{_OAI}error")
        if not errors:
            _check_status(reply)
        if root.tag != f"{_OAI}OAI-PMH":
            raise InputError("this is no OAI-PMH 2.0 repository. To read a file, download it first.")
        if failures := [error for error in errors if error.get("code") != "noRecordsMatch"]:
            words = (failures[0].text or "").strip()[:300]
            raise InputError(f"the repository answers {failures[0].get('code')}: {words}")
        if not errors and root.find(_OAI + verb) is None:
            raise InputError(f"the reply to {verb} is empty")
        self.has_dropped_controls |= bool(dropped)
        self.first_asked = self.first_asked or _text(root, "responseDate")
        return root


def _check_status(reply: Reply) -> None:
    if reply.status >= 300:
        raise InputError(f"the repository cannot be harvested: it answers {reply.reason}")


def _text(parent: etree._Element, name: str) -> str:
    return parent.findtext(f".//{_OAI}{name}", "").strip()


def _parse_record(record: etree._Element) -> HarvestedRecord:
    header, content = record.find(f"{_OAI}header"), record.find(f"{_OAI}metadata/*")
    is_deleted = header is not None and header.get("status") == "deleted"
    metadata = b"" if content is None else etree.tostring(content, encoding="UTF-8", with_tail=False)
    return HarvestedRecord(_text(record, "identifier"), is_deleted, metadata)


class Harvest:
    """The address may have the arguments metadataPrefix, set, from and until. Each record becomes a file."""

    def __init__(self, address: str, folder: Path) -> None:
        plain, _, query = address.partition("#")[0].partition("?")
        given = {name: value for name, value in parse_qsl(query) if name != "verb"}
        own = {name: value for name, value in given.items() if name not in _CHOOSING}
        self._address, self.folder = address, folder
        self._chosen = {name: given[name] for name in _CHOOSING if name in given}
        self._repository = Repository(plain, own)
        self.label = plain.rstrip("/") + (f"?{urlencode(sorted(own.items()))}" if own else "")
        self._source = " ".join([self.label, given.get("set", ""), given.get("metadataPrefix", "")])
        self._deleted: set[str] = set()
        self._problems: list[Problem] = []
        self._prefix, self._is_whole = "", False
        self._has_period = not self._chosen.keys().isdisjoint(("from", "until"))
        self._bookmark_name = " ".join(["harvest", self._source, given.get("from", ""), given.get("until", "")])
        self._began = ""  # by the repository's clock. A harvest that is resumed began in an earlier run.
        self._token = ""  # of the first page that has not come

    def fetch(self, store: Store, progress: OnProgress, anew: bool) -> list[Path]:
        """If the repository fails half way, what has come is kept, and the next harvest goes on from there."""
        done = 0
        try:
            for page in self._pages(store, anew):
                for record in page.records:
                    self._save_record(record)
                done, self._token = done + len(page.records), page.token
                progress("Harvesting", done, max(done, page.total))
            self._is_whole = True
        except InputError as error:
            self._problems.append(Rejection(self._address, f"after {done:,} records, {error}" if done else str(error)))
        self._began = self._began or self._repository.first_asked
        if self._repository.has_dropped_controls:
            self._problems.append(Problem(self._address, "control characters, which XML forbids, were read as spaces"))
        return sorted(self.folder.iterdir())

    def _pages(self, store: Store, anew: bool) -> Iterator[Page]:
        last, bookmark = None, ""
        if not anew and store.exists():
            with store.read(with_index=False) as snapshot:
                last, bookmark = snapshot.ledger.last_harvest(self._source), snapshot.ledger.state(self._bookmark_name)
        if bookmark and (pages := self._resume(*json.loads(bookmark))):
            return pages
        chosen = self._chosen
        if last and not self._has_period:
            chosen = {"metadataPrefix": last[0], **chosen}
            chosen["from"] = last[1] if self._repository.has_seconds() else last[1][:10]
        self._prefix = chosen.get("metadataPrefix") or self._repository.best_prefix()
        return self._repository.pages({**chosen, "metadataPrefix": self._prefix})

    def _resume(self, prefix: str, began: str, token: str) -> Iterator[Page] | None:
        """None if the token has expired. Repositories say so in many ways, from an empty list to HTTP 500."""
        pages = self._repository.pages({"resumptionToken": token})
        try:
            first = next(pages)
        except InputError as error:
            if isinstance(error.__cause__, WaitError):
                raise
            return None
        if first.token == token or not (first.records or first.token):
            return None
        self._prefix, self._began = prefix, began
        return chain([first], pages)

    def _save_record(self, record: HarvestedRecord) -> None:
        """A record that changes during a harvest may come twice; the later state counts."""
        file = self.folder / f"{keys.segment(record.identifier[-50:])}-{keys.digest(record.identifier)}.xml"
        if not record.identifier or not (record.is_deleted or record.metadata):
            lack = f"record {record.identifier} has no metadata" if record.identifier else "a record has no identifier"
            self._problems.append(Rejection(self._address, lack))
        elif record.is_deleted:
            self._deleted.add(file.name)
            file.unlink(missing_ok=True)
        else:
            self._deleted.discard(file.name)
            file.write_bytes(record.metadata)

    def finish(self, store: Store, report: IngestReport, progress: OnProgress, user: str, overwrite: bool) -> None:
        """Once the files have been read: remove what the repository has deleted, and note how far we got."""
        for problem in self._problems:
            (report.rejected if isinstance(problem, Rejection) else report.warnings).append(problem)
        report.harvests += self._is_whole
        if not store.exists() or not (self._is_whole or self._deleted or self._token):
            return
        with store.change() as change:
            ledger, entry = change.ledger, Replacement(change, user, "remove", f"deleted at {self.label}")
            for record in [r for name in self._deleted for r in ledger.records(location=f"{self.label}/{name}")]:
                if record.edited and not overwrite:
                    message = f"record {record.name} has been deleted there, but stays, as it has been edited here"
                    report.warnings.append(Problem(self._address, f"{message}. `pecia remove` takes it out."))
                else:
                    entry.remove(record)
                    report.removed += 1
            self._note_progress(ledger)
            change.resolve()
            change.index(partial(progress, "Indexing"))
            change.commit()

    def _note_progress(self, ledger: Ledger) -> None:
        if self._is_whole:
            ledger.set_state(self._bookmark_name, "")
            if not self._has_period and (began := _TIME.match(self._began)):
                ledger.note_harvest(self._source, self._prefix, f"{began[0]}Z")
        elif self._token:
            ledger.set_state(self._bookmark_name, json.dumps([self._prefix, self._began, self._token]))


@contextmanager
def harvested(
    store: Store, given: Iterable[str | os.PathLike[str]], progress: OnProgress, anew: bool
) -> Iterator[tuple[list[Path], list[Harvest]]]:
    """The paths among what is given, with the files fetched from its web addresses; and the harvests to finish."""
    paths: list[Path] = []
    harvests: list[Harvest] = []
    with ExitStack() as held:
        for each in given:
            if isinstance(each, str) and each.lower().startswith(("http://", "https://")):
                folder = held.enter_context(tempfile.TemporaryDirectory(prefix="pecia-", ignore_cleanup_errors=True))
                harvests.append(Harvest(each, Path(folder).resolve()))
                paths += harvests[-1].fetch(store, progress, anew)
            else:
                paths.append(Path(each))
        yield paths, harvests
