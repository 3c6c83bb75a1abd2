"""How well and how fast `pecia match` matches: python -m benchmarks.matching gold | scale [ROWS]

`gold` needs the corpus. `scale` generates an authority file of ROWS rows (a million) and a tenth as many names.
"""

import csv
import hashlib
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia.link.matching.words import table

_SYLLABLES = [a + b + c for a in [*"bcdfghlmnprstvz", "br", "st", "tr"] for b in "aeiou" for c in ["", *"lnrs"]]
_FORENAMES = [row.title().split() for row in table("equivalents")["forenames"] if row.isascii()]
_ARABIC = ["Muḥammad", "Aḥmad", "ʻAlī", "Ḥasan", "Ibrāhīm", "Yūsuf", "ʻUmar", "Maḥmūd", "ʻAbd Allāh", "Ismāʻīl"]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _match(names: Path, authority: Path) -> list[str]:
    command = [sys.executable, "-m", "pecia.api.cli", "match", str(names), "--authority", str(authority)]
    printed = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return [row["id"] for row in csv.DictReader(printed.splitlines())]


def _report(title: str, answers: Iterable[tuple[dict[str, str], str]]) -> None:
    pairs = [(row["id"], given) for row, given in answers]
    right = sum(bool(given) and given == true for true, given in pairs)
    links, linkable = sum(bool(given) for _, given in pairs), sum(bool(true) for true, _ in pairs)
    print(
        f"{title}: {len(pairs):,} names, {linkable:,} with an entity, {links:,} links, {links - right} wrong; ", end=""
    )
    print(f"recall {right / linkable:.1%}, precision {right / links:.1%}")


def is_for_tuning(row: dict[str, str]) -> bool:
    """All the names of one entity fall in the same half."""
    return hashlib.sha256((row["id"] or row["name"]).encode()).digest()[0] % 2 == 0


def gold() -> None:
    folder = shared_folder() / "authorities" / "names-gold"
    answers = list(
        zip(_rows(folder / "names.csv"), _match(folder / "names.csv", folder / "authority.csv"), strict=True)
    )
    _report("Tuning half", (answer for answer in answers if is_for_tuning(answer[0])))
    _report("Other half", (answer for answer in answers if not is_for_tuning(answer[0])))


def _person(chance: random.Random, surnames: list[str]) -> tuple[str, str]:
    """A heading, and another form of it. A few forenames and surnames are very common, as in life."""
    forms = _FORENAMES[int(len(_FORENAMES) * chance.random() ** 3)]
    surname = surnames[int(len(surnames) * chance.random() ** 2)]
    born = chance.randrange(900, 1900)
    dates = f", {born}-{born + chance.randrange(25, 90)}" if chance.random() < 0.6 else ""
    known = dates if chance.random() < 0.5 else ""
    if (kind := chance.random()) < 0.2:
        given = " ibn ".join(chance.choices(_ARABIC, k=chance.choice((2, 2, 3))))
        return f"{surname}ī, {given}{dates}", f"{given} al-{surname}i{known}"
    if kind < 0.35:
        return f"{forms[0]}, of {surname}{dates}", f"{chance.choice(forms)} de {surname}{known}"
    middle = f" {chance.choice(_FORENAMES)[0]}" if kind > 0.75 else ""
    return f"{surname}, {forms[0]}{middle}{dates}", f"{chance.choice(forms)}{middle} {surname}{known}"


def _generate(names: Path, authority: Path, rows: int) -> None:
    chance = random.Random(1)
    surnames = ["".join(chance.choices(_SYLLABLES, k=chance.choice((2, 3, 3)))).title() for _ in range(rows // 2)]
    with (
        names.open("w", encoding="utf-8", newline="") as ours,
        authority.open("w", encoding="utf-8", newline="") as theirs,
    ):
        name_rows, authority_rows = csv.writer(ours), csv.writer(theirs)
        name_rows.writerow(["name", "type", "id"])
        authority_rows.writerow(["id", "label", "type"])
        for n in range(rows):
            id, (heading, other) = f"https://example.org/person/{n}", _person(chance, surnames)
            authority_rows.writerow([id, heading, "person"])
            if n % 50 == 0:  # a fifth of the names are of people who are not in the file
                name_rows.writerow([_person(chance, surnames)[1], "person", ""])
            elif n % 10 == 0:
                name_rows.writerow([other, "person", id])


def scale(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        names, authority = Path(folder, "names.csv"), Path(folder, "authority.csv")
        _generate(names, authority, rows)
        start = time.perf_counter()
        found = _match(names, authority)
        elapsed, used = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
        _report(f"Generated, against {rows:,} rows", zip(_rows(names), found, strict=True))
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{elapsed:.0f} s, of which {used.ru_utime + used.ru_stime:.0f} s of CPU; {megabytes:,.0f} MB at most")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["gold"]:
            gold()
        case ["scale", *size]:
            scale(int(size[0]) if size else 1_000_000)
        case _:
            sys.exit(__doc__)
