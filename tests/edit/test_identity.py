"""Which record replaces which. Every record is invented."""

import random
import shutil

import pytest

from pecia import Catalogue, EditError, PeciaError

SHELFMARKS, TITLES = "?m a ms:Manuscript; ms:shelfmark ?v", "?m ms:describes/ms:title ?v"
LONG = "Written in a small round hand by two scribes, with red initials, and bound in boards with two brass clasps"


def tei(shelfmark="MS 1", title="Herbal", note="", identifier="", holder="Lyme Library", town=""):
    xml_id = f' xml:id="{identifier}"' if identifier else ""
    place = f"<settlement>{town}</settlement>" if town else ""
    return (
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0"{xml_id}><teiHeader><fileDesc>\n'
        f"<titleStmt><title>Invented</title></titleStmt><publicationStmt><p/></publicationStmt><sourceDesc><msDesc>\n"
        f"<msIdentifier>{place}<repository>{holder}</repository><idno>{shelfmark}</idno></msIdentifier>\n"
        f"<head>{title}</head>\n<p>{note}</p>\n</msDesc></sourceDesc></fileDesc></teiHeader></TEI>\n"
    )


def mrk(shelfmark="MS 1", title="Herbal", note="", identifier="1", holder="Lyme Library", agency="XxA", stamp=""):
    holding = "".join(f"${code}{value}" for code, value in (("a", holder), ("j", shelfmark)) if value)
    fields = [("001", identifier), ("003", agency), ("005", stamp), ("245", f"00$a{title}")]
    fields += [("500", note and f"\\\\$a{note}"), ("852", holding and f"\\\\{holding}")]
    return "=LDR  00000ntm a2200000 i 4500\n" + "".join(f"={tag}  {text}\n" for tag, text in fields if text) + "\n"


def csv(*rows):
    return "Shelfmark,Title,Date\n" + "".join(f"{row}\n" for row in rows)


def hours(place, year, leaves, **options):
    """With the notes that a library gives every such book."""
    notes = ["Ms. codex.", "Title supplied by cataloger.", "Access is subject to review.", LONG]
    fields = [
        f"=260  \\\\$a{place}$c{year}",
        f"=300  \\\\$a{leaves} leaves",
        *(f"=500  \\\\$a{note}" for note in notes),
    ]
    return mrk(title="Book of Hours", **options).rstrip() + "\n" + "\n".join(fields) + "\n\n"


UNNUMBERED = {"identifier": "", "agency": ""}
BARE = {"identifier": "", "agency": "", "holder": "", "shelfmark": ""}
DIFFERENT_BOOKS = {
    "one shelfmark in two tables": ("a.csv", csv("MS 1,Herbal"), "b.csv", csv("MS 1,Psalter")),
    "and all else alike": ("a.csv", csv("MS 1,Herbal,1450"), "b.csv", csv("MS 1,Psalter,1450")),
    "and one generic title": ("a.csv", csv("MS 1,Psalter,1310"), "b.csv", csv("MS 1,Psalter,1480")),
    "one control number": ("a.mrk", mrk(note=LONG), "b.mrk", mrk("Cod. 9", note=LONG, holder="Wyke Abbey")),
    "and one holder": ("a.mrk", mrk(), "b.mrk", mrk("MS 2", "Psalter")),
    "and no shelfmark": ("a.mrk", mrk(""), "b.mrk", mrk("", "Psalter")),
    "volumes of a set": ("a.mrk", mrk("MS 1", "Sermons 1", LONG), "b.mrk", mrk("MS 2", "Sermons 2", LONG)),
    "two towns": (
        *("a.xml", tei("Hs. 1", note=LONG, identifier="x", holder="Stadtbibliothek", town="Lyme")),
        *("b.xml", tei("Hs. 1", note=LONG, identifier="x", holder="Stadtbibliothek", town="Wyke")),
    ),
    "a template's id": ("one/d.xml", tei(identifier="x"), "two/d.xml", tei("MS 2", "Psalter", identifier="x")),
    "a copied description": (
        *("one/d.xml", tei(note=LONG, identifier="x")),
        *("two/d.xml", tei("MS 2", note=LONG, identifier="x")),
    ),
    "one file name and title": ("one/d.xml", tei("MS 1", "Hours"), "two/d.xml", tei("MS 2", "Hours")),
    "two collections": (
        *("a.mrk", hours("Paris", 1450, 120, holder="Lyme Library$bDouce", **UNNUMBERED)),
        *("b.mrk", hours("Paris", 1460, 120, holder="Lyme Library$bLaud", **UNNUMBERED)),
    ),
    "one control number at two libraries": ("a.mrk", mrk(), "b.mrk", mrk(holder="Wyke College")),
    "nothing but a title": (
        *("a.mrk", mrk(title="Book of Hours", note="Use of Rouen", **BARE)),
        *("b.mrk", mrk(title="Book of Hours", note="In Dutch", **BARE)),
    ),
}
NEXT_BATCHES = {
    "numbers start again": ("export.mrk", mrk() + mrk("MS 2", "Odes", identifier="2"), mrk("MS 3", "Psalter")),
    "with one title": ("export.mrk", mrk(note="On paper"), mrk("MS 2", note="Lacks its first leaf")),
    "with no agency": ("export.mrk", mrk(agency="", holder=""), mrk("MS 2", agency="", holder="")),
    "with no numbers": ("export.mrk", mrk(**BARE, note="On paper"), mrk(**BARE, note="Lacks its first leaf")),
    "with the house's notes": ("export.mrk", hours("Paris", 1450, 120, **BARE), hours("Bruges", 1510, 96, **BARE)),
    "and other leaves": (
        *("export.mrk", hours("Paris", 1450, 120, **UNNUMBERED)),
        hours("Paris", 1450, 96, shelfmark="MS 2", **UNNUMBERED),
    ),
    "in another town": ("desc.xml", tei(town="Lyme"), tei(town="Wyke")),
    "with the next shelfmark": ("desc.xml", tei(), tei("MS 2")),
    "of another library": ("books.csv", csv("MS 1,Herbal", "MS 2,Odes"), csv("MS 1,Psalter", "MS 2,Iliad")),
}
SAME_BOOKS = {
    "a new dump": ("a.mrk", mrk(), "b.mrk", mrk(note=LONG)),
    "a new shelfmark in it": ("a.mrk", mrk(note=LONG), "b.mrk", mrk("MS 21", note=LONG)),
    "a new title in it": ("a.mrk", mrk(note=LONG), "b.mrk", mrk(title="De virtutibus herbarum", note=LONG)),
    "a renamed library": ("a.mrk", mrk(note=LONG), "b.mrk", mrk(note=LONG, holder="Lyme Heritage Centre")),
    "a library that adds its code": ("a.mrk", mrk(agency=""), "b.mrk", mrk()),
    "a mistyped holder": ("a.mrk", mrk(holder="Lyme Libary"), "b.mrk", mrk(note=LONG)),
    "a stub that is catalogued": ("a.mrk", mrk("Uncatalogued"), "b.mrk", mrk("MS 44", note=LONG)),
    "another checkout": ("one/d.xml", tei(identifier="x"), "two/d.xml", tei(title="Plants", identifier="x")),
    "a table's next version": ("v1.csv", csv("MS 1,Herbal"), "v2.csv", csv("MS 1,Herbal,1450")),
    "another name, and a note more": ("a.xml", tei(), "b.xml", tei(note=LONG)),
}


def count(desk):
    return len(desk.values("?v a ms:Record"))


def both_ways(desk, other, case):
    """The reports of one command and of the second of two."""
    files = [desk.write(*case[:2]), desk.write(*case[2:])]
    reports = [desk.ingest(files), [other.ingest(file) for file in files][-1]]
    assert desk.quads() == other.quads()
    return reports


@pytest.mark.parametrize("case", DIFFERENT_BOOKS.values(), ids=DIFFERENT_BOOKS)
def test_different_books_are_both_kept_and_both_files_named(desk, new_desk, case):
    for report in both_ways(desk, new_desk(), case):
        assert (report.replaced, report.change) == (0, None)
        assert any(case[0] in str(warning) and case[2] in str(warning) for warning in report.warnings)
    assert count(desk) == 2
    assert desk.ingest(desk.folder / "in").unchanged == 2


@pytest.mark.parametrize(("name", "first", "second"), NEXT_BATCHES.values(), ids=NEXT_BATCHES)
def test_the_next_batch_under_the_same_name_replaces_nothing(desk, name, first, second):
    reports = [desk.ingest(desk.write(name, content)) for content in (first, second)]
    assert count(desk) == sum(report.records for report in reports)
    assert any("no longer holds" in warning.message for warning in reports[1].warnings)


@pytest.mark.parametrize("case", SAME_BOOKS.values(), ids=SAME_BOOKS)
def test_a_later_state_replaces_the_earlier_which_undo_brings_back(desk, new_desk, case):
    several, earlier = new_desk(), new_desk()
    assert [report.replaced for report in both_ways(desk, several, case)] == [1, 1]
    earlier.ingest(desk.folder / "in" / case[0])
    later = desk.quads()
    assert desk.ingest([desk.folder / "in" / name for name in case[::2]]).change is None
    for each in (desk, several):
        assert count(each) == 1
        each.catalogue.undo()
        assert each.quads() == earlier.quads()
        each.catalogue.undo(2)
        assert each.quads() == later


ROWS = ("MS 1,Herbal,1450", "MS 2,Odes,1300", "MS 3,Iliad,1400", "MS 4,Hours,1480")


@pytest.mark.parametrize(
    ("name", "rows", "counts"),
    [
        ("books.csv", [f"Lyme {row}" for row in ROWS], (0, 4)),
        ("books-v2.csv", [*ROWS[:3], "MS 4,Psalter,1480"], (0, 1)),
        ("books.csv", [*ROWS[:3], "MS 4,Psalter,1230"], (1, 0)),
    ],
)
def test_the_other_rows_tell_a_corrected_table_from_a_new_one(desk, name, rows, counts):
    desk.ingest(desk.write("books.csv", csv(*ROWS)))
    report = desk.ingest(desk.write(name, csv(*rows)))
    assert (report.added, report.replaced) == counts


def test_new_control_numbers_in_the_same_file_replace_the_old(desk):
    desk.ingest(desk.write("all.mrk", mrk()))
    assert desk.ingest(desk.write("all.mrk", mrk(identifier="99001"))).replaced == 1


def test_a_replacement_that_differs_in_much_says_so(desk):
    desk.ingest(desk.write("a.mrk", hours("Paris", 1450, 120)))
    report = desk.ingest(desk.write("b.mrk", hours("Bruges", 1510, 120)))
    assert (report.replaced, "differs in date and origin" in report.warnings[0].message) == (1, True)


def test_a_doubtful_twin_of_a_draft_is_a_draft(desk):
    desk.ingest(desk.write("a.csv", csv("MS 1,Herbal")), draft=True)
    desk.ingest(desk.write("a.csv", csv("Lyme MS 1,Herbal")))
    assert len(desk.catalogue.drafts()) == count(desk) == 2


def test_in_one_folder_the_newest_stamp_wins_and_otherwise_the_file_named_last(desk, new_desk):
    new = desk.write("new.mrk", mrk(title="Plants", stamp="20240101000000.0"))
    old = desk.write("old.mrk", mrk(stamp="20190101000000.0"))
    (warning,) = desk.ingest(new.parent).warnings
    assert ("old.mrk" in warning.source, "new.mrk" in warning.message, desk.values(TITLES)) == (True, True, ["Plants"])
    (other := new_desk()).ingest(new, old)
    assert other.values(TITLES) == ["Herbal"]


def test_a_record_that_is_catalogued_anew_in_a_full_dump_is_the_same(desk):
    others = "".join(mrk("", f"Book {n}", identifier=f"o{n}") for n in range(3))
    desk.ingest(desk.write("may.mrk", others + mrk("", note=LONG)))
    anew = mrk(
        "", "De plantis", "An illustrated copy from Salerno that has lost most of its second quire and its cover"
    )
    report = desk.ingest(desk.write("june.mrk", others + anew))
    assert (report.added, report.replaced, report.unchanged) == (0, 1, 3)


@pytest.mark.parametrize(("identifier", "shelfmark"), [("", "MS 1"), ("x", "MS 1"), ("x", "MS 1a")])
def test_a_renamed_file_is_the_same_record_and_stays_a_draft(desk, identifier, shelfmark):
    first = desk.write("a.xml", tei(note=LONG, identifier=identifier))
    desk.ingest(first, draft=True)
    drafts = desk.catalogue.drafts()
    first.unlink()
    desk.ingest(desk.write("b.xml", tei(shelfmark, note=LONG, identifier=identifier)))
    assert (desk.values("?v a ms:Record"), desk.catalogue.drafts()) == (drafts, drafts)


def test_a_new_book_under_the_old_name_of_a_renamed_file_is_new(desk):
    desk.ingest(desk.write("a.xml", tei(identifier="x")))
    (iri,) = desk.values("?v a ms:Manuscript")
    desk.ingest(desk.write("a.xml", tei("MS 2", identifier="x")), desk.write("b.xml", tei(identifier="x")))
    assert (desk.values('?v ms:shelfmark "MS 1"'), count(desk)) == ([iri], 2)


def test_another_format_does_not_displace_the_original_nor_publish_a_draft(desk):
    original = desk.write("a.xml", tei(identifier="x"))
    desk.ingest(original, draft=True)
    report = desk.ingest(desk.write("converted.xml", desk.export("marcxml")))
    assert "another format" in report.warnings[0].message
    assert desk.export("tei")["a.xml"] == original.read_bytes()
    assert len(desk.catalogue.drafts()) == count(desk) == 2


def test_rdf_displaces_an_original_only_with_overwrite(desk):
    original = desk.write("a.xml", tei(identifier="x"))
    desk.ingest(original)
    changed = desk.write("graph.nq", desk.export("nquads").replace(b"Herbal", b"Plants"))
    assert "--overwrite" in desk.ingest(changed).warnings[0].message
    assert desk.export("tei") == {"a.xml": original.read_bytes()}
    desk.ingest(changed, overwrite=True)
    assert desk.values(TITLES) == ["Plants"]
    desk.catalogue.undo()
    assert desk.export("tei") == {"a.xml": original.read_bytes()}


def test_reading_a_published_record_as_a_draft_withdraws_it_only_if_it_has_changed(desk):
    desk.ingest(desk.write("a.mrk", mrk() + mrk("MS 2", "Odes", identifier="2")))
    report = desk.ingest(desk.write("a.mrk", mrk() + mrk("MS 2", "Odes", LONG, identifier="2")), draft=True)
    assert [iri[-5:] for iri in desk.catalogue.drafts()] == ["xxa/2"]
    assert "hidden from the public" in report.warnings[0].message


def test_a_file_that_takes_back_an_edit_says_so_and_can_be_undone(desk):
    first = desk.write("a.xml", tei(note=LONG, identifier="x"))
    desk.ingest(first)
    desk.replace("ms:shelfmark", '"MS 2"')
    exported = desk.export("tei")
    desk.ingest(desk.write("corrected/a.xml", exported["a.xml"]))
    report = desk.ingest(first)
    assert (count(desk), f"pecia undo {report.change}" in report.warnings[0].message) == (1, True)
    desk.catalogue.undo()
    assert desk.export("tei") == exported


@pytest.mark.parametrize("to", ["tei", "marcxml"])
def test_a_removed_record_comes_back_whole(desk, to):
    marc = ["001 one", "003 XxA", "245 00 $aHerbal", "852    $jMS 1"]
    desk.ingest(desk.tei("a.xml") if to == "tei" else desk.marc("a.xml", marc), draft=True)
    desk.replace("ms:shelfmark", '"MS 2"')
    desk.update(
        'INSERT { ?m <urn:x:offer> [ <urn:x:price> "9000" ] . <urn:x:a> <urn:x:has> ?m } WHERE { ?m a ms:Manuscript }'
    )
    before = desk.quads(), desk.export(to), desk.catalogue.drafts(), desk.catalogue.diff()
    desk.catalogue.remove("MS 2", user="Ann")
    assert desk.quads() == []
    assert [(entry.action, entry.user) for entry in desk.catalogue.history("MS 2")][-1] == ("remove", "Ann")
    assert "MS 2" in desk.catalogue.diff(change=3)[0].text
    desk.catalogue.backup(desk.folder / "backup.zip")
    desk.catalogue.restore(desk.folder / "backup.zip", overwrite=True)
    desk.catalogue.undo()
    assert (desk.quads(), desk.export(to), desk.catalogue.drafts(), desk.catalogue.diff()) == before
    desk.catalogue.undo(4)
    assert desk.quads() == []
    assert desk.catalogue.check().damaged == []


def test_undoing_a_replacement_gives_the_old_file_and_waits_for_later_changes(desk):
    def dump(title):
        return desk.marc(
            "a.xml", ["001 1", "003 XxA", f"245 00 $a{title}", "852    $jMS 1"], ["001 2", "245 00 $aOdes"]
        )

    first = dump("Herbal").read_bytes()
    desk.ingest(dump("Herbal"))
    desk.ingest(dump("Plants"))
    assert "-245 00 $a Herbal\n+245 00 $a Plants\n" in desk.catalogue.diff(change=1)[0].text
    desk.replace("ms:shelfmark", '"MS 2"')
    with pytest.raises(EditError, match="in change 2"):
        desk.catalogue.undo(1)
    desk.catalogue.undo(2)
    desk.catalogue.undo(1)
    assert desk.export("marcxml") == first


def test_lists_of_one_name_are_two_unless_they_share_their_entries_and_a_replaced_one_comes_back(desk):
    marks = "?m rdfs:label ?v FILTER(CONTAINS(STR(?m), '/mark/'))"
    desk.ingest(desk.write("one/watermarks.csv", "id,label,motif\nA1,Tall crown,crown\n"))
    desk.ingest(desk.write("two/watermarks.csv", "id,label,motif\nB1,Flat crown,crown\n"))
    assert desk.values(marks) == ["Flat crown", "Tall crown"]
    desk.ingest(desk.write("two/watermarks.csv", "id,label,motif\nC1,Ox head,ox\n"))
    assert desk.values(marks) == ["Ox head", "Tall crown"]
    desk.catalogue.undo()
    assert desk.values(marks) == ["Flat crown", "Tall crown"]


def texts(*titles):
    return "<msContents>" + "".join(f"<msItem><title>{title}</title></msItem>" for title in titles) + "</msContents>"


@pytest.mark.parametrize(
    ("titles", "now_on"),
    [
        (("Preface", "Georgics", "Eclogues"), ["Georgics"]),
        (("Eclogues", "Georgics"), ["Georgics"]),
        (("Preface", "Georgicks", "Eclogues"), ["Georgicks"]),
        (("Aeneid", "Eclogues"), []),
    ],
)
def test_own_statements_follow_their_text_or_are_reported(desk, titles, now_on):
    seen = '?t rdfs:comment "Seen"; ms:title ?v . <urn:x:list> rdfs:seeAlso/^ms:hasTitle ?t'
    desk.ingest(desk.tei("a.xml", body=texts("Georgics", "Eclogues")))
    desk.update(
        'INSERT { ?t rdfs:comment "Seen" . <urn:x:list> rdfs:seeAlso ?title } '
        'WHERE { ?t a ms:Text; ms:title "Georgics"; ms:hasTitle ?title }'
    )
    report = desk.ingest(desk.tei("a.xml", body=texts(*titles)))
    assert desk.values(seen) == now_on
    assert len(desk.values("?t rdfs:comment ?v")) == len(now_on)
    assert any('"Seen"' in warning.message for warning in report.warnings) == (not now_on)
    desk.catalogue.undo()
    assert (desk.values(seen), len(desk.values("?t rdfs:comment ?v"))) == (["Georgics"], 1)


@pytest.mark.parametrize(("leaves", "now_on"), [(["1r", "3r", "5r-6v"], ["5r-6v"]), (["1r", "3r", "7r"], [])])
def test_among_texts_of_one_title_a_statement_goes_by_the_leaves_or_is_reported(desk, leaves, now_on):
    def sermons(loci):
        items = (f"<msItem><locus>{locus}</locus><title>Sermo</title></msItem>" for locus in loci)
        return desk.tei("a.xml", body=f"<msContents>{''.join(items)}</msContents>")

    desk.ingest(sermons(["1r", "5r"]))
    desk.update('INSERT { ?t rdfs:comment "Seen" } WHERE { ?t ms:hasLocus/ms:wording "5r" }')
    report = desk.ingest(sermons(leaves))
    assert desk.values("?t rdfs:comment ?c; ms:hasLocus/ms:wording ?v") == now_on
    assert len(report.warnings) == 1 - len(now_on)


def test_a_deleted_statement_is_not_put_back_on_another_text(desk):
    desk.ingest(desk.tei("a.xml", body=texts("Georgics")))
    desk.update('INSERT { ?t rdfs:comment "Seen" } WHERE { ?t a ms:Text }')
    desk.update('DELETE WHERE { ?t rdfs:comment "Seen" }')
    desk.ingest(desk.tei("a.xml", body=texts("Preface", "Georgics")))
    with pytest.raises(EditError, match="in change 3"):
        desk.catalogue.undo(2)


WORKS = ["Herbal", "Psalter", "Book of Hours", "Iliad", "Sermons"]
WORDS = [
    "oak",
    "boards",
    "red",
    "initials",
    "two",
    "scribes",
    "paper",
    "damp",
    "stains",
    "gloss",
    "clasp",
    "rubric",
    "prickings",
    "erased",
    "arms",
    "gilt",
]


def invented_files(chance):
    """Files of one record each, by book. Numbers, names of files, shelfmarks and titles all clash."""
    places = [(holder, f"MS {n}") for holder in ("Lyme Library", "Wyke Abbey") for n in (1, 2, 3)]
    for book, (holder, shelfmark) in enumerate(chance.sample(places, 5)):
        write, name = chance.choice([(tei, "desc.xml"), (mrk, "export.mrk")])
        title, identifier = chance.choice(WORKS), chance.choice(["", "x", "x"])
        note = f"Book{book} " + " ".join(chance.choices(WORDS, k=chance.choice([0, 3, 20])))
        for state in range(chance.randint(1, 2)):
            content = write(shelfmark, title, note + " Rebound" * state, identifier, holder)
            yield book, f"{book}-{state}/{name}", content


@pytest.mark.parametrize("seed", range(12))
def test_in_any_order_and_batching_every_book_stays_and_no_original_is_lost(desk, seed):
    chance = random.Random(seed)
    files = list(invented_files(chance))
    waiting = chance.sample(files, len(files))
    while waiting:
        size = chance.randint(1, 4)
        batch, waiting = waiting[:size], waiting[size:]
        # Half of the time, a batch is saved over the one before.
        is_reused = chance.random() < 0.5
        paths = [
            desk.write(f"{at}/{name.partition('/')[2]}" if is_reused else name, content)
            for at, (_, name, content) in enumerate(batch)
        ]
        assert not desk.ingest(paths).rejected
        if chance.random() < 0.3:
            shutil.rmtree(desk.folder / "in")
    books = desk.values(
        "?s ms:wording ?w FILTER(STRSTARTS(?w, 'Book') && !CONTAINS(?w, 'Hours')) BIND(SUBSTR(?w, 1, 5) AS ?v)"
    )
    assert (books, count(desk)) == ([f"Book{n}" for n in range(5)], 5)
    with desk.catalogue._store.read(with_index=False) as snapshot:
        digests = snapshot.ledger.column("SELECT original FROM records UNION SELECT original FROM former_records")
        kept = {snapshot.ledger.blob(digest).decode().strip() for digest in digests}
    assert kept == {content.strip() for _, _, content in files}


def test_the_corpus_set_by_set_has_as_many_records_as_in_one_command(shared, new_desk):
    """The sets with twins and clashing numbers; `python -m benchmarks.identity` takes them all."""
    from pecia.catalogue.ingest.run import ingest

    names = [
        "basel-han",
        "binary",
        "cornell",
        "marc4j",
        "one-record-all-formats",
        "oregon",
        "princeton-mss",
        "pymarc",
        "yaz-marc8",
    ]
    folders = [*(shared / "corpus/marc21" / name for name in names), shared / "corpus/unimarc/rsl-twins"]
    files = sorted(file for folder in folders for file in folder.rglob("*") if file.is_file())
    totals = []
    for batches in ([files], [[file] for file in reversed(files)]):
        store = new_desk().catalogue._store
        reports = [ingest(store, batch, None, None, lambda *_: None, with_index=False)[0] for batch in batches]
        totals.append(sum(report.added for report in reports))
    assert totals[0] == totals[1] >= 25 + 56 + 99 + 6


def test_an_export_may_replace_an_earlier_state_and_a_backup_may_not_replace_a_fuller_one(desk):
    desk.ingest(desk.write("a.xml", tei(identifier="x")))
    clone = desk.write("clone/a.xml", tei(identifier="x"))
    shutil.copytree(desk.folder / "store", desk.folder / "earlier")
    desk.ingest(desk.write("b.xml", tei("MS 2", "Odes", identifier="y")))
    desk.catalogue.backup(desk.folder / "backup.zip")
    with pytest.raises(PeciaError, match="records that this store lacks"):
        Catalogue(desk.folder / "earlier").backup(desk.folder / "backup.zip")
    desk.ingest(desk.write("a.xml", tei(note=LONG, identifier="x")))
    desk.catalogue.export("tei", clone.parent)
    assert LONG in clone.read_text(encoding="utf-8")
    desk.catalogue.remove("MS 2")
    assert desk.catalogue.backup(desk.folder / "backup.zip").records == 1
