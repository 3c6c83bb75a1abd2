"""Reads general notes: their kind, their label, and the shelfmarks in them."""

import re
from collections.abc import Iterator, Sequence

from pecia.ingest.marc.reader.punctuation import split_punctuation
from pecia.ingest.marc.reader.subfields import LABEL, MAIN_CODE, Piece, SubfieldReader
from pecia.mappings.marc.addresses import ADDRESS
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.rules import FieldRule, NoteRule, StatementRule
from pecia.mappings.marc.values import Subfield
from pecia.model import Kind, Node, Placement, keys, values_of

_LABEL = re.compile(r"(\s*([^:()]{2,40}?)(?: \([^:]{1,80}\))?)(\s?:\s*)(?=\S|$)")
_SENTENCE_MARK = re.compile(r'["()\[\]]|\.\s+(?=\S)')
_SENTENCE_REACH = 400  # characters of a sentence in which its subject is looked for
_LONGEST_WORD = 30
_COMMA = re.compile(r"(,\s+)")


def note_rule(profile: Profile, text: str) -> FieldRule | None:
    """The rule for a note that has a known label or opening."""
    if (label := _LABEL.match(text)) and (note := _rule_for_label(profile, label[2])):
        return note.rule
    return next((note.rule for note in profile.notes if note.opening and note.opening.match(text)), None)


def _rule_for_label(profile: Profile, label: str) -> NoteRule | None:
    words = keys.fold(label)
    by_first_word = profile.labels.get(words.partition(" ")[0])
    return profile.labels.get(words) or (by_first_word if by_first_word and by_first_word.qualified else None)


def with_sentences(profile: Profile, note: Node) -> Node:
    """A general note with each run of sentences on one subject marked as a statement of that kind."""
    if len(words := [part for part in note.content if isinstance(part, str)]) != 1:
        return note
    runs: list[tuple[StatementRule | None, str]] = []
    for sentence in _sentences(profile, words[0]):
        shape = next(
            (shape for pattern, shape in profile.sentences if pattern.search(sentence[:_SENTENCE_REACH])), None
        )
        if runs and runs[-1][0] is shape:
            runs[-1] = shape, runs[-1][1] + sentence
        else:
            runs.append((shape, sentence))
    if len(runs) == 1:
        if (shape := runs[0][0]) is None:
            return note
        values = [pair for pair in note.values if pair[0] != "aspect"]
        return Node(shape.kind, note.content, values_of([*values, *shape.values]))
    marked: list[str | Node] = []
    for shape, text in runs:
        bare = text.rstrip()
        marked += [Node(shape.kind, (bare,), shape.values, Placement.INLINE), text[len(bare) :]] if shape else [text]
    at = note.content.index(words[0])
    return note.with_content([*note.content[:at], *marked, *note.content[at + 1 :]])


def _sentences(profile: Profile, text: str) -> Iterator[str]:
    """Each with the space after it. A stop within quotation marks or brackets ends none."""
    start = depth = 0
    is_quoted = False
    for found in _SENTENCE_MARK.finditer(text):
        if found[0] == '"':
            is_quoted = not is_quoted
        elif found[0] in "([)]":
            depth = max(0, depth + (1 if found[0] in "([" else -1))
        elif not depth and not is_quoted and text[found.end()].isupper():
            before = text[max(start, found.start() - _LONGEST_WORD) : found.start() + 1]
            if split_punctuation(before, profile.abbreviations)[2]:
                yield text[start : found.end()]
                start = found.end()
    yield text[start:]


def split_label(reader: SubfieldReader, subfields: Sequence[Subfield]) -> list[Piece]:
    """The subfields, with a known label taken off the first $a."""
    pieces: list[Piece] = list(subfields)
    for at, (code, text) in enumerate(subfields):
        if code == MAIN_CODE:
            if (label := _LABEL.match(text)) and _rule_for_label(reader.profile, label[2]):
                pieces[at : at + 1] = [reader.run_on(LABEL, code, label[1], label[3]), (code, text[label.end() :])]
            break
    return pieces


def with_addresses(note: Node) -> Node:
    """Takes each address in angle brackets out of the wording, as a link."""
    if " <" not in "\0".join([part for part in note.content if isinstance(part, str)]):
        return note
    return note.with_content(
        Node(Kind.LINK, (), (("target", str(piece)),)) if at % 2 else piece
        for part in note.content
        for at, piece in enumerate(ADDRESS.split(part) if isinstance(part, str) else [part])
    )


def with_identifier(profile: Profile, holding: Node, cited: bool, identifier_type: str | None) -> Node:
    """Marks the identifier in a holding's wording. A `cited` one may run "Town, Library, Shelfmark"."""
    wording = holding.wording
    if wording not in holding.content:
        return holding
    before, words, after = split_punctuation(wording, profile.abbreviations)
    segments = _COMMA.split(words) if cited else [words]
    # The shelfmark starts at the first segment with a number, or at the one before a bare number.
    start = next((at for at in range(0, len(segments), 2) if any(map(str.isdigit, segments[at]))), len(segments) - 1)
    if start and segments[start][:1].isdigit():
        start -= 2
    marked: list[str | Node] = list(segments[:start])
    if start >= 2 and segments[start - 2]:
        marked[-2] = _inline(Kind.MENTION, segments[start - 2], aspect="repository")
    if start >= 4 and 0 < len(segments[0].split()) <= 2:
        marked[0] = _inline(Kind.MENTION, segments[0], aspect="settlement")
    if not (identifier := "".join(segments[start:])):
        return holding
    marked.append(_inline(Kind.IDENTIFIER, identifier, type=identifier_type))
    at = holding.content.index(wording)
    return holding.with_content([*holding.content[:at], before, *marked, after, *holding.content[at + 1 :]])


def _inline(kind: Kind, words: str, **values: str | None) -> Node:
    return Node(kind, (words,), values_of(values.items()), Placement.INLINE)
