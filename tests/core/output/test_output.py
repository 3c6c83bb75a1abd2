"""The routine that writes every output."""

import ast
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from source_folders import CODE

from pecia import ExportError
from pecia.output import Output, is_earlier_output

ROOT = Path(__file__).parents[3]
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX's links, modes, pipes and limits")


def write(path, content, **options):
    with Output(path, **options) as output, output.open() as out:
        out.write(content)


def python(code, *arguments, **options):
    opening = "import os, sys; from pathlib import Path; from pecia.output import *\n"
    return subprocess.run([sys.executable, "-c", opening + code, *map(str, arguments)], **options)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@posix
def test_a_full_disk_leaves_every_old_file(tmp_path):
    for name in "ab":
        write(tmp_path / name, b"old")
    code = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))
with Output(folder := Path(sys.argv[1])) as output:
    output.stage(folder / "a", is_earlier_output).write_bytes(b"new")
    output.stage(folder / "b", is_earlier_output).write_bytes(b"x" * 600_000)
"""
    assert f"ExportError: {tmp_path} cannot be written" in python(code, tmp_path, capture_output=True, text=True).stderr
    assert contents(tmp_path) == {"a": b"old", "b": b"old"}


def test_a_kill_leaves_the_old_file_and_the_next_command_tidies_up(tmp_path):
    write(path := tmp_path / "a", b"old")
    python("with Output(Path(sys.argv[1])) as o, o.open() as out: out.write(b'n'); out.flush(); os._exit(9)", path)
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (b"old", 2)
    write(path, b"new")
    assert contents(tmp_path) == {"a": b"new"}


def test_of_several_writers_at_once_one_wins_whole(tmp_path):
    path, together = tmp_path / "a", threading.Barrier(4, timeout=30)

    def slowly(letter):
        with Output(path) as output, output.open() as out:
            for _ in range(3):
                out.write(letter * 10_000)
                together.wait()

    letters = [b"a", b"b", b"c", b"d"]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(slowly, letters))
    assert contents(tmp_path) in [{"a": letter * 30_000} for letter in letters]
    write(path, b"again")


def test_a_refusal_makes_no_file_or_folder(tmp_path):
    (tmp_path / "theirs").write_bytes(b"work")
    with pytest.raises(ExportError, match="theirs is not overwritten"), Output(tmp_path) as output:
        for name in ("new/a", "theirs"):
            output.stage(tmp_path / name, is_earlier_output).write_bytes(b"new")
    assert contents(tmp_path) == {"theirs": b"work"}


@posix
def test_a_link_and_the_mode_of_its_file_stay(tmp_path):
    write(path := tmp_path / "a", b"old")
    (plain := tmp_path / "plain").touch()
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    (link := tmp_path / "link").symlink_to(path)
    write(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"new", 0o640)
    with pytest.raises(ExportError, match="an input"):
        write(link, b"newer", inputs=[path])


@posix
def test_a_link_into_a_store_is_followed(tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "store" / "ledger.sqlite").touch()
    (link := tmp_path / "link").symlink_to("store/ledger.sqlite-wal")
    with pytest.raises(ExportError, match="part of the store"):
        write(link, b"new")


@posix
def test_pipes_and_stdout_are_written_as_they_are(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        read = pool.submit(pipe.read_bytes)
        write(pipe, b"new")
        assert read.result(30) == b"new"
    (log := tmp_path / "log").write_bytes(b"old ")
    with log.open("ab") as out:
        python("with Output(Path('/dev/stdout')) as o, o.open() as out: out.write(b'new')", stdout=out)
    assert log.read_bytes() == b"old new"


# All other code that writes files, and why those are no outputs.
NOT_OUTPUTS = {
    "core/output/": "the routine",
    "store/": "the store's own files",
    "catalogue/ingest/upload.py": "temporary files",
    "api/web/": "the server's temporary files",
    "catalogue/describe/save.py": "a temporary file",
    "catalogue/harvest.py": "temporary files",
    "export/printing/pdf.py": "temporary files",
    "core/processes.py": "a pipe to the parent process",
    "graph/rdf_import/nesting.py": "a temporary file",
    "mappings/gazetteer_index.py": "the gazetteer's index, in the user's cache",
    "link/services/client.py": "the cache in the store",
}


def writes_in(source):
    """The calls that write a file, but for those on a file that the routine has staged."""
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        name = ast.unparse(call.func)
        modes = [a.value for a in (*call.args, *(k.value for k in call.keywords)) if isinstance(a, ast.Constant)]
        opens = name.endswith(("open", "File")) and {"w", "wb", "a", "ab", "x", "xb", "r+b", "w+b"}.intersection(modes)
        copies = name in ("shutil.copy", "shutil.copy2", "shutil.copyfile", "shutil.move", "os.replace", "os.rename")
        is_staged = "destination." in name or name.startswith("staged.") or ast.unparse(call).count("ZipFile(out,")
        if (opens or copies or name.endswith((".write_bytes", ".write_text"))) and not is_staged:
            yield name


@pytest.mark.parametrize("source", ["p.write_text(t)", "open(p, mode='w')", "p.open('wb')", "ZipFile(p, 'w')"])
def test_a_write_is_seen(source):
    assert list(writes_in(source))


def test_no_other_code_writes_an_output():
    sources = {path.relative_to(ROOT).as_posix(): path for folder in CODE for path in (ROOT / folder).rglob("*.py")}
    found = {name: list(writes_in(path.read_bytes())) for name, path in sources.items()}
    assert {name: calls for name, calls in found.items() if calls and not name.startswith(tuple(NOT_OUTPUTS))} == {}
