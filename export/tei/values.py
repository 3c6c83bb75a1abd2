"""The values of a statement as attributes: those that were recorded, and those read from its wording."""

from pecia.mappings.notation.loci import read_leaf, read_locus
from pecia.mappings.tei import PARSED_BY, tei_table
from pecia.model import Kind, Node

Pairs = list[tuple[str, str]]
_DATED = frozenset({Kind.DATE, Kind.ORIGIN, Kind.PROVENANCE, Kind.CUSTODY})
_BOUNDS = frozenset({"when", "notBefore", "notAfter", "from", "to", "resp"})


def attributes_of(node: Node) -> Pairs:
    attributes = tei_table().attributes
    pairs = []
    is_parsed = False
    for name, value in node.values:
        if attribute := attributes.get(name):
            pairs.append((attribute, value))
        elif name == "otherAttribute":
            attribute, _, value = value.partition("=")
            pairs.append((attribute, value))
        elif name == "parsed":
            is_parsed = True
    if node.kind is Kind.MENTION:
        pairs += _role(node)
    elif is_parsed and _BOUNDS.isdisjoint(name for name, _ in pairs):
        found = _years(node) if node.kind in _DATED else _leaves(node) if node.kind is Kind.LOCUS else []
        pairs += [*found, ("resp", PARSED_BY)] if found else []
    return pairs


def _role(name: Node) -> Pairs:
    """The codes for a role that the record gives only in words."""
    if name.get("recordedRole") or next(name.children(Kind.ROLE_TERM), None) is None:
        return []
    return [("role", role) for role in name.get_all("role")]


def _years(node: Node) -> Pairs:
    start, end = node.number("startYear"), node.number("endYear")
    bounds = {"when": start} if start == end else {"notBefore": start, "notAfter": end}
    return [(name, iso_year(year)) for name, year in bounds.items() if year]


def iso_year(year: int) -> str:
    return f"-{-year:04}" if year < 0 else f"{year:04}"


def _leaves(locus: Node) -> Pairs:
    """Pages and the like are left to the wording, as @from and @to have no agreed form for them."""
    worded = read_locus(locus.wording)
    leaves = {name: leaf for name, leaf in (("from", worded.start), ("to", worded.end)) if leaf}
    forms = {name: str(leaf).replace(" ", "-") for name, leaf in leaves.items()}
    is_plain = all(form[0].isdigit() and read_leaf(form) == leaves[name] for name, form in forms.items())
    return list(forms.items()) if is_plain else []
