"""How fast the server answers, alone and under load. It starts one of its own on the loopback interface.

python -m benchmarks.server STORE [--clients 20] [--seconds 60] [--samples 200]
"""

import argparse
import math
import random
import re
import signal
import subprocess
import sys
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlencode

from pecia.graph.store import Store

Asking = Callable[[random.Random], str]
SEARCH, PAGE = "search with facets", "manuscript page"


class Client:
    """One connection, which is kept open as a browser's is."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=600)

    def get(self, path: str) -> tuple[float, str]:
        """Milliseconds, and what went wrong."""
        is_page = not path.startswith(("/sparql", "/oai")) and "format=" not in path
        start = time.perf_counter()
        try:
            self._connection.request("GET", path, headers={"Accept": "text/html" if is_page else "*/*"})
            reply = self._connection.getresponse()
            body = reply.read()
            is_sound = reply.status == 200 and (b"</html>" in body if is_page else b"<error" not in body)
            fault = "" if is_sound else f"HTTP {reply.status} for {path}"
        except (OSError, HTTPException) as error:
            self._connection.close()
            fault = f"{type(error).__name__} for {path}"
        return 1000 * (time.perf_counter() - start), fault

    def close(self) -> None:
        self._connection.close()


@contextmanager
def running(store: Path) -> Iterator[int]:
    command = [sys.executable, "-m", "pecia.api.cli", "serve", "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        assert server.stderr
        try:
            if not (address := re.search(r"127\.0\.0\.1:(\d+)", said := server.stderr.readline())):
                sys.exit(said)
            threading.Thread(target=sys.stderr.writelines, args=(server.stderr,), daemon=True).start()
            yield int(address[1])
        finally:
            server.send_signal(signal.SIGINT)
            server.wait()


def requests_for(store: Path) -> tuple[int, dict[str, Asking]]:
    """Words are drawn from titles as often as they occur there, so most searches are for common ones."""
    with Store(store.absolute()).read(with_index=False) as snapshot:
        base, ledger = snapshot.base, snapshot.ledger
        rows = ledger.execute(
            "SELECT path, shelfmark, title FROM records WHERE path NOT IN drafts ORDER BY 1"
        ).fetchall()
        people = ledger.column("SELECT key FROM entities WHERE key LIKE 'agent/%' ORDER BY 1")
    words = [word for _, _, title in rows for word in re.findall(r"[^\W\d]{4,}", title)]

    def search(chance: random.Random) -> str:
        century = chance.randrange(11, 16) * 100
        years = {"from": century + 1, "to": century + 100}
        choices: list[dict[str, object]] = [
            {"q": chance.choice(words)},
            {"q": " ".join(chance.sample(words, 2))},
            {"q": chance.choice(rows)[1]},
            {"q": chance.choice(words), **years},
            {"material": chance.choice(["parchment", "paper"]), **years},
            {},
        ]
        return f"/search?{urlencode(chance.choice(choices))}"

    def query(chance: random.Random) -> str:
        pattern = f"<{base}item/{chance.choice(rows)[0]}> ms:hasUnit/ms:hasText/ms:title ?title"
        return "/sparql?" + urlencode({"query": f"SELECT ?title {{ {pattern} }}"})

    return len(rows), {
        SEARCH: search,
        PAGE: lambda chance: f"/item/{chance.choice(rows)[0]}",
        "person page": lambda chance: f"/{chance.choice(people)}",
        "record as Turtle": lambda chance: f"/item/{chance.choice(rows)[0]}?format=turtle",
        "SPARQL, one book's texts": query,
        "OAI-PMH GetRecord": lambda chance: (
            f"/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={base}record/{chance.choice(rows)[0]}"
        ),
    }


class Timings:
    def __init__(self) -> None:
        self.times: defaultdict[str, list[float]] = defaultdict(list)
        self.faults: list[tuple[str, str]] = []

    def take(self, client: Client, name: str, path: str) -> None:
        milliseconds, fault = client.get(path)
        self.times[name].append(milliseconds)
        self.faults += [(name, fault)] * bool(fault)

    def show(self, heading: str) -> None:
        errors = Counter(name for name, _ in self.faults)
        print(f"\n{heading}\n\n| request | number | median, ms | 95th percentile, ms | errors |\n|---|---|---|---|---|")
        for name, times in sorted(self.times.items()):
            median, high = (sorted(times)[math.ceil(share * len(times)) - 1] for share in (0.5, 0.95))
            print(f"| {name} | {len(times)} | {median:.0f} | {high:.0f} | {errors[name]} |")
        for _, fault in self.faults[:10]:
            print(fault, file=sys.stderr)


def one_at_a_time(port: int, requests: dict[str, Asking], samples: int) -> Timings:
    timings, chance = Timings(), random.Random(1)
    with closing(Client(port)) as client:
        for name, asking in requests.items():
            print(f"The first {name}: {client.get(asking(chance))[0] / 1000:.1f} s")
            for _ in range(samples):
                timings.take(client, name, asking(chance))
    return timings


def at_once(port: int, requests: dict[str, Asking], clients: int, seconds: float) -> Timings:
    """No client pauses between requests. Searches and manuscript pages are two thirds of them."""
    timings, end, names = Timings(), time.monotonic() + seconds, [*requests, *[SEARCH, PAGE] * 3]

    def visit(chance: random.Random) -> None:
        with closing(Client(port)) as client:
            while time.monotonic() < end:
                timings.take(client, name := chance.choice(names), requests[name](chance))

    threads = [threading.Thread(target=visit, args=(random.Random(100 + seed),)) for seed in range(clients)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    return timings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    for option, default in (("--clients", 20), ("--seconds", 60), ("--samples", 200)):
        parser.add_argument(option, type=int, default=default)
    given = parser.parse_args()
    records, requests = requests_for(given.store)
    with running(given.store) as port:
        alone = one_at_a_time(port, requests, given.samples)
        alone.show(f"{records:,} records, one client")
        loaded = at_once(port, requests, given.clients, given.seconds)
        loaded.show(f"{given.clients} clients for {given.seconds} s")
    sys.exit(bool(alone.faults or loaded.faults))


if __name__ == "__main__":
    main()
