"""What UNIMARC keeps through the model, and what the other formats keep in it, in Plovdiv's template and in PCC.

python -m benchmarks.unimarc [N [SET...]]    (takes every Nth record of the large sets; all if N is not given)
"""

import io
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from lxml import etree

from benchmarks import marc21
from benchmarks.corpus import PARSER, shared_folder, tei_sets, xml_files
from benchmarks.round_trip import fidelity_tool
from pecia.errors import InputError
from pecia.export.marc.builder import build_marc, completed
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.export.pcc import export_pcc
from pecia.export.tei import write_tei
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.pcc import read_pcc
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.pcc import questionnaire
from pecia.mappings.pcc.sheet import Sheet
from pecia.mappings.profiles.detection import marc_profile_for
from pecia.model import Kind, Record, keys

_PART_MARK = re.compile(r"\[(Part|Text) \d[^\]]*\] |z\d+$|\d+\\c$")
_LARGE = 300
_MARC21_SETS = ("penn", "cornell", "oregon", "princeton-mss", "rism-music-mss", "rsl-slavonic-mss")
_VALUES = ("shelfmark", "earliestYear", "latestYear", "leafCount", "heightMm")
_NAMES = ("heldBy", "originPlace", "author", "owner", "scribe")
_REQUIRED = ("001", "100", "101", "200", "801")
_ANYWHERE = "679"  # subfields for links and scripts, and the local one


def ignore(message: str) -> None:
    """Faults of the records are not what is measured here."""


def sampled(items: list[Any], step: int) -> list[Any]:
    return items[::step] if len(items) > _LARGE else items


def marc_in(path: Path) -> list[MarcItem]:
    return [item for item in unpack([path]) if isinstance(item, MarcItem)]


def understood(item: MarcItem) -> Record:
    profile = load_profile(marc_profile_for(item.record, item.flavour, None, ignore))
    return interpret(read_marc(item.record, ignore, profile), ignore)


def saved(path: Path, records: Iterable[MarcRecord]) -> Path:
    (write_marcxml if path.suffix == ".xml" else write_iso2709)(records, out := io.BytesIO(), ignore)
    path.write_bytes(out.getvalue())
    return path


def facts(record: Record) -> set[tuple[str, str]]:
    """Shelfmarks, years, sizes and names, wherever in the book they stand."""
    labels = {key: keys.fold(entity.label) for entity in reversed(record.entities) for key in entity.keys}
    parts = [record.root, *(node for node in record.root.walk() if node.kind in (Kind.UNIT, Kind.TEXT))]
    pairs = (pair for part in parts for pair in part.values if pair[0] in (*_VALUES, *_NAMES))
    return {(name, labels.get(value, "") if name in _NAMES else keys.fold(value)) for name, value in pairs}


def agreement(records: list[Record], again: list[Record]) -> str:
    pairs = [(facts(one), facts(other)) for one, other in zip(records, again, strict=True)]
    return f"{sum(len(one & other) for one, other in pairs):,} of {sum(len(one | other) for one, other in pairs):,}"


def faults(record: MarcRecord, schema: dict[str, Any]) -> Iterator[str]:
    """What the definitions of UNIMARC's fields do not allow. A field may be repeated in another script."""
    tags = Counter(field.tag for field in record.fields if not field.get("7"))
    yield from (f"no {tag}" for tag in _REQUIRED if not record.get_all(tag))
    yield from (f"{tag} repeated" for tag, n in tags.items() if n > 1 and not schema.get(tag, {}).get("repeatable", 1))
    for field in (field for field in record.fields if field.tag != "886" and "9" not in field.tag):
        defined = schema.get(field.tag, {}).get("subfields", {})
        for code, count in Counter(code for code, _ in field.subfields if code not in _ANYWHERE).items():
            if code not in defined or (count > 1 and not defined[code].get("repeatable")):
                yield f"{field.tag} ${code}"


def from_unimarc(source: Path, step: int, work: Path, words: Callable[[Path, Path], str]) -> str:
    items = sampled([item for item in marc_in(source) if item.flavour != "marc21"], step)
    records, original = list(map(understood, items)), saved(work / "original.xml", (item.record for item in items))
    fresh = [build_marc(record, ignore, load_profile("unimarc")) for record in records]
    same = sum(item.record.fields == record.fields for item, record in zip(items, fresh, strict=True))
    crossed = saved(work / "marc21.mrc", (build_marc(record, ignore) for record in records))
    (tei := work / "tei").mkdir()
    for number, record in enumerate(records):
        (tei / f"{number:05}.xml").write_bytes(write_tei(record, ignore))
    files = sorted(tei.iterdir())
    from_tei = [interpret(read_tei(file.read_bytes(), file.name, ignore).records[0], ignore) for file in files]
    jing = subprocess.run(
        ["jing", shared_folder() / "schemas" / "tei_all.rng", *files], capture_output=True, text=True, encoding="utf-8"
    )
    invalid = {line.partition(":")[0] for line in jing.stdout.splitlines()}
    return (
        f"{len(items):,} | {words(original, saved(work / 'fresh.mrc', fresh))} | {same:,} "
        f"| {words(original, crossed)} | {agreement(records, list(map(understood, marc_in(crossed))))} "
        f"| {words(original, tei)} | {agreement(records, from_tei)} | {len(invalid)}"
    )


def to_marc(name: str, records: list[Record], original: Path, work: Path, words: Callable[[Path, Path], str]) -> str:
    schema = json.loads((shared_folder() / "schemas" / "avram-unimarc-bib.json").read_text(encoding="utf-8"))["fields"]
    profile = load_profile(name)
    written = [completed(build_marc(record, ignore, profile), record, profile, "", ignore) for record in records]
    coded = sum(any(map(has_private_code, record.fields)) for record in written)
    twice = sum(len(set(record.fields)) < len(record.fields) for record in written)
    broken = Counter(
        fault for record in written if profile.format == "unimarc" for fault in set(faults(record, schema))
    )
    again = [interpret(read_marc(record, ignore, profile), ignore) for record in written]
    kept = words(original, saved(work / "out.xml", written))
    return f"{coded} | {twice} | {kept} | {same_facts(records, again)} | {dict(broken.most_common(6)) or ''}"


def has_private_code(field: Field) -> bool:
    """Also the links and names of parts, and the fields, that only carry something back to pecia."""
    carriers = (
        code == "9" or _PART_MARK.match(text) or marc21.PRIVATE_CODE.search(text) for code, text in field.subfields
    )
    return field.tag in ("886", "990") or any(carriers)


def to_pcc(records: list[Record]) -> str:
    asked = questionnaire()
    texts = [export_pcc(record, asked, ignore) for record in records]
    again = [interpret(read_pcc(Sheet(text, asked), ignore), ignore) for text in texts]
    coded = sum(bool(marc21.PRIVATE_CODE.search(text)) for text in texts)
    return f"{coded} | | | {same_facts(records, again)} |"


def same_facts(records: list[Record], again: list[Record]) -> str:
    """The records that read back with the same key facts, and how often each fact differs."""
    pairs = [(marc21.facts(one, one), marc21.facts(other, one)) for one, other in zip(records, again, strict=True)]
    differing = Counter(fact for one, other in pairs for fact in one if one[fact] != other[fact])
    return f"{sum(one == other for one, other in pairs)} | {', '.join(f'{k} {n}' for k, n in differing.items())}"


def tei_records(source: Path, step: int, folder: Path) -> Iterator[Record]:
    """The files that are read are also put in `folder`."""
    for number, (name, content) in enumerate(sampled(list(xml_files(source)), step)):
        try:
            etree.fromstring(content, PARSER)  # as the measuring tool will
            contents = read_tei(content, name, ignore)
        except (InputError, etree.XMLSyntaxError):
            continue
        (folder / f"{number}.xml").write_bytes(content)
        yield from (interpret(record, ignore, contents.entries) for record in contents.records)


def main() -> None:
    step, corpus, tool = int(sys.argv[1]) if sys.argv[1:] else 1, shared_folder() / "corpus", fidelity_tool()
    chosen = sys.argv[2:]

    def words(original: Path, export: Path) -> str:
        kept, total, _ = tool.words_kept(original, export)
        return f"{kept / total:.2%}"

    print("| Set | Records | Words | Same fields | Words in MARC21 | Facts | Words in TEI | Facts | Invalid TEI |")
    for source in sorted(path for path in (corpus / "unimarc").iterdir() if path.name in (chosen or [path.name])):
        with tempfile.TemporaryDirectory() as work:
            print(f"| {source.name} | {from_unimarc(source, step, Path(work), words)} |", flush=True)
    print(
        "\n| Set | To | Records | With a code | With a field twice | Words | Same facts | Others | Broken definitions |"
    )
    for name in (name for name in (*_MARC21_SETS, *tei_sets()) if name in (chosen or [name])):
        with tempfile.TemporaryDirectory() as folder:
            work = Path(folder)
            if name in _MARC21_SETS:
                items = sampled(marc_in(corpus / "marc21" / name), step)
                records, original = list(map(understood, items)), saved(work / "in.xml", (i.record for i in items))
            else:
                (original := work / "in").mkdir()
                records = list(tei_records(tei_sets()[name], step, original))
            for to in ("unimarc", "plovdiv", "pcc"):
                figures = to_pcc(records) if to == "pcc" else to_marc(to, records, original, work, words)
                print(f"| {name} | {to} | {len(records)} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
