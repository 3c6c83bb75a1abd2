"""Noun phrases: whom the words after a preposition, or before a verb, stand for."""

from dataclasses import dataclass, replace
from typing import Literal

from pecia.notation.provenance.scanner import Token
from pecia.notation.provenance.values import Tag

_LONGEST_PHRASE = 10
_LONGEST_LIST = 20
_BEFORE_NAME = frozenset({"article", "adverb", "doubt", "query", "title", "person", "adjective", "part"})
_PLAIN = frozenset({"word", "place"})


@dataclass(slots=True, eq=False)
class Referent:
    """A name; a pronoun; whoever the next note opens with; or somebody unnamed, such as "his widow"."""

    form: Literal["name", "pronoun", "next", "unnamed"]
    start: int = 0
    end: int = 0
    tag: Tag | None = None
    life: tuple[int, int] | None = None  # the span of what may be their dates
    is_body: bool = False
    is_titled: bool = False
    is_collection: bool = False  # "the library of X"
    is_kin: bool = False  # "his son X"
    is_plural: bool = False  # "them" may be a firm, which "him" cannot


def pronoun(token: Token) -> Referent:
    return Referent("pronoun", is_collection=token.role == "their", is_plural=token.value == "plural")


def named(tokens: list[Token], at: int) -> Referent:
    token = tokens[at]
    referent = Referent("name", token.start, token.end, token.value)
    following = tokens[at + 1 : at + 4]
    if token.aside and token.aside[0].role in ("date", "life"):
        referent.life = token.aside[0].start, token.aside[min(token.aside[0].role == "life", len(token.aside) - 1)].end
    elif (roles := [each.role for each in following])[:2] == ["comma", "life"]:
        referent.life = following[1].start, following[-1].end
    elif roles[:2] == ["comma", "date"] and is_lifelong(following[1]):
        referent.life = following[1].start, following[1].end
    return referent


def is_lifelong(date: Token) -> bool:
    """Too long for a transfer, and not a century."""
    length = (date.value.latest or 0) - (date.value.earliest or 9999)
    return 15 < length < 99 and not date.key


def role_at(tokens: list[Token], at: int) -> str:
    return tokens[at].role if 0 <= at < len(tokens) else "edge"


def referent_at(tokens: list[Token], at: int) -> tuple[Referent | None, int]:
    """Whom the phrase that starts at a token names, and where the clause goes on."""
    body: Token | None = None
    is_titled = is_collection = is_vague = is_kin = False
    for step in range(at, min(len(tokens), at + _LONGEST_PHRASE)):
        token, role, following = tokens[step], tokens[step].role, role_at(tokens, step + 1)
        if role == "name" or (role == "place" and body):
            is_adjective = role_at(tokens, at) == "article" or token.end - token.start <= len(token.key)
            if not token.value and following in ("person", "body") and not body and not is_titled and is_adjective:
                body = token if following == "body" else None  # the London bookseller, the Bridgettine nunnery
                continue
            if following == "either" and role_at(tokens, step + 2) == "name":
                return Referent("unnamed"), step + 1
            if following == "word" and not token.value and not body and role_at(tokens, at) == "article":
                is_vague = True  # a Gilbertine house
                continue
            if following == "genitive" and role_at(tokens, step + 2) in ("kin", "word", "person"):
                relative = step + 3 + (role_at(tokens, step + 3) == "comma")
                if role_at(tokens, step + 2) == "kin" and role_at(tokens, relative) == "name":  # X's nephew Y
                    return replace(named(tokens, relative), is_kin=True), relative + 1
                return Referent("unnamed"), step + 2
            if is_vague and not token.value and not body and not is_titled:
                break
            referent = named(tokens, step)
            referent.is_titled, referent.is_collection = is_titled, is_collection or following == "collection"
            referent.is_kin = is_kin
            if body and not (role == "name" and token.value):
                referent.start, referent.tag, referent.is_body = body.start, None, True
            return referent, step + 1
        if role == "pronoun" or (role == "their" and following == "collection"):
            return pronoun(token), step + 1
        if role == "colon" and step == len(tokens) - 1:
            return Referent("next"), step + 1
        if role == "body":
            if not body and step > at and tokens[step - 1].role == "place":
                referent = Referent("name", tokens[step - 1].start, token.end, is_body=True)
                return referent, step + 1
            body = body or token
        elif role == "collection":
            is_collection, is_vague = True, False
        elif role in ("kin", "their"):
            is_kin = True
        elif role in _BEFORE_NAME:
            is_titled = is_titled or role in ("title", "person")
        elif role in _PLAIN and (role == "word" or following in ("person", "body")):
            is_vague = True
        elif role == "comma" and following == "name" and tokens[step - 1].role in ("kin", "person") and step > at:
            continue
        elif not (role == "preposition" and _links(token, tokens[step - 1], body) and step > at):
            break
    else:
        step = at
    if body and body.role == "name" and role_at(tokens, step - 1) == "body" and tokens[at].key not in ("a", "an"):
        return Referent("name", body.start, tokens[step - 1].end, is_body=True), step
    is_somebody = is_kin or is_titled or body or (is_vague and role_at(tokens, at) == "article")
    return (Referent("unnamed") if is_somebody else None), at


def _links(preposition: Token, before: Token, body: Token | None) -> bool:
    """The library of X and the abbey at X are X; the widow of X is not."""
    if body:
        return preposition.value in ("of", "at") or preposition.key in ("de", "von")
    return before.role in ("collection", "part") and preposition.value in ("of", "at", "by_or_from")


def referents_at(tokens: list[Token], at: int, in_list: bool = False) -> tuple[list[Referent], int]:
    """X and Y. Only a list has commas, since a name after a comma is more often a title or an address."""
    first, at = referent_at(tokens, at)
    if not first:
        return [], at
    found, sure = [first], (1, at)
    while first.form == "name" and len(found) < _LONGEST_LIST and (joint := role_at(tokens, at)) in ("and", "comma"):
        is_last = joint == "and" or role_at(tokens, at + 1) == "and"
        if joint == "comma" and not in_list:
            break
        other, after = referent_at(tokens, at + 1 + (joint == "comma" and is_last))
        if not other or other.form != "name" or role_at(tokens, after) in ("cue", "verb", "word", "genitive"):
            break
        found.append(other)
        at = after
        if is_last or (len(found) > 3 and role_at(tokens, at) == "edge"):
            sure = len(found), at
    return found[: sure[0]], sure[1]
