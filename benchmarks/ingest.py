"""Time and memory of ingesting a catalogue by the command line, and of exporting it beside that.

python -m benchmarks.ingest [STORE]

It takes the Bodleian catalogue, and needs Linux to read memory. A new STORE is kept, for the other benchmarks.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.corpus import tei_sets
from pecia import Catalogue

COUNTS = {
    "manuscripts": "?m a ms:Manuscript",
    "texts": "?m a ms:Text",
    "dated manuscripts": "?m a ms:Manuscript; ms:hasUnit/(ms:earliestYear|ms:latestYear) []",
}


def resident_megabytes(pid: int) -> float:
    """Of a process and its children together."""
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
        children = [
            child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
        ]
    except OSError:
        return 0
    return own + sum(resident_megabytes(int(child)) for child in children)


def measured(*arguments: object) -> tuple[float, float, str]:
    """Seconds, peak megabytes and output of one command."""
    with tempfile.TemporaryFile("w+") as out:
        start, peak = time.perf_counter(), 0.0
        process = subprocess.Popen(
            [sys.executable, "-m", "pecia.api.cli", *map(str, arguments)], stdout=out, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.05)
        out.seek(0)
        return time.perf_counter() - start, peak, out.read()


def main() -> None:
    source = tei_sets()["bodleian"]
    with tempfile.TemporaryDirectory() as folder:
        store = Path(sys.argv[1]) if sys.argv[1:] else Path(folder) / "store"
        seconds, peak, out = measured("ingest", source, "--store", store, "--no-validate", "--json")
        report = json.loads(out)
        print(
            f"ingest: {report['records']:,} records, {len(report['rejected'])} rejected, {seconds:.0f} s, {peak:.0f} MB"
        )
        for name, pattern in COUNTS.items():
            [row] = Catalogue(store).query(f"SELECT (COUNT(DISTINCT ?m) AS ?n) {{ {pattern} }}")
            print(f"  {name}: {row['n']:,}")
        for number, options in enumerate((["tei"], ["tei", "--fresh"], ["marc21"], ["nquads"])):
            taken, peak, _ = measured("export", "--store", store, "-o", Path(folder) / str(number), "--to", *options)
            print(f"export --to {' '.join(options)}: {taken / seconds:.2f} of the time of the ingest, {peak:.0f} MB")


if __name__ == "__main__":
    main()
