import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from source_folders import CODE, DATA

ROOT = Path(__file__).parents[1]
FOLDERS = (*CODE, *DATA)


def files_of(folder):
    return [path for path in (ROOT / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts]


def test_the_wheel_holds_every_file_and_works_from_any_folder(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        wheel.extractall(site)
        packed = {name for name in wheel.namelist() if name.startswith("pecia/")}
    paths = (path.relative_to(ROOT).as_posix() for folder in FOLDERS for path in files_of(folder))
    assert packed == {f"pecia/{path.removeprefix('core/')}" for path in paths}
    script = (
        "import sys, pecia; catalogue = pecia.Catalogue()\n"
        "print(pecia.__file__, catalogue.ingest(sys.argv[1]).validation.conforms, bool(catalogue.named_queries()))"
    )
    environment = {**os.environ, "PYTHONPATH": str(site), "PECIA_STORE": ""}
    done = subprocess.run(
        [sys.executable, "-c", script, ROOT / "examples"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
        encoding="utf-8",
    )
    assert done.stdout.split() == [str(site / "pecia/__init__.py"), "True", "True"], done.stderr
