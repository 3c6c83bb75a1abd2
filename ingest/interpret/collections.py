"""Derives a collection's number of items and the status of its dates, and the numbers that link it to its members."""

import re
from collections.abc import Iterator
from functools import cache

from pecia.ingest.interpret.facts import Pairs, mark_parsed, wording_without
from pecia.mappings.marc.production import OPEN_END, codes_in
from pecia.mappings.tables import load_table
from pecia.model import Kind, Node, Placement

_COUNT = re.compile(r"(?<![\d.,])(<\s*)?\[?(\d{1,3}(?:[.,]\d{3})+|\d{1,7})(?![\d]|[.,]\d)\]?\s*>?\s*(?=([^\W\d].*)|$)")
_PARENTHESES = re.compile(r"\(([^()]*)\)")
_OPEN_WORDING = re.compile(r"[-–]\s*(?:<[^<>]*>)?[\s\].]*$")


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(load_table("collections.toml")["extent"][name], re.IGNORECASE)


def with_membership(root: Node, format: str) -> Node:
    hosts = (node for node in root.children(Kind.RELATED_ITEM) if node.aspect == "host")
    root = root.with_values(("hostIdentifier", number) for host in hosts for number in _record_numbers(host))
    if root.kind is not Kind.COLLECTION:
        return root
    content = (_with_member_numbers(part) if isinstance(part, Node) else part for part in root.content)
    root = Node(root.kind, tuple(content), root.values, root.placement)
    return root.with_values(_item_count(root), dateStatus=_date_status(root, format))


def _record_numbers(link: Node) -> Iterator[str]:
    """MARC21 puts the code of the agency in parentheses before the number."""
    numbers = (part.wording for part in link.children(Kind.FIELD_PART) if part.aspect == "recordNumber")
    return ((words.partition(")")[2] if words.startswith("(") else words).strip() for words in numbers)


def _with_member_numbers(node: Node) -> Node:
    is_entry = node.aspect == "constituent" or node.kind is Kind.UNIT
    return node.with_values(("memberIdentifier", number) for number in _record_numbers(node)) if is_entry else node


def _item_count(root: Node) -> Pairs:
    """A collection of several kinds of material has an extent for each."""
    extents = (node for node in root.children(Kind.EXTENT) if node.placement is not Placement.DERIVED)
    counted = [found for node in extents if not node.get("parallelForm") and (found := _read_item_count(node))]
    if not counted:
        return []
    counts, estimated, provisional = zip(*counted, strict=True)
    flags: Pairs = [("countEstimated", any(estimated)), ("countProvisional", any(provisional))]
    return mark_parsed([("itemCount", sum(counts))]) + [(name, "true") for name, is_so in flags if is_so]


def _read_item_count(extent: Node) -> tuple[int, bool, bool] | None:
    """The count, whether it is an estimate, and whether it is provisional. "2 boxes (350 items)" has 350."""
    words = (extent.get("leadingPunctuation") or "") + wording_without(extent, Kind.DIMENSIONS)
    for text in (_PARENTHESES.sub("", words), *_PARENTHESES.findall(words)):
        for found in _COUNT.finditer(text):
            if not _pattern("not_items").match(found[3] or ""):
                is_estimate = bool(_pattern("estimated").search(text[: found.start(2)]))
                return int(re.sub(r"\D", "", found[2])), is_estimate, bool(found[1])
    return None


def _date_status(root: Node, format: str) -> str | None:
    coded = (codes for node in root.children(Kind.CODED_DATA) if "date1" in (codes := codes_in(node)))
    codes = next(coded, {})
    dates = [node for node in root.walk() if node.kind is Kind.DATE and node.aspect == "origin"]
    is_dated = bool(root.get("earliestYear") or root.get("latestYear"))
    if codes.get("typeOfDate", "?") in load_table("collections.toml")["uncertain_dates"].get(format, ""):
        return "uncertain" if is_dated else None
    if codes.get("date2") == OPEN_END or any(
        _OPEN_WORDING.search(date.wording) for date in dates if date.get("startYear")
    ):
        return "open"
    return "closed" if is_dated else None
