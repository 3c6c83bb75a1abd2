"""Each word, year and locus of a real description is on its page and in print, in its sentence.

What is expected comes from the source files, read with lxml and pymarc. A sentence is a list of pieces: the text nodes
of a TEI element, with the values of its empty dates, loci, measures and cited ranges; or the words of a MARC field.
Each piece must follow closely on the one before. Spaces, punctuation and case are not compared.
"""

import io
import random
import re
import tarfile
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import pymarc
import pytest
from lxml import etree, html

from pecia.api.web.site.description import DescriptionView
from pecia.api.web.site.rendering import environment
from pecia.errors import InputError, ignore
from pecia.export.display.spans import plain
from pecia.export.printing.blocks import Book, Chapter
from pecia.export.printing.entries import make_entry
from pecia.export.printing.html import book_html
from pecia.export.printing.settings import Settings
from pecia.ingest.interpret import interpret
from pecia.ingest.items import MarcItem
from pecia.ingest.marc.reader import read_marc
from pecia.ingest.tei import read_tei
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.profiles.detection import marc_profile_for, tei_profile_for

SAMPLE = 15  # records of a set
GAP = 48  # letters and figures that may stand between two pieces: a label, a unit, an empty element's text
SETS = {
    "tei": "bodleian.tar.xz fihrist-sample.tar.xz handrit-sample.tar.xz enrich-mzk master-p4-mzk hab-wolfenbuettel "
    "handschriftenportal manuscripta-se openn repertorium-slavonic wellcome letters-schnitzler letters-correspdesc-sig",
    "marc21": "penn cornell oregon binary princeton-mss rism-music-mss rsl-slavonic-mss basel-han marc4j pymarc "
    "yaz-marc8 aleph-seq sru-oai one-record-all-formats",
    "unimarc": "snk-early-prints rusmarc-rare rsl-twins rusmarc-cp1251 unimarc-bnf unimarc-sbn unimarc-sudoc "
    "unimarc-portugal belmarc-nlb comarc-like",
}
NAMES = [f"{folder}/{name}" for folder, names in SETS.items() for name in names.split()]
# The fields that describe a book. Their subfields with a figure for a code, $u and $w are links and codes.
DESCRIPTIVE = {"marc21": r"1..|2[4-6].|300|5..|[67][0-5].", "unimarc": r"(?!.*9)(2[01].|[357]..|60.)"}
ENCODINGS = {"unimarc-portugal": "latin-1-via-cp850"}
NO_LINKS = SimpleNamespace(emblems=lambda _: [], pictures_in=lambda _: [], links=lambda *_: [])
ANALYTICAL = Settings("analytical")


def squeezed(text):
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", text).casefold())


def is_shown(sentence, text):
    first, *rest = sentence
    start = text.find(first)
    while start >= 0:
        ends = {start + len(first)}
        for piece in rest:
            ends = {at + len(piece) for end in ends for at in occurrences(piece, text, end)}
        if ends:
            return True
        start = text.find(first, start + 1)
    return False


def occurrences(piece, text, start):
    end = start + GAP + len(piece)
    while (start := text.find(piece, start, end)) >= 0:
        yield start
        start += 1


def renderings(record):
    """The text of the description on the site, in the HTML catalogue, and in the blocks that Typst sets."""
    view = DescriptionView(record, NO_LINKS)
    macros = environment().get_template("description.html").make_module({"view": view, "root": ""})
    page = html.fromstring(f"<div>{macros.body(view.sections(view.book))}</div>").text_content()
    entry = make_entry(record, "", "", ANALYTICAL)
    book = Book("", "", [], "analytical", [Chapter("", "analytical", entry.blocks)])
    head = f"{entry.holder} {entry.shelfmark}"
    return {
        "site": f"{view.holder.name} {view.book.name} {plain(view.book.title)} {page}",
        "html": head + html.fromstring("".join(book_html(book, ANALYTICAL))).body.text_content(),
        "blocks": head + " ".join(block.lead + plain(block.spans) for block in entry.blocks),
    }


def missing(sentences, record):
    sentences = [pieces for sentence in sentences if (pieces := list(filter(None, map(squeezed, sentence))))]
    texts = {name: squeezed(text) for name, text in renderings(record).items()}
    return [(name, sentence) for name, text in texts.items() for sentence in sentences if not is_shown(sentence, text)]


def tei_sentences(element):
    """The outermost elements that are paragraphs or have text of their own."""
    name = etree.QName(element).localname
    is_prose = name in ("p", "layout") or any(text.strip() for text in element.xpath("text()"))
    if name not in ("msItem", "msItemStruct", "msPart", "msDesc") and (is_prose or not len(element)):
        yield list(tei_pieces(element))
    else:
        yield from ([text] for text in element.xpath("text()"))
        for child in element.iterchildren("{*}*"):
            yield from tei_sentences(child)


def tei_pieces(element):
    name, is_empty = etree.QName(element).localname, not "".join(element.itertext()).strip()
    if name in ("date", "origDate", "locus", "citedRange", "biblScope") and is_empty:
        names = ["when"] if element.get("when") else ["notBefore", "from", "notAfter", "to"]
        yield from dict.fromkeys(element.get(name, "").lstrip("-0") for name in names)
    if name in ("measure", "height", "width", "depth") and is_empty:
        yield element.get("quantity") or element.get("min", "")
    if name in ("ref", "ptr") and is_empty:
        yield re.sub(r"^https?://(www\.)?", "", element.get("target", ""))
    yield element.text or ""
    for child in element:
        yield from tei_pieces(child) if isinstance(child.tag, str) else ()
        yield child.tail or ""


def tei_cases(path):
    if path.is_dir():
        files = sorted(path.rglob("*.xml"))
        documents = [file.read_bytes() for file in random.Random(1).sample(files, len(files))]
    else:
        chance = random.Random(1)
        with tarfile.open(path) as archive:
            share = 0.004 if "bodleian" in path.name else 0.06
            chosen = (member for member in archive if member.name.endswith(".xml") and chance.random() < share)
            documents = [archive.extractfile(member).read() for member in chosen]
    for document in documents[: SAMPLE if path.is_dir() else None]:
        try:
            tree = etree.fromstring(document)
            contents = read_tei(document, "a.xml", ignore, profile=tei_profile_for(document, None))
        except (etree.XMLSyntaxError, InputError):
            continue
        descriptions = tree.xpath("//*[starts-with(local-name(), 'msDesc')][not(ancestor::*[local-name() = 'msDesc'])]")
        for description, record in list(zip(descriptions, contents.records, strict=False))[:3]:
            yield list(tei_sentences(description)), interpret(record, ignore, contents.entries)


def marc_fields(data):
    """The records of a file, each as a list of (tag, subfields). Files in other forms give none."""
    if data.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
        tree = etree.fromstring(data, etree.XMLParser(recover=True))
        for record in tree.xpath("//*[*[local-name() = 'datafield' or local-name() = 'df']]"):
            yield [
                (f.get("tag") or f.get("t") or "", [(s.get("code") or s.get("c") or "", s.text or "") for s in f])
                for f in record.iterchildren("{*}datafield", "{*}df")
            ]
    elif b"\x1d" in data:
        for record in pymarc.MARCReader(io.BytesIO(data.replace(b"\x1d\n", b"\x1d")), to_unicode=False):
            fields = [field for field in record.fields if not field.is_control_field()] if record else []
            yield [(field.tag, [(code, decoded(text)) for code, text in field.subfields]) for field in fields]
    elif lines := re.findall(r"(?m)^(\d{9}) (\d{3}).. L (\$\$.*)", data.decode(errors="replace")):  # Aleph
        for number in dict.fromkeys(line[0] for line in lines):
            yield [(tag, [(s[:1], s[1:]) for s in text.split("$$")]) for n, tag, text in lines if n == number]
    elif b"[a]" in data:  # COMARC's display
        for record in re.split(r"(?m)^(?=001)", data.decode())[1:]:
            lines = re.findall(r"(?m)^(\d{3})(.*)", record)
            yield [(tag, re.findall(r"\[(\w)\]((?:(?!\[\w\]).)*)", text)) for tag, text in lines]


def decoded(value):
    """Of text in an 8-bit encoding, the words that it has in ASCII, or the Russian of Windows."""
    try:
        text = value.decode()
    except UnicodeDecodeError:
        is_russian = re.search(rb"[\xe0-\xff]{4}", value) and b"\x1b" not in value
        return value.decode("cp1251", "replace") if is_russian else ""
    return "" if "\x1b" in text else text


def marc_cases(path):
    files = sorted(file for file in path.rglob("*") if file.is_file())
    files = random.Random(1).sample(files, min(len(files), SAMPLE))
    for file in files:
        expected = list(marc_fields(file.read_bytes()))
        items = (
            [item for item in unpack([file], ENCODINGS.get(path.name)) if isinstance(item, MarcItem)]
            if expected
            else []
        )
        pairs = list(zip(expected, items, strict=True)) if len(expected) == len(items) else []
        for fields, item in random.Random(1).sample(pairs, min(len(pairs), -(-SAMPLE * 2 // len(files)))):
            profile = load_profile(marc_profile_for(item.record, item.flavour, None, ignore))
            record = interpret(read_marc(item.record, ignore, profile), ignore)
            described = [field for field in fields if re.fullmatch(DESCRIPTIVE[record.format], field[0])]
            yield [sentence for field in described for sentence in marc_sentences(*field)], record


def marc_sentences(tag, subfields):
    """A field is one sentence, but for the parts that have places of their own on a page."""
    texts = [text.strip() for code, text in subfields if code.isalpha() and code not in "uw"]
    if tag == "710" and "k" in dict(subfields):  # the library and the shelfmark, which head the page
        parts = texts
    elif tag == "505":  # the leaves of a text stand before its title
        parts = [
            re.sub(r"(.*) (л\. \d.*)", r"\2 \1", entry) for entry in re.split(r"; | -- |(?<=об\.) ", " ".join(texts))
        ]
    elif labelled := re.fullmatch(r"([^.:]{,60}): (.*)", " ".join(texts)):  # several fields share one label
        parts = labelled.groups() if tag[0] in "35" else [labelled[0]]
    else:
        parts = [" ".join(texts)]
    return [part.split() for part in parts]


def test_each_sentence_of_the_examples_is_displayed():
    examples = Path(__file__).parents[3] / "examples"
    cases = [*tei_cases(examples), *marc_cases(examples)]
    assert {record.format for _, record in cases} >= {"tei", "marc21"}
    assert [lost for sentences, record in cases for lost in missing(sentences, record)] == []


def test_no_set_is_left_out(shared):
    assert {f"{folder}/{path.name}" for folder in SETS for path in (shared / "corpus" / folder).iterdir()} == set(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_each_sentence_is_displayed(shared, name):
    cases = list((tei_cases if name.startswith("tei/") else marc_cases)(shared / "corpus" / name))
    pieces = sum(bool(squeezed(piece)) for sentences, _ in cases for sentence in sentences for piece in sentence)
    assert pieces >= 5
    assert [(record.identifier, *lost) for sentences, record in cases for lost in missing(sentences, record)] == []


@pytest.mark.parametrize(
    ("text", "is_right"),
    [
        ("1r: Sold in 1836 as part of a lot.", True),
        ("1r: Sold in as part of a lot.", False),
        ("1r: Sold in as part of a lot, 1836.", False),
        ("Sold in 1836 as part of a lot. 1r", False),
        (f"1r{', 2v' * 30}: Sold in 1836 as part of a lot.", False),
    ],
)
def test_the_check_sees_a_lost_or_misplaced_piece(text, is_right):
    [sentence] = tei_sentences(
        etree.fromstring('<p><locus from="1r"/>Sold in <date when="1836"/> as part of a lot</p>')
    )
    assert is_shown(list(filter(None, map(squeezed, sentence))), squeezed(text)) == is_right
