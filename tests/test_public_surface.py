"""What users may rely on stays. tools/public_surface.py says what that is."""

import inspect
import re
import runpy
import subprocess
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
import typer

import pecia
from pecia import Catalogue
from pecia.api.cli import app
from pecia.api.cli.help import TASKS

COMMANDS = typer.main.get_command(app).commands


@pytest.fixture(scope="module")
def facts():
    tool = runpy.run_path(str(Path(__file__).parents[1] / "tools" / "public_surface.py"))
    return tool["recorded"](), tool["surface"]()


def test_nothing_that_users_rely_on_has_gone_or_changed(facts):
    recorded, now = facts
    assert recorded
    assert not recorded - now, "This would break users; keep the old beside the new:\n" + "\n".join(
        sorted(recorded - now)
    )


def test_what_is_new_has_been_recorded(facts):
    recorded, now = facts
    new = "\n".join(sorted(now - recorded))
    assert not new, f"If this is meant to be public for good, run `python tools/public_surface.py`:\n{new}"


def test_public_signatures_name_only_public_types():
    standard = {"None", "Any", "Callable", "Iterable", "Iterator", "Mapping", "Path", "PathLike", "Executor", "Graph"}
    written = []
    for public in (getattr(pecia, name) for name in pecia.__all__):
        assert public.__doc__ and not public.__doc__.startswith(f"{public.__name__}("), f"{public} has no docstring"
        written += [str(field.type) for field in fields(public)] if is_dataclass(public) else []
        for name, method in inspect.getmembers(public, inspect.isfunction):
            if not name.startswith("_") or (name, public) == ("__init__", Catalogue):
                written += map(str, method.__annotations__.values())
    named = {name for text in written for name in re.findall(r"\b[A-Z]\w+", text)}
    assert named - standard - set(pecia.__all__) == set()


def test_a_flag_is_the_argument_of_the_same_name():
    of_the_terminal = {"store", "json", "format", "output", "list", "facets", "explain"}
    renamed = {"from": "from_year", "to": "to_year", "index": "indices", "authority": "authorities"}
    renamed |= {"scheduler": "", "type": "types"}  # a scheduler is the executor of the Catalogue itself
    for name, command in COMMANDS.items():
        if method := getattr(Catalogue, name.replace("-", "_"), None):
            taken = {"", *inspect.signature(method).parameters}
            if "output" not in taken:  # rows are written by their own `save`
                taken |= {"force"} & inspect.signature(pecia.Results.save).parameters.keys()
            flags = {each.opts[0][2:].replace("-", "_") for each in command.params if each.opts[0].startswith("--")}
            assert not [f for f in flags - of_the_terminal if not taken & {f, f"{f}s", renamed.get(f, f)}], name
        else:
            assert name in ("describe", "transliterate", "serve", "user")


def test_help_has_each_command_under_a_task_with_a_whole_summary():
    assert COMMANDS.keys() <= {name for names in TASKS.values() for name in names}
    command = [sys.executable, "-X", "importtime", "-m", "pecia.api.cli", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert [name for name in COMMANDS if not re.search(rf"^  {name} +[A-Z].*[^.]\.$", done.stdout, re.MULTILINE)] == []
    assert not re.findall(r"\b(?:pyoxigraph|lxml|rdflib|fastapi|rich)$", done.stderr, re.MULTILINE)
