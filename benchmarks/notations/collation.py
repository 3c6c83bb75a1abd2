"""The share of real collations that are read, and how they compare with the extents of the same units.

python -m benchmarks.notations.collation
"""

import re
from collections import Counter

from benchmarks.notations.loci import marc_fields, report, tei_elements, wording
from pecia.mappings.notation.collation import read_collation
from pecia.mappings.notation.extent import read_extent
from pecia.notation.collation import Collation
from pecia.notation.extent import Extent

# A raised or bracketed size, or a product: tells a formula from "Too tightly bound to collate".
FORMULA = re.compile(r"\w ?[¹²³⁰-⁹]|[\dIVXivx] ?\(\d{1,3}[-–−+,)]|\b[ivx]+ \d|\d ?[x×] ?\d")


def compare(collation: Collation, extent: Extent) -> str:
    block = extent.leaves or 0
    excess = (collation.numbered_leaves or 0) - block - (extent.front_flyleaves or 0) - (extent.back_flyleaves or 0)
    shortfall = block - (collation.leaves or 0)
    if excess > 0:
        return "over by 1" if excess == 1 else "over by 2 or more"
    return "agrees" if shortfall <= 0 else "short by 1 to 7" if shortfall < 8 else "short by 8 or more"


def main() -> None:
    statements, verdicts = list(marc_fields("500", "Collation")), Counter[str]()
    for name, element in tei_elements("collation"):
        statements.append((name, text := wording(element)))
        if name == "bodleian" and (stated := element.getparent().find("{*}extent")) is not None:
            collation, extent = read_collation(text), read_extent(wording(stated, without="dimensions"))
            if collation.is_whole and extent.leaves and not extent.approximate:
                verdicts[compare(collation, extent)] += 1
    report("all statements", statements, lambda text: read_collation(text).leaves)
    formulas = [(name, text) for name, text in statements if FORMULA.search(text)]
    report("statements that hold a formula", formulas, lambda text: read_collation(text).leaves)
    print("Bodleian collations against their extents")
    for verdict, count in verdicts.most_common():
        print(f"  {verdict:24}{count:7}")


if __name__ == "__main__":
    main()
