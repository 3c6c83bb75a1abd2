"""Tagged text: one field to a line, as bibliographic programs and home-grown databases print it."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from pecia.mappings.legacy.fields import heading_key

# A file keeps to one of these. Of two that fit as many lines, the earlier wins.
_STYLES = (
    re.compile(r"([A-Z][A-Z0-9]{1,3}) {0,2} -(?: |$)"),  # RIS: "TI  - Psalter"
    re.compile(r"!(\w{1,12})[! ]"),  # CDS/ISIS: "!v200!Psalter"
    re.compile(r"[%\\#](\w{1,12})(?:: ?|\s|$)"),  # Refer, Toolbox, IRBIS: "%T Psalter", "#200: Psalter"
    re.compile(r"(\d\d[0-9A-Z])(?:\s*[:=]|\s|$)"),  # "15Q Psalter"
    re.compile(r"([^\s:=][^:=\t]{0,39}?)\s*:(?!//)"),
    re.compile(r"([^\s:=][^:=\t]{0,39}?)\s*="),
    re.compile(r"([^\s][^\t]{0,39})\t"),
)
_END = re.compile(r"\s*(?:([*$=#/_~-])\1+|\$|ER {1,2}-)\s*")


@dataclass(slots=True)
class TaggedField:
    line: int
    tag: str  # empty for words that stand before any tag
    lines: list[str] = field(default_factory=list)


def split_records(text: str, record_start: str = "") -> list[list[TaggedField]]:
    """Records end at a rule such as `*****`, or else at a blank line, or else where the first tag comes again."""
    lines = text.split("\n")
    style = max(_STYLES, key=lambda style: sum(bool(style.match(line)) for line in lines[:2000]))
    found: list[TaggedField] = []
    after_rule, after_blank = set(), set()
    for number, line in enumerate(lines, 1):
        if _END.fullmatch(line):
            after_rule.add(len(found))
        elif not line.strip():
            after_blank.add(len(found))
        elif tag := style.match(line):
            found.append(TaggedField(number, tag[1].strip(), [line[tag.end() :]]))
        elif found and len(found) not in after_rule:
            found[-1].lines.append(f"\n{line}" if len(found) in after_blank else line)
            after_blank.discard(len(found))
        else:
            found.append(TaggedField(number, "", [line]))
    first = next((at for at, each in enumerate(found) if each.tag), 0)
    inside = set(range(first + 1, len(found)))
    is_double_spaced = inside <= after_blank
    starts = after_rule & inside or (set() if is_double_spaced else after_blank & inside)
    if found and (record_start or not starts):
        opening = heading_key(record_start or found[first].tag)
        opens = [heading_key(each.tag) == opening for each in found]
        starts = {at for at in inside if opens[at] and (record_start or not opens[at - 1])}
    bounds = sorted({0, first, *starts, len(found)})
    return [found[start:end] for start, end in pairwise(bounds)]


def value_of(tagged: TaggedField) -> str:
    """Lines are wrapped at a margin, so only a blank one separates paragraphs."""
    return " ".join(tagged.lines).strip()
