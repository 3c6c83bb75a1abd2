"""Reads a field that holds several statements, as templates such as Plovdiv's have them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count

from pecia.ingest.marc.reader import notes
from pecia.ingest.marc.reader.contents import read_contents
from pecia.ingest.marc.reader.subfields import LABEL, MAIN_CODE, Pairs, Piece, SubfieldReader
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.mappings.marc.rules import ORDER, FieldRule, InnerRule, SeparateRule, leading_words_pattern
from pecia.model import Kind, Node, Placement, values_of

_OF_ANY_STATEMENT = "3568"


@dataclass(slots=True)
class _Run:
    """A subfield, or the part of one that a leading word opens."""

    code: str
    text: str
    row: SeparateRule | None = None
    word: tuple[str, str] | None = None  # with the gap after it
    runs_on: bool = False
    partner: int | None = None  # of a leading word that stands alone: the run that it names

    @property
    def is_only_word(self) -> bool:
        return self.word is not None and not self.text


def separate_statements(
    reader: SubfieldReader, field: Field, usual: FieldRule, tags: Collection[str], values: Pairs
) -> list[tuple[FieldRule, list[Node]]]:
    """Nothing, if no row claims a subfield. What none claims is read by the field's `usual` rule."""
    rows = tuple(
        row for row in reader.profile.separate if field.tag in row.rule.tags and not any(t in tags for t in row.unless)
    )
    runs = [run for code, text in field.subfields for run in _runs(rows, code, text)]
    _pair_words(runs)
    for run in runs:
        if run.row is None and any(map(str.isalnum, run.text)):
            run.row = next((row for row in rows if _row_matches(row, run)), None)
    if not any(run.row and run.text for run in runs):
        return []
    found: list[tuple[FieldRule, list[Node]]] = []
    numbers = count(1)
    for group in _groups(runs):
        rule, nodes = _statements(reader, group, usual, list(values))
        found.append((rule, [node.with_values([(ORDER, next(numbers))]) for node in nodes]))
    return found


def implied_holding(profile: Profile, record: MarcRecord, statements: Sequence[Node]) -> list[Node]:
    """The library that a profile gives for the agency of a record that names none."""
    if any(name.aspect == "repository" for node in statements for name in node.children(Kind.MENTION)):
        return []
    agencies = ((field.get("a") or "").strip() for field in record.get_all("040"))
    holder: dict[str, str] = next(filter(None, map(profile.table.get("holders", {}).get, agencies)), {})
    names = tuple(Node(Kind.MENTION, (name,), values_of(aspect=aspect)) for aspect, name in holder.items())
    return [Node(Kind.HOLDING, names, values_of(source=profile.source("040/a")))] if names else []


@cache
def _words(rows: tuple[SeparateRule, ...], code: str) -> tuple[re.Pattern[str], dict[str, SeparateRule]]:
    worded = [row for row in rows if row.words and code in row.codes + row.words_in]
    return leading_words_pattern(worded), {word.casefold(): row for row in reversed(worded) for word in row.words}


def _runs(rows: tuple[SeparateRule, ...], code: str, text: str) -> Iterator[_Run]:
    pattern, by_word = _words(rows, code)
    found = [
        (match, row)
        for match in pattern.finditer(text)
        if (row := by_word.get(match["word"].casefold())) and _is_leading_word(match, code)
    ]
    if not found or found[0][0].start():
        yield _Run(code, text[: found[0][0].start()] if found else text, runs_on=bool(found))
    for at, (match, row) in enumerate(found):
        is_last = at + 1 == len(found)
        words = text[match.end() : None if is_last else found[at + 1][0].start()]
        yield _Run(code, words, row, (text[match.start() : match.start("gap")], match["gap"]), not is_last)


def _is_leading_word(match: re.Match[str], code: str) -> bool:
    """In a note, "Binding of oak" and "Editions of the Psalter" are sentences, and have no leading word."""
    rest = match.string[match.end() :]
    return bool(match["gap"].strip() or not rest or code != MAIN_CODE or not rest[0].islower())


def _row_matches(row: SeparateRule, run: _Run) -> bool:
    pattern = row.rule.shape.pattern
    return not row.words and run.code in row.codes and (pattern is None or bool(pattern.search(run.text)))


def _pair_words(runs: list[_Run]) -> None:
    """A leading word in a subfield of its own names the value beside it: "$a 58 $f Folia", or "$f Folia $a 58"."""
    opening = next((run for run in runs if run.code not in _OF_ANY_STATEMENT), None)
    words_lead = bool(opening and opening.is_only_word)
    for at, run in enumerate(runs):
        if not (run.is_only_word and run.row):
            continue
        is_next_free = at + 2 >= len(runs) or not runs[at + 2].is_only_word
        # A size needs no word, so the one after it may well belong to what follows.
        looks_ahead = words_lead or (at and runs[at - 1].code != MAIN_CODE and is_next_free)
        near = (at + 1, at - 1) if looks_ahead and (words_lead or run.row.codes[0] == MAIN_CODE) else (at - 1, at + 1)
        for other in (*near, *range(at - 2, -1, -1)):
            value = runs[other] if 0 <= other < len(runs) else None
            if value and not value.row and value.code in run.row.codes and any(map(str.isalnum, value.text)):
                value.row, run.partner = run.row, other
                break


def _groups(runs: list[_Run]) -> list[list[_Run]]:
    """The runs of each statement."""
    groups: list[list[_Run]] = []
    for at, run in enumerate(runs):
        last = groups[-1] if groups else []
        row = next((each.row for each in last if each.row), None)
        if all(each.code in _OF_ANY_STATEMENT for each in last):
            joins = bool(last)
        elif run.row:
            joins = run.partner == at - 1 or runs[at - 1].partner == at
        elif row:
            shape = row.rule.shape
            joins = run.code != MAIN_CODE and (run.code in shape.parts or run.code in shape.valued)
        else:
            joins = True
        if joins:
            last.append(run)
        else:
            groups.append([run])
    return groups


def _statements(
    reader: SubfieldReader, runs: list[_Run], usual: FieldRule, values: list[tuple[str, str]]
) -> tuple[FieldRule, list[Node]]:
    main = next((run for run in runs if run.row and run.text), None)
    if main is None or main.row is None:
        is_label = any(run.word for run in runs)
        rule = replace(usual, shape=LABEL) if is_label else usual
        shape = replace(usual.shape, kind=Kind.FIELD_PART, values=LABEL.values) if is_label else usual.shape
        pieces = [_label(reader, run) if run.word else (run.code, run.text) for run in runs]
        goes_on = "true" if runs[-1].runs_on else None
        return rule, [reader.statement(shape, pieces, values).with_values(runsOn=goes_on)]
    rule, shape = replace(main.row.rule, makes_unit=usual.makes_unit), main.row.rule.shape
    if shape.reader == "contents":
        return rule, read_contents(reader, shape, [(run.code, run.text) for run in runs], values)
    parts: list[Piece] = []
    for run in runs:
        parts += [_label(reader, run)] if run.word else []
        if run is main:
            parts += [(MAIN_CODE, main.text)] if main.text else []
        elif not run.word:
            parts.append((run.code, run.text))
    own = [pair for pair in values if pair[0] != "source"] + [reader.source(main.code)]
    node = reader.statement(shape, parts, own).with_values(runsOn="true" if main.runs_on else None)
    return rule, [_mark_inner_statements(notes.with_addresses(node), main.row.marks)]


def _label(reader: SubfieldReader, run: _Run) -> Node:
    assert run.word
    word, gap = run.word
    goes_on = "true" if run.text or run.runs_on else None
    return Node(
        Kind.FIELD_PART, (word,), values_of([*LABEL.values, reader.source(run.code)], punctuation=gap, runsOn=goes_on)
    )


def _mark_inner_statements(statement: Node, marks: Sequence[InnerRule]) -> Node:
    """The statement with what the first mark that fits finds in its words."""
    content: list[str | Node] = []
    for part in statement.content:
        start = 0
        for mark in marks if isinstance(part, str) else ():
            assert isinstance(part, str)
            for found in mark.shape.pattern.finditer(part) if mark.shape.pattern else ():
                values = values_of([*mark.shape.values, *([(mark.value, found[0])] if mark.value else [])])
                content += [part[start : found.start()], Node(mark.shape.kind, (found[0],), values, Placement.INLINE)]
                start = found.end()
            if start:
                break
        content.append(part[start:] if isinstance(part, str) else part)
    return statement.with_content(content)
