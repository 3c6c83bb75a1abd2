"""The MARC21 that pecia builds from each set of the corpus: python -m benchmarks.marc21 [EVERY_NTH [SET...]]

Words are counted by the corpus's `tools/fidelity.py`. Findings are those of MARC::Lint (Debian's libmarc-lint-perl).
"""

import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from benchmarks.corpus import fidelity_tool, shared_folder, tei_sets, xml_files
from benchmarks.tei import _read
from pecia.errors import InputError, ignore
from pecia.export.marc.builder import build_marc, completed
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import MarcRecord
from pecia.mappings.names import is_nobody
from pecia.mappings.profiles.detection import marc_profile_for
from pecia.model import EntityKind, Kind, Record, keys

MARC_SETS = {
    "marc21": "penn cornell oregon princeton-mss rism-music-mss rsl-slavonic-mss basel-han aleph-seq sru-oai",
    "unimarc": "snk-early-prints rusmarc-rare rusmarc-cp1251 unimarc-bnf unimarc-sbn unimarc-sudoc belmarc-nlb",
}
REQUIRED = {"040", "245", "300", "336", "337", "338", "655", "852"}
PRIVATE_CODE = re.compile(
    r"\[(type|columns|written lines|ruled lines|script|key|not before|date|form|from): |pecia:|<#"
)
_FACTS = {
    "shelfmark": ("shelfmark",),
    "dates": ("earliestYear", "latestYear"),
    "origin": ("originPlace",),
    "material": ("material",),
    "size": ("heightMm", "widthMm"),
    "authors": ("author",),
    "titles": ("title",),
    "owners": ("owner",),
}
_LINT = """use MARC::Batch; use MARC::Lint; binmode STDOUT, ':utf8';
my ($batch, $lint) = (MARC::Batch->new('USMARC', $ARGV[0]), MARC::Lint->new); $batch->strict_off;
while (my $record = $batch->next) { $lint->check_record($record); print s/\\n/ /gr, "\\n" for $lint->warnings }"""
_UNKNOWN_SUBFIELD = re.compile(r"(\d{3}): Subfield _(.) is not allowed")


def converted(record: Record) -> MarcRecord:
    return completed(build_marc(record, ignore), record, load_profile(), "", ignore)


def read_back(marc: MarcRecord) -> Record:
    return interpret(read_marc(marc, ignore), ignore)


def _words(name: str) -> str:
    return " ".join(sorted(keys.fold(name).split()))


def facts(record: Record, original: Record) -> dict[str, set[object]]:
    """What the book, its units and its texts have.

    A name is compared by its words, since a heading inverts them, and may be any that the original has for the entity.
    """
    labels = {key: entity.label for entity in reversed(record.entities) for key in entity.keys}
    first = {entity.keys[0]: _words(entity.label) for entity in reversed(original.entities)}
    same = {
        _words(name): first[entity.keys[0]]
        for entity in original.entities
        if entity.kind in (EntityKind.PERSON, EntityKind.ORGANIZATION)
        for name in (entity.label, *entity.get_all("altLabel"))
    }
    parts = [node for node in record.root.walk() if node is record.root or node.kind in (Kind.UNIT, Kind.TEXT)]
    found: dict[str, set[object]] = {fact: set() for fact in _FACTS}
    for part, (fact, names) in ((part, pair) for part in parts for pair in _FACTS.items()):
        if fact in ("dates", "size"):
            found[fact] |= {tuple(map(part.get, names))} - {(None, None)}
        elif fact != "titles":
            worded = (labels.get(value, value) for value in part.get_all(names[0]))
            found[fact] |= {same.get(_words(name), _words(name)) for name in worded if name and not is_nobody(name)}
        elif part.kind is Kind.TEXT:
            found[fact] |= set(map(keys.fold, part.get_all("title"))) - {""}
    return found


def lint(records: list[MarcRecord], folder: Path) -> list[str]:
    """The findings, less those about subfields that MARC21 has defined since."""
    defined = json.loads((shared_folder() / "schemas" / "avram-marc21-bib.json").read_text("utf-8"))["fields"]
    with (path := folder / "lint.mrc").open("wb") as out:
        write_iso2709(records, out, ignore)
    lines = subprocess.run(["perl", "-e", _LINT, path], capture_output=True, text=True, check=True).stdout.splitlines()
    matched = ((line, _UNKNOWN_SUBFIELD.match(line)) for line in lines)
    return [line for line, new in matched if not new or new[2] not in defined.get(new[1], {}).get("subfields", ())]


def _figures(records: list[Record], written: list[MarcRecord], originals: Path, folder: Path) -> str:
    with (export := folder / "export.xml").open("wb") as out:
        write_marcxml(written, out, ignore)
    kept, total, _ = fidelity_tool().words_kept(originals, export)
    count: Counter[str] = Counter()
    for record, marc in zip(records, written, strict=True):
        count["coded"] += any(PRIVATE_CODE.search(text) for field in marc.fields for _, text in field.subfields)
        count["twice"] += len(set(marc.fields)) < len(marc.fields)
        if record.root.kind is Kind.MANUSCRIPT:
            count.update(manuscripts=1, whole={field.tag for field in marc.fields} >= REQUIRED)
        before, after = facts(record, record), facts(read_back(marc), record)
        count.update([fact for fact in _FACTS if before[fact] != after[fact]], same=before == after)
    differing = ", ".join(f"{fact} {count[fact]}" for fact in _FACTS if count[fact])
    return (
        f"{len(records):,} | {count['coded']} | {count['twice']} | {count['whole']:,} of {count['manuscripts']:,} | "
        f"{len(lint(written, folder)) / len(records):.2f} | {kept / total:.1%} | {count['same']:,} | {differing}"
    )


def measure_tei(path: Path, step: int, folder: Path) -> str:
    (originals := folder / "originals").mkdir()
    records: list[Record] = []
    for ordinal, (name, data) in enumerate(xml_files(path)):
        with suppress(InputError):
            if not ordinal % step and (found := _read(data, name)):
                records += found
                # The tool's parser refuses an xml:id that is no name.
                (originals / f"{ordinal}.xml").write_bytes(data.replace(b"xml:id", b"id"))
    return _figures(records, list(map(converted, records)), originals, folder) if records else ""


def _marc_items(path: Path) -> Iterator[MarcItem]:
    return (item for item in unpack([path]) if isinstance(item, MarcItem))


def measure_marc(path: Path, step: int, folder: Path) -> str:
    """For MARC21, this is `--fresh`."""
    items = list(_marc_items(path))[::step]
    profiles = (load_profile(marc_profile_for(item.record, item.flavour, None, ignore)) for item in items)
    records = [interpret(read_marc(i.record, ignore, p), ignore) for i, p in zip(items, profiles, strict=True)]
    with (originals := folder / "originals.xml").open("wb") as out:
        write_marcxml((item.record for item in items), out, ignore)
    return _figures(records, list(map(converted, records)), originals, folder)


def main() -> None:
    step, corpus = int(sys.argv[1]) if len(sys.argv) > 1 else 1, shared_folder() / "corpus"
    sets = [(name, path, measure_tei) for name, path in tei_sets().items()]
    sets += [(name, corpus / of / name, measure_marc) for of, names in MARC_SETS.items() for name in names.split()]
    with tempfile.TemporaryDirectory() as folder:
        penn = [item.record for item in _marc_items(corpus / "marc21" / "penn")]
        print(f"Penn's own records have {len(lint(penn, Path(folder))) / len(penn):.2f} findings each.")
    print("set | records | with a code | with a field twice | all fields | findings each | words | same facts | others")
    for name, path, measure in sets:
        with tempfile.TemporaryDirectory() as folder:
            if name in (sys.argv[2:] or [name]):
                is_large = name in ("bodleian", "rism-music-mss", "snk-early-prints")
                print(name, "|", measure(path, step if is_large else 1, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
