"""Write an edited title, shelfmark, material or language back to the wording that it was derived from."""

import re
from collections.abc import Mapping
from typing import Any

from pecia.errors import EditError
from pecia.ingest.interpret.facts import wording_without
from pecia.mappings.notation.concepts import Concept, concept, concept_for, concepts_in
from pecia.mappings.tei import tei_table
from pecia.model import Kind
from pecia.model.editable import Editable
from pecia.model.edits import ValueChange

PART_KINDS = (Kind.UNIT, Kind.TEXT)
CITING_KINDS = (Kind.CITATION, Kind.BIBLIOGRAPHY, Kind.RECORD_SOURCE, Kind.SURROGATES)


def find_or_add(node: Editable, kind: Kind, **values: object) -> Editable:
    """The child statement of this kind, added if there is none."""
    return next((child for child in node.children(kind) if _is_editable_here(child)), None) or node.add(kind, **values)


def _is_editable_here(node: Editable) -> bool:
    """Whether a statement is neither about a former holding nor assembled from coded positions."""
    return node.get("aspect") != "other" and "/" not in (node.get("source") or "")


def _inherited_from(node: Editable, name: str) -> Editable:
    """The node in which to edit a value: the parent, if this is its only part and inherits the value."""
    whole = node.parent
    is_only_part = whole is not None and len(list(whole.children(*PART_KINDS))) == 1
    return _inherited_from(whole, name) if whole and is_only_part and name in node.derived("inherited") else node


def set_wording(change: ValueChange, kinds: list[str]) -> None:
    node, name = change.node, change.name
    sources = _sources(node, name, [Kind(kind) for kind in kinds])
    if name == "shelfmark" and len(change.added) > len(change.removed) and node.derived(name):
        raise EditError(
            "a book has one ms:shelfmark: delete the old one as you insert the new, or use ms:otherShelfmark"
        )
    values = {source: _value_of(source) for source in sources}
    for old, new in change.pairs():
        source = next((source for source in sources if values[source] == old), None)
        if source and new:
            source.reword(new, *_excluded_kinds(source))
        elif source:
            source.remove()
        elif new and not any(_value_of(source) == new for source in sources):
            _add(node, name, Kind(kinds[0]), new)


def _value_of(source: Editable) -> str:
    return wording_without(source.frozen(), *_excluded_kinds(source))


def _excluded_kinds(source: Editable) -> tuple[Kind, ...]:
    """The kinds of inner statement whose words are not part of the value."""
    if source.kind in (Kind.IDENTIFIER, Kind.SUMMARY):
        return ()
    return (Kind.LOCUS, Kind.DATE) if source.kind is Kind.HEADING else (Kind.LOCUS,)


def _sources(node: Editable, name: str, kinds: list[Kind]) -> list[Editable]:
    """The statements that a value may come from, the likeliest first."""
    if name in ("shelfmark", "otherShelfmark"):
        units = (node, *(unit for unit in node.walk(Kind.TEXT) if unit.kind is Kind.UNIT))
        found = [n for unit in units for held in unit.children(Kind.HOLDING) for n in held.walk() if n.kind in kinds]
        return sorted(found, key=lambda number: (number.get("type") or "").lower() != "shelfmark")
    found = [source for source in node.walk(*PART_KINDS, *CITING_KINDS) if source.kind in kinds]
    if name == "title":
        # A title in a note names another work.
        found = [n for n in found if n.parent is node or (n.parent and n.parent.kind in (Kind.HEADING, Kind.HOLDING))]
        found.sort(key=lambda title: title.get("type") == "uniform")
        texts = [text for text in node.walk() if text.kind is Kind.TEXT] if node.parent is None else []
        # A book of one text is called after it. A book of many gets a title of its own, and its first text keeps its.
        if len(texts) == 1 or (texts and texts[0].get("aspect") == "main"):
            found += _sources(texts[0], name, [Kind.TITLE])
    return found


def _add(node: Editable, name: str, kind: Kind, wording: str) -> None:
    if name == "shelfmark":
        find_or_add(node, Kind.HOLDING).add(kind, wording, type="shelfmark")
    elif name == "otherShelfmark":
        held = find_or_add(node, Kind.HOLDING)
        (node if held.get("fieldNumber") else held).add(Kind.HOLDING, aspect="other").add(kind, wording)
    elif name == "title" and node.kind is not Kind.TEXT:
        node.add(Kind.HEADING, wording)
    else:
        node.add(kind, wording)


def set_concept(change: ValueChange, row: Mapping[str, Any], has_fields: bool) -> None:
    node, scheme, kinds = change.node, change.name, [Kind(kind) for kind in row["kinds"]]
    node = _inherited_from(node, scheme)
    sources = [source for source in node.walk(*PART_KINDS, *CITING_KINDS, Kind.BINDING) if source.kind in kinds]
    for old, key in change.pairs():
        new = concept(scheme, key) or concept_for(scheme, key) if key else None
        if key and not new:
            raise EditError(
                f'"{key}" is no {scheme} that pecia knows. `pecia explain {scheme} NAME` shows the key of one.'
            )
        if key and new:
            change.added[change.added.index(key)] = new.key
        was_named = [_replace_concept(source, scheme, row["codes"], old, new, has_fields) for source in sources if old]
        if new and not any(was_named):
            _add_concept(node, sources, kinds[0], row["codes"], new, has_fields)


def _code(new: Concept, has_fields: bool) -> str:
    if new.scheme == "material":
        return tei_table().material_codes.get(new.key, new.key)
    return (new.notation or new.key) if new.scheme == "language" and has_fields else new.key


def _replace_concept(
    source: Editable, scheme: str, codes: list[str], old: str, new: Concept | None, has_fields: bool
) -> bool:
    """Replace or remove a concept in the codes and the wording of a statement. Return whether it changed."""
    before = source.frozen()
    for name, value in [pair for pair in source.values if pair[0] in codes]:
        kept = [word for word in value.split() if getattr(concept_for(scheme, word), "key", None) != old]
        if kept != value.split():
            source.values.remove((name, value))
            source.values += (
                [(name, " ".join(words))] if (words := kept + ([_code(new, has_fields)] if new else [])) else []
            )

    def renamed(word: re.Match[str]) -> str:
        if getattr(concept_for(scheme, word[0]), "key", None) != old or len(word[0]) < 4:
            return word[0]
        label = new.label if new else ""
        return label[:1].upper() + label[1:] if word[0][0].isupper() else label

    if any(found.key == old for found in concepts_in(scheme, source.wording)):
        source.reword(re.sub(r"[^\W\d]+", renamed, source.wording))
    is_changed = source.frozen() != before
    if is_changed and not new and not any(map(str.isalnum, source.wording)) and not any(map(source.get, codes)):
        source.remove()
    return is_changed


def _add_concept(
    node: Editable, sources: list[Editable], kind: Kind, codes: list[str], new: Concept, has_fields: bool
) -> None:
    coded = next((source for source in sources if source.kind is kind and source.get(codes[0])), None)
    if has_fields or coded is None:
        bare = next((source for source in sources if source.kind is kind), None) if not has_fields else None
        (bare or node.add(kind, new.label[:1].upper() + new.label[1:])).set(codes[0], _code(new, has_fields))
    else:
        coded.set(codes[-1], " ".join(filter(None, (coded.get(codes[-1]), _code(new, has_fields)))))
