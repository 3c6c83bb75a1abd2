"""How fast the server answers, alone and under load.

python -m benchmarks.server STORE [--clients 20] [--seconds 60] [--samples 300]

STORE is meant to hold the Bodleian's catalogue. What is asked for is drawn from it with a fixed seed.
"""

import argparse
import random
import re
import sys
import time
from pathlib import Path
from urllib.parse import urlencode

from benchmarks.visitors import Requests, at_once, one_at_a_time, running
from pecia import Catalogue
from pecia.store.search.facets import EITHER

COMMON = ["the", "of the", "psalter", "book of hours", "augustine", "latin parchment", "s*", '"in principio"', ""]


def pages(store: Path, count: int) -> Requests:
    chance, everything = random.Random(1), Catalogue(store).search(limit=None)
    hits = chance.choices(everything.results, k=count)
    values = [(name, value.value) for name, values in everything.facets.items() for value in values]
    searches = []
    for number, hit in enumerate(hits):
        words = re.findall(r"\w{4,}", " ".join((hit.title, *hit.contents, *hit.authors))) or ["manuscript"]
        texts = [chance.choice(COMMON), hit.shelfmark.replace(" ", ""), chance.choice(words), " ".join(words[:3])]
        narrowing = [[], [], chance.sample(values, 1), [*chance.sample(values, 1), ("from", 1201), ("to", 1400)]]
        filters = chance.choice(narrowing) if number % 2 == 0 else []
        searches.append(f"/search?{urlencode([('q', texts[number % 4]), *filters])}")
    paths = [hit.iri.partition("/item/")[2] for hit in hits]
    entities = [
        value.partition(EITHER)[0] for name, value in values if "/" in value and not value.startswith("concept/")
    ]
    return {
        "search with facets": searches,
        "manuscript page": [f"/item/{path}" for path in paths],
        "its findings": [f"/findings/{path}?part=true" for path in paths[: count // 10 + 2]],
        "page of a much cited name": [f"/{key}" for key in entities],
        "map": [search.replace("/search", "/map") for search in searches[: count // 10 + 2]],
    }


def protocols(store: Path, count: int) -> Requests:
    rows = Catalogue(store).query("SELECT ?record ?book { ?record ms:describes ?book } ORDER BY ?record")
    drawn = random.Random(1).choices([(str(row["record"]), str(row["book"])) for row in rows], k=count)
    texts = "SELECT ?title {{ <{}> ms:hasUnit/ms:hasText/ms:title ?title }}"
    harvest = {"verb": "GetRecord", "metadataPrefix": "oai_dc"}
    return {
        "record as Turtle": [f"/item/{book.partition('/item/')[2]}?format=turtle" for _, book in drawn],
        "SPARQL, one book's texts": [f"/sparql?{urlencode({'query': texts.format(book)})}" for _, book in drawn],
        "OAI-PMH GetRecord": [f"/oai?{urlencode({**harvest, 'identifier': record})}" for record, _ in drawn],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    for option, default in (("--clients", 20), ("--seconds", 60), ("--samples", 300)):
        parser.add_argument(option, type=int, default=default)
    given, start = parser.parse_args(), time.perf_counter()
    Catalogue(given.store).search(limit=0)
    print(f"Bringing the text index up to date took {time.perf_counter() - start:.1f} s.")
    requests = pages(given.store, given.samples) | protocols(given.store, given.samples // 3 + 1)
    with running(given.store) as port:
        alone = one_at_a_time(port, requests)
        alone.show("One client")
        loaded = at_once(port, requests, given.clients, given.seconds)
        loaded.show(f"{given.clients} clients for {given.seconds} s")
    sys.exit(bool(alone.faults or loaded.faults))


if __name__ == "__main__":
    main()
