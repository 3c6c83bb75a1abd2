"""The pages that Typst sets."""

import re
from importlib.resources import files
from xml.sax.saxutils import escape

import pytest
import typst
from pypdf import PdfReader

from pecia.export.display.spans import Span
from pecia.export.printing import pdf
from pecia.export.printing.blocks import Block, Book, Chapter
from pecia.export.printing.fonts import font_warnings, pages_lacking_glyphs
from pecia.export.printing.settings import Settings

SCRIPTS = "Æþðꝑꝯ ḥṣʻ Ἐν ἀρχῇ ᾧ ϛ Бж҃їѧ ѿ ѣѫѭѯѱѳѵ ꙗꙋꙑꙁ гдⷭ҇ь ҂а Ⰰⰸⱏ بِسْمِ الله پچژگ בְּרֵאשִׁית"


def squeezed(text):
    return re.sub(r"[\s\u2060\u2066-\u2069]", "", text).lower()


def test_record_text_stays_text(described, tmp_path):
    words = '#import "@preview/a:1.0.0" #panic() $x$ *b* _i_ <l> @r `c` ] \\ // -- ~ = z'
    catalogue = described(f"<head>{escape(words)}</head>")
    report = catalogue.print(tmp_path / "c.pdf", title=words)
    assert sum(squeezed(words) in squeezed(page.extract_text()) for page in PdfReader(report.output).pages) == 2


def test_the_template_fetches_and_evaluates_nothing():
    template = files("pecia.export.printing").joinpath("templates/book.typ").read_text(encoding="utf-8")
    assert not re.search(r"\b(import|include|eval|plugin)\b", template)


def test_no_glyph_is_missing_but_those_that_are_reported(noto, described, tmp_path):
    catalogue = described(f"<head>{SCRIPTS} <title>{SCRIPTS}</title></head>", "<head>\U0010fff0</head>")
    report = catalogue.print(tmp_path / "c.pdf", "MS 1")
    assert report.warnings == [] and not any(pages_lacking_glyphs(PdfReader(report.output)))
    report = catalogue.print(tmp_path / "c.pdf", "MS 2")
    assert "U+10FFF0 (see MS 2)" in report.warnings[0].message and any(pages_lacking_glyphs(PdfReader(report.output)))


def test_a_missing_font_is_named():
    book = Book("", "", [], "summary", [Chapter("", "summary", [Block("entry", [Span("é كتاب")], mark="MS 1")])])
    [warning] = font_warnings(book, Settings(), with_system_fonts=False)
    assert "ARABIC LETTER KAF" in warning and "Install Noto Naskh Arabic" in warning


@pytest.mark.parametrize("batch", [pdf.BATCH, 9000])
def test_contents_running_heads_and_page_numbers(library, tmp_path, monkeypatch, batch):
    monkeypatch.setattr(pdf, "BATCH", batch)
    report = library.print(tmp_path / "c.pdf", kind="analytical", indices=["names"], bibliography=False)
    reader = PdfReader(report.output)
    pages = dict(zip(reader.page_labels, (squeezed(page.extract_text()) for page in reader.pages), strict=True))
    assert (len(pages), list(pages)[:5]) == (report.pages, ["i", "ii", "iii", "iv", "1"])
    for listed, shown in (("3.alderseyms47", "3alderseyms47"), ("4.msor.4", "4msor.4"), ("indexofnames",) * 2):
        assert shown in pages[re.search(rf"{listed}\.+(\d)", pages["iii"])[1]]
    assert re.match(r"2catalogue.*alderseyms(31|47)", pages["2"][:50])
    assert [item.title for item in reader.outline if not isinstance(item, list)] == ["Catalogue", "Index of names"]


def test_a_shield_is_printed_with_its_entry(described, printed, tmp_path):
    catalogue = described("<history><provenance>Arms: <heraldry>or, a wyvern gules</heraldry>.</provenance></history>")
    assert printed(catalogue, suffix=".html").count('<p class="arms"><img src="data:image/svg+xml') == 1
    pages = PdfReader(catalogue.print(tmp_path / "c.pdf").output).pages
    assert any("arms:or,awyverngules" in squeezed(page.extract_text()) for page in pages)


def test_a_shield_is_printed_without_the_bearer_that_another_book_names(described, printed):
    notes = ("Arms of Thornwick: or, a wyvern gules.", "Arms: or, a wyvern gules.")
    catalogue = described(*(f"<history><provenance>{note}</provenance></history>" for note in notes))
    assert "(Thornwick)" in printed(catalogue, "MS 1", suffix=".html")
    assert "Thornwick" not in printed(catalogue, "MS 2", suffix=".html", force=True)


def test_a_library_s_own_picture_is_printed_instead_of_the_drawing(described, tmp_path):
    catalogue = described("<history><provenance>Arms: or, a wyvern gules.</provenance></history>")
    (tmp_path / "armorial.csv").write_text("blazon,bearer,image\nOr a wyvern gu.,Thornwick,own.png\n", "utf-8")
    catalogue.ingest(tmp_path / "armorial.csv", validate=False)
    (tmp_path / "store" / "images").mkdir()
    (tmp_path / "store" / "images" / "own.png").write_bytes(
        typst.compile(b"#set page(width: 9pt, height: 9pt)", format="png")
    )
    assert b"/Subtype/Image" in catalogue.print(tmp_path / "c.pdf").output.read_bytes().replace(b" ", b"")
