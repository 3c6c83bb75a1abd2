"""The library that holds a book, under the best name that its record gives."""

from dataclasses import dataclass

from pecia.export.display.style import display_table
from pecia.export.display.wording import Wording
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
        """Whether this is a $5 that says that a field is about the copy of the record's one library."""
        is_copy = node.kind is Kind.FIELD_PART and node.aspect == "institution"
        return is_copy and self.is_only_one and fold(node.wording) == fold(self.code or self.agency)


def holder_of(wording: Wording) -> Holder:
    root, table = wording.record.root, display_table("holder")
    town, library = root.get("heldIn") or "", root.get("heldBy") or ""
    holdings = list(root.children(Kind.HOLDING))
    named = [(holding, name) for holding in holdings for name in holding.children(Kind.MENTION)]
    libraries = [(holding, name) for holding, name in named if name.aspect == "repository"]
    coded = [(holding, name) for holding, name in libraries if name.get("sigil") == name.wording]
    coded = [(holding, name) for holding, name in coded if wording.name(name.get("refersTo")) == wording.name(library)]
    code = coded[0][1].wording if coded else ""
    if code or not library:
        fuller = [
            name
            for holding, name in libraries
            if not name.get("sigil")
            and (holding.get("source") in table["named_in"] or (coded and holding is coded[0][0]))
        ]
        fuller += (name for name in root.children(Kind.MENTION) if name.get("role") in table["roles"])
        library = next(filter(None, (name.get("refersTo") for name in fuller)), library)
    is_only_one = len({name.wording for holding, name in libraries if holding.aspect != "other"}) <= 1
    library_name, town_name = wording.name(library), wording.name(town)
    name = library_name if town_name in library_name else ", ".join(filter(None, (town_name, library_name)))
    return Holder(town, library, name, code, wording.record.catalogue, is_only_one)
