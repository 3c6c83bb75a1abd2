"""Works out what a named person did, and whether the record is sure of it."""

from collections.abc import Iterator
from functools import lru_cache

from pecia.ingest.interpret.doubt import DOUBTFUL, is_doubtful
from pecia.ingest.interpret.facts import Context, Pairs, wording_without
from pecia.ingest.pointers import pointers_of
from pecia.mappings.doubt import expresses_doubt, has_doubting_attribute, pattern
from pecia.mappings.names import roles_in_codes, roles_in_words, shortcuts_of
from pecia.mappings.tables import load_table
from pecia.model import EntityKind, Kind, Node
from pecia.notation.pseudo_authors import is_pseudo_name

ROLE_BY_SECTION = {Kind.PROVENANCE: "fmo", Kind.HAND: "scr"}
_LATER_SECTIONS = frozenset({Kind.ADDITIONS, Kind.ACCOMPANYING_MATERIAL, Kind.BINDING})
PSEUDO, ADDITION = ("attribution", "pseudo"), ("attribution", "addition")
_ROLE_BY_ASPECT = {"author": "aut", "editor": "edt"}
_MAKING = frozenset({"author", "translator", "scribe", "artist", "binder", "printer"})
_NOT_THE_MAKER = frozenset({"follower", "rejected", "subject"})
_ASSOCIATED = "asn"
_LONGEST_QUALIFIER = 40

# What the words of a name say of it, beside naming.
_IN_NAME = {
    "translator": r"^\W*<translator>\s*(?:by\s+)?(?=\w)|\s*[(,]\s*<translator>\)?\W*$",
    "rejected": r"^\W*<rejected>\s*(?:<doubt|linking>\s*)*|\s*[(,]\s*<rejected>[^()]*\)?$",
    "follower": r"^\W*(?:a )?<follower>\s+(?:of|des|von|de|du|di|del|van)\s+|\s*[(,]\s*<follower>(?: of)?\)?\W*$",
}
_DOUBT_IN_NAME = (
    r"\s*[(\[]\s*(?:\?|<doubt>(?: to| name| author)?)\s*[)\]]|\?$|^\s*\?\s*|,\s*<doubt>(?: to| name| author)?\W*$"
    r"|^(?:<alternative>\s+(?-i:(?=[A-Z]{2}))|(?:here )?<doubt>(?: to| à| a| by)?:?\s+)"
)
# "Bede or Alcuin", but not "Peter Quivel or Quinel", which is one name spelt in two ways.
_ONE_OF_TWO = r"^(?:\w+ )?<alternative> (?-i:[A-Z])|^[^(\d]* <alternative> (?-i:[A-Z])\w+ \w"
_OTHER_PERSON = (
    r"(?<=\S)\s*(?:\((?:<pseudo>-?|<translator>)\s*\w[^()]*\)|[,;]\s*<translator>\s+\w.*$"
    r"|[,;(]\s*with (?:an? |the )?(?:comment|gloss|scholia).*$)"
)


@lru_cache(maxsize=8192)
def bare_name(wording: str, is_maker: bool) -> str:
    """A name without what is said of it: "(attrib.)", "(trans. Boethius)". A house may well be the "School of X"."""
    for remark in (_DOUBT_IN_NAME, _OTHER_PERSON, *(_IN_NAME.values() if is_maker else ())):
        wording = pattern(remark).sub("", wording)
    return wording


def with_qualifications(mention: Node, context: Context, kind: EntityKind | None) -> Node:
    """The name of a person or a body, with the doubt and the attribution that its own words and parts express."""
    inner = list(mention.children(Kind.MENTION))
    forms = [name for name in inner if _is_form(name, mention)]
    # What stands between names of their own is read as their surroundings.
    only_holds = not pointers_of(mention) and any(name.get("refersTo") and not is_someone_else(name) for name in inner)
    wording = "" if only_holds else own_wording(mention)
    pairs = list(_in_name(wording, mention.aspect == "author", kind is EntityKind.PERSON))
    for words in _qualifiers(mention, context.parent):
        pairs += _in_qualifier(words)
    remarks = (part for part in mention.children(Kind.NOTE) if not part.content)  # TEI's `certainty`
    if has_doubting_attribute(mention) or any(map(is_doubtful, (*remarks, *forms))):
        pairs.append(DOUBTFUL)
    pairs += [PSEUDO for form in forms if PSEUDO in form.values]
    return mention.with_values(pairs)


def _is_form(inner: Node, mention: Node) -> bool:
    is_same = not inner.get("refersTo") or not set(pointers_of(inner)).isdisjoint(pointers_of(mention))
    return is_same and not is_someone_else(inner)


def own_wording(mention: Node) -> str:
    """Without role terms, and without the translator that an `author` may name too."""
    wording = wording_without(mention, Kind.ROLE_TERM)
    for inner in filter(is_someone_else, mention.children(Kind.MENTION)) if mention.aspect == "author" else ():
        wording = wording.replace(inner.wording, "\0")
        wording = pattern(r"[\s,;(]*(?:<translator|rejected|follower|citing>\s*)?(?:<linking>\s*)*\0\)?").sub(
            "", wording
        )
    return wording


def is_someone_else(inner: Node) -> bool:
    """Whether a name within an `author` is that of a translator or the like."""
    roles = [*inner.get_all("role"), *(role for code in inner.get_all("recordedRole") for role in roles_in_codes(code))]
    if not {"translator", "cited", *_NOT_THE_MAKER}.isdisjoint(inner.get_all("attribution")):
        return True
    return bool(roles) and not any(map(_may_be_author, roles))


@lru_cache(maxsize=8192)
def _in_name(wording: str, is_author: bool, is_person: bool) -> tuple[tuple[str, object], ...]:
    pairs: Pairs = [
        ("attribution", name) for name, words in _IN_NAME.items() if is_person and pattern(words).search(wording)
    ]
    if is_person and is_pseudo_name(wording):
        pairs.append(PSEUDO)
    is_one_of_two = is_author and pattern(_ONE_OF_TWO).search(wording)
    if expresses_doubt(wording) or is_one_of_two:
        pairs.append(DOUBTFUL)
    return tuple(pairs)


def _qualifiers(mention: Node, parent: Node) -> Iterator[str]:
    """Role codes and terms, MARC's $j, and short notes."""
    yield from mention.get_all("recordedRole")
    if mention.aspect == "author":
        yield from (*mention.get_all("type"), *mention.get_all("subtype"))
    for part in mention.children(Kind.ROLE_TERM, Kind.NAME_PART, Kind.NOTE):
        if part.kind is Kind.ROLE_TERM or part.aspect in ("attribution", "qualifier"):
            yield part.wording
        elif part.kind is Kind.NOTE and len(part.wording) <= _LONGEST_QUALIFIER and expresses_doubt(part.wording):
            yield "?"
    if parent.kind is Kind.RESPONSIBILITY:
        yield from (term.wording for term in parent.children(Kind.ROLE_TERM))


@lru_cache(maxsize=2000)
def _in_qualifier(words: str) -> tuple[tuple[str, object], ...]:
    names = ("pseudo", "follower", "rejected", "subject")
    pairs: Pairs = [("attribution", name) for name in names if pattern(f"<{name}>").search(words)]
    if expresses_doubt(words) or not set(roles_in_codes(words)).isdisjoint(
        load_table("doubt.toml")["roles"]["doubting"]
    ):
        pairs.append(DOUBTFUL)
    return tuple(pairs)


def _may_be_author(role: str) -> bool:
    return "author" in shortcuts_of(role) or role in load_table("roles.toml")["names"]["kinds_of_author"]


def role_values(mention: Node, context: Context, kind: EntityKind | None) -> Pairs:
    attributions = set(mention.get_all("attribution"))
    roles = list(_stated_roles(mention, context.parent))
    if "translator" in attributions and all(map(_may_be_author, roles)):
        return [("role", "trl"), ("parsed", "role")]
    inner = list(mention.children(Kind.MENTION)) if mention.aspect == "author" else []
    if inner and all(map(is_someone_else, inner)) and not any(map(str.isalpha, own_wording(mention))):
        return [("role", role) for name in inner for role in name.get_all("role") or [_ASSOCIATED]]
    usual = _ROLE_BY_ASPECT.get(mention.aspect or "")
    # An `author` is the author, unless its role says that it is something else instead.
    is_kind_of_author = usual == "aut" and not mention.get("source") and not any(map(shortcuts_of, roles))
    if usual and (not roles or (is_kind_of_author and any(map(_may_be_author, roles)))):
        roles.append(usual)
    pairs: Pairs = []
    is_guessed = not roles and not mention.get("recordedRole") and kind is not EntityKind.PLACE
    if is_guessed and attributions <= {"addition", "pseudo"} and (role := _role_by_section(context, kind)):
        roles, pairs = [role], [("parsed", "role")]
    if attributions & _NOT_THE_MAKER:
        roles = [_ASSOCIATED if _MAKING.intersection(shortcuts_of(role)) else role for role in roles]
    if is_later(context) and "scr" in roles:
        pairs.append(ADDITION)
    return [*pairs, *(("role", role) for role in roles)]


def is_later(context: Context) -> bool:
    return context.section is not None and context.section.kind in _LATER_SECTIONS


def _role_by_section(context: Context, kind: EntityKind | None) -> str | None:
    """Catalogues that mark no roles name owners under provenance and scribes under hands."""
    section = context.section
    if not section or section.kind not in ROLE_BY_SECTION or section.aspect == "acquisition":
        return None
    is_scribe_or_owner = section.kind is Kind.PROVENANCE or kind is EntityKind.PERSON
    if (
        is_scribe_or_owner
        and context.parent is section
        and not any(node.get("recordedRole") for node in section.walk())
    ):
        return ROLE_BY_SECTION[section.kind]
    return None


def _stated_roles(mention: Node, parent: Node) -> Iterator[str]:
    for value in mention.get_all("recordedRole"):
        yield from roles_in_codes(value)
    yield from roles_in_words(mention.get("type") or "")
    terms = list(mention.children(Kind.ROLE_TERM))
    if parent.kind is Kind.RESPONSIBILITY:
        terms += parent.children(Kind.ROLE_TERM)
    for term in terms:
        coded = roles_in_codes(term.get("key") or "")
        yield from coded or roles_in_words(term.wording) or roles_in_words(pattern("<doubt>").sub("", term.wording))
