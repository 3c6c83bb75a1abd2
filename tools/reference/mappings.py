"""The table of profiles, and the mapping of each, from the tables that the code runs on."""

import re
from collections.abc import Iterator

from pecia.catalogue.export import FORMATS
from pecia.formats.registry import formats_by_target
from pecia.mappings.marc.profile import load_profile
from pecia.mappings.marc.rules import FieldRule, StatementRule
from pecia.mappings.profiles import TEI, Definition, definition, names
from pecia.mappings.tables import load_table, load_tables
from pecia.mappings.tei import Row, tei_table
from pecia.model import Kind
from tools.reference.markdown import document, listed, table

_KEY = (
    "A statement is named by the property that leads to it, with its `ms:aspect` in brackets. "
    "[Profiles](../../how-to/profiles.md) says how one is chosen."
)


def pages() -> dict[str, str]:
    found = {f"mappings/{p.name}.md": _page(p) for p in map(definition, names()) if _has_page(p)}
    overview = document(
        "Profiles and mappings",
        "A [profile](../how-to/profiles.md) is one cataloguing practice. Each link leads to its table of fields.",
        _overview(),
    )
    return found | {"mappings/crm.md": _crm_page(), "profiles.md": overview}


def undescribed() -> Iterator[str]:
    return (f"profile {name}" for name in names() if not definition(name).own.get("description"))


def _has_page(profile: Definition) -> bool:
    return profile.name == TEI or bool(profile.own.keys() & {"fields", "separate"})


def _overview() -> str:
    rows = []
    for profile in sorted(map(definition, names()), key=lambda p: (p.family, p.lineage[::-1])):
        written = (to for to, format in formats_by_target().items() if format.is_own_profile(profile.name, to))
        chosen = "by its signs" if "detection" in profile.own else "by name"
        rows.append(
            [
                f"[`{profile.name}`](mappings/{profile.name}.md)" if _has_page(profile) else f"`{profile.name}`",
                profile.own.get("description", ""),
                listed(profile.lineage[1:2]),
                "by its format" if profile.name == profile.flavour else chosen,
                listed(written),
                listed(file.name for file in profile.shapes),
            ]
        )
    for name in sorted(load_tables("legacy").keys() - {"fields"}, reverse=True):
        base = load_tables("legacy")[name].get("extends")
        what = "CSV, Excel or tagged text: see [spreadsheets](../formats/tables.md)"
        rows.append([f"`{name}`", what, listed([base] if base else []), "by name" if base else "by its format", "", ""])
    others = listed(to for to in FORMATS if to not in formats_by_target())
    rows.append(
        ["none", "[RDF](../formats/rdf.md), [CIDOC CRM](mappings/crm.md) and authority files", "", "", others, ""]
    )
    return table(("Profile", "For", "Extends", "Chosen", "Written with `--to`", "Own shapes"), rows)


def _page(profile: Definition) -> str:
    sections = _tei_sections() if profile.name == TEI else _marc_sections(profile)
    return document(f"Mapping: {profile.name}", _KEY, *sections)


def _statement(kind: Kind, aspect: str | None) -> str:
    return f"`ms:{kind}`" + (f" ({aspect})" if aspect else "")


def _subfields(shape: StatementRule) -> str:
    """Those that are statements of another kind. The rest are parts of the field's own."""
    found: dict[str, list[str]] = {}
    for code, options in [*shape.parts.items(), *((code, (group,)) for code, group in shape.groups.items())]:
        if not re.search("Part$", options[0].kind):
            found.setdefault(_statement(options[0].kind, options[0].aspect), []).append(f"${code}")
    return "; ".join(f"`{' '.join(codes)}` {statement}" for statement, codes in found.items())


def _conditions(rule: FieldRule, row: dict[str, object]) -> str:
    has = row.get("has")
    pattern = f" like *{has['pattern']}*" if isinstance(has, dict) and "pattern" in has else ""
    conditions = (
        rule.indicator1 and f"first indicator {rule.indicator1.replace(' ', '#')}",
        rule.indicator2 and f"second indicator {rule.indicator2.replace(' ', '#')}",
        rule.has and f"`${' $'.join(rule.has.codes)}`{pattern}",
        rule.root and f"in a `ms:{rule.root}`",
        rule.catalogue and f"catalogue {rule.catalogue}",
        rule.linked and "declares a link",
    )
    return ", ".join(condition for condition in conditions if isinstance(condition, str) and condition)


def _marc_sections(profile: Definition) -> Iterator[str]:
    compiled, own = load_profile(profile.name), profile.own
    if len(profile.lineage) > 1:
        yield f"These rows come before those of `{profile.lineage[1]}`."
    if rows := own.get("separate"):
        yield "## Subfields that are statements of their own"
        yield table(
            ("Point", "Field", "Leading word", "Statement"),
            (
                [
                    row.get("point", ""),
                    f"{' '.join(part.rule.tags)} `${part.codes[0]}`",
                    "".join(part.words[:1]) + (f", in `${part.words_in}`" if part.words_in else ""),
                    _statement(part.rule.shape.kind, part.rule.shape.aspect),
                ]
                for row, part in zip(rows, compiled.separate, strict=False)
            ),
        )
    yield "## Fields\n\nThe first row that fits is taken. `X` in a tag is any character."
    yield table(
        ("Field", "When", "Statement", "Subfields"),
        (
            [
                " ".join(rule.tags),
                _conditions(rule, row),
                _statement(rule.shape.kind, rule.shape.aspect)
                + " of the main text" * bool(rule.within)
                + (f": point {row['point']}" if "point" in row else ""),
                _subfields(rule.shape),
            ]
            for row, rule in zip(own.get("fields", ()), compiled.field_rules, strict=False)
        ),
    )
    if labelled := [note for note in compiled.notes[: len(own.get("notes", ()))] if note.labels]:
        yield "## Labels of general notes\n\nThe first label is written."
        shapes = ((note.rule.shape, note.labels) for note in labelled)
        yield table(("Statement", "Labels"), ([_statement(s.kind, s.aspect), ", ".join(words)] for s, words in shapes))


def _tei_sections() -> Iterator[str]:
    elements = tei_table()

    def line(name: str, row: Row) -> list[str]:
        home = "" if row.home is None else f"`{'/'.join(('msDesc', *row.home))}`"
        return [name, _statement(row.kind, row.aspect), home]

    rows = [line(f"`{name}`", row) for name, row in elements.rows.items() if row.kind is not Kind.MARKUP]
    rows += [line(f'`{name} type="{word}"`', row) for (name, word), row in elements.rows_by_type.items()]
    rows += [
        line(f"`{n}` in `{outer}`", row) for outer, inner in elements.rows_within.items() for n, row in inner.items()
    ]
    yield "## Elements"
    yield table(("Element", "Statement", "Written in"), rows)
    markup = listed(name for name, row in elements.rows.items() if row.kind is Kind.MARKUP)
    yield f"These are markup within a wording: {markup}."
    yield "## Elements of P4 and of extensions"
    yield table(("Element", "Read as"), ([f"`{old}`", f"`{new}`"] for old, new in elements.aliases.items() if new))
    yield "## Attributes"
    yield table(
        ("Attribute", "Property"), ([f"`@{name}`", f"`ms:{term}`"] for name, term in elements.properties.items())
    )


def _crm_page() -> str:
    crm = load_table("crm.toml")

    def step(name: str) -> str:
        """A property by its number; a node by its class, and by its type where it has one."""
        if not (node := crm["nodes"].get(name)):
            return name.partition("_")[0]
        return "/".join(each.partition("_")[0] for each in node["class"]) + f' "{node.get("type")}"' * ("type" in node)

    return document(
        "Mapping: CIDOC CRM and LRMoo",
        "What [`--to crm`](../../formats/rdf.md#cidoc-crm-and-lrmoo) writes. A statement with no path becomes a note, "
        "and a value with none is left out. [crm.toml](../../../mappings/crm.toml) has the names in full.",
        "## Classes",
        table(("In the graph", "Class"), ([name, ", ".join(classes)] for name, classes in crm["classes"].items())),
        "## Paths",
        *(
            f"Of {', '.join(paths['of'])}:\n\n"
            + table(
                ("Property", "Path"),
                (
                    [f"`{name}`", "; ".join(" → ".join(map(step, path.split())) for path in ways)]
                    for name, value in paths.items()
                    if name != "of" and (ways := [value] if isinstance(value, str) else value)
                ),
            )
            for paths in crm["paths"]
        ),
    )
