"""Which MARC format a record is in."""

import re

from pecia.mappings.marc.record import Flavour, MarcRecord

_MARC21_TAGS = frozenset({"245", "040", "260", "264"})
_UNIMARC_TAGS = frozenset({"200", "101", "801", "215"})


def flavour_of(record: MarcRecord) -> Flavour:
    """Detected from the fields, since a leader that has been through MARCXML ends in 4500 whatever the format."""
    tags = {field.tag for field in record.fields}
    marc21, unimarc = len(tags & _MARC21_TAGS), len(tags & _UNIMARC_TAGS)
    marc21 += len(record.control("008") or "") >= 35
    general = record.get_all("100")[:1]
    unimarc += any(re.match(r"\d{8}", field.get("a") or "") for field in general)
    # COMARC has subfields where UNIMARC has character positions: in 001, its leader, and in 100.
    if marc21 <= unimarc and any(field.get("b") and field.get("c") for field in record.get_all("001")):
        return "comarc"
    if marc21 == unimarc:
        return "unimarc" if record.leader[20:].rstrip(" #^-") in ("450", "45") else "marc21"
    if marc21 > unimarc:
        return "marc21"
    return "comarc" if any(field.get("h") and not field.get("a") for field in general) else "unimarc"
