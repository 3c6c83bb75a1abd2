"""The commands in the C locale, and without what Windows lacks. The records are invented."""

import ast
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from saved_files import saved
from source_folders import CODE

from pecia import Catalogue
from pecia.output.file_names import Folder, read_once

ROOT = Path(__file__).parents[3]
TEI = (
    '<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="ms{0}"><teiHeader><fileDesc><sourceDesc><msDesc><msIdentifier>'
    "<idno>Ркп. {0}</idno></msIdentifier><head>Псалтирь</head></msDesc></sourceDesc></fileDesc></teiHeader></TEI>"
)
# One process for all the commands, as starting it is most of their time.
EACH_COMMAND = """
import json, sys
from pecia.api.cli import main
for command in json.loads(sys.argv[1]):
    sys.argv[1:] = command
    try:
        main()
    except SystemExit as ending:
        assert not ending.code, (command, ending.code)
"""


def run(folder, *arguments, stdin=b""):
    environment = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).with_name("like_windows")), *filter(None, sys.path)]),
        "PYTHONWARNDEFAULTENCODING": "1",
        "PYTHONIOENCODING": "cp1252",
        "PYTHONCOERCECLOCALE": "0",
        "PYTHONUTF8": "0",
        "LC_ALL": "C",
        "USERNAME": "odo",
        "PECIA_STORE": "моя библиотека",
        "PECIA_WORKERS": "2",
        "PECIA_DEBUG": "1",
    }
    done = subprocess.run([sys.executable, *arguments], input=stdin, capture_output=True, cwd=folder, env=environment)
    assert b"still open" not in done.stderr, done.stderr.decode()
    return done


def test_the_main_commands(tmp_path):
    for number in range(8):  # large enough to be read by worker processes
        saved(tmp_path / "рукописи 2" / f"№ {number}.xml", TEI.format(number) + f"<!--{' ' * 300_000}-->")
    saved(tmp_path / "имена.csv", "id,name,label\nч1,Иван Фёдоров,Иван Фёдоров\n")
    correct = 'DELETE { ?m ms:shelfmark "Ркп. 1" } INSERT { ?m ms:shelfmark "Собр. 1" } { ?m ms:shelfmark "Ркп. 1" }'
    commands = [
        ["ingest", "рукописи 2/*.xml"],
        ["update", correct.replace("} {", "} WHERE {")],
        [
            "query",
            'SELECT ?s { ?m a ms:Manuscript ; ms:shelfmark ?s FILTER(STRSTARTS(?s, "Собр")) }',
            "--format",
            "csv",
        ],
        ["search", "псалтирь"],
        ["validate"],
        ["link"],
        ["history"],
        ["export", "--to", "tei", "-o", "вывод"],
        ["export", "--to", "marc21", "-o", "вывод.mrc"],
        ["export", "--to", "marc21", "-o", "вывод.mrc"],
        ["convert", "рукописи 2/№ 1.xml", "--to", "turtle", "-o", "граф.ttl"],
        ["print", "-o", "каталог.html"],
        ["match", "имена.csv", "--authority", "имена.csv"],
        ["backup", "копия.zip"],
        ["restore", "копия.zip", "--store", "другая"],
        ["remove", "рукописи 2"],
        ["check"],
    ]
    done = run(tmp_path, "-c", EACH_COMMAND, json.dumps(commands, ensure_ascii=False))
    assert done.returncode == 0, done.stderr.decode()
    assert "Собр. 1" in done.stdout.decode().splitlines()
    assert "\nИван Фёдоров,ч1," in done.stdout.decode()
    assert "<idno>Собр. 1</idno>" in (tmp_path / "вывод" / "№ 1.xml").read_text(encoding="utf-8")
    assert (tmp_path / "вывод.mrc").read_bytes().count(b"\x1d") == 8
    books = "SELECT ?m { ?m a ms:Manuscript }"
    assert [len(Catalogue(tmp_path / name).query(books)) for name in ("другая", "моя библиотека")] == [8, 0]


def test_a_program_in_the_c_locale(tmp_path):
    saved(tmp_path / "in" / "№ 1.xml", TEI.format(1))
    done = run(tmp_path, "-c", "import pecia; c = pecia.Catalogue('s'); c.ingest('in'); c.export('tei', 'out')")
    assert done.returncode == 0, done.stderr.decode()
    assert (tmp_path / "out" / "№ 1.xml").read_bytes() == TEI.format(1).encode()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_lines_on_stdin(tmp_path, encoding):
    lines = "XV век\r\n1450\r\n".encode(encoding)
    done = run(tmp_path, "-m", "pecia.api.cli", "explain", "date", "-", stdin=lines)
    assert [json.loads(line)["earliest"] for line in done.stdout.splitlines()] == [1401, 1450]


def test_an_update_in_a_code_page_is_refused(tmp_path):
    request = 'INSERT DATA {\n<urn:a> ms:title "Псалтирь" }'.encode("cp1251")
    assert b"stdin: line 2 is not in UTF-8" in run(tmp_path, "-m", "pecia.api.cli", "update", "-", stdin=request).stderr


@pytest.mark.parametrize(
    ("names", "given"),
    [
        (['MS 1: "a"?.xml', "a<b>|*.xml"], ["MS 1_ _a__.xml", "a_b___.xml"]),
        (["aux.xml", "Con/nul", "conrad.xml"], ["aux_.xml", "Con_/nul_.xml", "conrad.xml"]),
        (["Lat./a.xml", "../b.xml", "c\\d.xml"], ["Lat_/a.xml", "b.xml", "c_d.xml"]),
        (["a.xml", "A.xml", "é.xml", "e\u0301.xml"], ["a.xml", "A~2.xml", "é.xml", "e\u0301~2.xml"]),
        (["all.xml", "all.xml/1.xml", "all.xml/2.xml"], ["all.xml", "all~2.xml/1.xml", "all~2.xml/2.xml"]),
        (["я" * 200 + "1.xml", "я" * 200 + "2.xml"], ["я" * 104 + ".xml", "я" * 104 + "~2.xml"]),
    ],
)
def test_exported_files_have_names_that_windows_allows(tmp_path, names, given):
    folder = Folder(tmp_path)
    assert [folder.place(name, ".xml").relative_to(tmp_path).as_posix() for name in names] == given


def test_a_file_that_is_read_once_is_then_gone(tmp_path):
    with read_once(saved(tmp_path / "answer", b"yes")) as file:
        assert file.read() == b"yes"
    assert not list(tmp_path.iterdir())


def _leaves_encoding_to_locale(call):
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    keywords = {keyword.arg for keyword in call.keywords}
    words = [argument.value for argument in call.args if isinstance(argument, ast.Constant)]
    if "encoding" in keywords or "utf-8" in words:
        return False
    is_run_as_text = name in ("run", "Popen", "check_output") and "text" in keywords
    is_opened_as_text = name in ("open", "fdopen", "TemporaryFile") and {"r", "w", "a", "x", "w+"} & set(words)
    is_opened_as_text = is_opened_as_text and "archive" not in ast.unparse(call.func)
    return name in ("read_text", "write_text") or is_run_as_text or bool(is_opened_as_text)


def test_no_source_leaves_an_encoding_to_the_locale():
    folders = (*CODE, "tools")
    found = [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and _leaves_encoding_to_locale(node)
    ]
    assert found == []
