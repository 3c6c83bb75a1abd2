"""Finding the candidates for a name."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from pecia.link.matching.terms import Candidate, Match, Name, Verdict


def _key(text: str) -> tuple[str, ...]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return tuple(sorted(re.findall(r"[^\W\d_]+", plain)))


class Index:
    """Candidates, ready to be matched."""

    def __init__(self, candidates: Iterable[Candidate]) -> None:
        self._by_key: dict[tuple[str, ...], dict[str, Candidate]] = {}
        for candidate in candidates:
            for form in (candidate.label, *candidate.variants):
                self._by_key.setdefault(_key(form), {})[candidate.id] = candidate

    def match(self, name: Name | str, *, limit: int = 5, exclude: Collection[str] = ()) -> list[Match]:
        """The best candidates, best first, but for the ids in `exclude`. Only the first can be accepted."""
        name = Name(name) if isinstance(name, str) else name
        found = {
            id: candidate
            for key in filter(None, map(_key, (name.text, *name.variants)))
            for id, candidate in self._by_key.get(key, {}).items()
            if id not in exclude and (not name.type or candidate.type in (None, name.type))
        }
        verdict = Verdict.ACCEPT if len(found) == 1 else Verdict.REVIEW
        return [Match(found[id], 1.0, ("the same words",), verdict) for id in sorted(found)[:limit]]
