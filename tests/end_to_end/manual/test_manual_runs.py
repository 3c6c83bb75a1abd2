"""Each page's commands and programs are run in order, in an empty folder with the examples, as a reader would."""

import io
import re
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

import pytest
from manual_pages import PAGES, ROOT, blocks_of, commands_in, each_page, name_of

from pecia import Catalogue
from pecia.api.cli import main

# These measure or build pecia, and need a clone and the corpus.
NOT_RUN = ("architecture.md", "measurements.md", "speed.md")


def stream():
    return io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)


def run_command(words, screen):
    """Gives the exit status. pecia runs in this process, which spares each command the time of starting."""
    words, target = (words[:-2], Path(words[-1])) if words[-2:-1] == [">"] else (words, None)
    out = stream() if target else screen
    if words[0] == "pecia":
        with (
            mock.patch.multiple(sys, argv=words, stdin=stream(), stdout=out, stderr=screen),
            pytest.raises(SystemExit) as ending,
        ):
            main()
        status = ending.value.code or 0
    else:
        done = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
        out.buffer.write(done.stdout)
        status = done.returncode
    if target:
        target.write_bytes(out.buffer.getvalue())
    return status


def run_block(block, names, where):
    """Gives what it puts on the screen."""
    screen = stream()
    if "file" in block.marks:
        Path(block.marks["file"]).parent.mkdir(parents=True, exist_ok=True)
        Path(block.marks["file"]).write_text(block.text, encoding="utf-8")
    elif block.language == "sh":
        statuses = [run_command(words, screen) for words in commands_in(block.text)]
        expected = [0] * (len(statuses) - 1) + [int(block.marks.get("status", 0))]
        assert statuses == expected, f"{where}:\n{screen.buffer.getvalue().decode()}"
    elif block.language == "python":
        with redirect_stdout(screen), redirect_stderr(screen):
            exec(compile(block.text, where, "exec"), names)
    elif block.language == "sparql":
        assert Catalogue().query(block.text), f"{where}: the query finds nothing"
    return screen.buffer.getvalue().decode()


def fits(shown, printed):
    """An ellipsis on the page stands for any text."""
    shown, printed = ("\n".join(line.rstrip() for line in text.strip().splitlines()) for text in (shown, printed))
    return bool(re.fullmatch(".*".join(map(re.escape, shown.split("…"))), printed, re.DOTALL))


def is_run(block):
    return "not-run" not in block.marks and ("file" in block.marks or block.language in ("sh", "python", "sparql"))


@each_page([page for page in PAGES if page.name not in NOT_RUN and any(map(is_run, blocks_of(page)))])
def test_a_page_does_what_it_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "docs" / "samples", tmp_path / "docs" / "samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PECIA_STORE", raising=False)
    monkeypatch.setenv("PECIA_USER", "ada")
    monkeypatch.setenv("PECIA_WORKERS", "1")
    names, printed = {}, ""
    for block in blocks_of(page):
        where = f"{name_of(page)}, line {block.line}"
        if "output" in block.marks:
            assert fits(block.text, printed), f"{where} shows:\n{block.text}\nbut this was printed:\n{printed}"
        else:
            printed = run_block(block, names, where) if is_run(block) else ""


@pytest.mark.parametrize(
    ("shown", "expected"),
    [("a 1\nb 2\n", True), ("a…\nb 2\n", True), ("a 1\n", False), ("a 1\nb 3\n", False), ("b 2\n…\n", False)],
)
def test_output_must_agree_but_for_an_ellipsis(shown, expected):
    assert fits(shown, "a 1  \r\nb 2\n") is expected
