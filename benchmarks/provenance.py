"""The changes of hands in an ingested corpus, as the query `transfers` gives them, against model-labelled notes.

python -m benchmarks.provenance [--misses HALF]    recall and precision, on each half of cases/provenance.tsv
python -m benchmarks.provenance --sample N         transfers drawn at random from the whole corpus, to be read
"""

import argparse
import csv
import random
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.corpus import shared_folder, tei_sets, xml_files
from pecia import Catalogue
from pecia.folding import without_accents

MARC_SETS = ("penn", "princeton-mss", "cornell", "oregon")
COLUMNS = {"kind": "kind", "from": "source", "to": "recipient", "agent": "agent", "year": "year", "lot": "lot"}
OWNERSHIPS = """SELECT ("ownership" AS ?kind) ?recipient ?wording {
    ?held ms:ownerName ?recipient . ?note ms:statesOwnership ?held ; ms:wording ?wording }"""
TO_HOLDER = "SELECT ?transfer { ?transfer ms:toHolder true }"

Row = dict[str, str]


def files() -> Iterator[tuple[str, bytes]]:
    marc = {name: shared_folder() / "corpus" / "marc21" / name for name in MARC_SETS}
    for name, path in (tei_sets() | marc).items():
        yield from ((f"{name}/{Path(file).name}", content) for file, content in xml_files(path))


def ingested(folder: Path, named: Iterable[tuple[str, bytes]]) -> Catalogue:
    for name, content in named:
        (copy := folder / "files" / name).parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(content)
    catalogue = Catalogue(folder / "store")
    catalogue.ingest(folder / "files", validate=False)
    return catalogue


def rows(catalogue: Catalogue, query: str) -> list[Row]:
    return [
        {name: " ".join(str(value or "").split()) for name, value in dict(row).items()}
        for row in catalogue.query(query)
    ]


def answers(label: Row, found: Iterable[Row], to_holder: set[str]) -> list[Row]:
    """The rows of a note in the columns of the labels, which leave out a holder whom the note does not name."""
    own = [row for row in found if label["words"] in row["wording"]]
    given = [
        {field: row.get(column, "") for field, column in COLUMNS.items()}
        | ({"to": ""} if row.get("transfer") in to_holder and not label["to"] else {})
        for row in own
    ]
    if label["kind"] == "ownership":
        parties = (row.get(side, "") for row in own for side in ("source", "recipient"))
        given += [{"kind": "ownership", "to": party} for party in parties if agrees("to", label["to"], party)]
    return [{"kind": "ownership", "to": each["to"]} if each["kind"] == "ownership" else each for each in given]


def agrees(field: str, label: str, value: str) -> bool:
    if field in ("from", "to", "agent"):
        label, value = (without_accents(each).lower().replace("’", "'") for each in (label, value))
        return bool(label) and label in value
    return label == value


def score(row: Row, given: list[Row], counts: Counter[str]) -> list[str]:
    """Count a label against the answer that fits it best, and say where they differ."""

    def fit(answer: Row) -> tuple[int, int]:
        right = sum(agrees(field, row[field], answer.get(field, "")) for field in COLUMNS if row[field])
        return right, -sum(map(bool, answer.values()))

    best, faults = max(given, key=fit, default={}), []
    for field in COLUMNS:
        label, value = "" if row[field] == "none" else row[field], best.get(field, "")
        is_right = bool(label) and agrees(field, label, value)
        counts.update({"stated": bool(label), "given": bool(value), "right": is_right})
        if (label or value) and not is_right:
            faults.append(f"{field}: {value!r} for {label!r}")
    if any(agrees("to", row["not_owner"], each.get(side, "")) for each in given for side in ("from", "to")):
        counts["given"] += 1
        faults.append(f"{row['not_owner']} is no owner")
    return faults


def measure(folder: Path, misses: str | None) -> None:
    with (shared_folder() / "cases" / "provenance.tsv").open(encoding="utf-8") as cases:
        labels = list(csv.DictReader(cases, delimiter="\t", quoting=csv.QUOTE_NONE))
    wanted = {Path(label["file"]).name for label in labels}
    found: defaultdict[str, list[Row]] = defaultdict(list)
    to_holder: set[str] = set()
    for number, (name, content) in enumerate(file for file in files() if Path(file[0]).name in wanted):
        catalogue = ingested(folder / str(number), [(name, content)])  # one store each, since a label names a file
        found[Path(name).name] += rows(catalogue, "transfers") + rows(catalogue, OWNERSHIPS)
        to_holder.update(row["transfer"] for row in rows(catalogue, TO_HOLDER))
    halves = {"tuning": Counter[str](), "held-out": Counter[str]()}
    for label in labels:
        half = "held-out" if zlib.crc32(label["file"].encode()) % 2 else "tuning"
        own = found[Path(label["file"]).name]
        if (faults := score(label, answers(label, own, to_holder), halves[half])) and half == misses:
            print(f"{label['file']}: {label['words']}", *faults, sep="\n    ")
    for half, counts in halves.items():
        right, stated = counts["right"], counts["stated"]
        print(f"| {half} | {stated} | {right / stated:.1%} | {right / counts['given']:.1%} |")


def sample(folder: Path, size: int, seed: int) -> None:
    for row in random.Random(seed).sample(rows(ingested(folder, files()), "transfers"), size):
        values = {column: row[column] for column in (*COLUMNS.values(), "price", "doubtful") if row[column]}
        print(row["shelfmark"], row["wording"], values, sep="\n    ")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--misses", choices=("tuning", "held-out"))
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        if options.sample:
            sample(Path(folder), options.sample, options.seed)
        else:
            measure(Path(folder), options.misses)


if __name__ == "__main__":
    main()
