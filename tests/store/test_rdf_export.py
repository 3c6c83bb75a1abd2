"""`convert` makes no index, and still writes what follows from several records. All records are invented."""

from marc21_records import marc
from unimarc_records import iso_2709

from pecia import Catalogue


def book(name, date=""):
    history = date and f'<history><origin><origDate when="{date}"/></origin></history>'
    return (
        f'<msDesc xmlns="http://www.tei-c.org/ns/1.0" xml:id="{name}"><msIdentifier><idno>{name}</idno></msIdentifier>'
        "<physDesc><objectDesc><supportDesc><support>Paper. <watermark>Hat, identical to Briquet 3387</watermark>"
        f"</support></supportDesc></objectDesc></physDesc>{history}</msDesc>"
    )


def test_a_conversion_infers_what_a_store_does(tmp_path):
    (files := tmp_path / "files").mkdir()
    (files / "dated.xml").write_text(book("dated", "1464"), encoding="utf-8")
    (files / "undated.xml").write_text(book("undated"), encoding="utf-8")
    papers = ("001 1", "003 A", "245 00 $aVane papers", "505 00 $tDiary", "774 0# $tWill$w(A)2")
    records = (
        marc(*papers, leader="00000npc a2200000 i 4500"),
        marc("001 2", "003 A", "245 00 $aLast will"),
        marc("001 3", "003 A", "245 00 $aLetter", "773 0# $w(A)1"),
    )
    (files / "papers.mrc").write_bytes(iso_2709(*records))
    catalogue = Catalogue(tmp_path / "store")
    catalogue.convert(files, to="nquads", output=tmp_path / "converted.nq")
    converted = (tmp_path / "converted.nq").read_text(encoding="utf-8")
    assert (converted.count("#hasMember>"), converted.count('#inferredEarliestYear> "1464"')) == (3, 1)
    catalogue.ingest(files, validate=False)
    catalogue.export("nquads", tmp_path / "exported.nq")
    assert converted == (tmp_path / "exported.nq").read_text(encoding="utf-8")
