"""Which letters no installed font has, and what to install for them."""

import io
import json
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

import typst
from pypdf import PageObject, PdfReader

from pecia.export.printing.blocks import Book
from pecia.export.printing.settings import Settings

# Typst does not report a missing glyph, so each letter is set on a page of its own, and the page is looked at.
_PROOF = b"""
#let data = json(bytes(sys.inputs.data))
#set page(width: 2cm, height: 2cm, margin: 0pt)
#set text(font: data.fonts)
#data.letters.map(letter => [#letter]).join(pagebreak())
"""
_MOST_SHOWN = 8


def missing_letters(letters: set[str], settings: Settings, with_system_fonts: bool = True) -> list[str]:
    """Also those that only Typst's typewriter font has, which is no type for a book."""
    table = settings.table("type")
    asked = sorted(c for c in letters if not c.isascii() and unicodedata.category(c) not in ("Cf", "Cc", "Zs", "Cs"))
    if not asked:
        return []
    data = json.dumps({"fonts": [*table["fonts"], *table["arabic"], *table["hebrew"]], "letters": asked})
    fonts = typst.Fonts(include_system_fonts=with_system_fonts, font_paths=table["font_folders"])
    proof = typst.compile(_PROOF, font_paths=fonts, sys_inputs={"data": data})
    assert isinstance(proof, bytes)
    pdf = PdfReader(io.BytesIO(proof))
    pages = zip(asked, pdf.pages, pages_lacking_glyphs(pdf), strict=True)
    return [letter for letter, page, lacks in pages if lacks or (letter.isalpha() and _is_typewritten(page))]


def _is_typewritten(page: PageObject) -> bool:
    fonts = page.get("/Resources", {}).get_object().get("/Font", {})
    return any("DejaVuSansMono" in font.get_object()["/BaseFont"] for font in fonts.values())


def pages_lacking_glyphs(pdf: PdfReader) -> Iterator[bool]:
    """Glyph 0 of any font is the box that stands for a missing one."""
    for page in pdf.pages:
        content = page.get_contents()
        shown = [
            operands[0] for operands, name in (() if content is None else content.operations) if name in (b"TJ", b"Tj")
        ]
        strings = [item for each in shown for item in (each if isinstance(each, list) else [each])]
        codes = [
            item.original_bytes for item in strings if isinstance(item, str | bytes) and hasattr(item, "original_bytes")
        ]
        yield any(code[at : at + 2] == b"\0\0" for code in codes for at in range(0, len(code), 2))


def font_warnings(book: Book, settings: Settings, with_system_fonts: bool = True) -> Iterator[str]:
    first_in: dict[str, str] = dict.fromkeys(book.title, book.title)
    for chapter in book.chapters:
        where = chapter.title
        for block in chapter.blocks:
            where = block.mark or where
            for text in (block.lead, *(span.text for span in block.spans)):
                if not text.isascii():
                    first_in.update(dict.fromkeys(set(text).difference(first_in), where))
    advice, lacking = settings.table("missing_fonts"), defaultdict(list)
    for letter in missing_letters(set(first_in), settings, with_system_fonts):
        script = "PRIVATE" if unicodedata.category(letter) == "Co" else unicodedata.name(letter, "other").split()[0]
        lacking[advice.get(script, advice["other"])].append(letter)
    for font, letters in lacking.items():
        named = (f"U+{ord(letter):04X} {unicodedata.name(letter, '')}".strip() for letter in letters[:_MOST_SHOWN])
        more = f" and {len(letters) - _MOST_SHOWN} more" if len(letters) > _MOST_SHOWN else ""
        yield f"no fitting font has {', '.join(named)}{more} (see {first_in[letters[0]]}). Install {font}."
