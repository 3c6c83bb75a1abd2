"""What pecia reads in one statement. A grammar and its words are loaded only when they are asked for."""

from importlib import import_module

from pecia.errors import InputError

# The module and the function that read each notation.
_GRAMMARS = {
    "collation": ("pecia.mappings.notation.collation", "read_collation"),
    "extent": ("pecia.mappings.notation.extent", "read_extent"),
    "locus": ("pecia.mappings.notation.loci", "read_locus"),
    "watermark": ("pecia.mappings.notation.watermarks", "read_watermark"),
    "blazon": ("pecia.mappings.notation.blazon", "read_blazon"),
    "layout": ("pecia.mappings.notation.layout", "read_layout"),
    "provenance": ("pecia.mappings.notation.provenance", "read_provenance_note"),
    "fingerprint": ("pecia.notation.fingerprints", "read_fingerprint"),
    "place": ("pecia.mappings.notation.places", "read_place"),
}
KINDS = ("date", *_GRAMMARS, "material", "script", "language")


def explain(kind: str, text: str, calendar: str | None = None) -> dict[str, object]:
    """The values of `text`, ready for JSON; all are None if it cannot be read. `calendar` is for dates."""
    if kind not in KINDS:
        raise InputError(f'there is no notation "{kind}"; choose one of {", ".join(KINDS)}')
    if kind == "date":
        return _date(text, calendar)
    if kind not in _GRAMMARS:
        return _concepts(kind, text)
    module, function = _GRAMMARS[kind]
    values: dict[str, object] = getattr(import_module(module), function)(text).explain()
    return values


def _date(text: str, calendar: str | None) -> dict[str, object]:
    from pecia.mappings.notation.dates import read_date

    date = read_date(text, calendar)
    return dict.fromkeys(date.explain()) if date.earliest is None and date.latest is None else date.explain()


def _concepts(scheme: str, text: str) -> dict[str, object]:
    from pecia.mappings.notation.concepts import concept_for, concepts_in

    named = concept_for(scheme, text.strip())
    found = (named,) if named else concepts_in(scheme, text)
    return {
        "keys": [concept.key for concept in found] or None,
        "concepts": [concept.explain() for concept in found] or None,
    }
