"""What an output may replace. Every record here is invented."""

import os
import shutil
import zipfile

import pytest

from pecia import Catalogue, ExportError

SHELFMARKS = "SELECT ?v { ?m ms:shelfmark ?v }"


def book(number, title="Herbal"):
    return [f"001 {number}", "003 Lyme", f"245 00 $a{title}", f"852    $aLyme Library$jMS {number}"]


def head(words):
    return f"<head>{words}</head>"


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def refused(path, reason, write):
    """`write` is refused, naming the file, and changes nothing beside it."""
    before = files(path.parent)
    with pytest.raises(ExportError, match=rf"(?s){path.name} is not overwritten: [^\n]*{reason}.*--force"):
        write()
    assert {name: data for name, data in files(path.parent).items() if "sqlite" not in name} == {
        name: data for name, data in before.items() if "sqlite" not in name
    }


def rename(desk, old, new):
    desk.replace("ms:wording", f'"{new}"', f'?x ms:wording "{old}" .')


@pytest.fixture
def checkout(desk):
    """Two TEI files that have been ingested."""
    for number in (1, 2):
        desk.tei(f"cat/ms{number}.xml", f"MS {number}", head(f"Book {number}"), f"ms{number}")
    desk.ingest(folder := desk.folder / "in" / "cat")
    return folder


@pytest.fixture
def forget(desk, monkeypatch, tmp_path_factory):
    """Loses the logs, as if the last release had written the files."""

    def lose():
        monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        shutil.rmtree(desk.catalogue.path / "output-log", ignore_errors=True)

    return lose


@pytest.mark.parametrize("place", ["own folder", "second clone", "earlier export"])
@pytest.mark.parametrize("has_log", [True, False])
def test_tei_goes_onto_untouched_files_after_edits_and_undos(desk, checkout, forget, place, has_log):
    target, original = checkout if place == "own folder" else desk.folder / "other", files(checkout)
    if place == "second clone":
        shutil.copytree(checkout, target)
    desk.catalogue.export("tei", target)
    for old, new in (("Book 1", "Herbal"), ("Herbal", "Psalter")):
        rename(desk, old, new)
        has_log or forget()
        desk.catalogue.export("tei", target)
        assert files(target) == {**original, "ms1.xml": original["ms1.xml"].replace(b"Book 1", new.encode())}
    desk.catalogue.undo()
    desk.catalogue.export("tei", target)
    assert b"Herbal" in files(target)["ms1.xml"]
    assert sorted(path.name for path in target.iterdir()) == ["ms1.xml", "ms2.xml"]


@pytest.mark.parametrize("place", ["own folder", "second clone", "earlier export"])
def test_newer_work_stops_the_whole_export(desk, checkout, place):
    target = checkout if place == "own folder" else desk.folder / "other"
    shutil.copytree(checkout, target) if place == "second clone" else desk.catalogue.export("tei", target)
    rename(desk, "Book 1", "Herbal")
    edited = target / "ms2.xml"
    edited.write_bytes(edited.read_bytes().replace(b"<head>Book 2</head>\n", b""))
    refused(edited, "", lambda: desk.catalogue.export("tei", target))
    desk.catalogue.export("tei", target, changed=True)  # which does not reach that file
    assert b"Book 2" not in edited.read_bytes()
    desk.catalogue.export("tei", target, force=True)
    assert b"Book 2" in edited.read_bytes()


def test_the_edits_that_another_store_exported_are_newer_work(desk, checkout):
    other = Catalogue(desk.folder / "other")
    other.ingest(checkout, validate=False)
    rename(desk, "Book 1", "Herbal")
    desk.catalogue.export("tei", checkout)
    refused(checkout / "ms1.xml", "another store", lambda: other.export("tei", checkout))


@pytest.mark.parametrize(
    "write",
    [
        lambda c, folder: c.export("tei", folder, fresh=True),
        lambda c, folder: c.export("marcxml", folder, keep_files=True),
        lambda c, folder: c.export("marcxml", folder / "ms1.xml"),
        lambda c, folder: c.export("rdfxml", folder / "ms1.xml"),
        lambda c, folder: c.convert(folder, to="tei", output=folder),
        lambda c, folder: c.convert(folder, to="tei", output=folder / ".." / "cat"),
        lambda c, folder: c.convert(folder.parent, to="tei", output=folder),
        lambda c, folder: c.convert(folder, to="marcxml", output=folder / "ms1.xml"),
        lambda c, folder: c.convert(folder / "ms1.xml", to="turtle", output=folder / "ms1.xml"),
        lambda c, folder: c.query(SHELFMARKS).save(folder / "ms1.xml"),
        lambda c, folder: c.backup(folder / "ms1.xml"),
    ],
)
@pytest.mark.parametrize("was_exported", [False, True])
def test_a_source_is_not_replaced_by_another_form(desk, checkout, write, was_exported):
    if was_exported:
        desk.catalogue.export("tei", checkout)
    refused(checkout / "ms1.xml", "", lambda: write(desk.catalogue, checkout))


def test_converting_a_folder_onto_itself_is_refused_whatever_its_files_are_called(desk):
    source = desk.tei("cat/latin/herbal.xml", identifier="ms1")
    folder, original = source.parents[1], source.read_bytes()
    refused(source, "input", lambda: desk.catalogue.convert(folder, to="tei", output=folder))
    desk.catalogue.convert(folder, to="tei", output=folder, force=True)
    assert files(folder).keys() == {"latin/herbal.xml"}
    assert source.read_bytes() != original


def two_libraries(desk):
    return [desk.tei(f"{name}/ms1.xml", "MS 1", head(name), "", f"{name} Library") for name in ("lyme", "wyke")]


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("home", [0, 1])
def test_a_record_goes_to_its_own_file_and_never_to_anothers(desk, home, force):
    sources = two_libraries(desk)
    desk.ingest(*sources)
    expected = {"ms1.xml": sources[home].read_bytes(), "ms1~2.xml": sources[1 - home].read_bytes()}
    for _ in range(2):
        desk.catalogue.export("tei", sources[home].parent, force=force)
        assert files(sources[home].parent) == expected


def test_own_files_are_found_below_the_output(desk):
    desk.ingest(*two_libraries(desk))
    before = files(desk.folder / "in")
    rename(desk, "wyke", "Psalter")
    desk.catalogue.export("tei", desk.folder / "in")
    assert files(desk.folder / "in") == {
        **before,
        "wyke/ms1.xml": before["wyke/ms1.xml"].replace(b"d>wyke", b"d>Psalter"),
    }


def test_a_namesake_that_comes_later_does_not_take_an_exported_file(desk):
    lyme, wyke = two_libraries(desk)
    out = desk.folder / "out"
    for source in (wyke, lyme):
        desk.ingest(source)
        desk.catalogue.export("tei", out)
    assert files(out) == {"ms1.xml": wyke.read_bytes(), "ms1~2.xml": lyme.read_bytes()}


def test_the_file_of_a_removed_or_unknown_record_is_not_taken(desk):
    lyme, wyke = two_libraries(desk)
    desk.ingest(lyme, wyke)
    desk.catalogue.remove(str(wyke))
    refused(wyke, "another record", lambda: desk.catalogue.export("tei", wyke.parent))
    out = desk.folder / "out"
    desk.catalogue.convert(lyme, to="tei", output=out)
    refused(out / "ms1.xml", "another record", lambda: desk.catalogue.convert(wyke, to="tei", output=out))


def test_a_tei_file_does_not_lose_a_removed_description(desk):
    second = "</msDesc><msDesc><msIdentifier><repository>Lyme Library</repository><idno>MS 2</idno></msIdentifier>"
    desk.ingest(source := desk.tei("both.xml", body=second))
    for target in (source.parent, desk.folder / "out"):
        desk.catalogue.export("tei", target)
    desk.catalogue.remove("MS 2")
    refused(source, "removed", lambda: desk.catalogue.export("tei", source.parent))
    desk.catalogue.export("tei", desk.folder / "out")
    assert b"MS 2" not in files(desk.folder / "out")["both.xml"]


@pytest.mark.parametrize("keep_files", [False, True])
@pytest.mark.parametrize("is_clone", [False, True])
def test_marc_goes_onto_its_untouched_file_with_edits(desk, keep_files, is_clone):
    desk.ingest(file := desk.marc("books.xml", book(1), book(2, "Psalter")))
    if is_clone:
        file = shutil.copytree(file.parent, desk.folder / "clone") / file.name
    original = file.read_bytes()
    for old, new in (("Herbal", "Bestiary"), ("Bestiary", "Lapidary")):
        rename(desk, old, new)
        desk.catalogue.export("marcxml", file.parent if keep_files else file, keep_files=keep_files)
        assert files(file.parent) == {"books.xml": original.replace(b"Herbal", new.encode())}


@pytest.mark.parametrize("keep_files", [False, True])
@pytest.mark.parametrize("loss", ["rejected", "removed", "changed", "query", "edited on disk", "fresh"])
def test_marc_does_not_go_onto_a_source_that_would_lose_by_it(desk, loss, keep_files):
    file = desk.marc("books.xml", book(1), book(2, "Psalter"))
    if loss == "rejected":
        file.write_bytes(file.read_bytes().replace(b"</collection>", b"<record><leader>0</leader"))
    assert bool(desk.ingest(file).rejected) == (loss == "rejected")

    def export(**options):
        desk.catalogue.export("marcxml", file.parent if keep_files else file, keep_files=keep_files, **options)

    if loss != "rejected":
        export()  # having written a file before gives no right to drop its records
    rename(desk, "Herbal", "Bestiary")
    if loss == "removed":
        desk.catalogue.remove("MS 2")
    if loss == "edited on disk":
        file.write_bytes(file.read_bytes().replace(b"Psalter", b"Hours"))
    options = {
        "query": {"query": 'SELECT ?m { ?m ms:shelfmark "MS 1" }'},
        "changed": {"changed": True},
        "fresh": {"fresh": True},
    }
    refused(file, "", lambda: export(**options.get(loss, {})))
    export(force=True, **options.get(loss, {}))
    assert b"Bestiary" in file.read_bytes()


def test_a_harvested_reply_is_not_replaced_by_its_bare_records(desk):
    records = desk.marc("books.xml", book(1)).read_text(encoding="utf-8")
    desk.ingest(file := desk.write("books.xml", f"<reply><date>2020</date>{records}</reply>"))
    refused(file, "more than its records", lambda: desk.catalogue.export("marcxml", file))


@pytest.mark.parametrize("to", ["marc21", "marcxml", "nquads", "crm", "skos", "tei", "pcc"])
def test_exporting_and_converting_again_need_no_force(desk, to):
    out, converted = desk.folder / "out", desk.folder / "converted"
    for number, title in enumerate(("Herbal", "Psalter", "Hours")):
        desk.ingest(desk.marc(f"{number}.xml", book(number, title)))
        rename(desk, title, f"{title} and more")
        assert desk.catalogue.export(to, out).records or to == "skos"
        source = desk.marc("changing.xml", book(9, title))
        desk.catalogue.convert(source, to=to, output=converted)
    if to != "skos":
        assert b"Hours" in (b"".join(files(converted).values()) if converted.is_dir() else converted.read_bytes())
    desk.catalogue.remove("MS 0")
    desk.catalogue.export(to, out, query='SELECT ?m { ?m ms:shelfmark "MS 1" }')


@pytest.mark.parametrize(("to", "name"), [("marc21", "out.mrc"), ("nquads", "out.nq"), ("tei", "out")])
def test_an_export_that_was_ingested_can_be_written_again(desk, checkout, to, name):
    out = desk.folder / name
    desk.catalogue.export(to, out)
    desk.ingest(out)
    desk.ingest(desk.tei("ms3.xml", "MS 3", identifier="ms3"))
    desk.catalogue.export(to, out)
    assert b"MS 3" in (files(out)["ms3.xml"] if out.is_dir() else out.read_bytes())


def test_converting_a_folder_that_holds_the_output_twice(desk, checkout):
    for _ in range(2):
        assert desk.catalogue.convert(checkout, to="tei", output=checkout / "out").records
    out = checkout / "out"
    refused(out / "ms1.xml", "input", lambda: desk.catalogue.convert(out, to="tei", profile="manus", output=out))


WRITERS = {
    "all.mrc": lambda c, path, **options: c.export("marc21", path, **options),
    "all.xml": lambda c, path, **options: c.export("marcxml", path, **options),
    "all.nt": lambda c, path, **options: c.export("ntriples", path, **options),
    "rows.csv": lambda c, path, **options: c.query(f"{SHELFMARKS} ORDER BY ?v").save(path, **options),
    "rows.xlsx": lambda c, path, **options: c.search().save(path, **options),
    "print.html": lambda c, path, **options: c.print(path, **options),
    "backup.zip": lambda c, path, **options: c.backup(path, **options),
}


@pytest.mark.parametrize("name", WRITERS)
def test_only_pecias_own_untouched_output_is_replaced(desk, checkout, name):
    path = desk.folder / "out" / name

    def write(**options):
        WRITERS[name](desk.catalogue, path, **options)

    path.parent.mkdir()
    path.touch()  # as by mktemp
    write()
    first = path.read_bytes()
    desk.ingest(desk.tei("ms3.xml", "MS 3", identifier="ms3"))
    write()
    assert path.read_bytes() != first
    path.write_bytes(b"My thesis")
    refused(path, "", write)
    write(force=True)
    assert files(path.parent).keys() == {name}
    assert b"thesis" not in path.read_bytes()


@pytest.mark.parametrize("name", ["all.mrc", "all.xml", "rows.csv", "rows.xlsx", "print.html", "backup.zip"])
def test_an_output_that_no_log_has_is_replaced_if_nothing_is_lost(desk, checkout, forget, name):
    path = desk.folder / name
    WRITERS[name](desk.catalogue, path)
    forget()
    if name not in ("rows.xlsx", "print.html"):
        desk.ingest(desk.tei("ms3.xml", "MS 3", identifier="ms3"))
    os.utime(path, (0, 0))
    WRITERS[name](desk.catalogue, path)
    assert path.stat().st_mtime


def test_a_corrected_export_that_no_log_has_is_kept(desk, checkout, forget):
    desk.catalogue.export("marcxml", path := desk.folder / "all.xml")
    forget()
    path.write_bytes(path.read_bytes().replace(b"Book 1", b"Herbal"))
    refused(path, "did not write", lambda: desk.catalogue.export("marcxml", path))


def test_either_log_is_enough(desk, checkout, monkeypatch):
    path = desk.folder / "all.mrc"
    desk.catalogue.export("marc21", path)
    [part] = (desk.catalogue.path / "output-log").glob("*.jsonl")
    part.write_bytes(b"damaged" * 100)
    rename(desk, "Book 1", "Herbal")
    desk.catalogue.export("marc21", path)
    shutil.rmtree(desk.catalogue.path / "output-log")
    desk.catalogue.export("marc21", path)
    monkeypatch.setenv("XDG_STATE_HOME", str(path))  # where no folder can be made
    rename(desk, "Herbal", "Psalter")
    desk.catalogue.export("marc21", path)
    assert b"Psalter" in path.read_bytes()


@pytest.mark.parametrize("name", ["ledger.sqlite", "accounts.sqlite", "pecia.toml", "index/new.nq", "shapes/a.ttl"])
def test_no_store_is_written_into(desk, checkout, name):
    other = Catalogue(desk.folder / "other")
    other.ingest(checkout, validate=False)
    for store in (desk.catalogue.path, other.path, checkout / ".." / ".." / "other"):
        for write in ("all.mrc", "backup.zip"):
            with pytest.raises(ExportError, match=r"(?s)part of the store.*--force"):
                WRITERS[write](desk.catalogue, store / name)
    with pytest.raises(ExportError, match="folder of a store"):
        desk.catalogue.export("tei", other.path)
    assert len(other.query(SHELFMARKS)) == len(desk.catalogue.query(SHELFMARKS)) > 0


def test_a_backup_replaces_no_newer_one_and_none_of_another_catalogue(desk, checkout):
    older, newer = desk.folder / "older.zip", desk.folder / "newer.zip"
    desk.catalogue.backup(older)
    rename(desk, "Book 1", "Herbal")
    desk.catalogue.backup(newer)
    (restored := Catalogue(desk.folder / "restored")).restore(older)
    refused(newer, "changes that this store lacks", lambda: restored.backup(newer))
    (other := Catalogue(desk.folder / "other")).ingest(desk.marc("a.xml", book(7)), validate=False)
    refused(older, "another catalogue", lambda: other.backup(older))
    with zipfile.ZipFile(photos := desk.folder / "photos.zip", "w") as archive:
        archive.writestr("a.jpg", "")
    refused(photos, "no backup", lambda: other.backup(photos))


def test_an_input_is_spared_even_if_pecia_wrote_it(desk, checkout):
    names, authority = desk.folder / "names.csv", desk.write("authority.csv", "id,label\n1,Bede\n")
    desk.catalogue.query('SELECT ("Bede" AS ?name) {}').save(names)
    refused(names, "input", lambda: Catalogue.match(names, authority).save(names))
    os.link(names, link := desk.folder / "link.csv")
    refused(link, "input", lambda: Catalogue.match(names, authority).save(link))
    desk.catalogue.search("Book").save(query := desk.folder / "found.rq")
    refused(query, "input", lambda: desk.catalogue.query(query).save(query, format="csv"))
    refused(query, "input", lambda: desk.catalogue.export("marc21", query, query=query))


@pytest.mark.parametrize(
    "command",
    [
        "export --to marc21 -o",
        "convert in/cat --to marc21 -o",
        "query --list -o",
        "search -o",
        "validate -o",
        "history -o",
        "match in/names.csv --authority in/names.csv -o",
        "link queue -o",
        "link list -o",
        "print -o",
        "backup",
        "describe",
    ],
)
def test_every_command_refuses_with_status_2_and_takes_force(desk, checkout, command):
    desk.write("names.csv", "id,name,label\n1,Bede,Bede\n")
    (path := desk.folder / "thesis.txt").write_bytes(b"My thesis")
    done = desk.run(*command.split(), path.name, stdin="")
    assert (done.returncode, path.read_bytes()) == (2, b"My thesis")
    assert "thesis.txt" in done.stderr
    assert "--force" in done.stderr
    assert desk.run(*command.split(), path.name, "--force", stdin="").returncode == 0
    assert b"My thesis" not in path.read_bytes()


@pytest.mark.parametrize("to", ["marc21", "nquads"])
def test_the_export_of_another_store_goes_only_if_nothing_of_it_is_lost(desk, new_desk, to):
    desk.ingest(source := desk.marc("a.xml", ["001 1", "003 XxA", "245 00 $aHerbal"]))
    desk.catalogue.export(to, out := desk.folder / "all")
    (other := new_desk()).ingest(other.marc("b.xml", ["001 2", "003 XxB", "245 00 $aPsalter"]))
    refused(out, "another store", lambda: other.catalogue.export(to, out))
    (rebuilt := new_desk()).ingest(source)
    assert rebuilt.catalogue.export(to, out).records == 1
