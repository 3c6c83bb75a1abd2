"""Writes each set of the corpus as TEI, and judges the result: python -m benchmarks.tei [MOST_RECORDS [SET ...]]

Documents are validated by jing. Words are counted as the corpus's `tools/fidelity.py` counts them, in `msDesc` and
`keywords`. With PECIA_KEEP set to a folder, the documents are left there.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from benchmarks.corpus import fidelity_tool, shared_folder, tei_sets, xml_files
from pecia.errors import InputError, ignore
from pecia.export.tei import write_tei
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, Record, keys

FACTS = {
    "shelfmark": ("shelfmark",),
    "dates": ("earliestYear", "latestYear"),
    "origin": ("originPlace",),
    "material": ("material",),
    "size": ("heightMm", "widthMm", "leafCount"),
    "authors": ("author",),
    "titles": ("title",),
    "owners": ("owner",),
}
# Control numbers and codes, content and carrier types, the holdings of serials, and local fields.
_HOUSEKEEPING = {
    "marc21": re.compile(r"0(?!31|9[09])..|33[678]|8[5-7][3-5]|8[67].|88[3-7]|89.|9..|\D.."),
    "unimarc": re.compile(r"[019]..|.9.|6[678].|80.|830|886|\D.."),
}
# Identifiers, links, addresses, staff notes and shelving; and "[electronic resource]".
_CODED_SUBFIELDS = re.compile(r"...[0-24-9uw]|(852|856|583)x|852[cnpt]|856q|[467]..3|7[0-2].o|245h|200b")
# What TEI says by an element or an attribute: the label of a note, a relator term, and the "x" and unit of a size.
_AS_MARKUP = (
    (re.compile(r"(500|561|59.|30.|31[67])a"), re.compile(r"^[^\W\d]+( [^\W\d]+)?:")),
    (re.compile(r"[17][01]0e"), re.compile(r".+")),
    (re.compile(r"300c|215d"), re.compile(r"\b(x|х|mm|cm|мм|см)\b")),
)
_DESCRIPTION = etree.XPath("//*[local-name()='msDesc' or local-name()='keywords']//text()")
_MAY_BE_EMPTY = ("lb", "pb", "cb", "gap")
_fidelity = fidelity_tool()


def _read(data: bytes, name: str = "") -> list[Record]:
    contents = read_tei(data, name, ignore)
    return [interpret(record, ignore, contents.entries) for record in contents.records]


def facts(record: Record) -> dict[str, set[str]]:
    """Those of the book and of all its parts, with names by their labels."""
    labels = {key: entity.label for entity in reversed(record.entities) for key in entity.keys}
    labels |= {key: place for each in record.entities for place in each.get_all("readAs")[:1] for key in each.keys}
    labels |= {key: key for key in labels if key.startswith(("place/geonames-", "place/pecia-"))}
    parts = [record.root, *(node for node in record.root.walk() if node.kind in (Kind.UNIT, Kind.TEXT))]
    return {
        fact: {keys.fold(labels.get(value, value)) for part in parts for name in names for value in part.get_all(name)}
        for fact, names in FACTS.items()
    }


def _invalid(folder: Path, schema: str) -> int:
    command = ["jing", str(shared_folder() / "schemas" / schema), *(file.name for file in folder.iterdir())]
    found = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False, encoding="utf-8")
    return len({line.partition(".xml:")[0] for line in found.stdout.splitlines()})


def _faults(document: bytes) -> Iterator[str]:
    root = etree.fromstring(document)
    elements = [element for description in root.iter("{*}msDesc", "{*}keywords") for element in description.iter()]
    if b"pecia:" in document or b"pecia-" in document:
        yield "pointer"
    if any(not (len(e) or e.text or e.attrib) and etree.QName(e).localname not in _MAY_BE_EMPTY for e in elements):
        yield "empty"
    # A sentence may well name the same thing twice.
    lists = (e for e in elements if not "".join((e.text or "", *(child.tail or "" for child in e))).strip())
    twins = ([etree.tostring(child, with_tail=False) for child in e if child.text or len(child)] for e in lists)
    if any(len(set(children)) < len(children) for children in twins):
        yield "twice"


def _tokens(text: str) -> list[str]:
    return list(_fidelity.TOKEN.findall(_fidelity.text((("", "", (("a", text),)),))))


def _descriptive_words(marc: MarcRecord, format: str, less_markup: bool = False) -> Counter[str]:
    words: Counter[str] = Counter()
    for field in marc.fields:
        tag = (field.get("6") or "880")[:3] if field.tag == "880" else field.tag
        for code, value in () if _HOUSEKEEPING[format].fullmatch(tag) else field.subfields:
            markup = next((said for place, said in _AS_MARKUP if less_markup and place.fullmatch(tag + code)), None)
            if not _CODED_SUBFIELDS.fullmatch(tag + code):
                words.update(_tokens(markup.sub("", value) if markup else value))
    return words


def _every_nth(count: int, most: int) -> int:
    return -(-count // most) or 1


class Tally:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.count: Counter[str] = Counter()
        self.differing: Counter[str] = Counter()

    def add(self, record: Record) -> bytes:
        document = write_tei(record, ignore)
        self.count.update(["records", *_faults(document)])
        (self.folder / f"{self.count['records']}.xml").write_bytes(document)
        before, after = facts(record), facts(_read(document)[0])
        self.differing.update(differing := [fact for fact in FACTS if before[fact] != after[fact]])
        self.count["same"] += not differing
        return document

    def row(self, words: str) -> str:
        count = self.count
        invalid = " | ".join(str(_invalid(self.folder, schema)) for schema in ("tei_all.rng", "msdesc.rng"))
        return (
            f"{count['records']:,} | {invalid} | {count['pointer']} | {count['empty']} | {count['twice']} | "
            f"{words} | {count['same']:,} {dict(self.differing) or ''}"
        )


def measure_tei(path: Path, most: int, folder: Path) -> str:
    files, tally = list(xml_files(path)), Tally(folder)
    with tempfile.TemporaryDirectory() as originals:
        for ordinal, (name, data) in enumerate(files[:: _every_nth(len(files), most)]):
            try:
                records = _read(data, name)
            except InputError:
                continue
            for record in records:
                # The parser that counts words refuses an original that has an invalid xml:id.
                (Path(originals) / f"{ordinal}.xml").write_bytes(data.replace(b" xml:id=", b" xmlid="))
                tally.add(record)
        kept, total, _ = _fidelity.words_kept(Path(originals), folder)
    return tally.row(f"{kept / total:.2%}")


def measure_marc(path: Path, most: int, folder: Path) -> str:
    """Counts every occurrence of a word, as `fidelity.py` does; then less what becomes markup; then each once."""
    items, tally = [item for item in unpack([path]) if isinstance(item, MarcItem)], Tally(folder)
    count: Counter[str] = Counter()
    for item in items[:: _every_nth(len(items), most)]:
        format = "marc21" if item.flavour == "marc21" else "unimarc"
        document = tally.add(interpret(read_marc(item.record, ignore, load_profile(format)), ignore))
        wanted = _descriptive_words(item.record, format)
        found = Counter(_tokens(" ".join(_DESCRIPTION(etree.fromstring(document)))))
        prose = _descriptive_words(item.record, format, less_markup=True)
        count.update(all=wanted.total(), each=(wanted & found).total())
        count.update(
            prose=prose.total(), of_prose=(prose & found).total(), different=len(prose), once=len(prose & found)
        )
    if not count["all"]:
        return "no records"
    shares = (("each", "all"), ("of_prose", "prose"), ("once", "different"))
    return tally.row(", ".join(f"{count[kept] / count[wanted]:.2%}" for kept, wanted in shares))


def main() -> None:
    most, chosen = int(sys.argv[1]) if sys.argv[1:] else sys.maxsize, sys.argv[2:]
    corpus = shared_folder() / "corpus"
    sets = [
        (measure_marc, path.name, path) for name in ("marc21", "unimarc") for path in sorted((corpus / name).iterdir())
    ]
    sets += [(measure_tei, name, path) for name, path in tei_sets().items()]
    print("set | records | invalid: tei_all | msdesc | pointers | empty | twice | words kept | same facts")
    with tempfile.TemporaryDirectory() as scratch:
        for measure, name, path in sets:
            if not chosen or name in chosen or path.parent.name in chosen:
                (folder := Path(os.environ.get("PECIA_KEEP", scratch)) / name).mkdir(parents=True, exist_ok=True)
                print(name, "|", measure(path, most, folder), flush=True)


if __name__ == "__main__":
    main()
