"""Fifty shields from two real armorials as HTML, to judge by eye: python -m benchmarks.notations.shields > a.html"""

import csv
import random
from html import escape

from benchmarks.corpus import shared_folder
from pecia.export.display.shield import draw_shield


def main() -> None:
    print('<!DOCTYPE html><meta charset="utf-8"><body style="display: grid; grid-template-columns: repeat(9, 1fr)">')
    for name in ("papworth", "france"):
        with (shared_folder() / "authorities" / "armorials" / f"{name}.tsv").open(encoding="utf-8") as file:
            blazons = [row["blazon"] for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]
        for blazon in random.Random(6).sample(blazons, 25):
            shield = draw_shield(blazon)
            drawn = f'<img src="{shield.address}" width="150"><br><i>{escape(shield.caption)}</i>' if shield else ""
            print(f'<p style="margin: 4px">{drawn or "<i>Not drawn</i>"}<br>{escape(blazon)}</p>')


if __name__ == "__main__":
    main()
