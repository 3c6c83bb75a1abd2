"""Who did what, and what the cataloguer doubts. All records here are invented."""

import pytest

from pecia import Catalogue
from pecia.ingest.interpret import interpret
from pecia.ingest.tei import read_tei
from pecia.model import Kind


def tei(body, identifier="m"):
    shelfmark = f"<msIdentifier><idno>MS {identifier}</idno></msIdentifier>"
    return f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{identifier}">{shelfmark}{body}</msDesc>'


def described(body):
    (record,) = read_tei(tei(body).encode(), "m.xml", pytest.fail, "lib").records
    return interpret(record, pytest.fail)


def item(content):
    return f"<msContents><msItem>{content}<title>De pace</title></msItem></msContents>"


def named(record, node, shortcut):
    """The labels under a shortcut, with a query after each that is doubted."""
    labels = {entity.keys[0]: entity.label for entity in record.entities}
    doubted = node.get_all(f"doubtful{shortcut.capitalize()}")
    return sorted(labels[key] + "?" * (key in doubted) for key in node.get_all(shortcut))


@pytest.mark.parametrize(
    ("content", "authors", "translators"),
    [
        ("<author>Ulric</author>", ["Ulric"], []),
        ("<author>Ulric (?)</author>", ["Ulric?"], []),
        ("<author>?Ulric</author>", ["Ulric?"], []),
        ("<author>Ulric (attrib.)</author>", ["Ulric?"], []),
        ("<author>Ulric, with commentary by Odo</author>", ["Ulric"], []),
        ("<author>Attributed to Ulric</author>", ["Ulric?"], []),
        ("<author>Ulrich, zugeschrieben</author>", ["Ulrich?"], []),
        ('<author cert="low">Ulric</author>', ["Ulric?"], []),
        ('<author cert="high">Ulric</author>', ["Ulric"], []),
        ('<author role="att">Ulric</author>', ["Ulric?"], []),
        ('<author role="uncertain">Ulric</author>', ["Ulric?"], []),
        ('<author>Ulric<certainty locus="value" cert="low"/></author>', ["Ulric?"], []),
        ('<author key="p1"><persName cert="low">Ulric</persName></author>', ["Ulric?"], []),
        ('<author>perhaps <persName key="p1">Ulric</persName></author>', ["Ulric?"], []),
        ("<author>Ulric, 1175?-1253</author>", ["Ulric, 1175?-1253"], []),
        ("<author>Ulric, 1140 or 41-1202</author>", ["Ulric, 1140 or 41-1202"], []),
        ("<author><persName>Ulric</persName> or <persName>Odo</persName></author>", ["Odo?", "Ulric?"], []),
        ("<author><persName>Ulric</persName> (?) and <persName>Odo</persName></author>", ["Odo", "Ulric?"], []),
        ('<author role="subject">Ulric</author>', [], []),
        ('<author role="ant">Ulric</author>', [], []),
        ('<author role="com">Ulric</author>', ["Ulric"], []),
        ("<author>Follower of Ulric</author>", [], []),
        ("<author>Formerly attributed to Ulric</author>", [], []),
        ("<author>cf. Ulric</author>", [], []),
        ("<author>tr. Odo</author>", [], ["Odo"]),
        ("<author>Odo (tr.)</author>", [], ["Odo"]),
        ("<author>Ulric (trans. Odo)</author>", ["Ulric"], []),
        ('<author><persName role="trl">Odo</persName></author>', [], ["Odo"]),
        ('<author key="p1">Ulric, tr. <persName>Odo</persName></author>', ["Ulric"], ["Odo"]),
        ('<author><persName>Ulric</persName>; <persName role="trl">Odo</persName></author>', ["Ulric"], ["Odo"]),
        ("<respStmt><resp>probable translator</resp><persName>Odo</persName></respStmt>", [], ["Odo?"]),
        ("<author>Not mentioned</author>", [], []),
        ('<author key="p9">Unknown</author>', [], []),
        ('<author key="p9"><persName>Anonymous (English)</persName></author>', [], []),
        ('<author key="p9">Anonymous of York</author>', ["Anonymous of York"], []),
        ('<author>Ps.-<persName key="p1">Ulric</persName></author>', ["Pseudo-Ulric"], []),
        ('<author key="p2">Odo (Ps.-Ulric)</author>', ["Odo"], []),
    ],
)
def test_the_authors_and_translators_of_a_text(content, authors, translators):
    record = described(item(content))
    (text,) = record.root.children(Kind.TEXT)
    assert (named(record, text, "author"), named(record, text, "translator")) == (authors, translators)


def with_names(sentence, role):
    attribute = f' role="{role}"' if role else ""
    return sentence.replace("{", f"<persName{attribute}>").replace("}", "</persName>")


@pytest.mark.parametrize(
    ("sentence", "owners"),
    [
        ("Perhaps owned by {Odo}.", ["Odo?"]),
        ("{Odo} (d. 1450) (?): erased inscription.", ["Odo?"]),
        ("? {Odo}", ["Odo?"]),
        ("Wohl aus dem Besitz von {Odo}.", ["Odo?"]),
        ("Вероятно, принадлежала {Odo}.", ["Odo?"]),
        ("<p>Owned, probably, by <hi>{Odo}</hi>.</p>", ["Odo?"]),
        ("{Odo} or {Ulric}.", ["Odo?", "Ulric?"]),
        ("Ely (?). {Odo}, 15th cent. (?)", ["Odo"]),
        ("Probably made at Ely; owned by {Odo}.", ["Odo"]),
        ("Probably made at Ely and given to {Odo}.", ["Odo"]),
        ("Bought probably in 1450 by {Odo}.", ["Odo"]),
        ("{Odo}, perhaps from his father.", ["Odo"]),
        ("Perhaps {Odo}. Certainly {Odo}.", ["Odo"]),
    ],
)
def test_doubt_around_the_name_of_an_owner(sentence, owners):
    record = described(f"<history><provenance>{with_names(sentence, 'fmo')}</provenance></history>")
    assert named(record, record.root, "owner") == owners


@pytest.mark.parametrize(
    ("sentence", "role", "scribes"),
    [
        ("{Odo}", "", ["Odo"]),
        ("Written in textura by {Odo} and {Ulric}.", "", ["Odo", "Ulric"]),
        ("Með hendi {Odds}.", "", ["Odds"]),
        ("Attributed by {Neil Ker} to {Odo}.", "", ["Odo?"]),
        ("Two hands, according to {Neil Ker}.", "", []),
        ("{Neil Ker} distinguishes two hands.", "", []),
        ("A cursive like that of {Odo}.", "", []),
        ("Written by Odo, scribe of {Queen Emma}.", "", []),
        ("Written by {Odo}. Additions by {Ulric}.", "scr", ["Odo"]),
        ("Wrongly attributed to {Odo}.", "scr", []),
    ],
)
def test_the_scribes_in_the_description_of_a_hand(sentence, role, scribes):
    record = described(f"<physDesc><handDesc><handNote>{with_names(sentence, role)}</handNote></handDesc></physDesc>")
    assert named(record, record.root, "scribe") == scribes


def test_the_scribe_of_an_addition_is_tied_to_it():
    record = described(f"<physDesc><additions>{with_names('A prayer by {Odo}.', 'scr')}</additions></physDesc>")
    (additions,) = record.root.children(Kind.ADDITIONS)
    assert (named(record, record.root, "scribe"), named(record, additions, "scribe")) == ([], ["Odo"])


def test_a_school_is_not_its_master():
    notes = with_names("Initials by {Odo}. Miniatures by the school of {Ulric}.", "art")
    record = described(f"<physDesc><decoDesc><decoNote>{notes}</decoNote></decoDesc></physDesc>")
    assert named(record, record.root, "artist") == ["Odo"]


@pytest.mark.parametrize(
    ("origin", "is_doubted"),
    [
        ('<origin><origDate when="1450">1450</origDate></origin>', False),
        ('<origin><origDate when="1450">c. 1450</origDate> England (?)</origin>', False),
        ('<origin><origDate when="1450">1450?</origDate></origin>', True),
        ('<origin><origDate when="1450" evidence="conjecture">1450</origDate></origin>', True),
        ('<origin>Probably written in <origDate when="1450">1450</origDate>.</origin>', True),
        ('<origin cert="low"><origDate when="1450">1450</origDate></origin>', True),
    ],
)
def test_doubt_about_the_date(origin, is_doubted):
    assert bool(described(f"<history>{origin}</history>").root.get("doubtfulDate")) is is_doubted


def catalogue_of(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    catalogue = Catalogue(folder / "store")
    for name in files:
        catalogue.ingest([folder / name])
    return catalogue


def values(catalogue, shortcut):
    rows = catalogue.query(
        f"SELECT ?name ?doubt {{ ?x ms:{shortcut} ?who . ?who rdfs:label ?name "
        f"BIND(EXISTS {{ ?x ms:doubtful{shortcut.capitalize()} ?who }} AS ?doubt) }}"
    )
    return sorted({row["name"] + "?" * row["doubt"] for row in rows})


@pytest.mark.parametrize("order", [1, -1])
def test_a_pseudo_author_keeps_a_key_only_if_it_is_his_own(tmp_path, order):
    authors = [
        '<author key="p1">Ulric</author>',
        '<author key="p1">Ps.-Ulric</author>',
        '<author key="p2">Ps.-Odo</author>',
    ]
    files = {f"{n}.xml": tei(item(author), f"m{n}") for n, author in list(enumerate(authors))[::order]}
    rows = catalogue_of(tmp_path, files).query("SELECT ?who ?name { ?text ms:author ?who . ?who rdfs:label ?name }")
    found = {row["name"]: row["who"].rpartition("/")[2] for row in rows}
    assert (found["Ulric"], found["Ps.-Odo"]) == ("p1", "p2")
    assert found["Ps.-Ulric"] != "p1"


@pytest.mark.parametrize(("key", "expected"), [("p1", ["Odo", "Ps.-Ulric (Odo)", "Ulric"]), ("p2", ["Odo", "Ulric"])])
def test_a_pseudo_author_who_is_identified_is_never_the_one_whose_name_he_took(tmp_path, key, expected):
    authors = {"Ulric": "p1", "Odo": "p2", "Ps.-Ulric (Odo)": key}
    body = "".join(item(f'<author key="{key}">{name}</author>') for name, key in authors.items())
    assert values(catalogue_of(tmp_path, {"a.xml": tei(body)}), "author") == expected


def test_asking_for_an_author_does_not_find_his_pseudo_author(tmp_path):
    names = ["Ulric of Ely", "Ulric, pseudo"]
    catalogue = catalogue_of(
        tmp_path, {f"{n}.xml": tei(item(f"<author>{name}</author>"), f"m{n}") for n, name in enumerate(names)}
    )
    for asked, found in (("Ulric", "MS m0"), ("Pseudo-Ulric", "MS m1")):
        assert [row["shelfmark"] for row in catalogue.query("copies-by-author", {"author": asked})] == [found]
        assert [book.shelfmark for book in catalogue.search(where={"author": asked})] == [found]


def test_one_record_that_omits_the_prefix_does_not_take_a_pseudo_authors_key(tmp_path):
    names = ["Ulric", *["Ps.-Ulric"] * 9]
    files = {f"{n}.xml": tei(item(f'<author key="p1">{name}</author>'), f"m{n}") for n, name in enumerate(names)}
    assert values(catalogue_of(tmp_path, files), "author") == ["Ps.-Ulric"]


def marc(*fields):
    return "\n".join(["=LDR  00000ntm a2200000 a 4500", "=001  1", "=245  10$aDe pace", *fields]) + "\n"


@pytest.mark.parametrize(
    ("fields", "shortcut", "expected"),
    [
        (["=100  0\\$aUlric"], "author", ["Ulric"]),
        (["=100  0\\$aUlric,$jFollower of"], "author", []),
        (["=100  0\\$aUlric,$eattributed name."], "author", ["Ulric?"]),
        (["=100  0\\$aUlric$jConjectural"], "author", ["Ulric?"]),
        (["=100  0\\$aUlric$jMisattributed"], "author", []),
        (["=100  0\\$aAnonymus$0(DE-633)30004985"], "author", []),
        (["=700  0\\$aOdo,$eformer owner?"], "owner", ["Odo?"]),
        (["=561  \\\\$aPossibly owned by Odo Bell.", "=700  1\\$aBell, Odo,$eformer owner."], "owner", ["Bell, Odo?"]),
    ],
)
def test_marc21(tmp_path, fields, shortcut, expected):
    assert values(catalogue_of(tmp_path, {"a.mrk": marc(*fields)}), shortcut) == expected


@pytest.mark.parametrize(
    ("subfields", "expected"), [("$4070", ["Ulric"]), ("$4330", ["Ulric?"]), ("$kÉcole de$4070", [])]
)
def test_unimarc(tmp_path, subfields, expected):
    lines = ["=LDR  00000nbm  2200000   450 ", "=001  1", "=200  1\\$aDe pace", f"=700  \\0$aUlric{subfields}", ""]
    assert values(catalogue_of(tmp_path, {"a.mrk": "\n".join(lines)}), "author") == expected


def test_a_table(tmp_path):
    rows = ["Shelfmark,Title,Author,Owner", "MS 1,De pace,Ulric (?),perhaps Odo", "MS 2,De bello,Not mentioned,"]
    catalogue = catalogue_of(tmp_path, {"a.csv": "\n".join(rows)})
    assert (values(catalogue, "author"), values(catalogue, "owner")) == (["Ulric?"], ["Odo?"])


def test_pcc(tmp_path):
    lines = [
        "1.1 Country: Italy",
        "1.4 Shelfmark: MS 1",
        "2.1.2 Ulric (?), De pace",
        "2.2.2 Incipit: f.1r, Pax est",
        "",
    ]
    assert values(catalogue_of(tmp_path, {"a.pcc": "\n".join(lines)}), "author") == ["Ulric?"]


@pytest.mark.parametrize(
    ("content", "authors"),
    [
        ("<author>Auctor incertus</author>", []),
        ("<author>Various authors</author>", []),
        ('<author>Ulric<certainty locus="value" degree="0.3"/></author>', ["Ulric?"]),
    ],
)
def test_an_unknown_author_is_nobody_and_a_low_degree_is_doubt(content, authors):
    record = described(item(content))
    assert named(record, next(record.root.children(Kind.TEXT)), "author") == authors


@pytest.mark.parametrize(("label", "scribes"), [("AM02-231-I-H", 0), ("hand001", 0), ("JonErl001", 1)])
def test_the_label_of_a_hand_is_no_scribe(label, scribes):
    record = described(f'<physDesc><handDesc><handNote scribe="{label}">One hand</handNote></handDesc></physDesc>')
    assert len(record.root.get_all("scribe")) == scribes


def test_a_pseudo_author_does_not_take_the_outside_number_of_the_real_one():
    record = described(item('<author key="p1" ref="http://viaf.org/viaf/59875293">Pseudo-Bernard</author>'))
    assert "59875293" not in repr(record.entities)


@pytest.mark.parametrize(
    ("one", "other", "people"),
    [
        ("fl. 1376", "active 1376", 1),
        ("ca. 1300-1376", "approximately 1300-1376", 1),
        ("14th cent.", "14th century", 1),
        ("d. 1376", "-1376", 1),
        ("fl. 1376", "active 1476", 2),
        ("b. 1376", "d. 1376", 2),
    ],
)
def test_a_heading_under_the_old_rules_and_the_new_is_one_author_of_one_work(tmp_path, one, other, people):
    for name, dates in (("a", one), ("b", other)):
        (tmp_path / f"{name}.xml").write_text(tei(item(f"<author>Ulric, {dates}</author>"), name))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest([tmp_path / "a.xml", tmp_path / "b.xml"], validate=False)
    assert len(catalogue.query("SELECT DISTINCT ?author ?work { ?text ms:author ?author ; ms:work ?work }")) == people


@pytest.mark.parametrize(
    ("date", "years"),
    [
        ("<origDate>s. xiv, with additions of s. xvi</origDate>", (1301, 1400)),
        ("<origDate>s. xiv, with s. xvi additions</origDate>", (1301, 1400)),
        ("<origDate>18th-century copy of a text of 1215</origDate>", (1701, 1800)),
        ('<origDate type="binding" when="1750"/>', (None, None)),
    ],
)
def test_the_date_of_an_addition_an_exemplar_or_a_binding_is_not_the_books(date, years):
    book = described(f"<history><origin>{date}</origin></history>").root
    assert (book.number("earliestYear"), book.number("latestYear")) == years
