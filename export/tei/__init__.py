"""Writing TEI P5: one valid document for each record, from its statements alone."""

from collections.abc import Callable

from pecia.export.tei.derived import derived_element, watermark_and_arms_lists
from pecia.export.tei.draft import ElementDraft
from pecia.export.tei.header import correspondence_elements, split_profile_desc
from pecia.export.tei.library_records import reshape_library_record
from pecia.export.tei.lists import authority_lists
from pecia.export.tei.manus import reshape_for_manus
from pecia.export.tei.serialise import Serialiser, encode_document, escape_xml
from pecia.export.tei.statements import StatementWriter
from pecia.mappings.tei import CATALOGUE_IDNO, RECORD_IDNO, TEI_NAMESPACE
from pecia.mappings.tei.marks import PREFIX, PREFIX_EXPANSION
from pecia.mappings.tei.profile import TeiProfile, load_tei_profile
from pecia.model import Record

__all__ = ["write_tei"]

_DOCUMENT = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="{TEI_NAMESPACE}">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>{{title}}</title>
      </titleStmt>
      <publicationStmt>
        <authority>{{catalogue}}</authority>
        <idno type="{CATALOGUE_IDNO}">{{catalogue}}</idno>
        <idno type="{RECORD_IDNO}">{{identifier}}</idno>
      </publicationStmt>
      <sourceDesc>
{{source}}
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <listPrefixDef>
        <prefixDef ident="{PREFIX[:-1]}" matchPattern="(.+)" replacementPattern="{PREFIX_EXPANSION}$1"/>
      </listPrefixDef>
    </encodingDesc>
{{profile}}  </teiHeader>
{{lists}}  <text>
    <body>
{{body}}
    </body>
  </text>
</TEI>
"""


def write_tei(record: Record, warn: Callable[[str], None], practice: TeiProfile | None = None) -> bytes:
    """The document for an interpreted record of any origin, in UTF-8."""
    serialiser = Serialiser()
    is_library_record = record.format != "tei"
    writer = StatementWriter(shows_identifiers=is_library_record)
    practice = practice or load_tei_profile()
    root = reshape_library_record(record.root) if is_library_record else record.root
    profile, root = split_profile_desc(reshape_for_manus(record, root, practice) if practice.writing else root, writer)
    description = writer.description(root)
    if (
        is_library_record
        and (title := root.get("title"))
        and all(part.name != "head" for part in description.children())
    ):
        description.content.insert(1, derived_element("head", [title]))
    lists = authority_lists(record) + watermark_and_arms_lists(record)

    def section(name: str, children: list[ElementDraft], depth: int) -> str:
        return serialiser.lines(ElementDraft(name, list(children), is_list=True), depth) + "\n" if children else ""

    if practice.writing.get("in_body"):
        source, body = "        <p/>", section("listBibl", [description], depth=3).rstrip("\n")
    else:
        source, body = serialiser.lines(description, depth=4), "      <p/>"
    document = _DOCUMENT.format(
        title=escape_xml(practice.writing.get("title") or root.get("label") or record.identifier),
        catalogue=escape_xml(record.catalogue),
        identifier=escape_xml(record.identifier),
        source=source,
        body=body,
        profile=section("profileDesc", [*correspondence_elements(record), *profile], depth=2),
        lists=section("standOff", lists, depth=1),
    )
    return encode_document(document, warn)
