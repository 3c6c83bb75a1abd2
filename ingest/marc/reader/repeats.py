"""Merges what a record says twice, in a note and in a field of its own, into one statement."""

from collections import defaultdict
from collections.abc import Sequence

from pecia.ingest.marc.reader.fields import ReadField
from pecia.mappings.marc.profile import Profile
from pecia.mappings.marc.values import name_variants
from pecia.mappings.names import roles_in_codes, roles_in_words, shortcuts_of
from pecia.model import Kind, Node, Placement, keys, values_of

_REPEATED_KINDS = (Kind.WATERMARK, Kind.HERALDRY, Kind.CATCHWORDS, Kind.SIGNATURES)
_NAMED_IN = {"owner": Kind.PROVENANCE, "seller": Kind.PROVENANCE, "scribe": Kind.HAND}
_AGENTS = ("person", "author", "organization", "family")
_MOST_PAIRS = 100_000  # of a heading and a note; past this, a record is a list and not a description

_LISTS = ("505", "520", "327")  # of contents
_COPY_CODE = "5"
_MOST_NOTE_PAIRS = 2_500


def merge_repeated_statements(profile: Profile, fields: Sequence[ReadField], is_converted: bool) -> list[ReadField]:
    """The fields, less those that have become part of another."""
    scopes: dict[str | None, list[ReadField]] = defaultdict(list)
    for field in fields:
        if field.entry.repeats is None and not field.entry.opens and len(field.statements) == 1:
            scopes[field.entry.within].append(field)
    moved: set[int] = set()
    for scope in scopes.values():
        if is_converted:
            moved |= _move_repeats_into_notes(scope)
            for field in scope:
                field.statements = [_with_whole_shelfmark(_with_stated_materials(field.statements[0]))]
        _mark_names(scope, profile.naming_notes if is_converted else frozenset())
    if is_converted:
        _tie_authors_of_items(fields)
    return [field for field in fields if field.entry.number not in moved]


def _tie_authors_of_items(fields: Sequence[ReadField]) -> None:
    """An author in a list of contents is the one who has a heading of that name."""
    headings: dict[tuple[str, ...], dict[str, Node]] = defaultdict(dict)
    entries = (node for field in fields if field.entry.repeats is None for node in field.statements)
    for name in (name for node in entries for name in (node, *node.children(Kind.MENTION))):
        if name.kind is Kind.MENTION and name.aspect in _AGENTS and (name.get("source") or "")[-5:-2] not in _LISTS:
            dates = " ".join(part.wording for part in name.children(Kind.NAME_PART) if part.aspect == "dates")
            known = headings[_name_words(name.wording.replace(dates, ""))]
            if name.get("authorityId") or keys.fold(name.wording) not in known:
                known[keys.fold(name.wording)] = name

    def tied(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.aspect != "author" or len(found := headings[_name_words(part.wording)]) != 1:
            return part
        (heading,) = found.values()
        return part.with_values((("key", key) for key in heading.get_all("authorityId")), heading=heading.wording)

    for field in fields:
        if field.rule.shape.reader == "contents":
            field.statements = [text.with_content(map(tied, text.content)) for text in field.statements]


def _name_words(name: str) -> tuple[str, ...]:
    return tuple(sorted(keys.fold(name).split()))


def _move_repeats_into_notes(fields: Sequence[ReadField]) -> set[int]:
    """A watermark or the like whose words stand in another note goes back into that sentence."""
    moved = set()
    repeats = [field for field in fields if _may_be_repeat(field.statements[0])]
    hosts = [field for field in fields if not _may_be_repeat(field.statements[0]) and field.statements[0].wording]
    for repeat in repeats if len(repeats) * len(hosts) <= _MOST_PAIRS else ():
        node = repeat.statements[0]
        inline = Node(node.kind, node.content, node.values, Placement.INLINE)
        sought = _searchable_text([part for part in node.content if isinstance(part, str) or part.kind is Kind.LINK])
        # The field of a repeated statement is written just after that of its sentence, if both are general notes.
        nearest_first = sorted(hosts, key=lambda host: (host.entry.number > repeat.entry.number, -host.entry.number))
        for host in nearest_first if node.wording else ():
            if marked := _with_inline(host.statements[0], sought, inline):
                host.statements = [marked]
                moved.add(repeat.entry.number)
                break
    return moved


def _may_be_repeat(node: Node) -> bool:
    return node.kind in _REPEATED_KINDS or (node.kind is Kind.COLLATION and node.aspect == "formula")


def _with_whole_shelfmark(holding: Node) -> Node:
    """A conversion adds no stop to a shelfmark, so the one in "Cod. 64 Weiss." is its own."""

    def whole(part: str | Node) -> str | Node:
        if isinstance(part, str) or part.kind is not Kind.IDENTIFIER or part.get("punctuation") != ".":
            return part
        values = tuple(pair for pair in part.values if pair[0] != "punctuation")
        return Node(part.kind, (f"{part.wording}.",), values, part.placement)

    return holding.with_content(map(whole, holding.content)) if holding.kind is Kind.HOLDING else holding


def _with_stated_materials(extent: Node) -> Node:
    """The materials in an extent were written from a list, and outrank what the notes seem to say."""
    if extent.get("source") == "marc21:340":
        return extent.with_values(recordedMaterial=extent.wording)
    if extent.kind is not Kind.EXTENT:
        return extent
    return extent.with_content(
        part.with_values(("recordedMaterial", name) for name in part.wording.split(", "))
        if isinstance(part, Node) and part.kind is Kind.SUPPORT
        else part
        for part in extent.content
    )


def _mark_names(fields: Sequence[ReadField], naming: frozenset[Kind]) -> None:
    """An owner or a scribe who has a heading is the one of that name in a note; so is a library in a holding.

    In notes of the kinds in `naming`, anyone who has a heading is.
    """
    headings = [node for field in fields if (node := field.statements[0]).kind is Kind.MENTION and node.wording]
    kinds = {Kind.HOLDING, *_NAMED_IN.values(), *naming}
    hosts = [field for field in fields if field.statements[0].kind in kinds]
    if not 0 < len(headings) * len(hosts) <= _MOST_PAIRS:
        return
    # Long names first, so that "John of Gaunt" is not taken for "John".
    sought = headings if any(host.statements[0].kind is not Kind.HOLDING for host in hosts) else []
    forms = [(form, heading) for heading in sought if heading.aspect in _AGENTS for form in _name_forms(heading)]
    forms.sort(key=lambda pair: -len(pair[0]))
    for host in hosts:
        note = host.statements[0]
        for heading in headings if note.kind is Kind.HOLDING else ():
            note = note.with_content(_with_keys(part, heading) for part in note.content)
        wording = note.wording
        for form, heading in forms if note.kind is not Kind.HOLDING else ():
            if form in wording:
                roles = [role for role in roles_of(heading) if note.kind in map(_NAMED_IN.get, shortcuts_of(role))]
                if roles or note.kind not in _NAMED_IN.values():
                    note = _with_inline(note, form, _mention(form, heading, roles)) or note
        host.statements = [note]


def roles_of(heading: Node) -> list[str]:
    roles = [role for code in heading.get_all("recordedRole") for role in roles_in_codes(code)]
    return roles + [role for term in heading.children(Kind.ROLE_TERM) for role in roles_in_words(term.wording)]


def _name_forms(heading: Node) -> list[str]:
    """The heading as it stands, its name alone, that name in direct order, and its variants in parentheses."""
    parts = list(heading.children(Kind.NAME_PART))
    name = next((part.wording for part in parts if not part.aspect), heading.wording)
    name = ", ".join([name, *(part.wording for part in parts if part.aspect == "forename")])
    qualifiers = [part.wording for part in parts if part.aspect == "qualifier" and not part.is_inline]
    variants = [words[1:-1] for words in qualifiers if words[:1] + words[-1:] == "()" and len(words) > 2]
    return list(dict.fromkeys([*name_variants(heading.wording)[:1], *name_variants(name), *variants]))


def _mention(form: str, heading: Node, roles: list[str]) -> Node:
    """The name as the note gives it, which refers to what the heading does."""
    pairs = [*(("recordedRole", role) for role in roles), *(("key", key) for key in heading.get_all("authorityId"))]
    aspect = "person" if heading.aspect == "author" else heading.aspect
    return Node(
        Kind.MENTION,
        (form,),
        values_of(pairs, aspect=aspect, heading=heading.get("heading") or heading.wording),
        Placement.INLINE,
    )


def _with_keys(part: str | Node, heading: Node) -> str | Node:
    if isinstance(part, str) or part.kind is not Kind.MENTION or keys.fold(part.wording) != keys.fold(heading.wording):
        return part
    is_same_sort = (part.aspect == "repository") == (heading.aspect in _AGENTS)
    return part.with_values(("key", key) for key in heading.get_all("authorityId")) if is_same_sort else part


def _with_inline(note: Node, sought: str, inline: Node) -> Node | None:
    """The note with `inline` in place of the first whole words that match `sought` in `_searchable_text`."""
    text = _searchable_text(note.content)
    start = text.find(sought)
    while start >= 0 and (text[start - 1 : start].isalnum() or text[start + len(sought) :][:1].isalnum()):
        start = text.find(sought, start + 1)
    if start < 0:
        return _with_inline_deeper(note, sought, inline)
    before: list[str | Node] = []
    after: list[str | Node] = []
    offset, end = 0, start + len(sought)
    for part in note.content:
        if isinstance(part, str):
            before.append(part[: max(0, start - offset)])
            after.append(part[max(0, end - offset) :])
        elif not start <= offset < end:
            (before if offset < start else after).append(part)
        offset += len(_searchable_text([part]))
    return note.with_content([*before, inline, *after])


def _with_inline_deeper(note: Node, sought: str, inline: Node) -> Node | None:
    """Arms may stand in a watermark, and a name in arms."""
    for at, part in enumerate(note.content):
        is_open = (
            isinstance(part, Node) and part.is_inline and part.kind in _REPEATED_KINDS and part.kind is not inline.kind
        )
        if isinstance(part, Node) and is_open and (marked := _with_inline(part, sought, inline)):
            return note.with_content([*note.content[:at], marked, *note.content[at + 1 :]])
    return None


def _searchable_text(content: Sequence[str | Node]) -> str:
    """Content as text in which a link is its address, and any other statement matches nothing."""
    return "".join(
        part if isinstance(part, str) else f"\1{part.get('target')}\1" if part.kind is Kind.LINK else "\0"
        for part in content
    )


def merge_full_notes(profile: Profile, fields: list[ReadField]) -> list[ReadField]:
    """Where a national field gives a note's full text, move that into the short note."""
    moved = set()
    for full_tag, short_tag in profile.table.get("pairs", {}).items():
        fulls, shorts = ([f for f in fields if f.entry.field.tag == tag] for tag in (full_tag, short_tag))
        for full, short in _pair_notes(fulls, shorts) if len(fulls) * len(shorts) <= _MOST_NOTE_PAIRS else ():
            node, note = full.statements[0], short.statements[0]
            values = values_of((pair for pair in node.values if pair[0] != "aspect"), aspect="fullText")
            short.statements = [note.with_content([*note.content, Node(Kind.NOTE, node.content, values)])]
            moved.add(full.entry.number)
    return [field for field in fields if field.entry.number not in moved]


def _pair_notes(fulls: Sequence[ReadField], shorts: Sequence[ReadField]) -> list[tuple[ReadField, ReadField]]:
    """Among the notes on one copy, those that share most words; failing that, those that are left alone."""
    scored = [
        (-_shared_word_ratio(full, short), at, other)
        for at, full in enumerate(fulls)
        for other, short in enumerate(shorts)
        if _copy_name(full) in ("", _copy_name(short))
    ]
    pairs: dict[int, int] = {}
    for score, at, other in sorted(scored):
        rivals = [row for row in scored if row[1] not in pairs and row[2] not in pairs.values()]
        is_alone = sum(at == row[1] or other == row[2] for row in rivals) == 1
        if at not in pairs and other not in pairs.values() and (score or is_alone):
            pairs[at] = other
    return [(fulls[at], shorts[other]) for at, other in pairs.items()]


def _copy_name(field: ReadField) -> str:
    return keys.fold(field.entry.field.get(_COPY_CODE) or "")


def _shared_word_ratio(full: ReadField, short: ReadField) -> float:
    long, brief = ({word for word in keys.fold(f.statements[0].wording).split() if word[2:]} for f in (full, short))
    return len(long & brief) / (len(brief) or 1)
