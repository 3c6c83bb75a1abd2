"""The fixtures `desk` and `library`: a store, with invented files to put in it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from saved_files import saved

from pecia import Catalogue

EXAMPLES = Path(__file__).parents[2] / "examples"


class Desk:
    """A folder with a store and the files that go into it."""

    def __init__(self, folder):
        self.folder = folder
        self.catalogue = Catalogue(folder / "store")

    def write(self, name, content):
        return saved(self.folder / "in" / name, content)

    def tei(self, name, shelfmark="MS 1", body="", identifier="one", publisher="Lyme Library"):
        xml_id = f' xml:id="{identifier}"' if identifier else ""
        return self.write(
            name,
            f'<TEI xmlns="http://www.tei-c.org/ns/1.0"{xml_id}><teiHeader><fileDesc>\n'
            f"<titleStmt><title>Invented</title></titleStmt>\n"
            f"<publicationStmt><publisher>{publisher}</publisher></publicationStmt>\n<sourceDesc><msDesc>\n"
            f"<msIdentifier><repository>{publisher}</repository><idno>{shelfmark}</idno></msIdentifier>\n"
            f"{body}\n</msDesc></sourceDesc></fileDesc></teiHeader><text><body><p/></body></text></TEI>\n",
        )

    def marc(self, name, *records):
        """Each record is a list of lines such as "001 x" and "245 00 $aTitle"."""
        return self.write(
            name,
            f'<collection xmlns="http://www.loc.gov/MARC21/slim">\n{"".join(map(_record, records))}</collection>\n',
        )

    def ingest(self, *paths, **options):
        return self.catalogue.ingest(*paths, validate=False, **options)

    def update(self, text, **options):
        return self.catalogue.update(text, **{"validate": False, **options})

    def replace(self, predicate, new, where=""):
        return self.update(
            f"DELETE {{ ?x {predicate} ?o }} INSERT {{ ?x {predicate} {new} }} WHERE {{ {where} ?x {predicate} ?o }}"
        )

    def values(self, pattern):
        return sorted(row["v"] for row in self.catalogue.query(f"SELECT ?v {{ {pattern} }}"))

    def quads(self):
        return sorted(
            tuple(map(str, row.values())) for row in self.catalogue.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")
        )

    def export(self, to, **options):
        """The text of the file, or of each file in the folder."""
        path = self.folder / "out"
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        self.report = self.catalogue.export(to, path, **options)
        if path.is_file():
            return path.read_bytes()
        return {file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("*") if file.is_file()}

    def command(self, *arguments):
        return [sys.executable, "-m", "pecia.api.cli", *map(str, arguments)]

    def run(self, *arguments, stdin=None):
        environment = {**os.environ, "PECIA_STORE": str(self.folder / "store"), "PECIA_DEBUG": ""}
        done = subprocess.run(
            self.command(*arguments),
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            cwd=self.folder,
            env=environment,
        )
        assert "Traceback" not in done.stderr
        assert "Please report this" not in done.stderr
        return done


def _record(lines):
    fields = []
    for line in lines:
        if line.startswith("00"):
            fields.append(f'  <controlfield tag="{line[:3]}">{escape(line[4:])}</controlfield>\n')
        else:
            parts = "".join(f'<subfield code="{part[0]}">{escape(part[1:])}</subfield>' for part in line.split("$")[1:])
            fields.append(f'  <datafield tag="{line[:3]}" ind1="{line[4]}" ind2="{line[5]}">{parts}</datafield>\n')
    return f"<record>\n  <leader>00000ntm a2200000 i 4500</leader>\n{''.join(fields)}</record>\n"


@pytest.fixture
def desk(tmp_path):
    (tmp_path / "desk").mkdir()
    return Desk(tmp_path / "desk")


@pytest.fixture
def new_desk(tmp_path_factory):
    return lambda: Desk(tmp_path_factory.mktemp("desk"))


@pytest.fixture(scope="session")
def examples():
    return EXAMPLES


@pytest.fixture(scope="session")
def _examples_store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples") / "store"
    Catalogue(folder).ingest(EXAMPLES, validate=False)
    return folder


@pytest.fixture
def library(desk, _examples_store):
    """A desk whose store holds the examples."""
    shutil.copytree(_examples_store, desk.folder / "store")
    return desk
