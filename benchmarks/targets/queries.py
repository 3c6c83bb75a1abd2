"""The named queries on `pecia serve`, against Virtuoso with the same graph. Both are asked over HTTP on loopback.

pecia is asked by name, so its time includes finding the entities that the parameters mean. Virtuoso is given the
finished SPARQL 1.1, has the whole graph in its buffers, and has no cap on rows. Neither keeps answers.
"""

import json
import re
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks.targets.bench import PECIA, Bench, Figure
from pecia.graph.sparql.named_queries import named_queries
from pecia.store import Store
from pecia.store.queries import for_server, standard_text
from tests.support.virtuoso import virtuoso

# The others are asked without parameters.
ASKED: dict[str, dict[str, object]] = {
    "count-by-origin": {"place": "Italy", "from": 1401, "to": 1500},
    "manuscripts-by-origin": {"place": "England", "to": 1200, "language": "Latin", "decoration": "miniature"},
    "copies-by-author": {"author": "Boethius"},
    "authors-together": {"author": "Augustine", "other": "Jerome"},
    "most-copied-works": {"place": "Italy", "century": 15},
    "witnesses": {"work": "De consolatione philosophiae"},
    "single-witnesses": {"author": "Augustine"},
    "illuminated-witnesses": {"work": "Book of Hours"},
    "owned-by": {"owner": "William Laud"},
    "owners-of-author": {"author": "Boethius"},
    "acquisitions": {"from": 1601, "to": 1620},
    "ownership-chain": {"manuscript": "MS. Douce 180"},
    "library-of": {"owner": "Thomas Phillipps"},
    "donors": {"holder": "Merton College"},
    "collection-profile": {"collection": "Douce"},
    "sizes-by-century": {"work": "Book of Hours"},
    "translations": {"work": "De consolatione philosophiae"},
    "composites": {"years": 300, "by": "date"},
    "texts-together": {"work": "De amicitia"},
    "incipits": {"incipit": "In principio"},
    "on-leaf": {"manuscript": "MS. Laud Misc. 108", "leaf": "210r"},
    "scribes": {"scribe": "Sanvito"},
    "paper-and-parchment": {"place": "Italy"},
    "shared-watermarks": {"motif": "crown"},
    "arms": {"charge": "lion", "tincture": "or"},
    "quire-sizes": {"place": "England"},
    "palimpsests-and-fragments": {"kind": "palimpsest"},
}
_ROUNDS = 5
_BUFFERS = 170_000  # 1.3 GB
_MOST_RATIO, _MOST_SECONDS = 3, 2

Rows = Counter[tuple[object, ...]]


def measure(bench: Bench) -> Iterator[Figure]:
    with (
        virtuoso(row_cap=10_000_000, buffers=_BUFFERS, query_seconds=120, readable=bench.quads.parent) as server,
        _served(bench.store) as address,
    ):
        folder, name = bench.quads.parent, bench.quads.name
        server.sql(f"ld_dir('{folder}', '{name}', 'urn:x-pecia:none');\nrdf_loader_run();\ncheckpoint;\n")
        yield from compared(bench.store, address, server.endpoint)
        yield _without_parameters(address)


def _without_parameters(address: str) -> Figure:
    """Most then list the whole catalogue."""
    seconds = {name: _timed(f"{address}/queries/{name}", rounds=1)[0] for name in ASKED}
    slow = ", ".join(f"{name} {taken:.1f} s" for name, taken in seconds.items() if taken > _MOST_SECONDS)
    work, most = "Named queries without their parameters, the slowest", max(seconds.values())
    return Figure(work, f"over the target: {slow or 'none'}", f"{most:.2f} s", f"at most {_MOST_SECONDS} s", not slow)


def compared(store: Path, address: str, endpoint: str) -> Iterator[Figure]:
    with Store(store).read() as snapshot:
        texts = {
            name: standard_text(each.text, ASKED.get(name, {}), snapshot) for name, each in named_queries().items()
        }
    ours, theirs, differing = {}, {}, []
    print(f"{'query':26} {'rows':>7} {'pecia s':>8} {'Virtuoso s':>11}")
    for name, text in texts.items():
        ours[name], our_rows = _timed(f"{address}/queries/{name}?{urlencode(ASKED.get(name, {}))}")
        theirs[name], their_rows = _timed(endpoint, {"query": for_server(text)})
        differing += [name] * (our_rows != their_rows)
        print(f"{name:26} {our_rows.total():>7,} {ours[name]:>8.3f} {theirs[name]:>11.3f}", flush=True)
    mean, their_mean = (statistics.geometric_mean(times.values()) for times in (ours, theirs))
    slowest = max(ours, key=ours.__getitem__)
    yield Figure(
        "Named queries, answers",
        f"differing from Virtuoso's: {', '.join(differing) or 'none'}",
        f"{len(texts) - len(differing)} of {len(texts)} agree",
        "all",
        not differing,
    )
    yield Figure(
        "Named queries, geometric mean",
        f"pecia {mean:.3f} s, Virtuoso {their_mean:.3f} s",
        f"{mean / their_mean:.2f} times",
        f"at most {_MOST_RATIO} times",
        mean / their_mean <= _MOST_RATIO,
    )
    yield Figure(
        "Named queries, the slowest",
        f"{slowest}, which takes Virtuoso {theirs[slowest]:.2f} s",
        f"{ours[slowest]:.2f} s",
        f"at most {_MOST_SECONDS} s",
        ours[slowest] <= _MOST_SECONDS,
    )


@contextmanager
def _served(store: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory(prefix="pecia-") as folder, Path(folder, "log").open("wb") as log:
        process = subprocess.Popen([*PECIA, "serve", "--store", str(store), "--port", "0"], stderr=log)
        try:
            while not (
                found := re.search(r"http://[\w.]+:\d+(?=\D)", said := Path(log.name).read_text(encoding="utf-8"))
            ):
                if process.poll() is not None:
                    raise RuntimeError(f"pecia serve did not start: {said}")
                time.sleep(0.1)
            yield found[0]
        finally:
            process.terminate()
            process.wait()


def _timed(url: str, form: Mapping[str, str] | None = None, rounds: int = _ROUNDS) -> tuple[float, Rows]:
    """The median, after one round for warming up."""
    request = Request(url, urlencode(form).encode() if form else None, {"Accept": "application/sparql-results+json"})
    opener, times = build_opener(ProxyHandler({})), []
    for _ in range(1 + rounds):
        start = time.perf_counter()
        with opener.open(request, timeout=150) as response:
            body = response.read()
        times.append(time.perf_counter() - start)
    answer = json.loads(body, strict=False)
    rows = (tuple(_cell(row.get(name)) for name in answer["head"]["vars"]) for row in answer["results"]["bindings"])
    return statistics.median(times[1:]), Counter(rows)


def _cell(term: Mapping[str, str] | None) -> object:
    """Engines write numbers differently, and a list in a cell has no order."""
    if term is None:
        return None
    if term.get("datatype", "").endswith(("#integer", "#decimal", "#double")):
        return float(term["value"])
    return tuple(sorted(term["value"].split("; ")))
