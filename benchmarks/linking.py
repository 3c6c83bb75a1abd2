"""Link a store, ask for two authors, and draw accepted links to be read.

    python -m benchmarks.linking STORE [SEED]

The store is changed. The sample goes to stdout as CSV; whether each link is right is for its reader to say.
"""

import random
import sys
import time
from collections import Counter

from pecia import Catalogue
from pecia.catalogue.link.reports import LINK_COLUMNS
from pecia.output.tables import ObjectTable

AUTHORS = ("Aristotle", "Boethius")
SAMPLE = 50

# By entity, since a parameter that is a name finds every namesake, linked or not.
_COPIES = """
SELECT ?author ?name ?format (COUNT(DISTINCT ?record) AS ?records) {
    ?author rdfs:label ?name FILTER(STRSTARTS(?name, "%s"))
    ?text ms:author ?author . ?unit ms:hasText ?text . ?book ms:hasUnit ?unit .
    ?record ms:describes ?book ; ms:sourceFormat ?format
} GROUP BY ?author ?name ?format ORDER BY ?author ?format"""


def tell(message: str) -> None:
    print(message, file=sys.stderr)


def main(store: str, seed: str = "1") -> None:
    catalogue = Catalogue(store)
    start = time.process_time()
    report = catalogue.link()
    tell(f"{time.process_time() - start:.0f} s of CPU, with indexing; {report.waiting:,} links wait for review")
    accepted = sorted(catalogue.links(), key=lambda link: link.id)
    for (kind, method), count in Counter((link.type, link.method) for link in accepted).most_common():
        tell(f"{count:>7,} accepted: {kind}, by {method}")
    for author in AUTHORS:
        for row in catalogue.query(_COPIES % author):
            tell(f"{row['records']:>7,} {row['format']} records: {row['name']} <{row['author']}>")
    named = [link for link in accepted if link.type not in ("place", "within")]  # places are the easiest
    sample = random.Random(seed).sample(named, min(SAMPLE, len(named)))
    print(ObjectTable(sample, LINK_COLUMNS).serialize("csv"), end="")


if __name__ == "__main__":
    main(*sys.argv[1:])
