"""`pecia match`, on invented files."""

import csv
import subprocess
import sys

import pytest

from pecia import Catalogue
from pecia.errors import InputError

AUTHORITY = "id,label,type\np1,Odo Example,person\nt1,Newtown,place\nt2,Newtown,place\n"


@pytest.fixture
def files(tmp_path):
    def write(names, authority=AUTHORITY):
        for name, content in (("names.csv", names), ("authority.csv", authority)):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "names.csv", tmp_path / "authority.csv"

    return write


def run(names, authority, *options):
    command = [sys.executable, "-m", "pecia.api.cli", "match", names, "--authority", authority, *options]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=names.parent, check=False)
    return done.returncode, list(csv.reader(done.stdout.splitlines())), done.stderr


def ids(report):
    return [row.id or None for row in report]


def test_each_name_has_a_row_and_only_a_safe_match_has_an_id(files, tmp_path):
    status, rows, _ = run(
        *files('name,type\n"Example, Odo.",person\nNewtown,place\nNobody,\n,\n,person\n"Example, Odo.",\n')
    )
    assert (status, rows[0]) == (0, ["name", "id", "score"])
    odo = ["Example, Odo.", "p1"]
    assert [row[:2] for row in rows[1:]] == [odo, ["Newtown", ""], ["Nobody", ""], ["", ""], odo]
    assert float(rows[1][2]) > float(rows[3][2]) == 0
    assert not (tmp_path / "pecia-store").exists()


def test_explain_gives_the_reasons_and_a_bad_row_does_not_stop_the_rest(files):
    status, rows, messages = run(*files("name,type\nExample, Odo,person\nNewtown,place\n"), "--explain")
    assert (status, rows[1][1], rows[2][3:6]) == (1, "", ["review", "t1", "Newtown"])
    assert "(t2) fits about as well" in rows[2][6]
    assert "names.csv: row 2: 3 cells for 2 columns" in messages


def test_a_missing_column_does_nothing(files):
    status, rows, messages = run(*files("name\nOdo\n", "id,title\n"))
    assert (status, rows) == (2, [])
    assert 'authority.csv: a row of headings must name the columns, and none has "label"' in messages


@pytest.mark.parametrize(
    "names",
    [
        "name\nExample, Odo\n\n",
        "\ufeffName;Type\r\nExample, Odo;Person\r\n",
        "type\tname\nperson\tExample, Odo\n".encode("utf-16"),
        "name,variants,death\nOtto,Oddo|Odo Example,1260-05-01\n",
    ],
)
def test_files_as_spreadsheets_write_them(files, names):
    report = Catalogue.match(*files(names))
    assert (ids(report), report.rejected, report.warnings) == (["p1"], [], [])


def test_faults_name_file_and_row(files):
    authority = AUTHORITY + ",No Id,person\np9,Odd Type,ship\n"
    report = Catalogue.match(*files(b"name,birth\nM\xfcller,\nOdo Example,soon\n", authority), encoding="utf-8")
    assert ids(report) == [None, "p1"]
    assert [p.message for p in report.rejected] == [
        "row 2: a character of the name is damaged",
        "row 5: there is no id",
    ]
    assert [p.message[:6] for p in report.warnings] == ["bytes ", "row 3:", "row 6:"]


def test_a_file_that_is_not_there(files, tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        Catalogue.match(files("name\n")[0], tmp_path / "absent.csv")


def test_an_open_quotation_mark_does_not_swallow_names_in_silence(files):
    report = Catalogue.match(*files('name\nOdo Example\n"Hugh\nRalph\nGuy\n'))
    assert ids(report) == ["p1", None, None, None]
    assert [problem.message for problem in report.rejected] == ["row 3: a quotation mark is left open"]


def test_a_candidate_of_a_type_that_does_not_fit_is_not_accepted(files):
    authority = "id,label,type\ns1,Odo Example,ship\nt1,Newtown,market town\n"
    assert ids(Catalogue.match(*files("name,type\nOdo Example,person\nNewtown,place\n", authority))) == [None, "t1"]
