"""Writes the holdings: where a book or a fragment is kept, and under which numbers."""

from pecia.export.marc.builder.draft import RecordDraft, Scope
from pecia.export.marc.builder.headings import HeadingWriter, authority_identifiers
from pecia.export.marc.builder.wording import adds_words, own_words, statement_text
from pecia.model import Kind, Node

_HOLDERS = ("repository", "institution", "organization")
_ADDRESSES = ("ark:", "http", "urn:")


def first_identifier(part: Node) -> str | None:
    """The first identifier in the holdings of a unit."""
    numbers = (node for holding in part.children(Kind.HOLDING) for node in holding.walk())
    found = (own_words(node) for node in numbers if node.kind is Kind.IDENTIFIER)
    return next((number for number in found if number and not number.startswith(_ADDRESSES)), None)


def write_holding(
    draft: RecordDraft, scope: Scope, holding: Node, shelfmark: str | None, headings: HeadingWriter
) -> None:
    """`shelfmark` is that of the book or the unit; any other number gets a field of its own."""
    shelfmark = " ".join((shelfmark or "").split())
    if holding.aspect == "other":
        _write_other_identifiers(draft, scope, holding, shelfmark)
        return
    names, holder, town, regions, label = _whereabouts(draft, holding)
    numbers = [own_words(node) for node in holding.walk() if node.kind is Kind.IDENTIFIER]
    others = [node for node in holding.children() if node.kind not in (Kind.MENTION, Kind.COLLECTION_NAME)]
    notes = [statement_text(node) for node in others if node.kind not in (Kind.HOLDING, Kind.IDENTIFIER, Kind.TITLE)]
    if names or notes or any(holding.children(Kind.COLLECTION_NAME)) or holding.wording or not scope.label:
        notes += [own_words(holding)] if adds_words(holding.wording, label, *numbers) else []
        write_location(draft, scope, holding, shelfmark if shelfmark in numbers or not numbers else "", notes)
    for name in names:
        is_written = name in regions or name is town or not adds_words(name.wording, label)
        if name is holder and authority_identifiers(draft, name):
            headings.add(name.with_content([label]), ["rps"])
        elif name.get("refersTo") and (not is_written or (name is town and authority_identifiers(draft, name))):
            headings.add(name)
        elif not is_written:
            draft.note(scope, Kind.NOTE, None, statement_text(name))
    for node in others:
        if node.kind is Kind.TITLE:
            draft.add("otherTitle", scope, title=statement_text(node, addresses=False))
        elif node.kind in (Kind.HOLDING, Kind.IDENTIFIER):
            _write_other_identifiers(draft, scope, node, shelfmark)


def _whereabouts(draft: RecordDraft, holding: Node) -> tuple[list[Node], Node | None, Node | None, list[Node], str]:
    """All the names in a holding; among them the library, its town and what that lies in; and the library's label."""
    names = [name for name in holding.children(Kind.MENTION) if name.wording]
    holder = next((name for aspect in _HOLDERS for name in names if name.aspect == aspect), None)
    town = next((name for name in names if name.aspect == "settlement"), None)
    regions = [name for name in names if town and name.aspect in ("district", "region", "country")]
    entity = draft.entities.get(holder.get("refersTo") or "") if holder else None
    label = " ".join(entity.label.split()) if entity and entity.label else own_words(holder) if holder else ""
    return names, holder, town, regions, label


def write_location(draft: RecordDraft, scope: Scope, holding: Node, shelfmark: str, notes: list[str]) -> None:
    names, _, town, regions, label = _whereabouts(draft, holding)
    regions.sort(key=lambda name: name.aspect == "country")
    bodies = [name for name in names if name.aspect == "institution" and town and adds_words(name.wording, label)]
    draft.add(
        "holding",
        scope,
        holder=label,
        collections=[statement_text(node) for node in holding.children(Kind.COLLECTION_NAME)],
        town=own_words(town) if town else None,
        address=", ".join(own_words(name) for name in (*bodies, *regions) if town and name.wording != town.wording),
        shelfmark=shelfmark,
        notes=notes,
    )


def _write_other_identifiers(draft: RecordDraft, scope: Scope, holding: Node, shelfmark: str | None) -> None:
    numbers = [holding] if holding.kind is Kind.IDENTIFIER else list(holding.children(Kind.IDENTIFIER))
    remark = "" if holding.kind is Kind.IDENTIFIER else statement_text(holding, (Kind.IDENTIFIER,))
    for number in numbers:
        words, sort = own_words(number), number.get("type") or holding.get("type")
        if words.startswith(_ADDRESSES):
            draft.add("address", scope, identifier=words, type=sort)
        elif words and words != shelfmark:
            qualifier = ", ".join(filter(None, (sort, remark)))
            fits = len(qualifier) <= 80 and ":" not in qualifier
            draft.note(scope, Kind.HOLDING, "other", words, qualifier=qualifier if fits else "")
            remark = "" if fits else remark
    if remark:
        draft.note(scope, Kind.NOTE, None, ": ".join(filter(None, (*map(own_words, numbers[:1]), remark))))
