"""The share of real watermarks, arms, materials, scripts and languages that are read from their wording.

python -m benchmarks.notations.marks
"""

from collections import Counter

from benchmarks.notations.loci import marc_fields, tei_elements, wording
from pecia.mappings.notation.blazon import find_arms, read_blazon
from pecia.mappings.notation.concepts import concepts_in
from pecia.mappings.notation.watermarks import find_watermarks, may_mention_watermarks, read_watermark

SCHEMES = {"support": "material", "handNote": "script", "scriptNote": "script", "textLang": "language"}
CARRIERS = ("decoNote", "provenance", "binding")


def main() -> None:
    total, read = Counter[str](), Counter[str]()

    def count(name: str, is_read: object) -> None:
        total[name] += 1
        read[name] += bool(is_read)

    elements = tei_elements("watermark", "heraldry", *SCHEMES, *CARRIERS)
    statements = [(element.tag.rpartition("}")[2], wording(element)) for _, element in elements]
    statements += [("note", text) for tag in ("340", "500") for _, text in marc_fields(tag)]
    for name, text in statements:
        if not text:
            continue
        if name in SCHEMES:
            count(f"{SCHEMES[name]}: a concept", concepts_in(SCHEMES[name], text))
        if name == "watermark":
            count("watermark: a motif or reference", any(m.motifs or m.references for m in read_watermark(text).marks))
        elif name in ("support", "note") and may_mention_watermarks(text):
            marks = find_watermarks(text).marks
            count("prose on watermarks: a motif or reference", any(m.motifs or m.references for m in marks))
        elif name == "heraldry":
            count("heraldry: a blazon or bearer", read_blazon(text).field or any(a.bearer for a in find_arms(text)))
        elif name in CARRIERS:
            for arms in find_arms(text):
                count("arms in prose: a blazon or bearer", arms.blazon or arms.bearer)
                if arms.blazon:
                    count("blazons in prose: a key", arms.blazon.key)
    for name in sorted(total):
        print(f"| {name} | {total[name]:,} | {read[name] / total[name]:.1%} |")


if __name__ == "__main__":
    main()
