import ast
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
DATA = ("ontology", "shapes", "queries")
# What each folder may import, besides itself and the core.
LAYERS = {
    "core": (),
    "mappings": (),
    "ingest": ("mappings",),
    "export": ("mappings",),
    "graph": DATA,
    "link": ("graph", "mappings"),
    "api": ("mappings", "ingest", "export", "graph", "link", *DATA),
}


def files_of(folder):
    return [path for path in (ROOT / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts]


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_keep_to_the_layers(folder):
    forbidden = {*LAYERS, *DATA} - {folder, *LAYERS[folder]}
    for path in (path for path in files_of(folder) if path.suffix == ".py" and path != ROOT / "core/__init__.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            modules = [node.module or ""] if isinstance(node, ast.ImportFrom) else []
            modules += [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            assert not {m.split(".")[1] for m in modules if m.startswith("pecia.")} & forbidden, path


def test_the_wheel_holds_every_file_and_works_from_any_folder(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in (*LAYERS, *DATA):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        wheel.extractall(site)
        packed = {name for name in wheel.namelist() if name.startswith("pecia/")}
    paths = (path.relative_to(ROOT).as_posix() for folder in (*LAYERS, *DATA) for path in files_of(folder))
    assert packed == {f"pecia/{path.removeprefix('core/')}" for path in paths}
    script = (
        "import sys, pecia; catalogue = pecia.Catalogue()\n"
        "print(pecia.__file__, catalogue.ingest(sys.argv[1]).validation.conforms, bool(catalogue.named_queries()))"
    )
    environment = {**os.environ, "PYTHONPATH": str(site), "PECIA_STORE": ""}
    done = subprocess.run(
        [sys.executable, "-c", script, ROOT / "examples"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == [str(site / "pecia/__init__.py"), "True", "True"], done.stderr
