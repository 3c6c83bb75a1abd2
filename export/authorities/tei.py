"""Entities as one TEI document of lists."""

from collections.abc import Callable, Sequence

from pecia.export.tei.draft import Draft
from pecia.export.tei.lists import _entry
from pecia.export.tei.serialise import Serialiser, encoded
from pecia.mappings.tei import TEI_NAMESPACE, tei_table
from pecia.model import Entity

_DOCUMENT = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="{TEI_NAMESPACE}">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>People, bodies, places and works</title>
      </titleStmt>
      <publicationStmt>
        <p>Unpublished.</p>
      </publicationStmt>
      <sourceDesc>
        <p>Gathered by pecia from the records and authority files of a catalogue.</p>
      </sourceDesc>
    </fileDesc>
  </teiHeader>
  <text>
    <body>
{{lists}}
    </body>
  </text>
</TEI>
"""


def write_lists(entities: Sequence[Entity], warn: Callable[[str], None]) -> bytes:
    """An entry has the xml:id by which records point to it, unless an entry of another catalogue has taken it."""
    numbers = {entity.keys[0].rpartition("/")[2] for entity in entities}
    serialiser, lists = Serialiser(), []
    for name, row in tei_table().lists.items():
        entries = [_entry(name, row["names"][0], entity, numbers) for entity in entities if entity.kind == row["kind"]]
        if entries and row.get("written", True):
            lists.append(serialiser.lines(Draft(row["list"], list(entries), is_list=True), depth=3))
    return encoded(_DOCUMENT.format(lists="\n".join(lists) or "      <p/>"), warn)
