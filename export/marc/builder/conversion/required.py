"""Adds to a record that was built the fields that a library system expects in every one, and drops repeats."""

from collections.abc import Callable
from dataclasses import replace

from pecia.export.marc.builder.control import write_agency
from pecia.export.marc.builder.conversion.book import Book
from pecia.export.marc.builder.conversion.making import write_extent
from pecia.export.marc.builder.draft import BOOK, RecordDraft
from pecia.export.marc.builder.holdings import write_location
from pecia.export.marc.builder.levels import with_fields
from pecia.mappings.marc import fixed
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Kind, Node, Record, keys

_MOST_LEAVES_OF_A_SHEET = 2
_ISSUER = ("801", " 3")


def completed(
    marc: MarcRecord, record: Record, profile: Profile, agency: str, warn: Callable[[str], None]
) -> MarcRecord:
    """`record` is what `marc` says in public. `agency` is the library's own code, if it has given one."""
    is_unimarc, is_own = "agency" in profile.forms, record.format == profile.format
    # A template has its own list of fields.
    if profile.table.get("template") or (is_own and (is_unimarc or record.root.get("template"))):
        return marc
    book = Book(draft := RecordDraft(profile, record, {}, warn))
    forms = profile.forms
    is_manuscript, present = record.root.kind is Kind.MANUSCRIPT, {field.tag for field in marc.fields}
    if not is_unimarc:
        _write_source(book, agency, is_own)
    if is_manuscript or not is_own:
        _write_types(book, marc)
    if is_manuscript:
        write_extent(book)
        _write_location(book, agency)
    draft.fields = [field for field in draft.fields if field.tag not in present]
    if is_manuscript and not (is_own and forms["genre"].tag in present):
        stated = {keys.fold(field.get("a") or "") for field in marc.get_all(forms["genre"].tag)}
        for term in filter(None, map(book.table["genres"].get, _forms_of(book))):
            if keys.fold(term) not in stated:
                draft.add("genreInThesaurus", BOOK, term=term, thesaurus="aat")
    fields = list(marc.fields)
    if is_unimarc and agency:
        fields = [field for field in fields if (field.tag, field.indicators) != _ISSUER]
        write_agency(draft, "issuer", agency)
    elif not is_unimarc and not is_own:
        fields = [_with_modifier(field, forms["source"].tag, agency) for field in fields]
    return replace(marc, fields=tuple(dict.fromkeys(with_fields(fields, draft.fields))))


def _with_modifier(field: Field, tag: str, agency: str) -> Field:
    is_wanted = agency and field.tag == tag and field.subfields[-1:] != (("d", agency),)
    return replace(field, subfields=(*field.subfields, ("d", agency))) if is_wanted else field


def _write_source(book: Book, agency: str, is_own: bool) -> None:
    """Of a record that was in this format, the library that writes it anew may not be the one that made it."""
    language = book.cataloguing_language
    if is_own:
        book.draft.add("source", BOOK, language=language or "und", modifier=agency)
    else:
        book.draft.control("agencyCode", agency)
        book.draft.add("source", BOOK, agency=agency, language=language or book.words["labels_are_in"])


def _forms_of(book: Book) -> list[str]:
    """The names under which the table has genre terms and carriers for this book, the most general first."""
    root = book.root
    forms = [part.node.get("form") or "" for part in book.parts if not part.node.get("fragment")]
    if len(list(root.children(Kind.LETTER))) == 1 and "codex" not in forms:
        forms.append("letter")
    flags = [name for name in ("illuminated", "palimpsest") if any(p.node.get(name) == "true" for p in book.parts)]
    return list(
        dict.fromkeys(["manuscript", *filter(None, forms), *(["fragment"] if root.get("fragment") else []), *flags])
    )


def _write_types(book: Book, marc: MarcRecord) -> None:
    draft, carriers = book.draft, book.table["carriers"]
    term, code = book.table["content"].get(marc.leader[6], book.table["content"]["other"])
    draft.add("contentType", BOOK, term=term, code=code, list="rdacontent")
    forms = _forms_of(book)
    leaves = book.root.number("leafCount")
    is_sheet = leaves <= _MOST_LEAVES_OF_A_SHEET if leaves else "fragment" in forms
    names = (_form_of_item(book, marc), *([] if "codex" in forms else forms), "sheet" if is_sheet else "other")
    medium, medium_code, term, code = next(carriers[name] for name in names if name in carriers)
    draft.add("mediaType", BOOK, term=medium, code=medium_code, list="rdamedia")
    draft.add("carrierType", BOOK, term=term, code=code, list="rdacarrier")


def _form_of_item(book: Book, marc: MarcRecord) -> str:
    tag = book.draft.rules["general"]["tag"]
    return (
        fixed.decode(book.draft.profile, tag, marc.control(tag) or "", marc.leader[6]).get("formOfItem", "").strip("|#")
    )


def _write_location(book: Book, agency: str) -> None:
    """`agency` is the code of the library, for a record that gives neither a holder nor a shelfmark."""
    holdings = (node for node in book.root.children(Kind.HOLDING) if any(node.children(Kind.MENTION)))
    holding, shelfmark = next(holdings, None), " ".join((book.root.get("shelfmark") or "").split())
    if holding or shelfmark:
        write_location(book.draft, BOOK, holding or Node(Kind.HOLDING), shelfmark, [])
    else:
        book.draft.add("holding", BOOK, holder=agency)
