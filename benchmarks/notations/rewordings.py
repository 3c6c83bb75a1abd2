"""Whether a reworded coat is found again in two real armorials: python -m benchmarks.notations.rewordings

`rewordings.tsv` has every 20th line of one list and every 15th of the other, put into full English or the other
language by a model, from their meaning. A coat counts only if no different coat ranks as high.
"""

import csv
import tempfile
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia import Catalogue
from pecia.ingest.interpret.emblems import blazon_key
from pecia.mappings.notation.blazon import read_blazon


def main() -> None:
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    folder, first, among_five = shared_folder() / "authorities" / "armorials", 0, 0
    with tempfile.TemporaryDirectory() as store:
        catalogue = Catalogue(store)
        catalogue.ingest(folder)
        for row in rows:
            lines = [line.split("\t") for line in (folder / f"{row['list']}.tsv").read_text("utf-8").split("\n")]
            right = blazon_key(read_blazon(lines[int(row["line"]) - 1][lines[0].index("blazon")]))
            found = catalogue.identify(row["rewording"], limit=5).results
            best = {blazon_key(read_blazon(coat.blazon)) for coat in found if coat.rank == 1}
            first += best == {right}
            among_five += any(blazon_key(read_blazon(coat.blazon)) == right for coat in found)
            if best != {right}:
                print(
                    f"{row['list']} {row['line']}: {row['rewording']}",
                    *(f"  {c.rank}. {c.blazon}" for c in found[:2]),
                    sep="\n",
                )
    print(f"Of {len(rows)} coats, {first} come first, and {among_five} among the first five.")


if __name__ == "__main__":
    main()
