"""A printed book made ready for the other format of MARC, which names copies in its own way."""

from collections.abc import Iterator

from pecia.model import Kind, Node, values_of

_COPY, _PART = "5", "3"


def with_copies_named(root: Node) -> Node:
    """Each copy has one holding, with its library, and each field about it has the whole name of the copy in $5."""
    copies = {copy.get("copyKey"): copy for edition in root.children(Kind.OF_EDITION) for copy in edition.children()}
    listed = {holding.get("copyKey") for holding in root.children(Kind.HOLDING) if holding.get("fieldNumber")}

    def named(part: str | Node) -> Iterator[str | Node]:
        if isinstance(part, str) or (copy := copies.get(part.get("copyKey"))) is None:
            yield part
        elif part.kind is not Kind.HOLDING:
            yield _with_whole_name(part, copy.get("shelfmark"))
        elif part.get("fieldNumber"):
            yield _with_library(part, copy.get("holderCode"))
        elif part.get("copyKey") not in listed:  # it was made of a $5
            yield part

    return root.with_content(each for part in root.content for each in named(part)) if copies else root


def _with_library(holding: Node, library: str | None) -> Node:
    if not library or any(holding.children(Kind.MENTION)) or _subfield(holding, _COPY):
        return holding
    return holding.with_content([Node(Kind.MENTION, (library,), values_of(aspect="repository")), *holding.content])


def _with_whole_name(statement: Node, shelfmark: str | None) -> Node:
    """MARC21 may have the shelfmark in $3. The full text in a note need not name the copy again."""
    name, part = _subfield(statement, _COPY), _subfield(statement, _PART)
    is_parted = name and part and part.wording == shelfmark and ":" not in name.wording
    content: list[str | Node] = []
    for each in statement.content:
        if isinstance(each, Node) and each.aspect == "fullText":
            content.append(each.with_content(inner for inner in each.content if inner != _subfield(each, _COPY)))
        elif is_parted and isinstance(each, Node) and each is name:
            content.append(each.with_content([f"{each.wording}:{shelfmark}"]))
        elif not (is_parted and each is part):
            content.append(each)
    return statement.with_content(content)


def _subfield(statement: Node, code: str) -> Node | None:
    source = f"{statement.get('source')}${code}"
    return next((part for part in statement.children() if part.get("source") == source), None)
