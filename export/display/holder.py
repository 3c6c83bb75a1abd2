"""The library that holds a book, under the best name that its record gives."""

from dataclasses import dataclass

from pecia.export.display.spans import printable
from pecia.export.display.style import display_table
from pecia.export.display.wording import Wording, is_copy_code
from pecia.model import Kind, Node
from pecia.model.keys import fold


@dataclass(frozen=True, slots=True)
class Holder:
    town: str  # the key of an entity, like `library`
    library: str
    name: str  # of both, in words
    code: str  # such as NIC, if that is what the record calls the library
    agency: str  # whose record it is
    is_only_one: bool  # the record lists no copy in another library

    def is_named_by(self, mention: Node) -> bool:
        """Whether a name in a holding says nothing that the head of the description does not."""
        is_library = mention.aspect == "repository" and bool(mention.wording) and mention.wording in self.name
        is_town = mention.aspect == "settlement" and bool(mention.wording) and mention.wording in self.name
        return self.is_only_one and (is_library or is_town or fold(mention.wording) == fold(self.code) != "")

    def is_implied(self, node: Node) -> bool:
        """Whether this is a $5 that only names the record's one library."""
        return is_copy_code(node) and self.is_only_one and fold(node.wording) == fold(self.code or self.agency)


def own_holder(root: Node, name: str) -> str:
    """The book's `heldBy` or `heldIn`, leaving out those of its dispersed fragments."""
    of_fragments = {unit.get(name) for unit in root.children(Kind.UNIT)}
    return next((key for key in root.get_all(name) if key not in of_fragments), "")


def holder_of(wording: Wording) -> Holder:
    root = wording.record.root
    town, library = own_holder(root, "heldIn"), own_holder(root, "heldBy")
    repositories = [
        (holding, name)
        for holding in root.children(Kind.HOLDING)
        for name in holding.children(Kind.MENTION)
        if name.aspect == "repository"
    ]
    if library:
        own = (name for _, name in repositories if wording.name(name.get("refersTo")) == wording.name(library))
        code = next((name.wording for name in own if name.get("sigil") == name.wording), "")
    else:
        codes = {node.wording for node in root.walk() if is_copy_code(node)}
        code = codes.pop() if len(codes) == 1 and not repositories else ""
    if code or not library:
        library = _named_library(root, repositories, code) or library
    is_only_one = len({name.wording for holding, name in repositories if holding.aspect != "other"}) <= 1
    library_name, town_name = wording.name(library) or printable(code), wording.name(town)
    name = library_name if town_name in library_name else ", ".join(filter(None, (town_name, library_name)))
    return Holder(town, library, name, code, wording.record.catalogue, is_only_one)


def _named_library(root: Node, repositories: list[tuple[Node, Node]], code: str) -> str:
    """The key of the library that the record names beside its code, or in a heading for the book's repository."""
    table = display_table("holder")
    coded = [holding for holding, name in repositories if name.wording == code][:1]
    names = [
        name
        for holding, name in repositories
        if not name.get("sigil") and (holding.get("source") in table["named_in"] or holding in coded)
    ]
    names += (name for name in root.children(Kind.MENTION) if name.get("role") in table["roles"])
    return next(filter(None, (name.get("refersTo") for name in names)), "")
