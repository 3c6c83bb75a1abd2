"""Who may import what: the rules of docs/architecture.md, and the dependencies in pyproject.toml.

Each rule is tried on invented source that breaks it, so that none can pass by seeing nothing.
"""

import ast
import re
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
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
    **dict.fromkeys(DATA, ()),
}
# All that the core may use from outside. None of it reads, writes, or asks the system for anything.
PURE = (
    *("__future__", "bisect", "codecs", "collections", "convertdate", "dataclasses", "difflib", "enum", "functools"),
    *("hashlib", "itertools", "math", "operator", "re", "string", "tomllib", "typing", "unicodedata", "urllib.parse"),
)
# The folders in which alone these may be imported.
CONFINED = {
    ("typer", "rich", "pecia.api.cli"): ("api/cli/",),
    ("fastapi", "starlette", "uvicorn"): ("api/web/",),
    ("pecia.api.web",): ("api/web/", "api/cli/"),
    ("pyoxigraph", "rdflib", "oxrdflib"): ("graph/", "link/", "api/", "ingest/lists/", "ingest/authorities/"),
}
# The command line neither reads nor writes records itself, and opens no store: it asks `Catalogue`.
NOT_FOR_COMMANDS = ("pecia.ingest", "pecia.export", "pecia.link", "pecia.store", "pecia.edit.update")
# These have no method of `Catalogue`: one makes the store for the first account, one completes names while typing.
COMMANDS_WITH_A_STORE = ("api/cli/serve.py", "api/cli/describe.py")
# Declared, and rightly never imported.
USED_WITHOUT_IMPORT = {
    "python-multipart",  # FastAPI needs it to read forms
    *("build", "mypy", "pytest-xdist", "ruff", "setuptools", "types-lxml", "types-openpyxl"),
}


class Module(NamedTuple):
    path: str
    imports: set[str]  # "a.b.c" for `from a.b import c` too, as c may be a module
    calls: set[str]  # of bare names


def module(path, text):
    """Imports count wherever they stand: in a function, or only for type checking."""
    package = ".".join(("pecia", *path.removeprefix("core/").split("/")[:-1]))
    imports, calls = set(), set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            imports.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            imports.update(f"{source}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            calls.add(node.func.id)
    return Module(path, imports, calls)


@cache
def modules_in(*folders):
    paths = (path for folder in folders for path in sorted((ROOT / folder).rglob("*.py")))
    return [module(path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8")) for path in paths]


def under(packages, names):
    return {name for name in names if any(f"{name}.".startswith(f"{package}.") for package in packages)}


def folders_keep_to_their_layers(source):
    if source.path == "core/__init__.py":  # it hands on the public names
        return set()
    folder = source.path.partition("/")[0]
    forbidden = [f"pecia.{other}" for other in LAYERS.keys() - {folder, *LAYERS[folder]}]
    return under([*forbidden, *["pecia.Catalogue"] * (folder != "api")], source.imports)


def the_core_does_no_input_or_output(source):
    if not source.path.startswith("core/") or source.path == "core/__init__.py":
        return set()
    return source.imports - under(("pecia", *PURE), source.imports) | source.calls & {"open", "print", "input"}


def frameworks_stay_in_their_folders(source):
    barred = [name for names, folders in CONFINED.items() if not source.path.startswith(folders) for name in names]
    return under(barred, source.imports)


def commands_go_through_the_catalogue(source):
    allowed = under(["pecia.store"], source.imports) if source.path in COMMANDS_WITH_A_STORE else set()
    return under(NOT_FOR_COMMANDS, source.imports) - allowed if source.path.startswith("api/cli/") else set()


def the_server_edits_through_the_catalogue(source):
    """It reads snapshots itself, so that one page shows one state, and the public's has no drafts."""
    editing = ("pecia.edit.update", "pecia.edit.patch", "pecia.edit.update.run")
    return under(editing, source.imports) if source.path.startswith("api/web/") else set()


def private_names_stay_in_their_modules(source):
    return {name for name in under(["pecia"], source.imports) if re.search(r"\._[^_]", name)}


BREACHES = [
    (folders_keep_to_their_layers, "ingest/a.py", "def read():\n    from pecia.graph.to_rdf import lift"),
    (folders_keep_to_their_layers, "graph/a.py", "if TYPE_CHECKING:\n    import pecia.mappings.tei"),
    (folders_keep_to_their_layers, "export/a.py", "from pecia import ingest"),
    (folders_keep_to_their_layers, "export/marc/a.py", "from ...graph import store"),
    (folders_keep_to_their_layers, "core/model/a.py", "from pecia import Catalogue"),
    (the_core_does_no_input_or_output, "core/a.py", "from pathlib import Path"),
    (the_core_does_no_input_or_output, "core/a.py", "from urllib import request"),
    (the_core_does_no_input_or_output, "core/a.py", "def words():\n    return open('words.txt')"),
    (frameworks_stay_in_their_folders, "catalogue/catalogue.py", "from pecia.api.web import app"),
    (frameworks_stay_in_their_folders, "export/a.py", "import pyoxigraph"),
    (commands_go_through_the_catalogue, "api/cli/a.py", "from pecia.graph import store"),
    (the_server_edits_through_the_catalogue, "api/web/a.py", "from pecia.edit.update.run import update"),
    (private_names_stay_in_their_modules, "export/a.py", "from pecia.export.b import _helper"),
]


@pytest.mark.parametrize("rule", dict.fromkeys(rule for rule, _, _ in BREACHES))
def test_the_source_keeps_the_rule(rule):
    assert {source.path: found for source in modules_in(*LAYERS) if (found := rule(source))} == {}


@pytest.mark.parametrize(("rule", "path", "text"), BREACHES)
def test_a_breach_is_seen(rule, path, text):
    assert rule(module(path, text))


def normalised(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def declared(*lists):
    return {normalised(re.match(r"[\w.-]+", requirement)[0]) for each in lists for requirement in each}


@cache
def imported(*folders):
    """The distributions that these folders import."""
    beside = [*(ROOT / "tests").rglob("*.py"), *(ROOT / "tools").iterdir()] if folders == OF_DEVELOPERS else []
    own = {"pecia", *folders, *(path.stem for path in beside)}
    names = {name.partition(".")[0] for source in modules_in(*folders) for name in source.imports}
    providers = packages_distributions()
    return {normalised(providers.get(name, [name])[0]) for name in names - own - sys.stdlib_module_names}


EXTRAS = PROJECT["optional-dependencies"]
FOR_USERS = declared(PROJECT["dependencies"], *(EXTRAS[name] for name in EXTRAS if name != "dev"))
FOR_DEVELOPERS = declared(EXTRAS["dev"]) - {"pecia"}
OF_DEVELOPERS = ("tests", "benchmarks", "tools")


def test_what_is_imported_is_declared():
    assert imported(*LAYERS) - FOR_USERS == set()
    assert imported(*OF_DEVELOPERS) - FOR_USERS - FOR_DEVELOPERS == set()


def test_what_is_declared_is_imported():
    assert FOR_USERS - imported(*LAYERS) - USED_WITHOUT_IMPORT == set()
    assert FOR_DEVELOPERS - imported(*LAYERS) - imported(*OF_DEVELOPERS) - USED_WITHOUT_IMPORT == set()
