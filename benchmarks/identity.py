"""Whether the whole corpus gives the same records in one command as set by set, in either order."""

import tempfile
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia.catalogue.ingest.run import ingest
from pecia.progress import no_progress
from pecia.store import Store


def records_after(batches: list[list[Path]]) -> int:
    with tempfile.TemporaryDirectory(prefix="pecia-") as folder:
        store = Store(Path(folder))
        for batch in batches:
            ingest(store, batch, None, None, no_progress, with_index=False)
        with store.read(with_index=False) as snapshot:
            return snapshot.ledger.record_count()


def main() -> None:
    sets = sorted(shared_folder().glob("corpus/*/*"))
    ways = {"in one command": [sets], "set by set": [[s] for s in sets], "backwards": [[s] for s in reversed(sets)]}
    for way, batches in ways.items():
        print(f"{way}: {records_after(batches):,} records")


if __name__ == "__main__":
    main()
