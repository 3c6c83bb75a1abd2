"""What to type into a service's search for a name: no dates, no titles, and the forename first."""

import re
import unicodedata

from pecia.link.matching import EntityType, Name
from pecia.link.matching.forms import read
from pecia.link.matching.life import split_life

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# Every service has a query language in which some of these mean something.
_SYNTAX = re.compile(r'[\x00-\x1f"\\/+!?*~^:;=<>&|(){}\[\]]|(?<!\w)-|-(?!\w)')
_SEE = re.compile(r"\b(?:of|de|di|von) \w.*")
_MOST_PHRASES = 3
_LONGEST = 200


def phrases(name: Name) -> list[str]:
    """The phrases to try, until one finds something."""
    found = (_phrase(text, name.type) for text in (name.text, *name.variants))
    return list(dict.fromkeys(filter(None, found)))[:_MOST_PHRASES]


def _phrase(text: str, type: EntityType | None) -> str:
    text = unicodedata.normalize("NFC", text[:_LONGEST])
    text = _BRACKETS.sub(" ", text).strip() or text
    if type == "place":
        text = text.partition(",")[0]
    elif type in (None, "person"):
        text = _in_direct_order(split_life(text.replace("–", "-"))[0])
    phrase = " ".join(_SYNTAX.sub(" ", text.replace(",", " ")).split()).rstrip(". ")
    return phrase if any(character.isalnum() for character in phrase) else ""


def _in_direct_order(text: str) -> str:
    first, *rest = text.split(",")
    whole = next(iter(read(text, "person")), None)
    if whole is None:
        return first
    alone = next(iter(read(first, "person")), whole)
    named = [part for part in rest if any(len(form.words) > len(alone.words) for form in read(f"{first},{part}", None))]
    # "Thomas, Aquinas" is entered under his forename.
    by_forename = len(whole.entry) == 1 and whole.entry[0].forename and len(whole.words[0].plain) > 1
    if whole.entry and named and not (by_forename and not whole.words[0].forename):
        return f"{named[0]} {first}"
    if named:
        return f"{first} {named[0]}"
    see = _SEE.search(text, len(first)) if len(whole.words) == 1 and not whole.numeral else None
    return f"{first} {see[0].partition(',')[0]}" if see else first
