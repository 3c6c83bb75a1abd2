"""Every export is valid against tei_all.rng and msdesc.rng and keeps its words, however odd the original."""

import itertools
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest
from lxml import etree
from tei_documents import NAMESPACE, find, records, written

from pecia.mappings.tei import tei_table

ROOT = Path(__file__).parents[3]
NAMES = [*tei_table().rows, *tei_table().aliases, "figure", "div", "event", "person", "address", "unheardOf"]
ATTRIBUTES = [name for name in tei_table().properties if ":" not in name] + ["id", "url", "ana", "{urn:x}y"]
VALUES = ["1", "x y", "1450", "1450-60", "#a", "http://example.org/a b", "true", "", "-40", "é[1]%"]


@pytest.fixture
def errors_in(shared, program, tmp_path):
    def validate(documents, schema="tei_all.rng"):
        paths = [tmp_path / f"{at}.xml" for at in range(len(documents))]
        for path, data in zip(paths, documents, strict=True):
            path.write_bytes(data)
        command = [program("jing"), shared / "schemas" / schema, *paths]
        result = subprocess.run(command, capture_output=True, text=True, check=False, encoding="utf-8")
        return result.stdout.splitlines() or ([result.stderr] if result.returncode else [])

    return validate


def scrambled(seed):
    """An example with elements and attributes put in at random. Each new word occurs once."""
    chance, numbers = random.Random(seed), itertools.count()
    root = etree.parse(ROOT / "examples" / chance.choice(["boethius.tei.xml", "composite.tei.xml"])).getroot()
    elements = list(root.find(".//{*}msDesc").iter())
    for _ in range(12):
        parent = chance.choice(elements + elements[-3:] * 10)
        element = etree.Element(f"{{{NAMESPACE}}}{chance.choice(NAMES)}")
        parent.insert(chance.randint(0, len(parent)), element)
        element.attrib.update({chance.choice(ATTRIBUTES): chance.choice(VALUES) for _ in range(chance.randint(0, 2))})
        element.text, element.tail = (f" w{next(numbers)}x " if chance.random() < odds else None for odds in (0.7, 0.2))
        elements.append(element)
    return etree.tostring(root)


@pytest.fixture(scope="module")
def odd():
    return [(data, written(records(data)[0])) for data in map(scrambled, range(200))]


def test_odd_descriptions_keep_their_words(odd):
    for original, export in odd:
        assert set(re.findall(rb"w\d+x", original)) <= set(re.findall(rb"w\d+x", export))


def test_odd_descriptions_and_the_examples_are_valid(odd, errors_in):
    examples = [path.read_bytes() for path in (ROOT / "examples").glob("*.tei.xml")]
    assert errors_in([export for _, export in odd] + examples) == []
    plain = [export for _, export in odd if not find(export, "//t:correspDesc")]
    assert errors_in(plain, "msdesc.rng") == []


def test_real_descriptions_are_valid_and_keep_their_facts(tei_set, errors_in):
    sets = ("enrich-mzk", "master-p4-mzk", "manuscripta-se", "openn", "repertorium-slavonic", "letters-schnitzler")
    files = [file for name in sets for file in sorted(tei_set(name).rglob("*.xml"))[::4]]
    found = [record for file in files for record in records(file.read_bytes())]
    exports = [written(record) for record in found]
    for record, export in zip(found, exports, strict=True):
        again = records(export)[0]
        for fact in ("shelfmark", "earliestYear", "latestYear", "material", "heightMm", "language"):
            assert again.root.get_all(fact) == record.root.get_all(fact)
    assert errors_in(exports) == []
    assert errors_in([export for export in exports if b"<correspDesc" not in export], "msdesc.rng") == []


@pytest.mark.parametrize(("schema", "table"), [("tei_all.rng", "grammar.toml"), ("msdesc.rng", "oxford_grammar.toml")])
def test_the_grammar_table_is_that_of_the_schema(shared, schema, table):
    command = [sys.executable, ROOT / "tools" / "derive_tei_grammar.py", shared / "schemas" / schema]
    derived = subprocess.run(command, capture_output=True, check=True).stdout
    assert derived == (ROOT / "mappings" / "tei" / table).read_bytes()
