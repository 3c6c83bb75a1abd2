"""A backup is not read as records. The books are invented."""

import shutil
from pathlib import Path

import pytest

from pecia import Catalogue
from pecia.errors import Problem, Rejection
from pecia.ingest.items import Progress
from pecia.ingest.unpack import unpack

MARC = "=LDR  00000ntm a2200000 a 4500\n=001  {0}\n=245  00$a{0}\n"


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    (folder / "draft.mrk").write_text(MARC.format("Draft"))
    catalogue = Catalogue(folder / "store")
    catalogue.ingest(folder / "draft.mrk", validate=False)
    catalogue.backup(folder / "monday.zip")
    shutil.unpack_archive(folder / "monday.zip", folder / "unpacked")
    return folder


def read(path):
    items = [item for item in unpack([path]) if not isinstance(item, Progress)]
    names = {Path(item.origin.name).name for item in items if hasattr(item, "origin")}
    return names, [item for item in items if isinstance(item, Problem)]


@pytest.mark.parametrize("archive", [None, "zip", "gztar"])
@pytest.mark.parametrize("place", ["renamed.dat", "old/unpacked", "."])
def test_a_backup_among_records_is_skipped(backup, tmp_path, place, archive):
    (folder := tmp_path / "in").mkdir()
    (folder / "herbal.mrk").write_text(MARC.format("Herbal"))
    (folder / "ours" / "originals").mkdir(parents=True)
    (folder / "ours" / "originals" / "psalter.mrk").write_text(MARC.format("Psalter"))
    if place == "renamed.dat":
        shutil.copy(backup / "monday.zip", folder / place)
    else:
        shutil.copytree(backup / "unpacked", folder / place, dirs_exist_ok=True)
    names, (problem,) = read(Path(shutil.make_archive(tmp_path / "all", archive, folder)) if archive else folder)
    assert names == {"herbal.mrk", "psalter.mrk"}
    assert not isinstance(problem, Rejection)


@pytest.mark.parametrize("name", ["monday.zip", "unpacked"])
def test_a_backup_that_is_named_points_to_restore(backup, name):
    names, (problem,) = read(backup / name)
    assert not names
    assert isinstance(problem, Rejection)
    assert "pecia restore" in problem.message


def test_the_originals_of_a_backup_can_be_named(backup):
    assert read(backup / "unpacked" / "originals") == ({"draft.mrk"}, [])
