"""Records that their practice does not mean for other libraries: those of COMARC's collections."""

from functools import cache

from pecia.graph.stored import StoredRecord
from pecia.mappings.profiles import definition
from pecia.model import Kind


@cache
def _local_kinds(profile: str) -> frozenset[str]:
    return frozenset(Kind[name].value for name in definition(profile).table.get("not_exchanged", ()))


def is_withheld(record: StoredRecord) -> bool:
    profile = record.source.profile
    return bool(profile) and record.description.kind in _local_kinds(profile)


def withheld_message(count: int) -> str:
    records = "1 record of a collection was" if count == 1 else f"{count:,} records of collections were"
    return f"{records} left out, as COMARC does not mean such records for exchange. --with-collections writes them too."
