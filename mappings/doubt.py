"""Finds the words of `doubt.toml`."""

import re
from functools import cache, lru_cache

from pecia.mappings.tables import load_table
from pecia.model import Kind, Node
from pecia.notation.pseudo_authors import PSEUDO_MARK

# The query in "1175?-1253" or "(d. 1527?)" is about a year, and not about the person.
_OF_A_YEAR = re.compile(r"\([^()]*\d[^()]*\)|\d[\w.]*(?: cent\w*\.?)?-?\?|\d ?\(\?\)(?= ?[-–])|\? ?-?\d")


@cache
def _any_of(*lists: str) -> str:
    """A pattern for a whole word or phrase from these lists, with the stop of an abbreviation."""
    words = sorted((word for name in lists for word in load_table("doubt.toml")["words"][name]), key=len, reverse=True)
    either = "|".join(re.escape(word).replace(r"\*", r"\w*").replace(r"\ ", r"\s+") for word in words)
    return rf"(?<!\w)(?:{either})(?!\w)\.?"


@cache
def pattern(template: str) -> re.Pattern[str]:
    """A regular expression in which <doubt> stands for any word of that list."""
    template = template.replace("<pseudo>", f"(?:{PSEUDO_MARK})")
    expanded = re.sub(r"<([a-z_|]+)>", lambda found: f"(?:{_any_of(*found[1].split('|'))})", template)
    return re.compile(expanded, re.IGNORECASE)


def has_doubting_attribute(node: Node) -> bool:
    for name, value in node.values:
        if name == "otherAttribute" and value.startswith("degree=") and node.kind is Kind.NOTE:  # TEI's `certainty`
            name, value = "certainty", value.removeprefix("degree=")
        if name in ("certainty", "evidence"):
            rules = load_table("doubt.toml")["attributes"]
            if not set(value.lower().split()).isdisjoint(rules[name]):
                return True
            if value.replace(".", "", 1).isdecimal() and float(value) < rules["sure_from"]:
                return True
    return False


@lru_cache(maxsize=8192)
def expresses_doubt(words: str) -> bool:
    """Whether a name or a role has a query or a word of doubt in it."""
    return bool(pattern(r"\?|<doubt>").search(_OF_A_YEAR.sub(" ", words)))
