"""Reads what a sentence says of the names and dates that are tagged in it: "perhaps by X", "school of X", "X or Y"."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pecia.ingest.interpret.doubt import DOUBTFUL
from pecia.ingest.interpret.facts import Pairs
from pecia.mappings.doubt import has_doubting_attribute, pattern
from pecia.mappings.names import roles_in_codes
from pecia.model import Kind, Node

PLACE_ASPECTS = frozenset({"place", "origin", "country", "region", "settlement", "district", "feature"})
_TAGGED = (Kind.MENTION, Kind.DATE)
# What these doubt by an attribute, they doubt of the names and dates in them.
_PASS_DOUBT_ON = frozenset({Kind.ORIGIN, Kind.PROVENANCE, Kind.RESPONSIBILITY, Kind.TEXT, Kind.MENTION})
_REACH = 120  # characters on each side
_MOST_WORDS = 7  # from a word of doubt to the name
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LIFE = r"(?:\s*\([^()?]*\d[^()]*\))?"
# A stop ends a clause, but not that of "St.", "MS." or an initial. So does the "and" of "at Oxford and given by".
_CLAUSE_END = r"[;,)\]\n!]|(?<=\w{3})(?<!attrib)(?<!attr)(?<!prob)(?<!trans)(?<!transl)\.|[?’'”.]\.|<clause_ends>"
_NEW_CLAUSE = r"(?-i:\b[A-Z\d]\w+) <conjunction> (?-i:(?=[a-z]))"


class _Tagged(NamedTuple):
    node: Node
    start: int
    end: int


def with_surroundings(statement: Node) -> Node:
    """The statement, with what it says of each name and date directly in it."""
    if next(statement.children(*_TAGGED), None) is None or statement.aspect in PLACE_ASPECTS:
        return statement
    tagged = list(_tagged_in(statement))
    doubts_all = statement.kind in _PASS_DOUBT_ON and has_doubting_attribute(statement)
    found = _read(statement, tagged)
    if not doubts_all and not any(found):
        return statement
    return _with_values(statement, ([*pairs, DOUBTFUL] if doubts_all else pairs for pairs in found))


def _tagged_in(statement: Node, at: int = 0) -> Iterator[_Tagged]:
    for part in statement.content:
        length = len(part) if isinstance(part, str) else len(part.wording) if part.is_inline else 0
        if not isinstance(part, str):
            if part.kind is Kind.MARKUP:
                yield from _tagged_in(part, at)
            elif part.kind in _TAGGED:
                yield _Tagged(part, at, at + length)
        at += length


def _with_values(statement: Node, values: Iterator[Pairs]) -> Node:
    def marked(part: str | Node) -> str | Node:
        if isinstance(part, str):
            return part
        if part.kind is Kind.MARKUP:
            return _with_values(part, values)
        return part.with_values(next(values)) if part.kind in _TAGGED else part

    return Node(statement.kind, tuple(map(marked, statement.content)), statement.values, statement.placement)


def _read(statement: Node, tagged: list[_Tagged]) -> list[Pairs]:
    wording = statement.wording
    found: list[Pairs] = [[] for _ in tagged]
    previous: _Tagged | None = None
    of_previous: Pairs = []
    lead = ""  # what was said before a scholar's name: "attributed by N. to" still leads to the next
    for each, pairs in zip(tagged, found, strict=True):
        if not each.node.is_inline:
            continue
        gap = wording[max(previous.end if previous else 0, each.start - _REACH) : each.start]
        after = wording[each.end : each.end + _REACH]
        clause = _last_clause(lead + gap)
        is_agent = _sort(each.node) == "agent"
        if is_agent and pattern(r"<citing>\s*(?:\w\.\s*)*$").search(clause):
            pairs.append(("attribution", "cited"))
            previous, of_previous, lead = each, [], clause
            continue
        if _is_doubted(gap, clause, after, each.node):
            pairs.append(DOUBTFUL)
        if is_agent:
            pairs += _attribution(gap, clause, after, each.node, statement)
        is_listed = False
        if previous and not lead and _sort(previous.node) == _sort(each.node) != "date":
            joint = _ASIDE.sub("", gap)
            if pattern(r"\W*<alternative>\s*(?:<doubt|linking>\s*)*\W*").fullmatch(joint):
                is_listed = True
                if not each.node.get("key") or each.node.get("key") != previous.node.get("key"):
                    of_previous.append(DOUBTFUL)
            is_listed = is_listed or bool(pattern(r",?\s*<conjunction>\s*").fullmatch(joint))
            if is_listed:  # "perhaps by X and Y", but not "X (?) and Y"
                is_own = "?" in gap and not pattern("<alternative>").search(joint)
                pairs += [pair for pair in of_previous if not (is_own and pair == DOUBTFUL)]
            is_listed = is_listed or joint.strip() in (",", ";")
        if is_agent and statement.kind is Kind.HAND and not each.node.get("recordedRole"):
            follows_scribe = is_listed and ("attribution", "mentioned") not in of_previous
            if not follows_scribe and not _is_who_wrote(gap if previous is None else f"… {lead}{gap}", after):
                pairs.append(("attribution", "mentioned"))
        previous, of_previous, lead = each, pairs, ""
    return found


def _sort(node: Node) -> str:
    if node.kind is Kind.DATE:
        return "date"
    return "place" if node.aspect in PLACE_ASPECTS else "agent"


def _last_clause(words: str) -> str:
    words = pattern(r"[(\[,]\s*(<doubt>)\s*[)\],](?=\s*<linking>)").sub(r" \1 ", words)  # "written, probably, by"
    words = _ASIDE.sub(" ", pattern(r"((?:^|[.;] )<doubt>),").sub(r"\1", words))
    return pattern(f"{_CLAUSE_END}|{_NEW_CLAUSE}").split(words)[-1]


def _is_doubted(gap: str, clause: str, after: str, node: Node) -> bool:
    # A query before a name is that of the words before it, unless it opens a sentence or is joined to the name.
    if gap.endswith("?") or re.search(r"(?:^|[.;:\n]\s)\s*\(?\?\)?\s*$", gap if gap.lstrip() == gap else f"x{gap}"):
        return True
    if pattern(rf"['’”]?{_LIFE}\s*(?:[(\[]\s*(?:\?|<doubt>)\s*[)\]]|\?(?!\w)|,\s*<doubt>\s*(?:$|[;)\n]))").match(after):
        return True
    if pattern(r"<doubt> by [^;:]{,80} to (?:the )?$").search(gap):  # by several scholars, whose commas end no clause
        return node.kind is Kind.MENTION
    if not (cues := list(pattern("<doubt>").finditer(clause))):
        return False
    between = clause[cues[-1].end() :]
    if node.kind is Kind.DATE:  # "attributed to N. in 1974" doubts no date
        return len(between.split()) <= 3 and not re.search(r"\b[A-Z]", between)
    doubts_a_date = pattern(r"\s*(?:<linking>\s*)*(?:\w+\.? )?\d").match(between)
    return len(between.split()) <= _MOST_WORDS and ":" not in between.rstrip(": ") and not doubts_a_date


def _attribution(gap: str, clause: str, after: str, name: Node, statement: Node) -> Pairs:
    if pattern(r"<pseudo>[\s.()\[\]?]*-[\s)\]]*$|(?<!\w)pseudo\s+$").search(gap) or pattern(r"\s*\(<pseudo>-?\)").match(
        after
    ):
        return [("attribution", "pseudo")]
    if pattern(r"<translator>\s*(?:<linking>\s*)*$").search(gap) and statement.aspect == "author":
        return [("attribution", "translator")]
    if statement.aspect == "author" and pattern(r"\s*\(<translator>\)").match(after):
        return [("attribution", "translator")]
    if pattern(r"<rejected>(?:\s+\S+){0,4}\s*$").search(clause):
        return [("attribution", "rejected")]
    if pattern(r"<follower>\s*(?:(?!by\b)<linking>\s*)+$|influenced by (?:the )?$").search(clause) or pattern(
        r"(?:['’]s)?\s+<follower>(?!\s*\w)"
    ).match(after):
        return [("attribution", "follower")]
    is_scribe = statement.kind is Kind.HAND or "scr" in roles_in_codes(name.get("recordedRole") or "")
    if is_scribe and pattern(r"<addition>(?!\s+to\b)(?:\s+\S+){0,6}\s*$").search(clause):
        return [("attribution", "addition")]
    return []


def _is_who_wrote(before: str, after: str) -> bool:
    """Of a name with no role in the description of a hand, where scholars, patrons and authors are named too."""
    if pattern(r"(?:['’]?s)?\s*(?:<linking>\s*)*<wrote>").match(after):
        return True
    if pattern(r"(?:^|\n)(?:\W|\d+[rv]?|[IVX]+\b|ff?\.|<doubt|linking>)*$").search(before):  # the name is the entry
        is_cited = pattern(r"\W*(?:\(\d{4}[),:]|\d{4}, p)|[^.;]*<saying>").match(after)
        return not is_cited and bool(re.match(r"(?:\s*\w+){0,3}\s*(?:$|[^\w ])", after))
    sentence = re.split(r"(?<=\w{4})\.\s|;", _ASIDE.sub(" ", before))[-1]
    if pattern(r"<writing>\W*(?:(?!at\b|in\b)<linking|doubt>\s*)*$").search(sentence):
        return not pattern(r"scribes? (?:of|to)\s*$").search(sentence)
    return bool(pattern(r"<writing>.*\b(?:by|von|par|da|af|av)\s+(?:<linking>\s*)*$").search(sentence))
