"""From the statements of records to MARC or TEI. This is the part of an export that runs on all cores."""

from dataclasses import dataclass, field

from pecia.export.marc.builder import build_marc
from pecia.export.tei import write_tei
from pecia.graph.store import Packet
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.record import MarcRecord


@dataclass(frozen=True, slots=True)
class Order:
    """Some records, and what is to be made of them."""

    packets: list[Packet]
    format: str  # "tei", or the name of a MARC profile


@dataclass(slots=True)
class Written:
    path: str
    result: bytes | MarcRecord | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""


def write_order(order: Order) -> list[Written]:
    results = []
    for packet in order.packets:
        results.append(written := Written(packet.path))
        try:
            if order.format == "tei":
                written.result = write_tei(packet.record(), written.warnings.append)
            else:
                written.result = build_marc(packet.record(), written.warnings.append, load_profile(order.format))
        except Exception as error:  # a fault of ours in one record must not cost the user the others
            written.failure = f"pecia failed on it ({type(error).__name__}: {error}). Please report this."
    return results
