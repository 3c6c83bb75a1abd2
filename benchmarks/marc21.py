"""What reading and writing MARC21 keeps, for each set of the corpus: python -m benchmarks.marc21 [EVERY_NTH]

Words are counted by the corpus's `tools/fidelity.py`, and compared record by record.
"""

import io
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pymarc
from lxml import etree

from benchmarks.corpus import fidelity_tool, shared_folder, tei_sets, xml_files
from benchmarks.tei import MARC_SETS, _quiet, _read
from pecia.errors import InputError
from pecia.export.marc.builder import build_marc
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.record import MarcRecord
from pecia.model import Kind, Node, Record

_PEOPLE = ("author", "scribe", "owner", "artist")
_MARKS = ("motif", "identicalMark", "similarMark")
_COMPARED = ("parts", "dates", "places", "people", "watermarks", "arms")


def _understood(record: MarcRecord) -> Record:
    return interpret(read_marc(record, _quiet), _quiet)


def _records_in(path: Path) -> list[MarcRecord]:
    return [item.record for item in unpack([path]) if isinstance(item, MarcItem)]


def _parts(node: Node, path: str = "") -> Iterator[tuple[str, Node]]:
    yield path, node
    for kind in (Kind.UNIT, Kind.TEXT):
        for position, part in enumerate(node.children(kind)):
            yield from _parts(part, f"{path}/{kind}{position}")


def things(record: Record, same: dict[str, str]) -> dict[str, set[object]]:
    """What is compared, each with the unit or text that it is said of. `same` gives one key for an entity."""
    found: dict[str, set[object]] = {name: set() for name in _COMPARED}
    for path, part in _parts(record.root):
        found["parts"].add(path)
        for name, value in part.values:
            if name in ("earliestYear", "latestYear"):
                found["dates"].add((path, name, value))
            elif name == "originPlace" or name in _PEOPLE:
                found["people" if name in _PEOPLE else "places"].add((path, name, same.get(value, value)))
            elif name == "showsArms":  # the key of unidentified arms is made from the record's number
                found["arms"].add((path, "unidentified" if "/unidentified-" in value else value))
        for mark in part.children(Kind.WATERMARK_OCCURRENCE):
            found["watermarks"].add((path, *(pair for pair in mark.values if pair[0] in _MARKS)))
    return found


def _one_key_each(*records: Record) -> dict[str, str]:
    same: dict[str, str] = {}
    for entity in (entity for record in records for entity in record.entities):
        first = next((same[key] for key in entity.keys if key in same), entity.keys[0])
        merged = {same[key] for key in entity.keys if key in same} - {first}
        if merged:
            same = {key: first if own in merged else own for key, own in same.items()}
        same |= dict.fromkeys(entity.keys, first)
    return same


def _words(fidelity: Any, record: MarcRecord) -> Counter[str]:
    fields = tuple((field.tag, "", tuple(field.subfields)) for field in record.fields)
    return Counter(fidelity.TOKEN.findall(fidelity.text(fields)))


def _own_words(node: Node) -> int:
    return sum(len(part.split()) for part in node.content if isinstance(part, str))


def measure_marc(path: Path, step: int) -> str:
    fidelity = fidelity_tool()
    count: Counter[str] = Counter()
    unmapped: Counter[str] = Counter()
    for original in _records_in(path)[::step]:
        record = _understood(original)
        written = build_marc(record, _quiet)
        wanted = _words(fidelity, original)
        count.update(records=1, same=written.fields == original.fields, words=wanted.total())
        count["kept"] += (wanted & _words(fidelity, written)).total()
        for node in record.root.walk():
            count["worded"] += _own_words(node)
            if node.kind is Kind.NOTE and node.aspect in (None, "general"):
                unmapped[(node.get("source") or "").partition(":")[2]] += _own_words(node)
    return (
        f"{count['records']:,} | {count['kept'] / count['words']:.2%} | {count['same']:,} | "
        f"{unmapped.total() / count['worded']:.1%} {unmapped.most_common(3)}"
    )


def measure_tei(path: Path, step: int, folder: Path) -> str:
    fidelity, schema = fidelity_tool(), etree.XMLSchema(etree.parse(shared_folder() / "schemas" / "MARC21slim.xsd"))
    count: Counter[str] = Counter()
    original, export = folder / "original.xml", folder / "export.mrc"
    for ordinal, (name, data) in enumerate(xml_files(path)):
        try:
            records = [] if ordinal % step else _read(data, name)
        except InputError:
            continue
        if not records:
            continue
        written, as_xml = [build_marc(record, _quiet) for record in records], io.BytesIO()
        original.write_bytes(data)
        with export.open("wb") as out:
            write_iso2709(written, out, _quiet)
        write_marcxml(written, as_xml, _quiet)
        is_valid = schema.validate(etree.fromstring(as_xml.getvalue())) and all(pymarc.MARCReader(export.read_bytes()))
        kept, total, _ = fidelity.words_kept(original, export)
        count.update(records=len(records), kept=kept, words=total, invalid=int(not is_valid))
        for before, after in zip(records, map(_understood, _records_in(export)), strict=True):
            same = _one_key_each(before, after)
            had, has = things(before, same), things(after, same)
            for sort in _COMPARED:
                count.update({sort: len(had[sort] | has[sort]), f"same {sort}": len(had[sort] & has[sort])})
            count["worded"] += sum(map(_own_words, after.root.walk()))
            for _, part in _parts(after.root):
                notes = sum(map(_own_words, part.children(Kind.NOTE)))
                count["on texts" if part.kind is Kind.TEXT else "general"] += notes
    shares = (f"{count[f'same {sort}']:,} of {count[sort]:,}" for sort in _COMPARED)
    return (
        f"{count['records']:,} | {count['kept'] / count['words']:.2%} | {count['general'] / count['worded']:.1%} | "
        f"{count['on texts'] / count['worded']:.1%} | {count['invalid']} | {' | '.join(shares)}"
    )


def main() -> None:
    step = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    print("set | records | words kept | same fields again | words in general notes")
    for name in (*MARC_SETS, "basel-han", "aleph-seq", "sru-oai"):
        print(name, "|", measure_marc(shared_folder() / "corpus" / "marc21" / name, step), flush=True)
    print("\nset | records | words kept | in general notes | in notes on texts | invalid |", " | ".join(_COMPARED))
    for name, path in tei_sets().items():
        with tempfile.TemporaryDirectory() as folder:
            if path.is_file() or any(b"msDesc" in data for _, data in xml_files(path)):
                print(name, "|", measure_tei(path, step, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
