"""How the time of each grammar grows with its text: python -m benchmarks.notations.growth

Each reads every pattern repeated to two lengths. Linear time gives a ratio near 8, and quadratic time one near 64.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import count

from pecia.mappings.notation import blazon, collation, concepts, dates, extent, layout, loci, provenance, watermarks

SHORT, LONG = 4_000, 32_000
WORST_RATIO = 20
NOTICEABLE = 0.02  # seconds; the ratio of shorter times is noise
GRAMMARS: dict[str, Callable[[str], object]] = {
    "date": dates.read_date,
    "date in prose": dates.find_date,
    "life dates": dates.read_life_dates,
    "locus": loci.read_locus,
    "extent": extent.read_extent,
    "collation": collation.read_collation,
    "layout": layout.read_layout,
    "watermark": watermarks.read_watermark,
    "watermarks in prose": watermarks.find_watermarks,
    "blazon": blazon.read_blazon,
    "arms in prose": blazon.find_arms,
    "provenance": provenance.read_provenance_note,
    "material": partial(concepts.concepts_in, "material"),
}
PATTERNS = (
    *"9a (.-,\n",
    *(
        "xii ",
        "1450-",
        "1100 AH (1688) ",
        "early ",
        "s. xv, ",
        "fol. 1r, ",
        "ii + ",
        "20 x 30 mm ",
        "2 cols., 30 lines ",
    ),
    *(
        "1⁸ ",
        "1(8) (wants 1, ",
        "(fols. 1-8) I (8) | ",
        "2 IV¹⁶ + ",
        "a⁸ ",
        "two quires of 8, ",
        "paper and parchment ",
    ),
    *("watermark crown ", "cf. Briquet 123, ", "Briquet ", "crown, Briquet 12 and ", "Piccard ‘", "Watermark: hand; "),
    *("azure a bend ", "gules, a lion or impaling ", "quarterly 1 and 4 or ", "arms of Odo ", "Odo's arms; ", "or "),
    *(
        "Sold by Ann Lee to Odo, ",
        "his sale, lot 1, ",
        "Sotheby and ",
        "owned by Ann Lee, ",
        "ex dono Odo Lee (",
        "Odo ",
    ),
)
_runs = count()


def seconds(read: Callable[[str], object], pattern: str, length: int) -> float:
    def once() -> float:
        text = pattern * (length // len(pattern)) + " " * (next(_runs) % 5)  # no cache has it
        start = time.process_time()
        read(text)
        return time.process_time() - start

    return min(once(), once())


def main() -> None:
    print(f"| Grammar | Slowest at {LONG:,} characters | Worst ratio to {SHORT:,} | Its pattern |\n|---|--:|--:|---|")
    is_linear = True
    for name, read in GRAMMARS.items():
        times = {pattern: (seconds(read, pattern, SHORT), seconds(read, pattern, LONG)) for pattern in PATTERNS}
        ratios = [(long / short, pattern) for pattern, (short, long) in times.items() if long > NOTICEABLE and short]
        ratio, pattern = max(ratios, default=(0, ""))
        slowest = max(long for _, long in times.values())
        print(f"| {name} | {slowest * 1000:.0f} ms | {f'{ratio:.0f}' if ratio else '–'} | {pattern!r} |", flush=True)
        is_linear &= ratio <= WORST_RATIO
    sys.exit(0 if is_linear else 1)


if __name__ == "__main__":
    main()
