"""How often asking for a place finds the books that Digital Scriptorium's staff saw it in: python -m benchmarks.places

Each wording of places-gold.csv is the origin of one book, and each label is asked for, with no `link`. The rules were
tuned on the wordings whose CRC-32 is even; the others are held out.
"""

import csv
import sys
import tempfile
import zlib
from collections import Counter
from pathlib import Path
from xml.sax.saxutils import escape

from benchmarks.corpus import shared_folder
from pecia import Catalogue
from pecia.errors import QueryError

RECORD = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><sourceDesc><msDesc xml:id="b{0}">
<msIdentifier><repository>Library</repository><idno>{0}</idno></msIdentifier>
<history><origin><origPlace>{1}</origPlace></origin></history></msDesc></sourceDesc></fileDesc></teiHeader></TEI>"""
# The books that have the place itself as an origin, and not only something in it.
DIRECT = """# @param place Place
PREFIX ms: <https://w3id.org/pecia/ontology#>
SELECT ?shelfmark { ?book ms:shelfmark ?shelfmark ; ms:hasUnit/ms:originPlace ?place }"""


def found_by(catalogue: Catalogue, query: str, place: str) -> set[int]:
    try:
        return {int(row["shelfmark"]) for row in catalogue.query(query, {"place": place})}
    except QueryError:
        return set()


def main() -> None:
    with (shared_folder() / "authorities" / "places-gold.csv").open(encoding="utf-8") as file:
        rows = [(row["wording"], set(row["places"].split(";")) - {"undetermined"}) for row in csv.DictReader(file)]
    counts = {"tuned on": Counter[str](), "held out": Counter[str]()}
    with tempfile.TemporaryDirectory() as folder:
        (books := Path(folder, "books")).mkdir()
        for number, (wording, _) in enumerate(rows):
            (books / f"{number}.xml").write_text(RECORD.format(number, escape(wording)), encoding="utf-8")
        catalogue = Catalogue(Path(folder, "store"))
        catalogue.ingest(books, validate=False)
        for place in sorted({place for _, places in rows for place in places}):
            found, direct = (found_by(catalogue, query, place) for query in ("manuscripts-by-origin", DIRECT))
            for number, (wording, places) in enumerate(rows):
                if place in places:
                    outcome = "right" if number in found else "missed"
                elif number in found:
                    outcome = "unlabelled" if number in direct else "inside"
                else:
                    continue
                half = "held out" if zlib.crc32(wording.encode()) % 2 else "tuned on"
                counts[half][outcome] += 1
                if outcome != "right" and "--list" in sys.argv:
                    print(half, outcome, place, wording, sep="\t")
    for half, n in counts.items():
        print(
            f"{half}: recall {n['right'] / (n['right'] + n['missed']):.1%} of {n['right'] + n['missed']:,} pairs; "
            f"precision {n['right'] / (n['right'] + n['unlabelled']):.1%} ({n['unlabelled']} not labelled); "
            f"{n['inside']:,} more found through a place inside the one asked for"
        )


if __name__ == "__main__":
    main()
