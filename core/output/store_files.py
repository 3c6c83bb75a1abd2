"""Which names in a store's folder are pecia's own."""

import re

SETTINGS_FILE = "pecia.toml"
RESTORING = ".restoring"

_DATABASE = r"(ledger|accounts|search|search-public|findings|redacted|outputs)\.sqlite(-wal|-shm|-journal)?"
_KEPT_BY_PECIA = re.compile(
    rf"{_DATABASE}|index|served|(write|search|served)\.lock|write\.holder|\..*\.part|\{RESTORING}", re.IGNORECASE
)


def is_users(name: str) -> bool:
    """Whether a path below a store's folder is none of its databases, indexes and locks."""
    return not _KEPT_BY_PECIA.fullmatch(name.partition("/")[0])
