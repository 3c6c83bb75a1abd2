"""Invented records, and ways to run and to compare catalogues, for the tests of backup, check and executors."""

import os
import subprocess
import sys
from pathlib import Path

PECIA = (sys.executable, "-m", "pecia.api.cli")
EXAMPLES = Path(__file__).parents[2] / "examples"


def tei(number, shelfmark="MS", padding=0):
    """`padding` makes a file large enough to be a task by itself, and no slower to read."""
    return (
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="ms{number}"><teiHeader><fileDesc>'
        "<titleStmt><title>Invented</title></titleStmt><publicationStmt><publisher>Lyme</publisher></publicationStmt>"
        f"<sourceDesc><msDesc><msIdentifier><repository>Lyme</repository>"
        f"<idno>{shelfmark} {number}</idno></msIdentifier>"
        f"<msContents><msItem><author>Anna of Lyme</author><title>{shelfmark} sermons</title></msItem></msContents>"
        f"</msDesc></sourceDesc></fileDesc></teiHeader><text><body><p/></body></text></TEI><!--{' ' * padding}-->\n"
    ).encode()


def write_tei(folder, count, **options):
    folder.mkdir(exist_ok=True)
    for number in range(count):
        (folder / f"ms{number}.xml").write_bytes(tei(number, **options))
    return folder


def quads(catalogue):
    return sorted(tuple(map(str, row.values())) for row in catalogue.query("SELECT * { GRAPH ?g { ?s ?p ?o } }"))


def shelfmarks(catalogue):
    return sorted(row["s"] for row in catalogue.query("SELECT ?s { ?m a ms:Manuscript ; ms:shelfmark ?s }"))


def run(*arguments, env=None, **options):
    environment = {**os.environ, "PECIA_DEBUG": "", **(env or {})}
    command = [*PECIA, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment, **options)
    assert "Traceback" not in done.stderr
    assert "Please report this" not in done.stderr
    return done
