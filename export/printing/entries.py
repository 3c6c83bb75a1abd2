"""One record as an entry of any kind."""

from pecia.export.printing.blocks import Entry, plain
from pecia.export.printing.descriptions import Analysis, summary
from pecia.export.printing.facts import Facts
from pecia.export.printing.isbd import Isbd
from pecia.export.printing.postings import Indexer
from pecia.export.printing.prose import Prose, printable, year_of
from pecia.export.printing.settings import CATALOGUES, Settings
from pecia.model import Kind, Record


def entry_of(record: Record, path: str, profile: str, settings: Settings) -> Entry:
    """`profile` is the one that the record was read by."""
    root, prose = record.root, Prose(record, settings)
    shelfmark = printable(root.get("shelfmark") or "")
    if settings.kind in CATALOGUES:
        is_summary = settings.kind == "summary"
        blocks = summary(root, prose, settings) if is_summary else Analysis(prose, settings).blocks(root)
        heading = plain(Facts(prose).title(root)) or root.get("title") or ""
    else:
        isbd = Isbd(record, profile, prose, settings)
        blocks, heading = isbd.blocks(), isbd.filed_as()
    library, town = prose.name(root.get("heldBy")), prose.name(root.get("heldIn"))
    holder = library if town in library else ", ".join(filter(None, (town, library)))
    parts = (node for node in root.walk() if node is root or node.kind is Kind.UNIT)
    years = [year for part in parts for name in ("earliestYear", "latestYear") if (year := year_of(part, name))]
    indexer = Indexer(root, prose, settings)
    citations = indexer.citations() if settings.with_bibliography else []
    return Entry(path, shelfmark, holder, heading, min(years, default=None), blocks, indexer.postings(), citations)
