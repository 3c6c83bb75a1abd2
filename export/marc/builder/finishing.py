"""Applies UNIMARC's rules to new fields: relators by number, and fields and subfields that may not repeat."""

import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from pecia.export.display.holder import own_holder
from pecia.export.left_behind import LeftBehind
from pecia.export.marc.builder.crosswalk_rows import to_embedded_fields
from pecia.export.marc.builder.draft import RecordDraft
from pecia.export.marc.builder.source_fields import is_converted
from pecia.mappings.marc.foreign import FOREIGN_TAG
from pecia.mappings.marc.links import link_format, prefix_part_name
from pecia.mappings.marc.profile import Table
from pecia.mappings.marc.record import Field
from pecia.mappings.marc.values import Subfield
from pecia.mappings.names import authorities
from pecia.mappings.notation.concepts import concept_for
from pecia.mappings.tables import load_table
from pecia.model import Kind

_RELATOR = "4"
_DROPPED = "-"
_UNDETERMINED = ("a", "und")


def finish_fields(draft: RecordDraft) -> list[Field]:
    """The draft's new fields, as its profile's `writing.rules` want them."""
    rules = draft.rules.get("rules")
    if not rules:
        return list(dict.fromkeys(draft.fields))
    fields = (_finish_field(draft, rules, field) for field in _merge_language_fields(draft, rules))
    return list(dict.fromkeys(field for field in fields if field.subfields or field.value is not None))


def in_script_pair(field: Field, number: str, words: str) -> Field:
    """One of two fields that give the same in two scripts. `words` show which this is in."""
    return replace(field, subfields=(("6", f"a{number}"), ("7", _script(words)), *field.subfields))


def _script(words: str) -> str:
    """UNIMARC's code for the script that most of the letters are in."""
    names = Counter(unicodedata.name(letter, "").partition(" ")[0] for letter in words if letter.isalpha())
    codes = load_table("marc/crosswalk.toml")["scripts"]
    return str(codes.get(max(names, key=names.__getitem__, default=""), codes["other"]))


def with_nonfiling_marks(field: Field, skipped: int) -> Field:
    words = field.get("a") or ""
    marked = ("a", f"\x98{words[:skipped]}\x9c{words[skipped:]}")
    return replace(field, subfields=tuple(marked if each == ("a", words) else each for each in field.subfields))


def _finish_field(draft: RecordDraft, rules: Table, field: Field) -> Field:
    profile = draft.profile
    if code := profile.table["fixed"].get(field.tag, {}).get("subfield"):
        return field if field.value is None else Field(field.tag, subfields=((code, field.value),))
    if field.value is not None or field.tag >= FOREIGN_TAG:
        return field
    if draft.restored and not is_converted(profile, draft.restored.values()):
        # In any other record, the name of a part would be read as words of the note.
        field = replace(field, subfields=tuple(each for each in field.subfields if each[0] != draft.rules["part_code"]))
    subfields = list(prefix_part_name(profile, field).subfields)
    if code := rules["inverted"].get(f"{field.tag} {field.indicators.replace(' ', '#')}"):
        subfields = list(_split_inverted_name(subfields, code))
    subfields = _with_numbered_relators(profile.table, subfields)
    subfields = _with_isni_apart(field.tag, subfields)
    for single in rules["single"].get(field.tag, "").split():
        before, subfields = subfields, _make_unrepeated(subfields, *single.partition(":")[::2])
        if single.endswith(_DROPPED) and len(subfields) < len(before):
            draft.warn(LeftBehind(f"a further identifier or address for {field.tag}"))
    subfields += [each for each in rules["required"].get(field.tag, {}).items() if field.get(each[0]) is None]
    copy_code = profile.table["copies"]["code"]
    if field.tag in rules["of_copy"].split() and field.get(copy_code) is None and (copy := _copy_name(draft)):
        subfields.append((copy_code, copy))
    field = replace(field, subfields=tuple(subfields))
    # The fields that declare units and texts are read by their own subfields.
    is_link = field.tag.startswith("4") and not link_format(profile).of(field) and field.get("1") is None
    return to_embedded_fields(field) if is_link and draft.rules.get("embeds_links") else field


def _merge_language_fields(draft: RecordDraft, rules: Table) -> Iterator[Field]:
    """The codes of the book's languages stand in one field. Those of a part are named in a note."""
    tags, links = rules["merged"].split(), link_format(draft.profile)
    whole: dict[str, list[Field]] = {}
    for field in draft.fields:
        if field.tag not in tags:
            yield field
            continue
        if not any(other.tag == field.tag for other in draft.restored.values()):
            whole.setdefault(field.tag, []).append(field)
        if tied := links.of(field):
            names = (found.label if (found := concept_for("language", code)) else code for code in field.get_all("a"))
            words = f"{draft.profile.note_labels[Kind.LANGUAGE, None]}: {', '.join(names)}"
            form = draft.profile.forms["languageNote"]
            yield Field(form.tag, form.indicators, (*((links.code, link) for link in tied), ("a", words)))
    for tag, fields in whole.items():
        fields.sort(key=lambda field: bool(links.of(field)))
        codes = dict.fromkeys(each for field in fields for each in field.subfields if each[0] != links.code)
        yield Field(tag, fields[0].indicators, tuple(each for each in codes if each != _UNDETERMINED) or tuple(codes))


def _split_inverted_name(subfields: list[Subfield], rest_code: str) -> Iterator[Subfield]:
    is_parted = any(code == rest_code for code, _ in subfields)
    for code, text in subfields:
        entry, _, rest = text.partition(", ")
        yield from ((code, entry), (rest_code, rest)) if code == "a" and rest and not is_parted else ((code, text),)


def _with_numbered_relators(table: Table, subfields: list[Subfield]) -> list[Subfield]:
    if not any(code == _RELATOR for code, _ in subfields):
        return subfields
    numbers = {role: number for number, role in reversed(table["relators"].items())} | table["nearest_relators"]
    found: list[Subfield] = []
    for code, text in subfields:
        if code == _RELATOR and not text.isdecimal():
            text = numbers.get(text, table["other_relator"])
        if code != _RELATOR or (code, text) not in found:
            found.append((code, text))
    return found


def _with_isni_apart(tag: str, subfields: list[Subfield]) -> list[Subfield]:
    """The ISNI of a name has a subfield of its own, and is no address there."""
    rules = load_table("authority_files.toml")["bibliographic"]["unimarc"]
    if not tag.startswith(rules["isni"]["tags"]):
        return subfields
    found: list[Subfield] = []
    for code, text in subfields:
        known = authorities().known(text) if code == rules["record"] else None
        is_isni = known is not None and known.segment.startswith("isni-")
        found.append((rules["isni"]["code"], f"ISNI{known.iri[-16:]}") if known and is_isni else (code, text))
    return found


def _make_unrepeated(subfields: list[Subfield], code: str, other_code: str) -> list[Subfield]:
    first, *later = [at for at, (found, _) in enumerate(subfields) if found == code] or [0]
    if other_code == _DROPPED:
        return [each for at, each in enumerate(subfields) if at not in later]
    if other_code:
        return [(other_code, text) if at in later else (found, text) for at, (found, text) in enumerate(subfields)]
    joined = ", ".join(subfields[at][1] for at in (first, *later)) if later else ""
    return [(code, joined) if at == first and later else each for at, each in enumerate(subfields) if at not in later]


def _copy_name(draft: RecordDraft) -> str:
    root = draft.record.root
    if (holder := draft.entities.get(own_holder(root, "heldBy"))) is None:
        return ""
    library = " ".join(holder.label.replace(":", " ").split())
    return ": ".join(filter(None, (library, " ".join((root.get("shelfmark") or "").split()))))
