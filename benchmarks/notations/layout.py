"""The share of real layouts that are read, for each set: python -m benchmarks.notations.layout"""

import re

from benchmarks.notations.loci import marc_fields, report, tei_elements, wording
from pecia.mappings.notation.layout import read_layout


def main() -> None:
    layouts = [
        (name, wording(layout, without="dimensions"), layout.get("columns", ""), layout.get("writtenLines", ""))
        for name, layout in tei_elements("layout")
    ]
    statements = [(name, text) for name, text, _, _ in layouts] + marc_fields("500", "Layout")
    report("columns or lines", statements, lambda text: read_layout(text).min_columns or read_layout(text).min_lines)
    agree: dict[str, list[bool]] = {"@columns": [], "@writtenLines": []}
    for _, text, columns, lines in layouts:
        layout = read_layout(text)
        for attribute, stated, bounds in (
            ("@columns", columns, (layout.min_columns, layout.max_columns)),
            ("@writtenLines", lines, (layout.min_lines, layout.max_lines)),
        ):
            if bounds[0] and (figures := re.findall(r"\d+", stated)):
                agree[attribute].append(bounds == (int(figures[0]), int(figures[-1])))
    for attribute, results in agree.items():
        print(f"both bounds equal {attribute}: {sum(results)} of {len(results)}")


if __name__ == "__main__":
    main()
