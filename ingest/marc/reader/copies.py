"""The copies that the fields of a UNIMARC record name in $5: "library: shelfmark"."""

from collections.abc import Sequence

from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, Node, keys, values_of


def copy_named(words: str) -> tuple[str, str]:
    """The library and the shelfmark, which may be empty."""
    library, _, shelfmark = words.partition(":")
    return library.strip(), shelfmark.strip()


def holdings_from_copy_names(profile: Profile, statements: Sequence[Node]) -> list[Node]:
    """A holding for each copy, or each library, that has no field of its own to say where it is."""
    code = profile.table["copies"]["code"]
    named: dict[tuple[str, str], str] = {}
    for statement in statements:
        for part in statement.children(Kind.FIELD_PART) if statement.kind is not Kind.RELATED_ITEM else ():
            if (source := part.get("source") or "").endswith(f"${code}") and part.aspect != "linkage":
                library, shelfmark = copy_named(part.wording)
                is_number = profile.patterns["itemRecord"].match(shelfmark)
                named.setdefault((library, "" if is_number else shelfmark), source.replace("$", "/"))
    held = [node for holding in statements if holding.kind is Kind.HOLDING for node in holding.walk()] if named else []
    libraries = {keys.fold(node.wording) for node in held if node.aspect == "repository"}
    shelfmarks = {keys.fold(node.wording) for node in held if node.kind is Kind.IDENTIFIER}
    holdings = []
    for (library, shelfmark), source in sorted(named.items(), key=lambda copy: not copy[0][1]):
        if keys.fold(shelfmark) in shelfmarks if shelfmark else keys.fold(library) in libraries:
            continue
        sigil = library if profile.patterns["sigil"].match(library) else None
        holder = Node(Kind.MENTION, (library,), values_of(aspect="repository", sigil=sigil))
        number = Node(Kind.IDENTIFIER, (shelfmark,), values_of(type=None if shelfmarks else "shelfmark"))
        if parts := tuple(part for part in (holder, number) if part.wording):
            holdings.append(Node(Kind.HOLDING, parts, values_of(source=source)))
        libraries.add(keys.fold(library))
        shelfmarks |= {keys.fold(shelfmark)} - {""}
    return holdings
