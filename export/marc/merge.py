"""A three-way merge: the record as it came, as the builder writes it, and as the builder writes it once edited.

So an edit changes only the subfields that it is about, wherever the original differs from what the builder would make.
"""

from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from typing import TypeVar

from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.marc.values import Subfield
from pecia.model.editable import Editable
from pecia.model.textdiff import shared_ends

Item = TypeVar("Item", bound=Hashable)


def merged(original: MarcRecord, before: MarcRecord, after: MarcRecord) -> MarcRecord:
    fields = _three_way(original.fields, before.fields, after.fields, _field_similarity, _merge_field)
    return MarcRecord(_merge_codes(original.leader, before.leader, after.leader), tuple(fields))


def renumber_fields(node: Editable) -> None:
    """Statements that changed places trade the places of their fields too."""
    parts = node.parts()
    was = [part for part in node.was if isinstance(part, Editable) and part in parts]
    moved = [
        (old, new) for old, new in zip(was, (part for part in parts if part in was), strict=True) if old is not new
    ]
    numbered = [inner for _, new in moved for inner in (new, *new.walk()) if inner.get("fieldNumber")]
    for tag in {(inner.get("source") or "").partition("$")[0] for inner in numbered}:
        same = [inner for inner in numbered if (inner.get("source") or "").partition("$")[0] == tag]
        old_numbers = list(dict.fromkeys(inner.get("fieldNumber") or "" for inner in same))
        new_numbers = dict(zip(old_numbers, sorted(old_numbers, key=int), strict=True))
        for inner in same:
            inner.set("fieldNumber", new_numbers[inner.get("fieldNumber") or ""])
    for part in parts:
        renumber_fields(part)


def _three_way(
    original: Sequence[Item],
    before: Sequence[Item],
    after: Sequence[Item],
    similarity: Callable[[Item, Item], float],
    merge: Callable[[Item, Item, Item], Item],
) -> list[Item]:
    in_original = _match_items(before, original, similarity)
    was = _match_items(after, before, similarity)
    in_order = _unmoved(was)
    result: dict[int, list[Item]] = {
        at: [] if at in in_original.values() else [item] for at, item in enumerate(original)
    }
    result[place := -1] = []
    for at, item in enumerate(after):
        old = was.get(at)
        if old is not None and old not in in_original and item == before[old]:
            continue  # the builder's own addition
        if old is not None and old in in_original:
            place = in_original[old] if at in in_order else place
            own = original[in_original[old]]
            item = own if item == before[old] else item if own == before[old] else merge(own, before[old], item)
        result[place].append(item)
    return [item for at in sorted(result) for item in result[at]]


def _match_items(
    ours: Sequence[Item], theirs: Sequence[Item], similarity: Callable[[Item, Item], float]
) -> dict[int, int]:
    """For each of our items, the one of theirs that it is or is most like."""
    blocks = SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks()
    pairs = {i + step: j + step for i, j, size in blocks for step in range(size)}
    free = set(range(len(theirs))) - set(pairs.values())
    scored = [
        (similarity(item, theirs[j]), -abs(i - j), i, j) for i, item in enumerate(ours) if i not in pairs for j in free
    ]
    for score, _, i, j in sorted(scored, reverse=True):
        if score > 0 and i not in pairs and j in free:
            pairs[i] = j
            free.remove(j)
    return pairs


def _unmoved(pairs: dict[int, int]) -> set[int]:
    """Those of our items that have not moved past others."""
    ours = sorted(pairs)
    blocks = SequenceMatcher(
        None, [pairs[at] for at in ours], sorted(pairs.values()), autojunk=False
    ).get_matching_blocks()
    return {ours[i + step] for i, _, size in blocks for step in range(size)}


def _overlap(one: str, other: str) -> float:
    words, others = set(one.split()), set(other.split())
    return 0.01 + (one == other) + len(words & others) / (len(words | others) or 1)


def _field_similarity(one: Field, other: Field) -> float:
    texts = (field.value or " ".join(f"${code} {text}" for code, text in field.subfields) for field in (one, other))
    return _overlap(*texts) if one.tag == other.tag else 0


def _subfield_similarity(one: Subfield, other: Subfield) -> float:
    return _overlap(one[1], other[1]) if one[0] == other[0] else 0


def _merge_field(original: Field, before: Field, after: Field) -> Field:
    if after.value is not None:
        return Field(after.tag, value=_merge_codes(original.value or "", before.value or "", after.value))
    subfields = _three_way(original.subfields, before.subfields, after.subfields, _subfield_similarity, _merge_subfield)
    return Field(after.tag, _merge_codes(original.indicators, before.indicators, after.indicators), tuple(subfields))


def _merge_codes(original: str, before: str, after: str) -> str:
    if len(before) != len(after):
        return after
    changed = [at for at in range(len(after)) if before[at] != after[at]]
    padded = original.ljust(max(changed, default=-1) + 1)
    return "".join(after[at] if at in changed else code for at, code in enumerate(padded))


def _merge_subfield(original: Subfield, before: Subfield, after: Subfield) -> Subfield:
    """The original keeps its own spacing and punctuation if the changed words can be found in it."""
    head, foot = shared_ends(before[1], after[1])
    old, new = (text[head : len(text) - foot] for text in (before[1], after[1]))
    return (after[0], original[1].replace(old, new)) if old and original[1].count(old) == 1 else after
