"""The reader of provenance against model-labelled notes.

python -m benchmarks.provenance [--misses HALF]    recall and precision, on each half of cases/provenance.tsv
python -m benchmarks.provenance --sample N         transfers drawn at random from the corpus, to be read
"""

import argparse
import csv
import random
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from benchmarks.corpus import PARSER, shared_folder, tei_sets, xml_files
from pecia.folding import without_accents
from pecia.mappings.notation.dates import read_attribute_date
from pecia.mappings.notation.provenance import read_provenance
from pecia.notation.provenance import Heading, Note, Reading, Tag, When

HOLDERS = {
    "penn": "University of Pennsylvania",
    "princeton-mss": "Princeton University Library",
    "cornell": "Cornell University Library",
    "oregon": "University of Oregon",
}
TAGS: dict[str, Any] = {"persName": "person", "name": "person", "orgName": "organisation", "org": "organisation"}
TAGS |= {"placeName": "place", "settlement": "place", "country": "place", "place": "place", "date": "date"}
FIELDS = ("kind", "from", "to", "agent", "year", "lot")


@dataclass
class Book:
    file: str
    notes: list[Note]
    headings: list[Heading]
    holder: str

    def read(self) -> tuple[Reading, ...]:
        return read_provenance(self.notes, self.headings, self.holder)


def stated_date(element: etree._Element) -> When | None:
    first, last = (
        read_attribute_date(element.get("when") or element.get(one) or element.get(other) or "")
        for one, other in (("notBefore", "from"), ("notAfter", "to"))
    )
    return When(first.earliest, last.latest) if first.earliest or last.latest else None


def tei_note(note: etree._Element) -> Note:
    text, tags, starts = "", [], []
    for step, element in etree.iterwalk(note, events=("start", "end", "comment")):
        name = "" if step == "comment" else etree.QName(element).localname
        if step == "start":
            starts.append(len(text))
            more = " " * (name in ("p", "lb", "item")) + (element.text or "")
        else:
            start = starts.pop() if name else 0
            if kind := TAGS.get(element.get("type", "") if name == "name" else name, TAGS.get(name)):
                roles, date = tuple(element.get("role", "").split()), stated_date(element) if kind == "date" else None
                tags.append(
                    Tag(kind, start, max(start, len(text.rstrip())), roles, element.get("key") or element, date)
                )
            more = "" if element is note else element.tail or ""
        more = re.sub(r"\s+", " ", more)
        text += more.lstrip() if text[-1:] in ("", " ") else more
    return Note(text.rstrip(), tuple(tags), note.tag.endswith("acquisition"), stated_date(note))


def books_in(file: str, content: bytes, holder: str) -> Iterator[Book]:
    try:
        root = etree.fromstring(content, PARSER)
    except etree.XMLSyntaxError:
        return
    for history in root.iter("{*}history"):
        notes = [tei_note(note) for note in history.iterchildren("{*}provenance", "{*}acquisition")]
        yield Book(file, notes, [], " ".join((root.findtext(".//{*}msIdentifier/{*}repository") or "").split()))
    for record in root.iter("{*}record"):
        book = Book(file, [], [], holder)
        for field in record.iter("{*}datafield"):
            wording = [(each.get("code", ""), each.text or "") for each in field]
            if field.get("tag") in ("541", "561"):
                text = " ".join(value for code, value in wording if code.isalpha())
                book.notes.append(Note(text, is_acquisition=field.get("tag") == "541"))
            elif field.get("tag") in ("700", "710"):
                book.headings.append(Heading(" ".join(value for code, value in wording if code in "ab"), field))
        yield book


def books() -> Iterator[Book]:
    marc = {name: shared_folder() / "corpus" / "marc21" / name for name in HOLDERS}
    for name, path in (tei_sets() | marc).items():
        for file, content in xml_files(path):
            yield from (book for book in books_in(f"{name}/{file}", content, HOLDERS.get(name, "")) if book.notes)


def answers(reading: Reading, row: dict[str, str]) -> list[dict[str, str]]:
    """Transfers and holdings in the columns of the labels, which leave out a holder whom the note does not name."""
    found = [
        {
            "kind": transfer.kind,
            "from": "; ".join(party.name for party in transfer.sources),
            "to": "; ".join(party.name for party in transfer.recipients if party.span or row["to"]),
            "agent": "; ".join(party.name for party in transfer.agents),
            "year": str(transfer.date.year or "") if transfer.date else "",
            "lot": transfer.lot or "",
        }
        for transfer in reading.transfers
    ]
    owners = [holding.owner for holding in reading.holdings]
    if row["kind"] == "ownership":
        parties = (party for each in reading.transfers for party in (*each.sources, *each.recipients))
        owners += [party for party in parties if row["to"] and agrees("to", row["to"], party.name)]
    return found + [{"kind": "ownership", "to": owner.name} for owner in owners]


def agrees(field: str, label: str, value: str) -> bool:
    if field in ("from", "to", "agent"):
        label, value = (without_accents(each).lower().replace("’", "'") for each in (label, value))
        return bool(label) and label in value
    return label == value


def score(row: dict[str, str], reading: Reading, counts: Counter[str]) -> list[str]:
    """Count a label against the answer that fits it best, and say where they differ."""
    best = max(
        answers(reading, row),
        key=lambda answer: sum(agrees(field, row[field], answer.get(field, "")) for field in FIELDS if row[field]),
        default={},
    )
    faults = []
    for field in FIELDS:
        label, value = "" if row[field] == "none" else row[field], best.get(field, "")
        is_right = bool(label) and agrees(field, label, value)
        counts.update({"stated": bool(label), "given": bool(value), "right": is_right})
        if (label or value) and not is_right:
            faults.append(f"{field}: {value!r} for {label!r}")
    owners = (each.get(side, "") for each in answers(reading, row) for side in ("from", "to"))
    if any(agrees("to", row["not_owner"], owner) for owner in owners):
        counts["given"] += 1
        faults.append(f"{row['not_owner']} is no owner")
    return faults


def measure(corpus: list[Book], misses: str | None) -> None:
    by_file = defaultdict(list)
    for book in corpus:
        by_file[Path(book.file).name].append(book)
    halves = {"tuning": Counter[str](), "held-out": Counter[str]()}
    with (shared_folder() / "cases" / "provenance.tsv").open(encoding="utf-8") as cases:
        for row in csv.DictReader(cases, delimiter="\t", quoting=csv.QUOTE_NONE):
            half = "held-out" if zlib.crc32(row["file"].encode()) % 2 else "tuning"
            readings = (each for book in by_file[Path(row["file"]).name] for each in book.read())
            reading = next((each for each in readings if row["words"] in each.text), Reading("(not found)"))
            if (faults := score(row, reading, halves[half])) and half == misses:
                print(reading.text[:400], *faults, sep="\n    ")
    for half, counts in halves.items():
        right, stated = counts["right"], counts["stated"]
        print(f"| {half} | {stated} | {right / stated:.1%} | {right / counts['given']:.1%} |")


def sample(corpus: list[Book], size: int, seed: int) -> None:
    """Each with the note before it, since a party may come from there."""
    found = [
        (book, at, transfer)
        for book in corpus
        for at, reading in enumerate(book.read())
        for transfer in reading.transfers
    ]
    for book, at, transfer in random.Random(seed).sample(found, size):
        values = {key: value for key, value in transfer.explain(book.notes[at].text).items() if value}
        print(book.file, *(note.text for note in book.notes[max(at - 1, 0) : at + 1]), values, sep="\n    ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--misses", choices=("tuning", "held-out"))
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.sample:
        sample(list(books()), options.sample, options.seed)
    else:
        measure(list(books()), options.misses)


if __name__ == "__main__":
    main()
