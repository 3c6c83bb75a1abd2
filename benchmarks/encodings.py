"""How often the encoding of a lone record is told rightly, when the record declares none or a false one.

Real UTF-8 records are written in each encoding that can hold them. MARC-8 is written by yaz-marcdump.
"""

import io
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.corpus import shared_folder
from pecia.errors import Problem
from pecia.export.marc.iso2709 import write_iso2709
from pecia.ingest.items import MarcItem
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.record import MarcRecord

CODE_PAGES = ("cp1252", "cp1250", "iso8859-2", "cp850", "mac-roman", "cp1251", "koi8-r", "cp866", "cp1255", "cp1256")
OUTCOMES = ("right", "right, in doubt", "wrong, with a message", "refused", "wrong in silence")
EACH_SET = 60


def samples(corpus: Path) -> Iterator[MarcRecord]:
    for folder in sorted([*(corpus / "marc21").iterdir(), *(corpus / "unimarc").iterdir()]):
        records = [item.record for item in unpack([folder]) if isinstance(item, MarcItem)]
        yield from records[:: len(records) // EACH_SET + 1]


def versions(record: MarcRecord, scratch: Path) -> Iterator[tuple[str, bytes]]:
    written = io.BytesIO()
    write_iso2709([record], written, lambda _: None)
    utf8 = written.getvalue()
    if utf8.isascii():
        return
    for name in CODE_PAGES:
        try:
            data = utf8.decode().encode(name)
        except UnicodeError:
            continue
        yield name, data[:9] + b" " + data[10:]  # in MARC21 this declares MARC-8
    if utf8[9:10] == b"a":
        scratch.write_bytes(utf8)
        command = ["yaz-marcdump", "-f", "utf8", "-t", "marc8", "-o", "marc", "-l", "9=32", str(scratch)]
        yield "marc-8", subprocess.run(command, capture_output=True, check=True).stdout


def outcome(file: Path, encoding: str) -> str:
    found, expected = list(unpack([file])), list(unpack([file], encoding))
    records, right = ([item.record for item in items if isinstance(item, MarcItem)] for items in (found, expected))
    said = " ".join(item.message for item in found if isinstance(item, Problem))
    if not records:
        return "refused"
    if records == right:
        return "right, in doubt" if "cannot be told" in said else "right"
    return "wrong, with a message" if "--encoding" in said else "wrong in silence"


def main(corpus: Path) -> None:
    counts: dict[str, Counter[str]] = {}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "record.mrc"
        for record in samples(corpus):
            for encoding, data in versions(record, file):
                file.write_bytes(data)
                counts.setdefault(encoding, Counter())[outcome(file, encoding)] += 1
    counts["all"] = sum(counts.values(), Counter())
    print("encoding", *OUTCOMES, sep=" | ")
    for encoding, found in counts.items():
        print(encoding, *(found[name] for name in OUTCOMES), sep=" | ")


if __name__ == "__main__":
    main(shared_folder() / "corpus")
