"""The manual's example of a new format, added for real to a copy of the package. The slips are invented."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pecia

MANUAL = Path(__file__).parents[2] / "docs" / "how-to" / "extending.md"


def package_with_slips(folder):
    package = folder / "site" / "pecia"
    shutil.copytree(Path(pecia.__file__).parent, package)
    module = re.search(r"(?s)```python file=formats/slip.py\n(.*?)```", MANUAL.read_text(encoding="utf-8"))[1]
    (package / "formats" / "slip.py").write_text(module, encoding="utf-8")
    registry = package / "formats" / "registry.py"
    registry.write_text(registry.read_text("utf-8").replace('    "tables",\n', '    "tables",\n    "slip",\n'), "utf-8")
    return package.parent


def test_one_module_and_one_line_are_enough_to_ingest_edit_and_export(tmp_path):
    environment = {**os.environ, "PYTHONPATH": str(package_with_slips(tmp_path)), "PECIA_STORE": "store"}

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "pecia.api.cli", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    (tmp_path / "box.slip").write_bytes(b"s1|MS 7|s. xv\ntorn\ns2|MS 8|1301\n")
    assert "box.slip: record 2: a slip needs" in run("ingest", "box.slip", "--no-validate", status=1)
    assert "1401" in run("query", 'SELECT ?y { ?m ms:shelfmark "MS 7" ; ms:hasUnit/ms:earliestYear ?y }')
    old = '{ ?m ms:shelfmark "MS 7" }'
    run("update", f'DELETE {old} INSERT {{ ?m ms:shelfmark "MS 9" }} WHERE {old}', "--no-validate")
    assert "-s1|MS 7|s. xv\n+s1|MS 9|s. xv\n" in run("diff")
    note = 'INSERT { ?m ms:hasNote [ ms:wording "Torn" ] } WHERE { ?m ms:shelfmark "MS 8" }'
    assert "would not have" in run("update", note, status=2)
    run("export", "--to", "slip", "-o", "slips")
    assert (tmp_path / "slips" / "box.slip").read_bytes() == b"s1|MS 9|s. xv\ns2|MS 8|1301\n"
    run("export", "--to", "tei", "-o", "tei")
    run("convert", "tei/s1.xml", "--to", "slip", "-o", "back")
    assert (tmp_path / "back" / "s1.slip").read_bytes() == b"s1|MS 9|s. xv\n"
    (tmp_path / "old.slip").write_bytes("s3|Пергамен 1|1401\n".encode("cp1251"))
    run("ingest", "old.slip", "--no-validate", "--encoding", "cp1251")
    assert "Пергамен 1" in run("query", "SELECT ?s { ?m ms:shelfmark ?s }")
