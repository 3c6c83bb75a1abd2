"""How many `origDate`s are read from their wording, and how many agree with the cataloguer's attributes.

Run `python -m benchmarks.notations.dates`; with `--misses SET`, it lists the disagreements in one set.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from benchmarks.corpus import tei_sets, xml_roots
from pecia.mappings.notation.dates import calendar_named, read_attribute_date, read_date, years_ce

Bounds = tuple[int | None, int | None]
TOLERANCE = 25
NO_BOUNDS = (None, None)
SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def wording(element: etree._Element) -> str:
    text = (element.text or "") if isinstance(element.tag, str) else ""
    text += "".join(wording(child) + (child.tail or "") for child in element)
    return text.translate(SUPERSCRIPT) if (element.get("rend") or "").startswith("sup") else text


def stated_year(element: etree._Element, *names: str) -> int | None:
    return next((read_attribute_date(value).earliest for name in names if (value := element.get(name))), None)


def statements(path: Path) -> Iterator[tuple[str, str | None, Bounds]]:
    """Wording, calendar and stated bounds of each `origDate` that has wording."""
    for root in xml_roots(path):
        for date in root.iter("{*}origDate"):
            if text := " ".join(wording(date).split()):
                stated = stated_year(date, "notBefore", "from", "when"), stated_year(date, "notAfter", "to", "when")
                yield text, date.get("calendar"), stated


def agree(found: Bounds, stated: Bounds) -> bool:
    """An open end agrees only with an open end."""
    pairs = zip(found, stated, strict=True)
    return all(a == b if a is None or b is None else abs(a - b) <= TOLERANCE for a, b in pairs)


def converted(stated: Bounds, calendar: str | None) -> Bounds:
    """The bounds that Hijri attributes give if the cataloguer left them unconverted."""
    first, last = (years_ce(year, calendar) if year and calendar_named(calendar) else None for year in stated)
    return first[0] if first else None, last[1] if last else None


def share(count: int, total: int) -> str:
    return f"{count / total:.1%}" if total else "–"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--misses", metavar="SET", choices=list(tei_sets()))
    chosen = parser.parse_args().misses
    print("| Set | Statements | Read | With attributes | Agree | Agree, unconverted attributes allowed for |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, path in tei_sets().items():
        if chosen not in (None, name):
            continue
        total = read = dated = unconverted = 0
        misses: Counter[str] = Counter()
        for text, calendar, stated in statements(path):
            date = read_date(text, calendar)
            found = date.earliest, date.latest
            total += 1
            read += found != NO_BOUNDS
            dated += stated != NO_BOUNDS
            if stated != NO_BOUNDS and not agree(found, stated):
                misses[f"{text}\tstated {stated}\tread {found}"] += 1
                unconverted += found != NO_BOUNDS and agree(found, converted(stated, calendar))
        agreed = dated - misses.total()
        if total:
            shares = share(agreed, dated), share(agreed + unconverted, dated)
            print(f"| {name} | {total:,} | {share(read, total)} | {dated:,} | {shares[0]} | {shares[1]} |")
        for miss, count in misses.most_common() if chosen else ():
            print(count, miss, sep="\t")


if __name__ == "__main__":
    main()
