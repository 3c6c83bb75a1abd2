"""From an armorial and some books to the bearers of their arms. All records and coats are invented."""

import pytest

from pecia import Catalogue, QueryError

ROLL = """bearer,blazon
Harrowmere,Az. a chev. betw. three martlets or
Thornwick,Gu. a chev. betw. three martlets or
Valcreuse,Az. a chev. betw. three keys or
"""
WORN = "Arms: a chevron or between three birds, field blue."


def catalogue_of(folder, armorial, **notes):
    files = folder / "files"
    files.mkdir(exist_ok=True)
    if armorial:
        (files / "armorial.csv").write_text(armorial, "utf-8")
    for name, note in notes.items():
        (files / f"{name}.xml").write_text(
            f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{name}"><msIdentifier><repository>Lyme</repository>'
            f"<idno>MS {name}</idno></msIdentifier><history><provenance>{note}</provenance></history></msDesc>",
            "utf-8",
        )
    catalogue = Catalogue(folder / "store")
    catalogue.ingest(files)
    return catalogue


def arms(catalogue, *columns, **params):
    return sorted(tuple(row[name] or "" for name in ("shelfmark", *columns)) for row in catalogue.query("arms", params))


def test_a_worn_shield_is_ranked_with_reasons(tmp_path):
    catalogue = catalogue_of(tmp_path, ROLL, a=WORN)
    first, second, *_ = catalogue.identify("a chevron between three birds, field blue")
    assert (first.rank, first.bearers, first.score, first.differs) == (1, ("Harrowmere",), 1, ())
    assert "martlet (a kind of bird)" in first.agrees
    assert (second.bearers, second.differs) == (("Thornwick",), ("field gules (not azure)",))
    with pytest.raises(QueryError, match="no tincture"):
        catalogue.identify("quite worn away")


def test_a_bearer_is_only_suggested_until_a_cataloguer_accepts(tmp_path):
    catalogue = catalogue_of(tmp_path, ROLL, a=WORN, b=WORN)
    catalogue.link(types="arms")
    ours, theirs = sorted(catalogue.links("review"), key=lambda link: link.shelfmark)
    assert (ours.type, ours.shelfmark, ours.candidate_name) == ("bearer", "MS a", "Harrowmere")
    assert "three martlets" in ours.reasons
    assert arms(catalogue, "bearers") == [("MS a", ""), ("MS b", "")]
    catalogue.accept(ours.id)
    assert arms(catalogue, "bearers", "basis") == [("MS a", "Harrowmere", "accepted"), ("MS b", "", "")]
    assert arms(catalogue, bearer="Harrowmere") == [("MS a",)]
    catalogue.reject(theirs.id)
    assert catalogue.link(types="arms").links == []


@pytest.mark.parametrize("blazon", ["argent, a cross gules", "quarterly, 1 and 4 vert, a key or; 2 and 3 gules"])
def test_a_whole_blazon_suggests_no_bearer_of_other_arms(tmp_path, blazon):
    roll = "bearer,blazon\nQuill,Arg. a cross patty gu.\nWick,Vert a key or\n"
    assert catalogue_of(tmp_path, roll, a=f"Arms: {blazon}.").link(types="arms").links == []


def test_the_same_blazon_in_another_book_only_suggests_its_bearer(tmp_path):
    catalogue = catalogue_of(tmp_path, "", a="Arms of Odo Thornwick: vert, a bend or.", b="Arms: vert, a bend or.")
    assert arms(catalogue, "bearers", "suggestedBearers") == [
        ("MS a", "Odo Thornwick", ""),
        ("MS b", "", "Odo Thornwick (the same blazon in MS a)"),
    ]
    assert arms(catalogue, bearer="Thornwick") == [("MS a",)]
    assert not list(catalogue.query("SELECT ?who { ?book ms:shelfmark 'MS b' ; ms:showsArms/ms:bearer ?who }"))
    catalogue.link(types="arms")
    assert [(link.shelfmark, link.candidate_name) for link in catalogue.links("review")] == [("MS b", "Odo Thornwick")]


@pytest.mark.parametrize(
    ("headings", "coat", "family", "note", "asked"),
    [
        ("Фамилия владельца,Герб", "Трубы", "Радзивиллы", "Герб Радзивиллов.", "Радзивилла"),
        ("Фамилия владельца,Название герба", "Лис", "Сапеги", "На переплете герб князей Сапег.", "Сапеги"),
        ("Фамилия владельца,Герб", "Трубы", "Радзивиллы", "Герб «Трубы».", "Радзивиллы"),
        ("Уладальнік,Герб", "Трубы", "Радзівілы", "Герб Радзівілаў.", "Радзівілы"),
        ("Ród,Nazwa herbu", "Trąby", "Radziwiłłowie", "Na oprawie herb Radziwiłłów.", "Radziwiłłowie"),
        ("Ród,Nazwa herbu", "Pilawa", "Potoccy", "Ekslibris z herbem Potockich.", "Potoccy"),
        ("Ród,Nazwa herbu", "Pilawa", "Potoccy", "Na oprawie herb Pilawa.", "Potoccy"),
    ],
)
def test_a_named_coat_is_found_by_any_form_of_a_name(tmp_path, headings, coat, family, note, asked):
    catalogue = catalogue_of(tmp_path, f"{headings}\n{family},{coat}\n", a=note)
    assert arms(catalogue, "coatOfArms", "bearers", "blazon", bearer=asked) == [("MS a", coat, family, "")]


def test_arms_in_a_print_are_in_their_own_copy(tmp_path):
    def field(tag, **parts):
        subfields = "".join(f'<subfield code="{code[-1]}">{text}</subfield>' for code, text in parts.items())
        return f'<datafield tag="{tag}" ind1=" " ind2=" ">{subfields}</datafield>'

    copies = "".join(field(317, a="Герб Радзивиллов", _5=f"NLB:096/{number}") for number in (1, 2))
    copies += field(316, a="Без переплета", _5="NLB:096/3")
    (tmp_path / "print.xml").write_text(
        '<record><leader>00000nam0 2200000   450 </leader><controlfield tag="001">p1</controlfield>'
        f"{field(200, a='Апостол')}{field(210, a='Вильна', d='1591')}{copies}</record>",
        "utf-8",
    )
    catalogue = catalogue_of(tmp_path, "Фамилия владельца,Герб\nРадзивиллы,Трубы\n")
    catalogue.ingest(tmp_path / "print.xml")
    assert arms(catalogue, "coatOfArms", arms="Трубы") == [("096/1", "Трубы"), ("096/2", "Трубы")]
