"""What a record says twice, in a note and in a field of its own, made one statement again."""

from collections import defaultdict
from collections.abc import Sequence

from pecia.ingest.marc.reader.fields import ReadField
from pecia.mappings.marc.values import spoken_forms
from pecia.mappings.names import roles_in_codes, roles_in_words, shortcuts_of
from pecia.model import Kind, Node, Placement, keys, values_of

_ECHOED = (Kind.WATERMARK, Kind.HERALDRY, Kind.CATCHWORDS, Kind.SIGNATURES)
_NAMED_IN = {"owner": Kind.PROVENANCE, "seller": Kind.PROVENANCE, "scribe": Kind.HAND}
_MOST_PAIRS = 100_000  # of a heading and a note; past this, a record is a list and not a description


def tie_notes(fields: Sequence[ReadField], is_converted: bool) -> list[ReadField]:
    """The fields, less those that have become part of another."""
    scopes: dict[str | None, list[ReadField]] = defaultdict(list)
    for field in fields:
        if field.entry.repeats is None and not field.entry.opens and len(field.statements) == 1:
            scopes[field.entry.within].append(field)
    moved: set[int] = set()
    for scope in scopes.values():
        if is_converted:
            moved |= _move_echoes(scope)
            for field in scope:
                field.statements = [_with_stated_materials(field.statements[0])]
        _mark_names(scope)
    return [field for field in fields if field.entry.number not in moved]


def _move_echoes(fields: Sequence[ReadField]) -> set[int]:
    """A watermark or arms whose words stand in another note goes back into that sentence."""
    moved = set()
    echoes = [field for field in fields if _may_echo(field.statements[0])]
    hosts = [field for field in fields if not _may_echo(field.statements[0]) and field.statements[0].wording]
    for echo in echoes if len(echoes) * len(hosts) <= _MOST_PAIRS else ():
        node = echo.statements[0]
        inline = Node(node.kind, node.content, node.values, Placement.INLINE)
        sought = [part for part in node.content if isinstance(part, str) or part.kind is Kind.LINK]
        # The field of an echo is written just after that of its sentence, if both are general notes.
        nearest_first = sorted(hosts, key=lambda host: (host.entry.number > echo.entry.number, -host.entry.number))
        for host in nearest_first if node.wording else ():
            if marked := _with_inline(host.statements[0], sought, inline):
                host.statements = [marked]
                moved.add(echo.entry.number)
                break
    return moved


def _with_stated_materials(extent: Node) -> Node:
    """The materials in an extent were written from a list, and outrank what the notes seem to say."""
    if extent.kind is not Kind.EXTENT:
        return extent
    return extent.with_content(
        part.with_values(("recordedMaterial", name) for name in part.wording.split(", "))
        if isinstance(part, Node) and part.kind is Kind.SUPPORT
        else part
        for part in extent.content
    )


def _may_echo(node: Node) -> bool:
    return node.kind in _ECHOED or (node.kind is Kind.COLLATION and node.aspect == "formula")


def _mark_names(fields: Sequence[ReadField]) -> None:
    """An owner or a scribe who has a heading is the one of that name in a note; so is a library in a holding."""
    headings = [node for field in fields if (node := field.statements[0]).kind is Kind.MENTION and node.wording]
    hosts = [field for field in fields if field.statements[0].kind in (Kind.HOLDING, *_NAMED_IN.values())]
    if len(headings) * len(hosts) > _MOST_PAIRS:
        return
    for heading in sorted(headings, key=lambda heading: -len(heading.wording)):
        roles = _roles(heading)
        for host in hosts:
            note = host.statements[0]
            if note.kind is Kind.HOLDING:
                host.statements = [note.with_content(_with_keys(part, heading) for part in note.content)]
            elif own := [role for role in roles if note.kind in map(_NAMED_IN.get, shortcuts_of(role))]:
                marked = (_with_inline(note, [form], _mention(form, heading, own)) for form in _forms(heading))
                host.statements = [next(filter(None, marked), note)]


def _roles(heading: Node) -> list[str]:
    roles = [role for code in heading.get_all("recordedRole") for role in roles_in_codes(code)]
    return roles + [role for term in heading.children(Kind.ROLE_TERM) for role in roles_in_words(term.wording)]


def _forms(heading: Node) -> list[str]:
    """The heading as it stands, its name alone, and that name in the order of speech."""
    name = next((part.wording for part in heading.children(Kind.NAME_PART) if not part.aspect), heading.wording)
    return [*spoken_forms(heading.wording)[:1], *spoken_forms(name)]


def _mention(form: str, heading: Node, roles: list[str]) -> Node:
    """The name as the note gives it, which refers to what the heading does."""
    pairs = [*(("recordedRole", role) for role in roles), *(("key", key) for key in heading.get_all("authorityId"))]
    values = values_of(pairs, aspect=heading.aspect if heading.aspect != "author" else "person")
    return Node(Kind.MENTION, (form,), values_of(values, heading=heading.wording), Placement.INLINE)


def _with_keys(part: str | Node, heading: Node) -> str | Node:
    if isinstance(part, str) or part.kind is not Kind.MENTION or keys.fold(part.wording) != keys.fold(heading.wording):
        return part
    return part.with_values(("key", key) for key in heading.get_all("authorityId"))


def _with_inline(note: Node, sought: Sequence[str | Node], inline: Node) -> Node | None:
    """The note with `inline` in place of the first run of whole words and links that is `sought`."""
    text, wanted = _flat(note.content), _flat(sought)
    start = text.find(wanted)
    while start >= 0 and (text[start - 1 : start].isalnum() or text[start + len(wanted) :][:1].isalnum()):
        start = text.find(wanted, start + 1)
    if start < 0:
        return None
    before: list[str | Node] = []
    after: list[str | Node] = []
    offset, end = 0, start + len(wanted)
    for part in note.content:
        if isinstance(part, str):
            before.append(part[: max(0, start - offset)])
            after.append(part[max(0, end - offset) :])
        elif not start <= offset < end:
            (before if offset < start else after).append(part)
        offset += len(_flat([part]))
    return note.with_content([*before, inline, *after])


def _flat(content: Sequence[str | Node]) -> str:
    """Content as text in which a link is its address, and any other statement matches nothing."""
    return "".join(
        part if isinstance(part, str) else f"\1{part.get('target')}\1" if part.kind is Kind.LINK else "\0"
        for part in content
    )
