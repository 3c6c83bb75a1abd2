"""Writing TEI P5: one valid document for each record, from its statements alone."""

from collections.abc import Callable

from pecia.export.tei.draft import Draft
from pecia.export.tei.library_records import reshaped
from pecia.export.tei.lists import authority_lists
from pecia.export.tei.serialise import Serialiser, encoded, escaped
from pecia.export.tei.statements import StatementWriter
from pecia.mappings.tei import CATALOGUE_IDNO, RECORD_IDNO, TEI_NAMESPACE
from pecia.mappings.tei.marks import PREFIX, PREFIX_EXPANSION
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
{{description}}
      </sourceDesc>
    </fileDesc>
    <encodingDesc>
      <listPrefixDef>
        <prefixDef ident="{PREFIX[:-1]}" matchPattern="(.+)" replacementPattern="{PREFIX_EXPANSION}$1"/>
      </listPrefixDef>
    </encodingDesc>
  </teiHeader>
{{lists}}  <text>
    <body>
      <p/>
    </body>
  </text>
</TEI>
"""


def write_tei(record: Record, warn: Callable[[str], None]) -> bytes:
    """The document for an interpreted record of any origin, in UTF-8."""
    serialiser = Serialiser()
    root = record.root if record.format == "tei" else reshaped(record.root)
    description = serialiser.lines(StatementWriter().description(root), depth=4)
    lists = authority_lists(record)
    document = _DOCUMENT.format(
        title=escaped(root.get("label") or record.identifier),
        catalogue=escaped(record.catalogue),
        identifier=escaped(record.identifier),
        description=description,
        lists=serialiser.lines(Draft("standOff", list(lists), is_list=True), depth=1) + "\n" if lists else "",
    )
    return encoded(document, warn)
