"""Composes the conventional sentences of PCC from statements and their derived values."""

import re
from collections.abc import Iterator, Sequence

from pecia.export.pcc.markup import MarkupWriter, escape_marks, is_slot
from pecia.mappings.notation.concepts import concept
from pecia.mappings.notation.dates import read_date
from pecia.mappings.pcc import Element
from pecia.mappings.pcc.marks import FREE
from pecia.model import Kind, Node

Slots = dict[str, Node]
"""The statements that a sentence was composed from, by the names of its slots."""

_TYPES = {Kind.PRINTED_BOOK: "Printed book", Kind.COLLECTION: "Collection"}
SAID_OF_TITLE = {"particulars": "particulars", "traditional-name": "name", "self-designation": "designation"}


def _slot_text(prose: MarkupWriter, node: Node | None, element: Element, also: str = ",") -> str:
    if node is None or not node.wording.strip():
        return "?"
    if prose.is_native and node.kind is Kind.MENTION and not is_slot(node):
        return prose.name(node, element)
    text = prose.write(node if prose.is_native else Node(node.kind, (node.wording,)), element)
    hidden = re.sub(r'<[^>]*>|\{[^}]*\}|"[^"]*"', "", text)
    text = escape_marks(text, also) if also and any(mark in hidden for mark in also) else text
    return re.sub(r"^[(~?]", r"\\\g<0>", text)


def identification_sentence(prose: MarkupWriter, element: Element, root: Node) -> tuple[str, Slots]:
    holdings = [holding for holding in root.children(Kind.HOLDING) if holding.aspect != "other"]
    parts = [part for holding in holdings for part in holding.children()]
    slots: Slots = {}
    wanted = {"country": ["country"], "settlement": ["settlement"]}
    for slot, aspects in (wanted | {"repository": ["repository", "institution", "organization"]}).items():
        if named := next((part for aspect in aspects for part in parts if part.aspect == aspect), None):
            slots[slot] = named
    numbers = [part for part in parts if part.kind is Kind.IDENTIFIER]
    shelfmark = root.get("shelfmark")
    own = next((number for number in numbers if prose.is_native or number.wording == shelfmark), None)
    fields = [_slot_text(prose, slots.get(name), element) for name in ("country", "settlement", "repository")]
    codes = {name: code for code, name in reversed(list(prose.questionnaire.countries.items()))}
    if not prose.is_native:
        fields[0] = codes.get(fields[0], "?" if re.search(r"\d", fields[0]) else fields[0])
    fields.append(_slot_text(prose, own or Node(Kind.IDENTIFIER, (shelfmark or "",)), element, ""))
    others = [n for h in holdings for o in h.children(Kind.HOLDING) for n in o.children(Kind.IDENTIFIER) if n.wording]
    fields[-1] = fields[-1].replace(", (", "\\, (")
    for kind, opening in (("former", "("), ("catalogue", "(Cat nr ")):
        found = [_slot_text(prose, number, element, "") for number in others if number.get("type") == kind]
        if found:
            fields.append(f"{opening}{'; '.join(found)})")
    return ", ".join(fields) + ".", slots


def title_sentences(prose: MarkupWriter, element: Element, statements: Sequence[Node]) -> Iterator[tuple[str, Slots]]:
    """A sentence for each title, with the authors before it and the particulars after it."""
    groups: list[list[Node]] = []
    for node in statements:
        has_title = groups and any(part.kind is Kind.TITLE for part in groups[-1])
        if not groups or (has_title and node.kind in (Kind.MENTION, Kind.TITLE)):
            groups.append([])
        groups[-1].append(node)
    for group in groups:
        authors = [node for node in group if node.kind is Kind.MENTION]
        slots = {SAID_OF_TITLE.get(node.get("type") or "", ""): node for node in group if node.kind is not Kind.TITLE}
        slots.update(("title", node) for node in group if node.kind is Kind.TITLE)
        slots |= {f"author{at}": node for at, node in enumerate(authors)}
        slots.pop("", None)
        named = (
            _slot_text(prose, node, element, ",(") if prose.is_native else prose.name(node, element, role="aut")
            for node in authors
        )
        title = _slot_text(prose, slots.get("title"), element)
        is_balanced = not re.search(r"[()]", re.sub(r"\([^()]*\)|\\.", "", title))
        fields = ["; ".join(named), title if is_balanced else escape_marks(title, "()")]
        fields += [prose.write(slots["particulars"], element)] if "particulars" in slots else []
        names = [prose.write(slots["name"], element)] if "name" in slots else []
        names += [prose.quotation(slots["designation"], element)] if "designation" in slots else []
        sentence = ", ".join(filter(None, [*fields, (f"({' '.join(names)})" if names else "")]))
        yield sentence if sentence.endswith(".") and not prose.is_native else f"{sentence}.", slots


def _figure(unit: Node, name: str) -> str:
    return next(iter(unit.own(name)), "?")


def concept_labels(scheme: str, keys: list[str]) -> list[str]:
    return [found.labels["en"] for key in keys if key != "mixed" and (found := concept(scheme, key))]


def _material(unit: Node) -> str:
    named = " + ".join(concept_labels("material", unit.own("material"))).replace(",", "")
    if "mixed" in unit.own("material") and " + " not in named and (mixed := concept("material", "mixed")):
        return f"{mixed.labels['en']} (including {named})" if named else mixed.labels["en"]
    return named or "?"


def _size(unit: Node) -> str:
    return f"{_figure(unit, 'heightMm')}x{_figure(unit, 'widthMm')} mm."


def _is_measured(unit: Node) -> bool:
    return any(unit.own(name) for name in ("material", "leafCount", "heightMm", "widthMm"))


def type_sentence(unit: Node) -> str:
    kind = _TYPES.get(unit.kind) or ("Illuminated ms" if "true" in unit.own("illuminated") else "Ms")
    return f"{kind}, {_material(unit)}, {_figure(unit, 'leafCount')} ff., {_size(unit)}" if _is_measured(unit) else ""


def structure_sentence(unit: Node) -> str:
    front, back = (f"({n})" if (n := unit.number(name)) else "" for name in ("frontFlyleaves", "backFlyleaves"))
    leaves = "+".join(filter(None, (front, _figure(unit, "leafCount"), back)))
    return f"{_material(unit).capitalize()}, {leaves}, {_size(unit)}" if _is_measured(unit) else ""


def date_sentence(unit: Node) -> str:
    """The first form that reads back as the same years."""
    start, end = (int(found[0]) if (found := unit.own(name)) else None for name in ("earliestYear", "latestYear"))
    known = [year for year in (start, end) if year is not None]
    if not known:
        return ""
    years = "-".join(dict.fromkeys(f"{-year} BCE" if year < 0 else str(year) for year in known))
    years = years if len(known) == 2 else f"not {'before' if end is None else 'after'} {years}"
    # Many catalogues begin a century or a quarter with its round year.
    opening = known[0] + (known[0] % 25 == 0 and known[0] < known[-1])
    (first, a), (last, b) = (((year - 1) // 100 + 1, "abcd"[(year - 1) % 100 // 25]) for year in (opening, known[-1]))
    whole = "-".join(dict.fromkeys(map(str, (first, last))))
    quarters = f"{first}{a}" + (f"-{last}{b}" if first != last or ord(b) - ord(a) > 1 else b * (a != b))
    for form in (whole, quarters, f"{whole if (a, b) == ('a', 'd') else quarters} ({years})") if min(known) > 0 else ():
        read = read_date(f"C. {form}.")
        if (read.earliest, read.latest) == (start, end):
            return f"C. {form}."
    return f"{FREE} {years}"
