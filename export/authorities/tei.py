"""Entities as one TEI document of lists."""

from collections.abc import Callable, Sequence

from pecia.export.tei.lists import entity_lists
from pecia.export.tei.serialise import Serialiser, encode_document
from pecia.mappings.tei import TEI_NAMESPACE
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
    serialiser = Serialiser(warn)
    lists = [serialiser.lines(each, depth=3) for each in entity_lists(entities, numbers, with_keys=True)]
    return encode_document(_DOCUMENT.format(lists="\n".join(lists) or "      <p/>"), warn)
