"""How long validation takes, what each shape finds, and a sample of the findings to read against their records.

python -m benchmarks.validation STORE [--sample 50] [--seed 1]
"""

import argparse
import random
import resource
import time
from collections import Counter
from pathlib import Path

from pecia.graph.store import Store
from pecia.graph.validation import ValidationReport, validate

SLIP_SHAPES = (
    "DateOrder",
    "DateAgainstWording",
    "CodedDateAgainstWording",
    "LocusOrder",
    "LocusPastLastLeaf",
    "CollationAgainstExtent",
    "WrittenAreaAgainstLeaf",
    "WatermarkOnParchment",
    "ScribeDiedBeforeMaking",
    "OwnerDiedBeforeMaking",
)


def timed(store: Store, records: int | None) -> ValidationReport:
    started, used = time.perf_counter(), time.process_time()
    with store.read() as snapshot:
        paths = [record.path for record in snapshot.ledger.records()]
        chosen = None if records is None else paths[:: max(1, len(paths) // records)][:records]
        report = validate(snapshot, chosen, lambda done, total: None)
    seconds, processor = time.perf_counter() - started, time.process_time() - used
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"{len(chosen or paths):,} records: {seconds:.1f} s ({processor:.1f} s of processor time), {megabytes} MB")
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    parser.add_argument("--sample", type=int, default=0, help="how many findings of the slip shapes to print")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    store = Store(arguments.store.absolute())
    timed(store, 5)
    findings = [(finding.shape.rpartition("#")[2], finding) for finding in timed(store, None).results]
    for shape, count in Counter(shape for shape, _ in findings).most_common():
        print(f"{count:6}  {shape}")
    slips = [finding for shape, finding in findings if shape in SLIP_SHAPES]
    sample = random.Random(arguments.seed).sample(slips, min(arguments.sample, len(slips)))
    for number, finding in enumerate(sample, 1):
        print(f"{number:2}. {finding.message}")


if __name__ == "__main__":
    main()
