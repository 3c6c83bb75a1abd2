"""Draws rows of each query, and prints each beside the words of its record, to be read."""

import random
from typing import Any

from benchmarks.audit.answers import Library, Question
from benchmarks.audit.differences import excerpt
from benchmarks.audit.sources import Part
from benchmarks.audit.stored import Stored

_UNSHOWN = ("holderName", "keptBy", "town", "format")
_SOUGHT = {"works": "title", "authors": "authorName", "translators": "translatorName", "scribes": "scribeName",
           "incipits": "incipit", "owners": "ownerName", "donors": "donorName", "events": "wording",
           "acquired": "acquirer", "transfers": "wording", "lots": "lot",
           "arms": "coatOfArms", "marks": "watermark", "on leaf": "leaves"}  # fmt: skip


def print_sample(question: Question, sources: Library, stored: Stored, size: int, seed: int) -> None:
    """A row that is a count over many books has no one record, and is checked only by being worked out again."""
    rows: list[dict[str, Any]] = list(stored.catalogue.query(question.query, question.params))
    if not rows or "shelfmark" not in rows[0]:
        return
    print(f"\n{question.query}: {len(rows):,} rows")
    for row in random.Random(seed).sample(rows, min(size, len(rows))):
        shown = (str(v)[:90] for name, v in row.items() if v not in (None, "") and name not in _UNSHOWN)
        print("*", " | ".join(value for value in shown if not value.startswith("http")))
        for fact in filter(None, question.facts.split(",")):
            said = dict.fromkeys(
                part.said[fact] for part in _parts(row, sources, stored) if part.said[fact].strip(" |")
            )
            print(f"    {fact}:", excerpt(" || ".join(said), str(row.get(_SOUGHT.get(fact, ""), "")), 220))


def _parts(row: dict[str, Any], sources: Library, stored: Stored) -> list[Part]:
    """Those of the row's book that have its work or scribe in its years, or else all."""
    name, years = row.get("title") or row.get("scribeName"), (row.get("earliest"), row.get("latest"))
    paths = {
        part.path
        for part in (stored.parts[each.shelfmark, each.path] for each in sources.books[row["shelfmark"]])
        if name in map(stored.labels.get, part.values["works"] | part.values["scribes"])
        and ("earliest" not in row or years in part.values["years"])
    }
    return [part for part in sources.books[row["shelfmark"]] if part.path in paths or not paths]
