"""Who may import what: the rules of docs/architecture.md, and the dependencies in pyproject.toml.

Each rule is tried on invented source that breaks it, so that none can pass by seeing nothing.
"""

import ast
import re
import sys
import tomllib
from functools import cache
from graphlib import TopologicalSorter
from importlib.metadata import packages_distributions
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

import pytest
from source_folders import CODE, DATA

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# What each folder may import, besides itself and the core.
LAYERS = {
    "core": (),
    "mappings": (),
    "ingest": ("mappings",),
    "export": ("mappings",),
    "graph": DATA,
    "formats": ("ingest", "export", "graph", "mappings"),
    "store": ("graph", *DATA),
    "link": ("store", "graph", "mappings"),
    "edit": ("formats", "store", "graph", "ingest", "mappings"),
    "catalogue": ("mappings", "ingest", "export", "graph", "formats", "store", "link", "edit"),
    "api": ("catalogue",),
    **dict.fromkeys(DATA, ()),
}
# The server also reads snapshots, so that one page shows one state of the store.
ALSO_FOR_THE_SERVER = ("pecia.store", "pecia.graph", "pecia.export.display")
PURE_FOLDERS = ("core/model/", "core/notation/", "core/iris.py")
# All that those may use from outside. None of it reads, writes, or asks the system for anything.
PURE = (
    *("__future__", "bisect", "codecs", "collections", "convertdate", "dataclasses", "decimal", "difflib", "enum"),
    *("functools", "hashlib", "itertools", "math", "operator", "re", "string", "tomllib", "typing", "unicodedata"),
    *("snowballstemmer", "urllib.parse"),
)
# The folders in which alone these may be imported.
CONFINED = {
    ("typer", "rich", "pecia.api.cli"): ("api/cli/",),
    ("fastapi", "starlette", "uvicorn"): ("api/web/",),
    ("pecia.api.web",): ("api/web/", "api/cli/"),
    ("pyoxigraph", "rdflib", "oxrdflib"): (
        *("graph/", "formats/", "store/", "link/", "edit/", "catalogue/", "api/web/"),
        "ingest/lists/",
    ),
    ("sqlite3",): ("store/",),
    ("subprocess", "multiprocessing"): ("core/processes.py",),
}
SQL = re.compile(
    r"SELECT\b.*\bFROM [a-z(]|INSERT (OR \w+ )?INTO|DELETE FROM|UPDATE \w+ SET|CREATE TABLE|PRAGMA| [=>] \?\d?($|\W)"
)
BUILT_IRI = re.compile(r"""\bTO_BASE\b|base\}\w|base \+ |removeprefix\([\w.]*base\)|["'(:|](item|record)/""")
FORMAT_NAMES = {"tei", "marc21", "unimarc", "marcxml", "iso2709", "pcc", "table", "rdf"}
# Declared, and rightly never imported.
USED_WITHOUT_IMPORT = {
    "python-multipart",  # FastAPI needs it to read forms
    *("build", "mypy", "pytest-xdist", "ruff", "setuptools", "types-lxml", "types-openpyxl"),
}


class Module(NamedTuple):
    path: str
    imports: set[str]  # "a.b.c" for `from a.b import c` too, as c may be a module
    calls: set[str]  # of bare names
    tree: ast.Module


def module(path, text):
    """Imports count wherever they stand: in a function, or only for type checking."""
    package = ".".join(("pecia", *path.removeprefix("core/").split("/")[:-1]))
    imports, calls, tree = set(), set(), ast.parse(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            imports.update(f"{source}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            calls.add(node.func.id)
    return Module(path, imports, calls, tree)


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
    allowed = under(ALSO_FOR_THE_SERVER, source.imports) if source.path.startswith("api/web/") else set()
    return under([*forbidden, *["pecia.Catalogue"] * (folder != "api")], source.imports) - allowed


def the_model_does_no_input_or_output(source):
    if not source.path.startswith(PURE_FOLDERS):
        return set()
    return source.imports - under(("pecia", *PURE), source.imports) | source.calls & {"open", "print", "input"}


def frameworks_stay_in_their_folders(source):
    barred = [name for names, folders in CONFINED.items() if not source.path.startswith(folders) for name in names]
    return under(barred, source.imports)


def code_of(source):
    """The expressions of a module that are no docstrings."""
    docstrings = {id(node.value) for node in ast.walk(source.tree) if isinstance(node, ast.Expr)}
    kinds = (ast.Constant, ast.JoinedStr, ast.BinOp, ast.Call, ast.Name, ast.Compare)
    found = (node for node in ast.walk(source.tree) if isinstance(node, kinds))
    return [node for node in found if not (isinstance(node, ast.Constant) and id(node) in docstrings)]


def sql_stays_in_the_store(source):
    if source.path.startswith("store/"):
        return set()
    texts = (node.value for node in code_of(source) if isinstance(node, ast.Constant) and isinstance(node.value, str))
    calls = (ast.unparse(node.func) for node in code_of(source) if isinstance(node, ast.Call))
    runs_sql = re.compile(r"ledger\.(execute|execute_many|value|column|\w+_where)$")
    return {*filter(SQL.search, texts), *filter(runs_sql.search, calls)}


def iris_are_built_and_split_in_one_module(source):
    if source.path == "core/iris.py":
        return set()
    return {found[0] for node in code_of(source) if (found := BUILT_IRI.search(ast.unparse(node)))}


def only_formats_compare_the_names_of_formats(source):
    if source.path.startswith(("formats/", "ingest/", "export/", "mappings/")):
        return set()

    def names_a_format(node):
        is_text = isinstance(node, ast.Constant) and node.value in FORMAT_NAMES
        return is_text or (
            isinstance(node, ast.Name) and node.id.strip("_").lower() in FORMAT_NAMES and node.id.isupper()
        )

    comparisons = (node for node in code_of(source) if isinstance(node, ast.Compare))
    return {ast.unparse(node) for node in comparisons if any(map(names_a_format, ast.walk(node)))}


def the_server_changes_nothing_itself(source):
    calls = (ast.unparse(node.func) for node in code_of(source) if isinstance(node, ast.Call))
    return {call for call in calls if call.endswith("store.change")} if source.path.startswith("api/") else set()


def private_names_stay_in_their_modules(source):
    return {name for name in under(["pecia"], source.imports) if re.search(r"\._[^_]", name)}


BREACHES = [
    (folders_keep_to_their_layers, "ingest/a.py", "def read():\n    from pecia.graph.to_rdf import to_rdf"),
    (folders_keep_to_their_layers, "graph/a.py", "if TYPE_CHECKING:\n    import pecia.mappings.tei"),
    (folders_keep_to_their_layers, "export/a.py", "from pecia import ingest"),
    (folders_keep_to_their_layers, "export/marc/a.py", "from ...graph import turtle"),
    (folders_keep_to_their_layers, "core/model/a.py", "from pecia import Catalogue"),
    (folders_keep_to_their_layers, "api/cli/a.py", "from pecia.store import Store"),
    (folders_keep_to_their_layers, "api/web/a.py", "from pecia.edit.update.run import update"),
    (the_model_does_no_input_or_output, "core/model/a.py", "from pathlib import Path"),
    (the_model_does_no_input_or_output, "core/notation/a.py", "def words():\n    return open('words.txt')"),
    (frameworks_stay_in_their_folders, "catalogue/catalogue.py", "from pecia.api.web import app"),
    (frameworks_stay_in_their_folders, "export/a.py", "import pyoxigraph"),
    (sql_stays_in_the_store, "edit/a.py", "query = 'SELECT path FROM records'"),
    (sql_stays_in_the_store, "edit/a.py", "ledger.records_where('edited != 0')"),
    (iris_are_built_and_split_in_one_module, "store/a.py", "iri = f'{base}record/{path}'"),
    (iris_are_built_and_split_in_one_module, "api/web/a.py", "key = iri.removeprefix(view.base)"),
    (only_formats_compare_the_names_of_formats, "edit/a.py", "is_whole = source.container in (TEI, PCC)"),
    (only_formats_compare_the_names_of_formats, "store/a.py", "is_whole = to == 'tei'"),
    (the_server_changes_nothing_itself, "api/web/a.py", "with service.store.change(): pass"),
    (private_names_stay_in_their_modules, "export/a.py", "from pecia.export.b import _helper"),
]


def test_the_layers_cover_the_source_and_form_no_ring():
    assert set(LAYERS) == {*CODE, *DATA}
    TopologicalSorter(LAYERS).prepare()  # raises on a ring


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
