"""Rows and CPU time of each named query on a store of the Bodleian corpus, with parameters and without.

Usage: python -m benchmarks.queries STORE [NAME...]
"""

import sys
import time

from pecia import Catalogue

ASKED: dict[str, dict[str, object]] = {
    "count-by-origin": {"place": "Italy", "from": 1401, "to": 1500},
    "manuscripts-by-origin": {"place": "England", "to": 1200, "language": "Latin", "decoration": "miniature"},
    "copies-by-author": {"author": "Boethius"},
    "authors-together": {"author": "Augustine", "other": "Jerome"},
    "most-copied-works": {"place": "Italy", "century": 15},
    "witnesses": {"work": "De consolatione philosophiae"},
    "single-witnesses": {"author": "Augustine"},
    "illuminated-witnesses": {"work": "Book of Hours"},
    "owned-by": {"owner": "William Laud"},
    "owners-of-author": {"author": "Boethius"},
    "acquisitions": {"from": 1601, "to": 1620},
    "ownership-chain": {"manuscript": "MS. Douce 180"},
    "donors": {"holder": "Merton College"},
    "collection-profile": {"collection": "Douce"},
    "sizes-by-century": {"work": "Book of Hours"},
    "translations": {"work": "De consolatione philosophiae"},
    "composites": {"years": 300, "by": "date"},
    "texts-together": {"work": "De amicitia"},
    "incipits": {"incipit": "In principio"},
    "on-leaf": {"manuscript": "MS. Laud Misc. 108", "leaf": "210r"},
    "scribes": {"scribe": "Sanvito"},
    "paper-and-parchment": {"place": "Italy"},
    "shared-watermarks": {"motif": "crown"},
    "arms": {"charge": "lion", "tincture": "or"},
    "quire-sizes": {"place": "England"},
    "palimpsests-and-fragments": {"kind": "palimpsest"},
}


def measured(catalogue: Catalogue, name: str, params: dict[str, object]) -> str:
    start = time.process_time()
    results = catalogue.query(name, params)
    seconds = time.process_time() - start
    return f"{len(results):>7,} {seconds:>6.1f}"


def main(store: str, *names: str) -> None:
    catalogue = Catalogue(store)
    print(f"{'':25} {'with parameters':>15}   {'without':>14}")
    print(f"{'query':26} {'rows':>7} {'CPU s':>6}   {'rows':>7} {'CPU s':>6}")
    for name in names or [query.name for query in catalogue.named_queries()]:
        asked = measured(catalogue, name, ASKED[name]) if name in ASKED else ""
        print(f"{name:26} {asked:14}   {measured(catalogue, name, {})}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
