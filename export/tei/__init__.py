"""Writing TEI P5 as the Oxford catalogues do: one valid document for each record, from its statements alone."""

import re
from collections.abc import Callable

from pecia.errors import ignore
from pecia.export.tei.conversion import converted
from pecia.export.tei.draft import ElementDraft
from pecia.export.tei.header import correspondence_elements, split_profile_desc
from pecia.export.tei.lists import own_lists, with_entries_in_names
from pecia.export.tei.manus import reshape_for_manus
from pecia.export.tei.serialise import Serialiser, encode_document, escape_xml
from pecia.export.tei.statements import StatementWriter
from pecia.export.tei.validity import Validator
from pecia.mappings.tei import TEI_NAMESPACE
from pecia.mappings.tei.datatypes import datatype_test
from pecia.mappings.tei.grammar import OXFORD, TEI_ALL
from pecia.mappings.tei.profile import TeiProfile, load_tei_profile
from pecia.model import Kind, Node, Record, keys

__all__ = ["write_description", "write_tei"]

_DOCUMENT = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="{TEI_NAMESPACE}"{{id}}>
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>{{title}}</title>
      </titleStmt>
      <publicationStmt>
        <publisher>{{publisher}}</publisher>
        <idno type="catalogue">{{catalogue}}</idno>
      </publicationStmt>
      <sourceDesc>
{{source}}
      </sourceDesc>
    </fileDesc>
{{profile}}    <revisionDesc>
      <change>{{origin}}</change>
    </revisionDesc>
  </teiHeader>
{{lists}}  <text>
    <body>
{{body}}
    </body>
  </text>
</TEI>
"""
_FORMATS = {"tei": "TEI", "marc21": "MARC 21", "unimarc": "UNIMARC", "pcc": "PCC"}


def write_tei(record: Record, warn: Callable[[str], None], practice: TeiProfile | None = None) -> bytes:
    """The document for an interpreted record of any origin, in UTF-8."""
    practice = practice or load_tei_profile()
    is_manus, is_tei = bool(practice.writing), record.format == "tei"
    grammar = TEI_ALL if is_manus else OXFORD
    root = record.root if is_tei else converted(record, warn, keeps_bare_values=is_manus)
    # The Oxford schema has neither letters nor lists, so an edition of letters keeps both.
    has_lists = is_tei and (is_manus or any(root.children(Kind.CORRESPONDENCE)))
    root = with_entries_in_names(root, record) if is_tei and not has_lists else root
    root = reshape_for_manus(record, root, practice) if is_manus else root
    document_id, root = _with_ids(record, root)
    writer = StatementWriter(Validator(grammar, warn))
    profile, root = split_profile_desc(root, writer, StatementWriter(Validator(TEI_ALL, warn)))
    serialiser = Serialiser(warn, grammar)

    def section(name: str, children: list[ElementDraft], depth: int) -> str:
        return serialiser.lines(ElementDraft(name, list(children), is_list=True), depth) + "\n" if children else ""

    description, origin = writer.description(root), escape_xml(_origin(record))
    if practice.writing.get("in_body"):
        source, body = (
            f"        <p>{escape_xml(_publisher(record, root))}</p>",
            section("listBibl", [description], depth=3).rstrip("\n"),
        )
    else:
        source, body = serialiser.lines(description, depth=4), "      <p/>"
    document = _DOCUMENT.format(
        id=f' xml:id="{document_id}"' if document_id else "",
        title=escape_xml(practice.writing.get("title") or root.get("label") or record.identifier or "Untitled"),
        publisher=escape_xml(_publisher(record, root)),
        catalogue=escape_xml(record.catalogue),
        source=source,
        body=body,
        profile=section("profileDesc", [*(correspondence_elements(record) if is_manus else ()), *profile], depth=2),
        origin=origin,
        lists=section("standOff", own_lists(record) if has_lists else [], depth=1),
    )
    return encode_document(document, warn)


def write_description(root: Node) -> bytes:
    """An `msDesc` alone, with whatever TEI allows, for the new statements of an edit."""
    description = StatementWriter(Validator(TEI_ALL, ignore)).description(root)
    return encode_document(Serialiser(ignore).lines(description, depth=0), ignore)


def _with_ids(record: Record, root: Node) -> tuple[str | None, Node]:
    """The xml:id of the document, from the record's identifier; and the description with one from its shelfmark."""
    document_id = _as_id(record.identifier or root.get("label") or "1", "manuscript")
    taken = {value for node in root.walk() for value in node.get_all("localId")}
    if not root.get("localId") and (shelfmark := root.get("shelfmark")):
        own = _as_id(re.sub(r"[\W_]+", "_", shelfmark).strip("_"), "MS")
        root = root if own in (document_id, *taken) else root.with_values(localId=own)
    return None if document_id in taken else document_id, root


def _as_id(text: str, prefix: str) -> str:
    is_id = datatype_test("ID")
    forms = (text, f"{prefix}_{text}", f"{prefix}_{re.sub(r'[^A-Za-z0-9.-]+', '_', text)}" if text.isascii() else "")
    return next(filter(is_id, forms), f"{prefix}_{keys.digest(text)}")


def _publisher(record: Record, written: Node) -> str:
    """The holder, unless the catalogue's name has a digit: it is then read from the publisher."""
    holders = (
        entity.label for entity in record.entities if not set(entity.keys).isdisjoint(record.root.get_all("heldBy"))
    )
    holder = next(filter(None, holders), record.catalogue)
    if any(node.get("sigil") == holder for node in record.root.walk()):  # a conversion may have found its name
        names = (name for holding in written.children(Kind.HOLDING) for name in holding.children(Kind.MENTION))
        holder = next((name.wording for name in names if name.aspect == "repository"), holder)
    return record.catalogue if any(map(str.isdigit, record.catalogue)) else holder


def _origin(record: Record) -> str:
    """With no date, so that the same record always gives the same file."""
    source = " ".join(filter(None, ("the", _FORMATS.get(record.format, record.format), "record", record.identifier)))
    return f"{'Rebuilt' if record.format == 'tei' else 'Converted'} by pecia from {source}."
