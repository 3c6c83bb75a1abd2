"""Kill -9 at seeded moments of ingest, update and link, on a sample of the Bodleian's catalogue.

PECIA_KILLS sets how many (200). A command that ends before its moment does not count, and is given another.
"""

import csv
import hashlib
import io
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.corpus import xml_files
from benchmarks.targets.bench import PECIA, Bench, Figure
from pecia import Catalogue
from pecia.api.cli import app
from pecia.errors import PeciaError, StoreError
from pecia.store import Store, decisions
from pecia.store.check import CheckReport
from pecia.store.lock import HOLDER

SEED = 9
_RECORDS, _BYTES = 32, range(9_500, 10_500)  # enough for two workers, and no more
_MARK = "killproof"
_UPDATE = f"""
DELETE {{ ?m ms:shelfmark ?old }} INSERT {{ ?m ms:shelfmark ?new }}
WHERE {{ ?m a ms:Manuscript ; ms:shelfmark ?old
    FILTER(!CONTAINS(?old, "{_MARK}")) BIND(CONCAT(?old, " {_MARK}") AS ?new) }}
"""
_BEFORE_THE_LOCK = 0.15  # the share of kills that come before a command begins to write
_TRIES = 20
_CHECK_EVERY = 5  # `pecia check` takes as long as all the rest


class State(NamedTuple):
    """What a catalogue answers."""

    graph: str = ""
    documents: str = ""
    search: str = ""
    links: str = ""


@dataclass(slots=True)
class Trial:
    name: str
    arguments: tuple[str, ...]
    template: Path | None
    old: State
    new: State
    twice: State  # after a second whole run: a link may build on the links of the first
    until_lock: float  # seconds, in a run that was left alone
    from_lock: float


def measure(bench: Bench) -> Iterator[Figure]:
    files = [(name, data) for name, data in xml_files(bench.source) if len(data) in _BYTES and b"<msDesc" in data]
    sample = random.Random(SEED).sample(sorted(files), _RECORDS)
    count = int(os.environ.get("PECIA_KILLS") or 200)
    outcomes = Killer(bench.folder / "kills", {Path(name).name: data for name, data in sample}).run(count)
    faults = {outcome: number for outcome, number in outcomes.items() if outcome not in ("old", "new")}
    whole = outcomes["old"] + outcomes["new"]
    measured = f"{outcomes['old']} left the old state and {outcomes['new']} the new" + f"; {faults}" * bool(faults)
    yield Figure("Kill -9 of ingest, update and link", measured, f"{whole} of {count} whole", "all", not faults)


class Killer:
    """`files` are TEI, by name."""

    def __init__(self, folder: Path, files: dict[str, bytes]) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        self._folder, self._store, self._source = folder, folder / "store", folder / "records"
        self._files = files
        self._random = random.Random(SEED)

    def run(self, count: int) -> Counter[str]:
        """How often the catalogue was found "old" and "new". Any other key is a fault."""
        outcomes: Counter[str] = Counter()
        with patch.dict(os.environ, PECIA_WORKERS="1", PECIA_STORE=str(self._store)):
            shares = Counter(islice(cycle(range(4)), count))
            for number, trial in enumerate(self._trials()):
                for done in range(shares[number]):
                    self._kill(trial)
                    outcomes[self._outcome(trial, with_check=done % _CHECK_EVERY == 0)] += 1
        return outcomes

    def _trials(self) -> Iterator[Trial]:
        self._source.mkdir(parents=True)
        for name, data in self._files.items():
            (self._source / name).write_bytes(data)
        ingest = ("ingest", str(self._source), "--no-validate")
        first = self._rehearse("first ingest", ingest, None)
        shutil.copytree(self._store, template := self._folder / "template")
        yield first
        # Few enough for the index to be mended; the update has it made anew.
        for name, data in islice(self._files.items(), 0, None, 5):
            (self._source / name).write_bytes(data.replace(b"</idno>", f" {_MARK}</idno>".encode()))
        yield self._rehearse("changed ingest", ingest, template)
        yield self._rehearse("update", ("update", _UPDATE, "--no-validate"), template)
        names = Catalogue(template).query("SELECT ?name { ?p a ms:Person ; rdfs:label ?name } ORDER BY ?name")
        with (authority := self._folder / "people.csv").open("w", encoding="utf-8", newline="") as file:
            rows = ((f"https://example.org/people/{n}", row["name"], "person") for n, row in enumerate(names))
            csv.writer(file).writerows([("id", "label", "type"), *rows])
        yield self._rehearse("link", ("link", "--authority", str(authority)), template)

    def _rehearse(self, name: str, arguments: tuple[str, ...], template: Path | None) -> Trial:
        self._reset(template)
        old, started = state_of(self._store), time.perf_counter()
        process = self._start(arguments)
        self._await_lock(process)
        locked = time.perf_counter()
        while (self._store / HOLDER).exists() and process.poll() is None:
            time.sleep(0.005)
        unlocked, said = time.perf_counter(), process.communicate()[1]
        if process.returncode or (new := state_of(self._store)) == old:
            sys.exit(f"the {name} that was left alone failed, or changed nothing: {said.decode()[-2000:]}")
        _run_here(arguments)
        return Trial(name, arguments, template, old, new, state_of(self._store), locked - started, unlocked - locked)

    def _kill(self, trial: Trial) -> None:
        for _ in range(_TRIES):
            self._reset(trial.template)
            process = self._start(trial.arguments)
            if self._random.random() < _BEFORE_THE_LOCK:
                time.sleep(self._random.uniform(0.7, 1) * trial.until_lock)
            else:
                self._await_lock(process)
                # More of them late, where the index is written and the change committed.
                time.sleep(self._random.random() ** 0.4 * trial.from_lock)
            process.kill()
            process.communicate(timeout=60)  # workers share its stderr, so this waits for any orphan
            if process.returncode == -signal.SIGKILL:
                return
            trial.from_lock *= 0.9  # the rehearsal was slower than most
        sys.exit(f"the {trial.name} ended by itself {_TRIES} times before it could be killed")

    def _outcome(self, trial: Trial, with_check: bool) -> str:
        try:
            found = state_of(self._store)
            if found not in (trial.old, trial.new):
                return f"{trial.name}: neither old nor new"
            if _run_here(trial.arguments) or state_of(self._store) != (
                trial.new if found == trial.old else trial.twice
            ):
                return f"{trial.name}: running it again did not complete it"
            report = Catalogue(self._store).check() if with_check else CheckReport()
        except PeciaError as error:
            return f"{trial.name}: {error}"
        if faults := report.mended + report.damaged:
            return f"{trial.name}: {faults[0]}"
        return "old" if found == trial.old else "new"

    def _reset(self, template: Path | None) -> None:
        shutil.rmtree(self._store, ignore_errors=True)
        if template:
            shutil.copytree(template, self._store)

    def _start(self, arguments: tuple[str, ...]) -> subprocess.Popen[bytes]:
        environment = {**os.environ, "PECIA_WORKERS": "2"}
        return subprocess.Popen(
            [*PECIA, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, env=environment
        )

    def _await_lock(self, process: subprocess.Popen[bytes]) -> None:
        while not (self._store / HOLDER).exists() and process.poll() is None:
            time.sleep(0.005)


def _run_here(arguments: tuple[str, ...]) -> int:
    """The command line, without the cost of starting it."""
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        return int(app(list(arguments), standalone_mode=False) or 0)


def state_of(folder: Path) -> State:
    """A store that is not there, or holds nothing, is that of a first ingest which did not happen."""
    store, is_empty = Store(folder), True
    with suppress(StoreError), store.read(with_index=False) as snapshot:
        is_empty = not snapshot.ledger.record_count()
    if is_empty:
        return State()
    with store.read() as snapshot:
        ledger = snapshot.ledger
        quads = map(str, snapshot.index.quads_for_pattern(None, None, None, None))
        graph = _digest(sorted(quad for quad in quads if "XMLSchema#dateTime" not in quad))  # when a link was made
        documents = _digest(
            [(r.path, ledger.blob(r.original), r.edited and ledger.blob(r.edited)) for r in ledger.records()]
        )
        links = _digest(sorted((link, decision.state) for link, decision in decisions.standing(ledger).items()))
    found = [sorted((hit.iri, hit.shelfmark) for hit in Catalogue(folder).search(t, limit=None)) for t in ("", _MARK)]
    return State(graph, documents, _digest(found), links)


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()
