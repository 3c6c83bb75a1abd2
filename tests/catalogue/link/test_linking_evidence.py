"""What is enough to accept a pair, what rules one out, and what a reviewer is shown. All records are invented."""

import pytest
from linking_records import collection, marc, origin, tei

from pecia.errors import InputError


def owned(name, when=""):
    note = f'<provenance {when}>Bought at Wyke by <persName role="fmo">{name}</persName>, his mark.</provenance>'
    return tei("a", "West 1", history=origin(1440, 1450) + note)


def of_lyme(record):
    return record.replace("Westmere", "Lyme")


def penbury(*fields):
    return collection(marc("p1", "245 10 $aHerbal", *fields, "852 ## $aPenbury College$jCodex 7"))


def states(catalogue, kind, **options):
    return [link.state for link in catalogue.link(**options).links if link.type == kind]


@pytest.mark.parametrize(
    ("name", "heading", "state"),
    [
        ("Odo Quarrendon", "Quarrendon, Odo,$d1700-1760", "accepted"),
        ("Odo Quarrendon", "Quarrendon, Odo", "accepted"),
        ("Pope Pius II", "Pius$bII,$cPope,$d1405-1464", "accepted"),
        ("Thomas Wood", "Wood, Thomas,$d1700-1760", "review"),
        ("Jón Jónsson", "Jónsson, Jón", "review"),
        ("John de Quarrendon", "Quarrendon, John de", "review"),
        ("Odo Quarrendon", "Quarrendon, Odo,$d1938-", "review"),
    ],
)
def test_owners_in_two_catalogues_are_one_if_few_bear_the_name(load, name, heading, state):
    catalogue = load(a_xml=owned(name), b_xml=penbury(f"700 1# $a{heading},$eformer owner."))
    assert states(catalogue, "person") == [state]


@pytest.mark.parametrize(
    ("when", "born", "is_accepted"),
    [('when="1450"', 1938, False), ("", 1938, False), ('when="1450"', 1700, False), ('when="1990"', 1938, True)],
)
def test_an_owner_is_nobody_who_was_born_too_late(load, put, when, born, is_accepted):
    listed = put("people.csv", f"id,label,birth\nhttps://example.org/1,Odo Quarrendon,{born}\n")
    found = states(load(a_xml=owned("Odo Quarrendon", when)), "person", authorities=listed)
    assert ("accepted" in found) == is_accepted


def test_two_undated_owners_centuries_apart_are_two(load):
    later = of_lyme(owned("Odo Quarrendon", 'when="1890"'))
    assert states(load(a_xml=owned("Odo Quarrendon", 'when="1450"'), b_xml=later), "person") == ["review"]


@pytest.mark.parametrize(
    ("ours", "theirs", "is_accepted"),
    [
        ("<title>Commentary on Job</title>", "<title>Commentary on Job</title>", True),
        *((f"<title>{t}</title>",) * 2 + (False,) for t in ("Commentaries", "Commentarii", "Expositio", "Sharḥ")),
        (
            "<title>Commentary on Job</title><incipit>Vir erat in terra Hus nomine</incipit>",
            "<title>Commentary on Job</title><incipit>Sicut rebus que naturaliter generantur</incipit>",
            False,
        ),
        (
            '<title key="w1">On Job</title><title key="w1" type="alt">Lectures at Wyke</title>',
            '<title key="x1">On Luke</title><title key="x1" type="alt">Lectures at Wyke</title>',
            False,
        ),
    ],
)
def test_two_commentaries_by_one_author_stay_two(load, ours, theirs, is_accepted):
    author, made = "<author>Odo Quarrendon</author>", origin(1300, 1400)
    catalogue = load(
        a_xml=tei("a", "A 1", author + ours, made),
        b_xml=of_lyme(tei("b", "B 2", author + theirs, made)),
    )
    assert ("accepted" in states(catalogue, "work")) == is_accepted


@pytest.mark.parametrize(
    ("shelfmark", "title", "date", "state"),
    [
        ("MS a. 3", "Herbal", "1450", "review"),
        ("MS a. 3", "Psalter", "1450", "accepted"),
        ("Ms. A. 3", "Psalterium", "1450", "accepted"),
        ("MS A. 3", "Herbal", "1750", "review"),
    ],
)
def test_one_shelfmark_with_other_contents_waits(load, shelfmark, title, date, state):
    fields = f"245 10 $a{title}", f"260 ## $c{date}.", f"852 ## $aWestmere Library$j{shelfmark}"
    catalogue = load(
        a_xml=tei("a", "MS A. 3", "<title>Psalter</title>", origin(1400, 1500)), b_xml=collection(marc("b", *fields))
    )
    assert states(catalogue, "book") == [state]


def test_a_pair_that_waits_shows_a_shelfmark_and_a_sentence_for_each_end(load):
    catalogue = load(a_xml=owned("Thomas Wood"), b_xml=penbury("700 1# $aWood, Thomas,$d1700-1760,$eformer owner."))
    catalogue.link()
    [link] = catalogue.links("review")
    assert (link.shelfmark, link.candidate_shelfmark) == ("West 1", "Codex 7")
    assert link.sentence == "Bought at Wyke by Thomas Wood, his mark. (a book of 1440–1450)"
    assert "former owner, in “Herbal”" in link.candidate_sentence


def test_a_long_note_is_cut_around_the_name(load):
    name = '<persName role="fmo">Thomas Wood</persName>'
    note = f"<provenance>{'Lost. ' * 99}Found by {name}{', and lost' * 99}</provenance>"
    catalogue = load(a_xml=tei("a", "A 1", history=note), b_xml=penbury("700 1# $aWood, Thomas,$d1700-1760."))
    catalogue.link()
    [link] = catalogue.links("review")
    assert "Found by Thomas Wood, and lost" in link.sentence
    assert len(link.sentence) < 260


def test_an_authority_file_is_read_in_the_encoding_that_is_named(load, tmp_path):
    catalogue, listed = load(a_xml=owned("Jiří Přemyšlený")), tmp_path / "people.csv"
    listed.write_bytes("id,label\nhttps://example.org/1,Jiří Přemyšlený\n".encode("cp852"))
    with pytest.raises(InputError, match="--encoding"):
        catalogue.link(authorities=listed)
    [link] = catalogue.link(authorities=listed, encoding="cp852").links
    assert (link.state, link.candidate_name) == ("accepted", "Jiří Přemyšlený")
