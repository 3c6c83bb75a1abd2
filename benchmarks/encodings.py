"""How often a code page is detected rightly in a small file that declares none, or a false one.

Real UTF-8 records are written in each code page that can hold them: whole as ISO 2709, and in part as CSV.
"""

import io
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.corpus import shared_folder
from pecia.errors import InputError, Problem, Rejection, ignore
from pecia.export.marc.iso2709 import write_iso2709
from pecia.ingest.encodings import decode_text, detect_utf8
from pecia.ingest.items import MarcItem
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.record import MarcRecord

WESTERN = ("cp1252", "cp850", "mac-roman")
CODE_PAGES = (*WESTERN, "cp1250", "iso8859-2", "cp1251", "koi8-r", "cp866")
OUTCOMES = ("right", "refused", "wrong, with a warning", "wrong in silence")
SIZES = (1, 5, 30)
FILES_OF_EACH_SET = 8


def as_marc(record: MarcRecord) -> str:
    written = io.BytesIO()
    write_iso2709([record], written, lambda _: None)
    text = written.getvalue().decode()
    return f"{text[:9]} {text[10:]}"  # in MARC21 this declares MARC-8


def as_row(record: MarcRecord) -> str:
    cells = (record.get_all(*tags) for tags in (("245", "200"), ("700",), ("260", "264", "210")))
    return ";".join(["MS 1", *((fields[0].get("a") or "") if fields else "" for fields in cells)]) + "\r\n"


def files(texts: list[str], encoding: str) -> Iterator[tuple[int, bytes]]:
    def fits(text: str, name: str) -> bool:
        return text.encode(name, "replace").decode(name) == text

    usable = [
        t for t in texts if not t.isascii() and fits(t, encoding) and (encoding in WESTERN or not fits(t, "cp1252"))
    ]
    for size in SIZES:
        for start in range(0, len(usable) - size + 1, size)[:FILES_OF_EACH_SET]:
            data = "".join(usable[start : start + size]).encode(encoding)
            if not detect_utf8(data, None, ignore):  # some records are garbled UTF-8, which this would repair
                yield size, data


def marc_outcome(data: bytes, encoding: str) -> str:
    with TemporaryDirectory() as folder:
        (file := Path(folder) / "records.mrc").write_bytes(data)
        found, expected = list(unpack([file])), list(unpack([file], encoding))
    records, right = ([item.record for item in items if isinstance(item, MarcItem)] for items in (found, expected))
    if records == right:
        return "right"
    if any(isinstance(item, Rejection) for item in found):
        return "refused"
    is_said = any(isinstance(item, Problem) and "--encoding" in item.message for item in found)
    return "wrong, with a warning" if is_said else "wrong in silence"


def table_outcome(data: bytes, encoding: str) -> str:
    warnings: list[str] = []
    try:
        text = decode_text(data, warnings.append)
    except InputError:
        return "refused"
    if text == data.decode(encoding).replace("\r\n", "\n"):
        return "right"
    return "wrong, with a warning" if warnings else "wrong in silence"


def main(corpus: Path) -> None:
    counts: dict[tuple[str, str, int], Counter[str]] = defaultdict(Counter)
    for folder in sorted([*(corpus / "marc21").iterdir(), *(corpus / "unimarc").iterdir()]):
        records = [item.record for item in unpack([folder]) if isinstance(item, MarcItem) and item.encoding == "utf-8"]
        for kind, write, outcome in (("MARC", as_marc, marc_outcome), ("CSV", as_row, table_outcome)):
            texts = list(map(write, records))
            for encoding in CODE_PAGES:
                for size, data in files(texts, encoding):
                    counts[kind, encoding, size][outcome(data, encoding)] += 1
    print("file", "encoding", "records", *OUTCOMES, sep=" | ")
    for key, found in sorted(counts.items()):
        print(*key, *(found[name] for name in OUTCOMES), sep=" | ")


if __name__ == "__main__":
    main(shared_folder() / "corpus")
