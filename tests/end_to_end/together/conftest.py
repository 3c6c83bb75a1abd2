"""Features tried together, through the real command and the real server. Every record here is invented."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager

import httpx
import pytest
from served_store import Site

from pecia import Catalogue

COMMAND = [sys.executable, "-m", "pecia.api.cli"]


class Office:
    """A folder in which somebody types commands."""

    def __init__(self, folder):
        self.folder, self.catalogue = folder, Catalogue(folder / "pecia-store")
        self._environment = {**os.environ, "PECIA_WORKERS": "1", "PECIA_DEBUG": "1", "no_proxy": "127.0.0.1"}
        self._environment.pop("PECIA_STORE", None)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name):
        path = self.folder / name
        return "".join(
            each.read_text(encoding="utf-8") for each in (sorted(path.iterdir()) if path.is_dir() else [path])
        )

    def run(self, *arguments, status=0):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            cwd=self.folder,
            env=self._environment,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        assert done.returncode == status, done.stderr
        return done.stdout

    def report(self, *arguments, status=0):
        return json.loads(self.run(*arguments, "--json", status=status))

    def values(self, pattern):
        return sorted(row["v"] for row in self.catalogue.query(f"SELECT DISTINCT ?v {{ {pattern} }}"))

    @contextmanager
    def serving(self):
        command = [*COMMAND, "serve", "--port", "0"]
        with subprocess.Popen(
            command, cwd=self.folder, env=self._environment, stderr=subprocess.PIPE, encoding="utf-8"
        ) as server:
            try:
                greeting = server.stderr.readline()
                address = re.search(r"http://127\.0\.0\.1:\d+/", greeting)
                assert address, greeting + server.stderr.read()
                with Site(self.catalogue, address[0]) as site:
                    yield site
            finally:
                server.terminate()


@pytest.fixture(params=["embedded", "remote"])
def office(tmp_path, request):
    """Catalogues that share a SPARQL server each need a base of their own."""
    office = Office(tmp_path / "office")
    office.base = f"http://{tmp_path.name.replace('_', '-')}.example.org/"
    server = request.getfixturevalue("virtuoso_server") if request.param == "remote" else None
    office.catalogue.path.mkdir(parents=True)
    office.write("pecia-store/pecia.toml", f'base = "{office.base}"\n{server.settings() if server else ""}')
    yield office
    if server:
        there = {"query": f'ASK {{ GRAPH ?g {{ ?s ?p ?o }} FILTER(STRSTARTS(STR(?g), "{office.base}record/")) }}'}
        accept = {"Accept": "application/sparql-results+json"}
        assert httpx.get(server.endpoint, params=there, headers=accept, trust_env=False, timeout=60).json()["boolean"]


@pytest.fixture
def elsewhere(tmp_path):
    """Another library, with an embedded store."""
    (tmp_path / "elsewhere").mkdir()
    return Office(tmp_path / "elsewhere")
