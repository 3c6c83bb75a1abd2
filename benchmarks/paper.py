"""Dating by paper, tried on the units whose date is known; and a sample of watermarks to read against their records.

python -m benchmarks.paper [--sample 50] [--seed 1] [--keep FOLDER]
"""

import argparse
import random
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store

from benchmarks.corpus import shared_folder, tei_sets, xml_files
from pecia import Catalogue
from pecia.graph.inference import select
from pecia.graph.paper_dates import Paper, Span, conclusion
from pecia.mappings.notation.watermarks import may_mention_watermarks

_NEAR, _CLOSELY_DATED = 20, 10
_MARC_SETS = ("penn", "cornell", "oregon", "princeton-mss")
_READINGS = """
SELECT ?watermark ?shelfmark ?label (GROUP_CONCAT(DISTINCT ?read; SEPARATOR="; ") AS ?values) {
    ?book ms:hasUnitOrWhole/ms:hasWatermark ?watermark . ?watermark rdfs:label ?label .
    OPTIONAL { ?book rdfs:label ?shelfmark }
    OPTIONAL {
        ?watermark ?term ?value FILTER(?term NOT IN (rdf:type, rdfs:label, ms:parsed))
        OPTIONAL { ?value rdfs:label ?name }
        BIND(CONCAT(STRAFTER(STR(?term), "#"), " ", STR(COALESCE(?name, ?value))) AS ?read)
    }
} GROUP BY ?watermark ?shelfmark ?label ORDER BY ?watermark"""


class Trial(NamedTuple):
    stated: Span
    suggested: Span | None
    evidence: str

    @property
    def is_near(self) -> bool:
        """The middle of the suggestion is judged, so a wider one gains nothing."""
        return (
            bool(self.suggested) and self.stated[0] - _NEAR <= sum(self.suggested or ()) / 2 <= self.stated[1] + _NEAR
        )


def graph_of_corpus(folder: Path) -> Store:
    """All the records that speak of watermarks, in one graph."""
    dump = folder / "paper.nq"
    if not dump.exists():
        catalogue = Catalogue(folder / "store")
        for name, path in tei_sets().items():
            (files := folder / "tei" / name).mkdir(parents=True)
            for file, content in xml_files(path):
                if may_mention_watermarks(content.decode(errors="replace")):
                    (files / Path(file).name).write_bytes(content)
        marc = [shared_folder() / "corpus" / "marc21" / name for name in _MARC_SETS]
        catalogue.ingest(*sorted(folder.glob("tei/*/*")), *marc, validate=False)
        catalogue.export("nquads", dump)
    store = Store()
    store.bulk_load(path=dump, format=RdfFormat.N_QUADS)
    return store


def trials(store: Store) -> Iterator[Trial]:
    """Each unit is dated without the dates of its own book, under any description that has its shelfmark."""
    paper = Paper(store)
    shelfmarks = {row[0]: row[1] for row in select(store, "SELECT ?book ?name { ?book ms:shelfmark ?name }")}
    units_of = defaultdict(list)
    for unit, book in paper.books.items():
        units_of[shelfmarks.get(book, book)].append(unit)
    for units in units_of.values():
        for unit in (unit for unit in units if unit in paper.dates and unit in paper.cited):
            found = paper.evidence(unit, without=units)
            best = min(((not each[0].is_identical, each[0].source != "quoted date") for each in found), default=None)
            kind = best and f"{'similar' if best[0] else 'identical'}, {'dated book' if best[1] else 'quoted date'}"
            yield Trial(paper.dates[unit], conclusion(found) if found else None, kind or "")


def report(name: str, tried: list[Trial]) -> None:
    widths = [each.suggested[1] - each.suggested[0] for each in tried if each.suggested]
    near = sum(each.is_near for each in tried)
    print(f"| {name} | {len(tried)} | {len(widths)} | {near} ({near / len(widths):.0%}) | {median(widths):.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the graph here, and use one that is")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="pecia-") as folder:
        store = graph_of_corpus(arguments.keep or Path(folder))
    tried = list(trials(store))
    print(f"| Units | Tried | Given a date | Within {_NEAR} years | Median width, years |")
    report("All", tried)
    report(f"Dated to {_CLOSELY_DATED} years", [t for t in tried if t.stated[1] - t.stated[0] <= _CLOSELY_DATED])
    report("Dated to the year", [t for t in tried if t.stated[1] == t.stated[0]])
    for kind in sorted({each.evidence for each in tried} - {""}):
        report(kind, [each for each in tried if each.evidence == kind])
    readings = list(select(store, _READINGS))
    print(f"\n{arguments.sample} of {len(readings)} watermarks")
    for _, *said in random.Random(arguments.seed).sample(readings, arguments.sample):
        print(" | ".join(each.value if each else "" for each in said))


if __name__ == "__main__":
    main()
