"""Looks up relator codes and authority identifiers, in `roles.toml` and `authorities.toml`."""

import re
from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.model.identifiers import Authorities
from pecia.model.keys import fold

_DATE_WORD = re.compile(r"\b[a-z]+\.(?= ?(?:ca\. )?\d)|(?<=\d[a-z]{2} )cent\b\.?")
_RELATOR = re.compile(r"(?:.*[/:#])?([a-z]{3})\.?")


@cache
def authorities() -> Authorities:
    return Authorities(load_table("authorities.toml"))


@cache
def name_words(name: str) -> frozenset[str]:
    """One of the lists under `[names]`, folded."""
    return frozenset(map(fold, load_table("roles.toml")["names"][name]))


@lru_cache(maxsize=8192)
def is_nobody(wording: str) -> bool:
    """Whether the words only say that the person is not known: "Anon.", "Unknown scribe (English)"."""
    words = fold(re.sub(r"(?<=\w)\W*\(.*", "", wording)).split()
    without_role = " ".join(word for word in words if word not in _relators() and word not in ("a", "an", "the"))
    return not name_words("nameless").isdisjoint((" ".join(words), without_role))


def in_present_rules(heading: str) -> str:
    """A heading with its dates as RDA words them: "fl. 1376" is "active 1376"."""
    words = load_table("roles.toml")["date_words"]
    return _DATE_WORD.sub(lambda found: words.get(found[0], found[0]), heading)


@cache
def _relators() -> dict[str, str]:
    return {fold(word): code for code, words in load_table("roles.toml")["words"].items() for word in (code, *words)}


@cache
def _numbered_relators() -> dict[str, str]:
    table = load_table("marc/unimarc/relators.toml")
    return {**table["relators"], **{number: row["role"] for number, row in table["narrower_relators"].items()}}


@cache
def narrower_terms() -> dict[str, str]:
    """The term for each of UNIMARC's relator codes that says more than its MARC relator."""
    rows = load_table("marc/unimarc/relators.toml")["narrower_relators"]
    return {number: row["term"] for number, row in rows.items()}


@lru_cache(maxsize=2000)
def roles_in_words(term: str) -> tuple[str, ...]:
    """The relator codes for a role in words, or for a list of them."""
    parts = (term, *re.split(r"[,;/&]| and | und | et ", term))
    return tuple(dict.fromkeys(code for part in parts if (code := _relators().get(fold(part)))))


@lru_cache(maxsize=2000)
def roles_in_codes(value: str) -> tuple[str, ...]:
    """The relator codes for a @role or a $4: words, codes or IRIs, apart by spaces."""
    if numbered := _numbered_relators().get(value[:4].strip()):  # UNIMARC's, which a remark may follow
        return (numbered,)
    if whole := roles_in_words(value):
        return whole
    tokens = [found[1] if (found := _RELATOR.fullmatch(token)) else token for token in value.split()]
    codes = (roles_in_words(token) or ((token,) if _RELATOR.fullmatch(token) else ()) for token in tokens)
    return tuple(dict.fromkeys(code for found_codes in codes for code in found_codes))


@cache
def shortcuts_of(role: str) -> tuple[str, ...]:
    """The derived properties, such as `owner`, that a relator feeds."""
    return tuple(name for name, roles in load_table("roles.toml")["shortcuts"].items() if role in roles)
