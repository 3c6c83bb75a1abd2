"""Validation beside pySHACL on rdflib, and what a change costs in a large store."""

import json
import shutil
import sys
import time
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pyshacl
import rdflib
from rdflib.namespace import SH

from benchmarks.corpus import xml_files
from benchmarks.targets.bench import Bench, Figure, pecia
from pecia import Catalogue
from pecia.store import Store
from pecia.store.validation.result_cache import FILE
from pecia.store.validation.run import results
from pecia.store.validation.shapes import load_shapes, own_files

TARGET = 10
_WITH_FINDINGS, _OTHERS = 12, 12


def measure(bench: Bench) -> Iterator[Figure]:
    store = bench.folder / "validated"
    shutil.rmtree(store, ignore_errors=True)
    shutil.copytree(bench.store, store, ignore=shutil.ignore_patterns(FILE, "search*"))
    try:
        first = pecia("validate", "--store", store, "--json")
        faulty = {result["record"] for result in json.loads(first.output)["results"]}
        yield _beside_pyshacl(_sample(bench, store, faulty))
        again = pecia("validate", "--store", store, "--json")
        checked, seconds, total = _after_a_change(bench, store)
    finally:
        shutil.rmtree(store)
    yield Figure(
        "Validation after one record has changed",
        f"{seconds:.1f} s; with no change {again.seconds:.1f} s; all {total:,} records {first.seconds:.1f} s "
        f"and {first.megabytes:,.0f} MB",
        f"{checked} checked",
        "only what changed is checked",
        checked == 1 and again.output == first.output,
    )


def _sample(bench: Bench, store: Path, faulty: set[str]) -> Path:
    """Evenly spaced records, half of them with findings: a sample in which nothing is found would compare nothing."""
    folder = bench.folder / "validation-sample"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with Store(store).read(with_index=False) as snapshot:
        records = list(snapshot.ledger.records())
        with_findings = [record for record in records if f"{snapshot.base}record/{record.path}" in faulty]
        for some, count in ((with_findings, _WITH_FINDINGS), (records, _OTHERS)):
            for record in some[:: max(1, len(some) // count)][:count]:
                (folder / Path(record.source.name).name).write_bytes(snapshot.ledger.blob(record.original))
    return folder


def _beside_pyshacl(sample: Path) -> Figure:
    """Our time is that of the whole command, with nothing cached; pySHACL's leaves out its start and its parsing."""
    store, turtle = sample / "store", sample / "graph.ttl"
    records = Catalogue(store).ingest(sorted(sample.glob("*.xml")), validate=False).records
    Catalogue(store).export("turtle", turtle)
    ours = pecia("validate", "--store", store, "--json").seconds
    with Store(store).read() as snapshot:
        found = results(snapshot, lambda _: load_shapes()[0], None, lambda *_: None)
    data, shapes = rdflib.Graph().parse(turtle), rdflib.Graph()
    for file in own_files():
        shapes.parse(data=file.read_bytes(), format="turtle")
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        started = time.perf_counter()
        report = pyshacl.validate(data, shacl_graph=shapes)[1]
        theirs = time.perf_counter() - started
    is_same = sorted(_results_in(report)) == sorted((r.focus, r.shape, r.severity, r.message, r.value) for r in found)
    return Figure(
        "Validation",
        f"{ours:.2f} s; pySHACL {theirs:.1f} s ({records} records, {len(data):,} triples, {len(found)} results)",
        f"{theirs / ours:.0f} times as fast, with {'the same' if is_same else 'OTHER'} results",
        f"{TARGET} times as fast, with the same results",
        is_same and bool(found) and theirs / ours >= TARGET,
    )


def _results_in(report: rdflib.Graph) -> Iterator[tuple[str, ...]]:
    parts = (SH.focusNode, SH.sourceShape, SH.resultSeverity, SH.resultMessage, SH.value)
    for result in report.objects(None, SH.result):
        focus, shape, severity, message, value = (str(report.value(result, part) or "") for part in parts)
        yield focus, shape, severity.removeprefix(str(SH)), message, "" if value == focus else value


def _after_a_change(bench: Bench, store: Path) -> tuple[int, float, int]:
    """How many units the validation of the whole store then checks, its time, and how many records there are."""
    name, content = next((n, c) for n, c in islice(xml_files(bench.source), 100, None) if b"</origin>" in c)
    changed = bench.folder / Path(name).name
    backwards = b'<origDate notBefore="1450" notAfter="1410"/></origin>'
    changed.write_bytes(content.replace(b"</origin>", backwards, 1))
    if Catalogue(store).ingest(changed, validate=False).replaced != 1:
        sys.exit(f"{name} did not replace its record")
    kept = (store / FILE).read_bytes()
    seconds = pecia("validate", "--store", store, "--json").seconds
    (store / FILE).write_bytes(kept)  # the command does not tell how much it checked
    totals = [0]
    with Store(store).read() as snapshot:
        results(snapshot, lambda _: load_shapes()[0], None, lambda _, total: totals.append(total))
        return max(totals), seconds, snapshot.ledger.record_count()
