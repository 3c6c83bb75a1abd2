"""The mark of an unknown writer who passes under another's name."""

import re
from functools import lru_cache

PSEUDO_MARK = r"(?<!\w)(?:pseudo|psevdo|ps|псевдо)(?!\w)\.?"
_PSEUDO_NAME = re.compile(rf"^[\W\d]*{PSEUDO_MARK}|[,( ]{PSEUDO_MARK}\W*(?:$|\d|[,)])", re.IGNORECASE)


@lru_cache(maxsize=8192)
def is_pseudo_name(name: str) -> bool:
    """True of "Ps.-Bede" and "Bede, pseudo", but not of "Pelagius (Ps.-Jerome)", who is Pelagius."""
    return bool(_PSEUDO_NAME.search(name))
