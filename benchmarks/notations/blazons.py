"""The charges read in two real armorials, against model-made labels: python -m benchmarks.notations.blazons

`blazons.tsv` gives, for the odd lines of each list, the charges that the blazon names. The
labels were made from the blazons alone. The reader was tuned on the even lines and on those marked "tuning".
"""

import csv
from collections import Counter
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia.mappings.notation.blazon import read_blazon


def main() -> None:
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as file:
        labels = list(csv.DictReader(file, delimiter="\t"))
    for sample, name in dict.fromkeys((row["sample"], row["list"]) for row in labels):
        path = shared_folder() / "authorities" / "armorials" / f"{name}.tsv"
        lines = [line.split("\t") for line in path.read_text("utf-8").split("\n")]
        column, total = lines[0].index("blazon"), Counter[str]()
        for row in (row for row in labels if (row["sample"], row["list"]) == (sample, name)):
            named = set(filter(None, row["charges"].split("; ")))
            blazon = read_blazon(lines[int(row["line"]) - 1][column])
            read = set(blazon.charges)
            total.update(coats=1, named=len(named), read=len(read), right=len(named & read), keyed=bool(blazon.key))
            if named != read:
                print(f"{name} {row['line']}: missed {sorted(named - read)}, wrong {sorted(read - named)}")
        print(
            f"{name}, {sample}: {total['coats']} coats, {total['keyed']} with a key; {total['named']} charges,"
            f" recall {total['right'] / total['named']:.1%}, precision {total['right'] / total['read']:.1%}"
        )


if __name__ == "__main__":
    main()
