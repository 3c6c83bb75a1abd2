"""The processor time that reading and interpreting a TEI set take: python -m benchmarks.notations.speed [SET]

The share of the grammars is that of the profiler's samples which fall within `pecia.notation`.
"""

import gc
import signal
import sys
import time
from collections import Counter
from types import FrameType

from benchmarks.corpus import tei_sets, xml_files
from pecia.ingest.interpret import interpret
from pecia.ingest.tei import read_tei

INTERVAL = 0.01


def part_of(frame: FrameType | None) -> str | None:
    modules = []
    while frame:
        modules.append(frame.f_globals["__name__"])
        frame = frame.f_back
    if "pecia.ingest.interpret" not in modules:
        return None
    return "grammars" if any(".notation." in module for module in modules) else "rest"


def main() -> None:
    files = list(xml_files(tei_sets()[sys.argv[1] if sys.argv[1:] else "bodleian"]))
    gc.set_threshold(100_000, 20, 100)  # as in an ingest
    samples = Counter[str | None]()
    signal.signal(signal.SIGPROF, lambda _, frame: samples.update([part_of(frame)]))
    signal.setitimer(signal.ITIMER_PROF, INTERVAL, INTERVAL)
    reading = interpreting = 0.0
    for name, data in files:
        start = time.thread_time()
        records = read_tei(data, name, lambda _: None).records
        read = time.thread_time()
        for record in records:
            interpret(record, lambda _: None)
        reading, interpreting = reading + read - start, interpreting + time.thread_time() - read
    signal.setitimer(signal.ITIMER_PROF, 0)
    grammars = interpreting * samples["grammars"] / max(samples["grammars"] + samples["rest"], 1)
    print(
        f"{len(files):,} files: reading {reading:.1f} s, interpreting {interpreting:.1f} s, grammars {grammars:.1f} s"
    )


if __name__ == "__main__":
    main()
