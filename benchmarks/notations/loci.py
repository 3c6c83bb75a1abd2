"""The share of real loci that are read, for each set: python -m benchmarks.notations.loci"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from lxml import etree

from benchmarks.corpus import shared_folder, tei_sets, xml_roots
from pecia.mappings.notation.loci import find_locus, read_leaf, read_locus

MARC_SETS = ("cornell", "oregon", "penn", "princeton-mss")
RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def wording(element: etree._Element, without: str = "") -> str:
    """The text as the readers give it: a line for each paragraph, and raised digits as superscripts."""
    lines = (" ".join(line.split()) for line in _inner_text(element, without).split("\0"))
    return "\n".join(filter(None, lines))


def _inner_text(element: etree._Element, without: str) -> str:
    parts = [element.text or ""]
    for child in element:
        name = etree.QName(child).localname if isinstance(child.tag, str) else without
        text = "" if name == without else _inner_text(child, without)
        if name == "hi" and child.get("rend", "").startswith("sup"):
            text = text.translate(RAISED)
        parts += [f"\0{text}\0" if name in ("p", "item") else text, child.tail or ""]
    return "".join(parts)


def tei_elements(*names: str) -> Iterator[tuple[str, etree._Element]]:
    """The set and the element, for each element of these names."""
    for name, path in tei_sets().items():
        for root in xml_roots(path):
            yield from ((name, element) for element in root.iter(*(f"{{*}}{name}" for name in names)))


@cache
def marc_fields(tag: str, heading: str = "") -> list[tuple[str, str]]:
    """The set and the text of each field that begins with `heading`, in the MARCXML sets of manuscripts."""
    fields = [
        (name, " ".join(part.text or "" for part in field if part.get("code", "").isalpha()))
        for name in MARC_SETS
        for root in xml_roots(shared_folder() / "corpus" / "marc21" / name)
        for field in root.iterfind(f".//{{*}}datafield[@tag='{tag}']")
    ]
    return [(name, text) for name, text in fields if text.startswith(heading)]


def report(title: str, statements: Iterable[tuple[str, str]], is_read: Callable[[str], object]) -> None:
    """Prints the share read for each set and for all. Empty statements are left out."""
    seen, read = Counter[str](), Counter[str]()
    for name, text in statements:
        if text:
            seen[name] += 1
            read[name] += bool(is_read(text))
    print(title)
    for name, count, total in [*((name, read[name], seen[name]) for name in seen), ("all", read.total(), seen.total())]:
        print(f"  {name:24}{count:7} of {total:6}{count / max(total, 1):8.1%}")


def main() -> None:
    loci = [(name, wording(locus), locus.get("from", ""), locus.get("to", "")) for name, locus in tei_elements("locus")]
    report("locus text", ((name, text) for name, text, _, _ in loci), lambda text: read_locus(text).start)
    report("@from and @to", ((name, value) for name, _, *values in loci for value in values), read_leaf)
    items = ((name, item) for name, text in marc_fields("505") for item in text.split(" -- ") if re.search(r"\d", item))
    report("MARC 505 items that hold a figure", items, lambda item: find_locus(item).start)
    pairs = [(read_locus(text).start, read_leaf(first)) for _, text, first, _ in loci]
    agree = [start.number == stated.number for start, stated in pairs if start and stated]
    print(f"the text begins on the leaf of @from: {sum(agree)} of {len(agree)}")


if __name__ == "__main__":
    main()
