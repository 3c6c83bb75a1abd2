"""Records of microfilms and scans. All are invented."""

import pytest

from pecia import Catalogue

FILM = ["260  \\\\$aCollegeville, Minn. :$bFilm Library,$c1975.", "300  \\\\$a1 microfilm reel ;$c35 mm."]
SCAN = ["260  \\\\$aItaly,$c1460.", "300  \\\\$a1 online resource (185 leaves)"]
NOTED = "533  \\\\$aElectronic reproduction.$bLyme :$cLyme Library,$d2010."
BOOK = ["260  \\\\$aItaly,$c1460.", "300  \\\\$a90 leaves ;$c200 x 100 mm."]
FACTS = """SELECT ?year ?place ?leaves ?height ?material { ?unit a ms:CodicologicalUnit
  OPTIONAL { ?unit ms:latestYear ?year } OPTIONAL { ?unit ms:originPlace/rdfs:label ?place }
  OPTIONAL { ?unit ms:leafCount ?leaves } OPTIONAL { ?unit ms:heightMm ?height }
  OPTIONAL { ?unit ms:material/rdfs:label ?material } }"""


@pytest.mark.parametrize(
    ("fields", "facts"),
    [
        (
            [*FILM, "534  \\\\$pOriginal:$cItaly, 1450.$e120 leaves : parchment, ill. ; 210 x 150 mm.$lCod. 12."],
            (1450, "Italy", 120, 210, "parchment"),
        ),
        ([*FILM, "534  \\\\$pOriginal:$c[France], 15th century."], (1500, "France", None, None, None)),
        ([*FILM, "534  \\\\$pOriginal:$lLyme Library, Cod. 12."], (None, None, None, None, None)),
        ([*FILM, "776  08$iReproduction of (manifestation):$dSpain, 1510"], (1510, "Spain", None, None, None)),
        ([BOOK[0], "300  \\\\$a1 microfilm reel (90 leaves) ;$c35 mm."], (1460, "Italy", 90, None, None)),
        ([*SCAN, NOTED, "534  \\\\$pOriginal:$lLyme Library."], (1460, "Italy", 185, None, None)),
        ([*BOOK, "534  \\\\$pCopied from:$cFrance, 1200."], (1460, "Italy", 90, 200, None)),
    ],
)
def test_the_facts_are_those_of_the_book_and_never_of_the_film(tmp_path, fields, facts):
    year = "1975" if FILM[0] in fields else "1460"
    general = f"008  750101s{year}    xx            000 0 lat d"
    lines = ["LDR  00000ntm a2200000 a 4500", "001  film1", general, "245  00$aPsalterium", *fields]
    (tmp_path / "film.mrk").write_text("".join(f"={line}\n" for line in lines))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.ingest(tmp_path / "film.mrk", validate=False)
    assert [tuple(row.values()) for row in catalogue.query(FACTS)] == [facts]
