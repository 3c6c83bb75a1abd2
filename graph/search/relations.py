"""The ways in which a book is related to a shared entity or a concept. A search can be narrowed by each."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Relation:
    name: str  # in a URL and on the command line
    label: str
    terms: tuple[str, ...]  # the properties that state it, anywhere in a record
    scheme: str = ""  # of its concepts
    is_facet: bool = False
    upward: str = ""  # the property by which what is true of a value is true of a wider one
    through: tuple[str, ...] = ()  # relations to entities that have these terms too


RELATIONS = {
    relation.name: relation
    for relation in (
        Relation("origin", "Origin", ("originPlace",), is_facet=True, upward="within"),
        Relation("holder", "Holder", ("heldBy",), is_facet=True),
        Relation("language", "Language", ("language",), "language", True, "broader"),
        Relation("material", "Material", ("material",), "material", True, "broader"),
        Relation("script", "Script", ("script",), "script", True, "broader"),
        Relation("author", "Author", ("author",), is_facet=True),
        Relation("owner", "Former owner", ("owner",), is_facet=True),
        Relation("motif", "Watermark motif", ("motif",), "motif", True, "broader", ("mark", "similar", "design")),
        Relation("charge", "Heraldic charge", ("charge",), "charge", True, "broader", ("arms",)),
        Relation("work", "Work", ("work",)),
        Relation("translator", "Translator", ("translator",)),
        Relation("scribe", "Scribe", ("scribe",)),
        Relation("artist", "Artist", ("artist",)),
        Relation("binder", "Binder", ("binder",)),
        Relation("donor", "Donor", ("donor",)),
        Relation("seller", "Seller", ("seller",)),
        Relation("letters", "Letters", ("sender", "addressee", "sentFrom", "sentTo")),
        Relation("kept", "Kept in", ("heldIn",), upward="within"),
        Relation("mark", "Watermark", ("identicalMark",)),
        Relation("similar", "Similar watermark", ("similarMark",)),
        Relation("arms", "Arms", ("showsArms",), upward="quartering"),
        Relation("design", "Design", ("showsDesign",), upward="broaderDesign"),
        Relation("named", "Names", ("refersTo",)),
    )
}
FACETS = tuple(name for name, relation in RELATIONS.items() if relation.is_facet)
