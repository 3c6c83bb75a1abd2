"""Writing TEI P5: one valid document for each record, from its statements alone."""

from collections.abc import Callable

from pecia.export.tei.derived import derived, emblem_lists
from pecia.export.tei.draft import Draft
from pecia.export.tei.header import profile_of, sendings
from pecia.export.tei.library_records import reshaped
from pecia.export.tei.lists import authority_lists
from pecia.export.tei.manus import in_manus_form
from pecia.export.tei.serialise import Serialiser, encoded, escaped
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
    root = reshaped(record.root) if is_library_record else record.root
    profile, root = profile_of(in_manus_form(record, root, practice) if practice.writing else root, writer)
    description = writer.description(root)
    if (
        is_library_record
        and (title := root.get("title"))
        and all(part.name != "head" for part in description.children())
    ):
        description.content.insert(1, derived("head", [title]))
    lists = authority_lists(record) + emblem_lists(record)

    def section(name: str, children: list[Draft], depth: int) -> str:
        return serialiser.lines(Draft(name, list(children), is_list=True), depth) + "\n" if children else ""

    if practice.writing.get("in_body"):
        source, body = "        <p/>", section("listBibl", [description], depth=3).rstrip("\n")
    else:
        source, body = serialiser.lines(description, depth=4), "      <p/>"
    document = _DOCUMENT.format(
        title=escaped(practice.writing.get("title") or root.get("label") or record.identifier),
        catalogue=escaped(record.catalogue),
        identifier=escaped(record.identifier),
        source=source,
        body=body,
        profile=section("profileDesc", [*sendings(record), *profile], depth=2),
        lists=section("standOff", lists, depth=1),
    )
    return encoded(document, warn)
