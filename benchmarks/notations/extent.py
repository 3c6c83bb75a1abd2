"""The share of real extents that are read, for each set: python -m benchmarks.notations.extent"""

from benchmarks.notations.loci import marc_fields, report, tei_elements, wording
from pecia.mappings.notation.extent import millimetres, read_extent


def main() -> None:
    extents, measures = [], []
    for name, element in tei_elements("extent", "height", "width"):
        parent = element.getparent()
        if not element.tag.endswith("extent"):
            unit = element.get("unit") or parent.get("unit") or ""
            measures += [(name, f"{text}\t{unit}")] if (text := wording(element)) else []
        elif not parent.tag.endswith("fileDesc"):
            extents.append((name, wording(element, without="dimensions")))
    report("extent and MARC 300: leaves", extents + marc_fields("300"), lambda text: read_extent(text).leaves)
    report("MARC 300: height", marc_fields("300"), lambda text: read_extent(text).height_mm)
    report("height and width", measures, lambda measure: millimetres(*measure.split("\t")))


if __name__ == "__main__":
    main()
