"""What the two catalogues and their indices say, read from their plain text."""

import json
import re
import subprocess
import sys

import pytest
from lxml import html

from pecia.errors import ExportError
from pecia.export.display.spans import Span, plain
from pecia.export.printing.blocks import CatalogueEntry
from pecia.export.printing.filing import Filing
from pecia.export.printing.indices import bibliography_blocks
from pecia.export.printing.settings import Settings


def shelfmarks(text):
    return re.findall(r"^\d+\. (.*MS.*)$", text, re.MULTILINE)


def test_a_summary_has_the_basic_data_and_no_more(library, printed):
    text = printed(library, "Aldersey MS 31", indices=[])
    assert "(1) Augustine, Enchiridion; Soliloquia. Latin. Parchment, 63 leaves, 240 × 165 mm." in text
    assert "England, 12th century, third quarter." in text
    assert "Calf" not in text


def test_which_data_are_basic_is_a_setting(library, printed, tmp_path):
    (style := tmp_path / "style.toml").write_text(
        '[summary]\nbasic = [["hasBinding"], ["hasProvenance/acquisition"]]', encoding="utf-8"
    )
    text = printed(library, "Aldersey MS 31", indices=[], style=style)
    assert "Calf over pasteboard" in text and "Given by Harriet Wyke in 1821." in text
    assert "Parchment" not in text and "Thrale" not in text


def test_indices(library, printed):
    text = printed(library)
    assert shelfmarks(text) == ["Aldersey MS 12", "Aldersey MS 31", "Aldersey MS 47", "MS Or. 4"]
    for line in (
        r"Harcott, Sir Giles.*\n  owner  2, 3",
        r"Shiraz, origin  4",
        r"Enchiridion, Augustine, of Hippo  2",
        r"Domine labia mea aperies  3",
        r"1151–1175  2\n1410–1420  3",
        r"hat, cf\. Briquet 3387  1, 2",
        r"Harcott, Sir Giles, gules, a chevron between three escallops argent  2",
    ):
        assert re.search(f"^{line}", text, re.MULTILINE), line


def test_indices_of_a_property_and_of_a_query(library, printed):
    query = "Sizes=SELECT ?height ?book { ?book ms:hasUnit/ms:heightMm ?height FILTER(?height < 235) }"
    by_iri = "Givers=<https://w3id.org/pecia/ontology#donor>"
    text = printed(library, indices=["ms:material", "leafCount", query, by_iri], bibliography=False)
    assert "paper  1, 2, 4\nparchment  2, 3\n" in text
    assert "40  2\n63  2\n80  1\n103  2\n" in text
    assert "SIZES\n178  3\n230  4\n" in text
    assert re.search(r"GIVERS\nLindqvist.*  4\nWyke, Harriet  1, 2\n", text)


def test_former_shelfmarks_and_the_merged_bibliography(described, printed):
    def citing(*works):
        return f"<additional><listBibl>{''.join(f'<bibl>{work}</bibl>' for work in works)}</listBibl></additional>"

    former = '<msIdentifier><altIdentifier type="former"><idno>Phillipps 77</idno></altIdentifier></msIdentifier>'
    catalogue = described(
        citing("A. Zeller, <title>Old Books</title> (Bern, 1950), p. 12", "[Orlov 1983b] p. 4"),
        citing("A. Zeller, <title>Old Books</title> (Bern, 1950), no. 7", "——, ‘Late Hands’, 1960"),
        citing("[Orlov 1983b] = I. Orlov, Sborniki, Moskva 1983.") + f"<msPart>{former}</msPart>",
    )
    text = printed(catalogue, indices=["shelfmarks"]).partition("BIBLIOGRAPHY\n")[2]
    assert text.splitlines()[:3] == [
        "[Orlov 1983b] = I. Orlov, Sborniki, Moskva 1983.  → 1, 3",
        "A. Zeller, ‘Late Hands’, 1960.  → 2",
        "A. Zeller, Old Books (Bern, 1950).  → 1, 2",
    ]
    assert "Phillipps 77  3" in text


@pytest.mark.parametrize(
    ("forms", "merged"),
    [
        (["IMEV 35", "(cf. IMEV 4217)"], "IMEV."),
        (["(Zeller iii. 59)", "Zeller ii, 4"], "Zeller."),
        (
            ["Zeller, Corpus (Bern, 1977–82), i, 3", "Zeller, Corpus (Bern, 1977–82) 46"],
            "Zeller, Corpus (Bern, 1977–82).",
        ),
        (["Zeller 1978, 194-196", "Zeller 1978, Abb. 3"], "Zeller 1978."),
    ],
)
def test_citations_of_one_work_are_merged(forms, merged):
    entries = [CatalogueEntry("", "", "", "", None, [], citations=[[Span(form)]]) for form in forms]
    [line] = bibliography_blocks(entries, Filing(Settings()), Settings())
    assert plain(line.spans).split() == f"{merged} → 1, 2".split()


def test_a_year_of_the_hijra_is_not_taken_for_one_of_ours(described, printed):
    date = '<origDate calendar="#Hijri-qamari" notBefore="1688" notAfter="1689">1100</origDate>'
    assert "1100 AH [1688–1689]" in printed(described(f"<history><origin>{date}</origin></history>"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"query": "SELECT ?b { ?b ms:hasUnit/ms:latestYear ?y FILTER(?y < $n) }", "params": {"n": 1430}}, [31, 47]),
        ({"search": "Soliloquia"}, [31]),
        ({"where": {"material": "paper"}, "collection": "aldersey ms"}, [12, 31]),
        ({"collection": "Special Collections"}, [4]),
        ({"collection": "Aldersey College Library", "sort": "date"}, [31, 47, 12]),
    ],
)
def test_selection(library, printed, options, expected):
    assert [int(mark.split()[-1]) for mark in shelfmarks(printed(library, **options))] == expected


def test_drafts_are_printed_only_on_request(described, printed):
    catalogue = described("<head>One</head>", "<head>Two</head>")
    catalogue.withdraw("MS 2")
    assert shelfmarks(printed(catalogue)) == ["MS 1"]
    assert shelfmarks(printed(catalogue, with_drafts=True)) == ["MS 1", "MS 2"]


def test_russian_labels(library, printed):
    text = printed(library, "Aldersey MS 47", kind="analytical", language="ru")
    assert "Переплёт" not in text and "Тетради: 1¹², 2–13⁸" in text and "УКАЗАТЕЛЬ ИМЁН" in text and "108 л." in text


def test_html_keeps_words_as_words_and_its_links_lead_somewhere(described, printed):
    body = '<head>&lt;script&gt;x&lt;/script&gt; <ref target="javascript:x()">A</ref> <persName>Odo</persName></head>'
    page = html.fromstring(printed(described(body), suffix=".html", kind="analytical"))
    assert "<script>x</script>" in page.text_content() and not page.xpath("//script")
    targets = set(page.xpath("//a/@href"))
    assert "#no-1" in targets and targets <= {f"#{name}" for name in page.xpath("//@id")}


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.doc", {}, "ends in .pdf"),
        ("a.txt", {"kind": "long"}, "summary, analytical"),
        ("a.txt", {"indices": ["nmes"]}, 'no index "nmes"'),
        ("a.txt", {"collection": "Douce"}, 'called "Douce"'),
        ("a.txt", {"search": "unicorn"}, "no record to print"),
        ("a.txt", {"style": "[summary]\nbasics = []"}, 'no setting "basics"'),
        ("a.txt", {"style": '[summary]\nmost_texts = "few"'}, "must be like 12"),
        ("a.txt", {"style": '[summary]\nbasic = [["colour"]]'}, '"colour" among the basic data'),
        ("a.txt", {"style": "[summary"}, "cannot be read"),
        ("a.pdf", {"style": '[type]\npaper = "vellum"'}, "could not set the pages"),
    ],
)
def test_what_cannot_be_printed_is_explained(library, tmp_path, name, options, message):
    if "style" in options:
        (tmp_path / "style.toml").write_text(options["style"], encoding="utf-8")
        options = {"style": tmp_path / "style.toml"}
    with pytest.raises(ExportError, match=re.escape(message)):
        library.print(tmp_path / name, **options)
    assert not (tmp_path / name).exists()


def test_the_command(library, tmp_path):
    options = ["--store", library.path, "-o", tmp_path / "c.html", "-i", "names", "-w", "language=Persian", "--json"]
    done = subprocess.run([sys.executable, "-m", "pecia.api.cli", "print", *options], capture_output=True, check=True)
    report = json.loads(done.stdout)
    assert (report["records"], report["indices"], report["rejected"]) == (1, ["Index of names"], [])
