"""The bytes of each record of an export. This is the part of it that runs on all cores."""

import io
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from pecia.api.describing.exporting import style_of
from pecia.api.editing.documents import marc_document
from pecia.api.linking.identifiers import Identifiers, in_marc, in_statements
from pecia.api.returning import ISO_2709, Kept, as_iso_2709, as_marcxml
from pecia.export.marc.builder import build_marc
from pecia.export.marc.iso2709 import write_iso2709
from pecia.export.marc.marcxml import write_marcxml
from pecia.export.marc.verbatim import CLOSING, OPENING
from pecia.export.pcc import write_pcc
from pecia.export.tei import write_tei
from pecia.graph.store import Packet
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.pcc import FORMAT as PCC
from pecia.mappings.pcc import questionnaire
from pecia.mappings.tei.profile import load_tei_profile

_PLACE_IN_FILE = re.compile(r"^record 1(?: \(001 .*?\))?: ")  # each is written as if it were alone


@dataclass(frozen=True, slots=True)
class Order:
    """Some records, and what is to be made of them: from statements alone, or from what was kept."""

    records: list[Packet | Kept]
    container: str  # "tei", "pcc", "iso2709" or "marcxml"
    profile: str  # for "pcc": its style, "|" and the questionnaire
    identifiers: dict[str, Identifiers] = field(default_factory=dict)  # that links have given, by record


@dataclass(slots=True)
class Written:
    path: str
    result: bytes | None = None
    warnings: list[str] = field(default_factory=list)
    failure: str = ""


def write_order(order: Order) -> list[Written]:
    results = []
    for record in order.records:
        results.append(written := Written(record.path))
        try:
            written.result = _written(record, order, written.warnings.append)
        except Exception as error:  # a fault of ours in one record must not cost the user the others
            written.failure = f"pecia failed on it ({type(error).__name__}: {error}). Please report this."
        written.warnings = [_PLACE_IN_FILE.sub("", warning) for warning in written.warnings]
    return results


def _written(record: Packet | Kept, order: Order, warn: Callable[[str], None]) -> bytes:
    linked = order.identifiers.get(record.path)
    if isinstance(record, Kept):
        if (
            linked
            and (marc := in_marc(now := record.records()[1], record.source.profile or order.profile, linked)) != now
        ):
            record = replace(record, edited=marc_document(marc))
        return as_iso_2709(record, warn) if order.container == ISO_2709 else as_marcxml(record)
    stated = record.record()
    if order.container == PCC:
        style, _, reference = order.profile.partition("|")
        return write_pcc(stated, questionnaire(reference), *style_of(style, reference)).encode()
    if order.container == "tei":
        return write_tei(in_statements(stated, linked) if linked else stated, warn, load_tei_profile(order.profile))
    out, marc = io.BytesIO(), build_marc(stated, warn, load_profile(order.profile))
    if linked and stated.format != "tei":  # the headings that are made for TEI have their identifiers already
        marc = in_marc(marc, order.profile, linked)
    (write_iso2709 if order.container == ISO_2709 else write_marcxml)([marc], out, warn)
    return out.getvalue().removeprefix(OPENING).removesuffix(CLOSING)
