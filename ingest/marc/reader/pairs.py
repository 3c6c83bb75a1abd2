"""Notes that a record gives twice: in short for exchange, and in full in a field of the national block."""

from collections.abc import Sequence

from pecia.ingest.marc.reader.fields import ReadField
from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, Node, keys, values_of

_COPY_CODE = "5"
_MOST_PAIRS = 2_500


def with_full_texts(profile: Profile, fields: list[ReadField]) -> list[ReadField]:
    """The fields, with each full text inside its short note: the two tell of one mark or one purchase."""
    moved = set()
    for full_tag, short_tag in profile.table.get("pairs", {}).items():
        fulls, shorts = ([f for f in fields if f.entry.field.tag == tag] for tag in (full_tag, short_tag))
        for full, short in _paired(fulls, shorts) if len(fulls) * len(shorts) <= _MOST_PAIRS else ():
            node, note = full.statements[0], short.statements[0]
            values = values_of((pair for pair in node.values if pair[0] != "aspect"), aspect="fullText")
            short.statements = [note.with_content([*note.content, Node(Kind.NOTE, node.content, values)])]
            moved.add(full.entry.number)
    return [field for field in fields if field.entry.number not in moved]


def _paired(fulls: Sequence[ReadField], shorts: Sequence[ReadField]) -> list[tuple[ReadField, ReadField]]:
    """Among the notes on one copy, those that share most words; failing that, those that are left alone."""
    scored = [
        (-_shared(full, short), at, other)
        for at, full in enumerate(fulls)
        for other, short in enumerate(shorts)
        if _copy(full) in ("", _copy(short))
    ]
    pairs: dict[int, int] = {}
    for score, at, other in sorted(scored):
        rivals = [row for row in scored if row[1] not in pairs and row[2] not in pairs.values()]
        is_alone = sum(at == row[1] or other == row[2] for row in rivals) == 1
        if at not in pairs and other not in pairs.values() and (score or is_alone):
            pairs[at] = other
    return [(fulls[at], shorts[other]) for at, other in pairs.items()]


def _copy(field: ReadField) -> str:
    return keys.fold(field.entry.field.get(_COPY_CODE) or "")


def _shared(full: ReadField, short: ReadField) -> float:
    long, brief = ({word for word in keys.fold(f.statements[0].wording).split() if word[2:]} for f in (full, short))
    return len(long & brief) / (len(brief) or 1)
