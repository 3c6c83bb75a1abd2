"""Writes a small store of the current format, and its backup, to tests/store/backup/formats/. Every record is invented.

    python tools/store_fixtures.py [--replace]

Run it once for each new format. `--replace` is only for a format that has not been released.
"""

import shutil
import sqlite3
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

from pecia import Catalogue
from pecia.store.accounts import Accounts
from pecia.store.backup import tables
from pecia.store.migrations import FORMAT_VERSION

TARGET = Path(__file__).resolve().parents[1] / "tests" / "store" / "backup" / "formats" / str(FORMAT_VERSION)
BASE = "https://lyme.example.org/"
TEI = """\
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="psalter"><teiHeader><fileDesc>
<titleStmt><title>Invented</title></titleStmt><publicationStmt><publisher>Lyme</publisher></publicationStmt>
<sourceDesc><msDesc><msIdentifier><repository>Lyme</repository><idno>MS 1</idno></msIdentifier>
<msContents><msItem><author key="p1">Anna of Lyme</author><title>Псалтирь</title></msItem></msContents>
</msDesc></sourceDesc></fileDesc></teiHeader><text><body><p/></body></text></TEI>
"""
MARC = """\
<collection xmlns="http://www.loc.gov/MARC21/slim"><record><leader>00000ntm a2200000 i 4500</leader>
<controlfield tag="001">herbal</controlfield><controlfield tag="003">Wex</controlfield>
<datafield tag="100" ind1="0" ind2=" "><subfield code="a">Anne de Lyme</subfield></datafield>
<datafield tag="245" ind1="1" ind2="0"><subfield code="a">Herbal</subfield></datafield>
</record></collection>
"""


def build(catalogue: Catalogue) -> None:
    catalogue.path.mkdir()
    (catalogue.path / "pecia.toml").write_text(f'base = "{BASE}"\n', encoding="utf-8")
    Path("psalter.xml").write_bytes(TEI.encode())
    Path("herbal.xml").write_bytes(MARC.encode())
    catalogue.ingest("psalter.xml", validate=False)
    catalogue.ingest("herbal.xml", validate=False, draft=True)
    people = [row["p"] for row in catalogue.query("SELECT ?p { ?p a ms:Person } ORDER BY ?p")]
    catalogue.merge(*map(str, people), user="ada")
    shelfmark = 'DELETE { ?m ms:shelfmark "MS 1" } INSERT { ?m ms:shelfmark "MS 1a" } WHERE { ?m ms:shelfmark "MS 1" }'
    catalogue.update(shelfmark, validate=False, user="ada")
    Accounts(catalogue.path).add("ada", "an invented password")


def forget_folder(connection: sqlite3.Connection, folder: Path) -> None:
    for table in tables.names(connection.execute):
        for (column,) in connection.execute("SELECT name FROM pragma_table_info(?)", (table,)).fetchall():
            connection.execute(
                f'UPDATE "{table}" SET "{column}" = replace("{column}", ?1, \'/invented\') '
                f'WHERE typeof("{column}") = \'text\' AND instr("{column}", ?1)',
                (str(folder),),
            )


def write_sql(database: Path, target: Path) -> None:
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        forget_folder(connection, Path.cwd())
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        (journal,) = connection.execute("PRAGMA journal_mode").fetchone()
        lines = [f"PRAGMA journal_mode = {journal};", f"PRAGMA user_version = {version};", *connection.iterdump()]
        target.write_bytes("\n".join([*lines, ""]).encode())


def main() -> None:
    if TARGET.exists() and sys.argv[1:] != ["--replace"]:
        sys.exit(f"Format {FORMAT_VERSION} has its fixtures. A changed schema needs a new FORMAT_VERSION.")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        build(catalogue := Catalogue("store"))
        shutil.rmtree(TARGET, ignore_errors=True)
        TARGET.mkdir(parents=True)
        shutil.copy(catalogue.path / "pecia.toml", TARGET)
        for name in ("ledger", "accounts"):
            write_sql(catalogue.path / f"{name}.sqlite", TARGET / f"{name}.sql")
        catalogue.backup(TARGET / "backup.zip")


if __name__ == "__main__":
    main()
