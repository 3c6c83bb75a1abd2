"""What each shape finds in the whole corpus, and a sample of the findings to read against their records.

python -m benchmarks.validation [--sample 100] [--seed 1] [--leave-out SHAPE...] [--keep FOLDER]
"""

import argparse
import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia import Catalogue

_TWINS = "binary"  # has the records of two other sets again


def findings(stores: Path) -> Iterator[tuple[str, str, str]]:
    """The set, shape and message of each finding. Each set has a store of its own, as its library would."""
    corpus = shared_folder() / "corpus"
    for path in sorted(corpus.glob("*/*")):
        name = path.name.removesuffix(".tar.xz")
        if name == _TWINS or path.parent.name == "not-marc":
            continue
        is_new = not (stores / name).exists()
        catalogue = Catalogue(stores / name)
        if is_new:
            catalogue.ingest(path, validate=False)
        for finding in catalogue.validate().results:
            yield name, finding.shape.rpartition("#")[2], finding.message.replace(f"{corpus}/", "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--leave-out", nargs="+", default=(), metavar="SHAPE", help="draw no findings of these shapes")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the stores here, and use those that are")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="pecia-") as folder:
        found = sorted(findings(arguments.keep or Path(folder)))
    print(f"{len(found):6}  findings")
    for column in (0, 1):
        print()
        for name, count in Counter(finding[column] for finding in found).most_common():
            print(f"{count:6}  {name}")
    pool = [finding for finding in found if finding[1] not in arguments.leave_out]
    sample = random.Random(arguments.seed).sample(pool, min(arguments.sample, len(pool)))
    print()
    for number, (_, shape, message) in enumerate(sorted(sample, key=lambda finding: finding[1]), 1):
        print(f"{number:3}. {shape}: {message}")


if __name__ == "__main__":
    main()
