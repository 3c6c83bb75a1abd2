"""Audits the named queries on the Bodleian's TEI or Penn's MARC21. The status is 1 if a difference is unexplained.

python -m benchmarks.audit bodleian|penn STORE [--examples 3] [--sample 30] [--seed 1]

A store that does not exist is made. First the facts of each unit are compared, and each difference must fit a rule.
Then each query is worked out twice: from the script's own facts, and with the differences allowed for. The second
answer must be pecia's exactly, so that every differing row or count is traced to facts of named books.
"""

import argparse
import random
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from benchmarks.audit.answers import QUESTIONS, Library, compared
from benchmarks.audit.differences import Difference, Rule, rule_for
from benchmarks.audit.sample import print_sample
from benchmarks.audit.sources import WHOLE, Name, Part, read_marc, read_tei
from benchmarks.audit.stored import Stored
from benchmarks.corpus import shared_folder
from pecia import Catalogue
from pecia.graph.sparql.named_queries import named_queries

_OF_PROVENANCE = ("owners", "donors", "events", "acquired", "transfers", "lots", "supplied")
_OF_BOOKS = (*_OF_PROVENANCE, "arms", "marks", "paper years", "on leaf", "letters", "people")
_OF_TEXTS = ("works", "authors", "translators", "incipits")
_FACTS = [fact for fact in dict.fromkeys(",".join(question.facts for question in QUESTIONS).split(",")) if fact]


def _library(parts: Iterable[Part], stored: Stored) -> Library:
    books = defaultdict(list)
    for part in parts:
        books[part.shelfmark].append(part)
    return Library(books, stored.labels, stored.generic, stored.unidentified_works(), stored.linked, stored.continents)


def _is_compared(fact: str, part: Part, is_divided: bool) -> bool:
    """A book that is its own unit has its date, size and so on compared once, as the unit's."""
    if part.path != WHOLE:
        return fact not in _OF_BOOKS
    return fact in _OF_BOOKS or (is_divided and fact not in _OF_TEXTS)


def compare_facts(parts: list[Part], stored: Stored, examples: int) -> int:
    """Prints the differences by kind, and gives the number unexplained. Names in `parts` become pecia's entities."""
    divided = {part.shelfmark for part in parts} - {part.shelfmark for part in parts if part.path == ()}
    same: Counter[str] = Counter()
    kinds: defaultdict[str, defaultdict[Rule | None, list[Difference]]] = defaultdict(lambda: defaultdict(list))
    unmatched = {(part.shelfmark, part.path) for part in parts} ^ stored.parts.keys()
    for place in sorted(unmatched, key=str):
        print("UNEXPLAINED: only", "pecia" if place in stored.parts else "the script", "has the unit", *place)
    # A mark that no other book has is in no row.
    books_with = Counter(number for part in parts if part.path == WHOLE for number in part.values["marks"])
    for part in parts:
        part.values["marks"] = {number for number in part.values["marks"] if books_with[number] > 1}
        other = stored.parts.get((part.shelfmark, part.path), part)
        for fact in _FACTS:
            if not _is_compared(fact, part, part.shelfmark in divided):
                part.values[fact] = set()
                continue
            theirs = other.values[fact]
            ours = {stored.identify(v, theirs) if isinstance(v, Name) else v for v in part.values[fact]}
            part.values[fact] = ours
            same[fact] += len(ours & theirs)
            for value in sorted(ours ^ theirs, key=str):
                difference = Difference(fact, stored.labels.get(value, value), value in theirs, part, other)
                kinds[fact][rule_for(difference)].append(difference)
    for fact in _FACTS:
        print(f"{fact}: {same[fact]:,} values agree")
        for rule, found in sorted(kinds[fact].items(), key=lambda kind: -len(kind[1])):
            reason = "UNEXPLAINED" if rule is None else rule.reason if rule.is_judged else f"not judged: {rule.reason}"
            print(f"{len(found):8,}  {reason}")
            for each in random.Random(1).sample(found, min(examples, len(found))) if rule or examples else found:
                side = "pecia" if each.is_pecias else "script"
                print(
                    f"{'':10}{each.source.shelfmark} {each.source.path}: {side} has {each.value!r} <- {each.excerpt()}"
                )
    totals = Counter[bool | None]()
    for rule, found in (kind for of_fact in kinds.values() for kind in of_fact.items()):
        totals[rule and rule.is_judged] += len(found)
    explained, unjudged, unexplained = totals[True], totals[False], totals[None]
    print(f"{same.total():,} agree, {explained:,} explained, {unjudged:,} not judged, {unexplained:,} unexplained")
    return unexplained + len(unmatched)


def compare_answers(parts: list[Part], stored: Stored, examples: int) -> int:
    own, allowed = _library(parts, stored), _library(stored.parts.values(), stored)
    unasked = sorted(named_queries().keys() - {question.query for question in QUESTIONS})
    for query in unasked:
        print(f"UNEXPLAINED: the audit does not ask {query}")
    unexplained = len(unasked)
    print(f"\n{'query':34}{'pecia':>8}{'script':>8}{'same':>8}  unexplained")
    for question in QUESTIONS:
        name = f"{question.query} {question.params.get('place', '')}"
        if question.answer is None:
            rows, plain = allowed.each(question.facts), own.each(question.facts)
            print(f"{name:34}{len(rows):8,}{len(plain):8,}{len(rows & plain):8,}  see {question.facts}, above")
            continue
        found = stored.catalogue.query(question.query, question.params)
        given = {row for each in found if (row := compared(question, each))}
        alone, odd = set(question.answer(own)), given ^ set(question.answer(allowed))
        counts = f"  {min(given)} and {min(alone)}" if question.query == "count-by-origin" else ""
        print(f"{name:34}{len(given):8,}{len(alone):8,}{len(given & alone):8,}{len(odd):8,}{counts}")
        for row in sorted(odd, key=str)[: examples or None]:
            print(f"{'':10}{'pecia' if row in given else 'script'} has {row}")
        unexplained += len(odd)
    return unexplained


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", choices=("bodleian", "penn"))
    parser.add_argument("store", type=Path)
    parser.add_argument("--examples", type=int, default=0, help="show so many differences of each kind")
    parser.add_argument("--sample", type=int, help="instead, draw so many rows of each query to read")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    shared = shared_folder()
    is_tei = arguments.catalogue == "bodleian"
    source = shared / "corpus" / ("tei/bodleian.tar.xz" if is_tei else "marc21/penn")
    is_new = not arguments.store.exists()
    catalogue = Catalogue(arguments.store)
    if is_new:
        catalogue.ingest(source, validate=False)
    parts = list(read_tei(source, shared / "authorities" / "bodleian-places.xml") if is_tei else read_marc(source))
    stored = Stored(catalogue)
    if arguments.sample:
        for question in QUESTIONS:
            print_sample(question, _library(parts, stored), stored, arguments.sample, arguments.seed)
        return
    unexplained = compare_facts(parts, stored, arguments.examples) + compare_answers(parts, stored, arguments.examples)
    sys.exit(1 if unexplained else 0)


if __name__ == "__main__":
    main()
