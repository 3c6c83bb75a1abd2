"""The ways in which a book is related to a shared entity or a concept. A search can be narrowed by each."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Relation:
    name: str  # in a URL and on the command line
    label: str
    heading: str  # of the books on an entity's page
    terms: tuple[str, ...]  # the properties that state it, anywhere in a record
    scheme: str = ""  # of its concepts
    is_facet: bool = False
    upward: str = ""  # the property by which what is true of a value is true of a wider one
    through: tuple[str, ...] = ()  # relations to entities that have these terms too


RELATIONS = {
    relation.name: relation
    for relation in (
        Relation("origin", "Origin", "Made here", ("originPlace",), is_facet=True, upward="within"),
        Relation("holder", "Holder", "Holds", ("heldBy",), is_facet=True),
        Relation("language", "Language", "In this language", ("language",), "language", True, "broader"),
        Relation("material", "Material", "Of this material", ("material",), "material", True, "broader"),
        Relation("script", "Script", "In this script", ("script",), "script", True, "broader"),
        Relation("author", "Author", "Author of texts in", ("author",), is_facet=True),
        Relation("owner", "Former owner", "Former owner of", ("owner",), is_facet=True),
        Relation(
            "motif",
            "Watermark motif",
            "With this motif",
            ("motif",),
            "motif",
            True,
            "broader",
            ("mark", "similar", "design"),
        ),
        Relation("charge", "Heraldic charge", "With this charge", ("charge",), "charge", True, "broader", ("arms",)),
        Relation("work", "Work", "Copies", ("work",)),
        Relation("translator", "Translator", "Translator of texts in", ("translator",)),
        Relation("scribe", "Scribe", "Scribe of", ("scribe",)),
        Relation("artist", "Artist", "Artist of", ("artist",)),
        Relation("binder", "Binder", "Binder of", ("binder",)),
        Relation("printer", "Printer", "Printer of", ("printer",)),
        Relation("donor", "Donor", "Donor of", ("donor",)),
        Relation("seller", "Seller", "Seller of", ("seller",)),
        Relation("letters", "Letters", "Letters", ("sender", "addressee", "sentFrom", "sentTo")),
        Relation("kept", "Kept in", "Kept here", ("heldIn",), upward="within"),
        Relation("mark", "Watermark", "In the paper of", ("identicalMark",)),
        Relation("similar", "Similar watermark", "Similar marks in", ("similarMark",)),
        Relation("arms", "Arms", "Shown in", ("showsArms",), upward="quartering"),
        Relation("design", "Design", "Shown in", ("showsDesign",), upward="broaderDesign"),
        Relation("named", "Names", "Named in", ("refersTo",)),
    )
}
FACETS = tuple(name for name, relation in RELATIONS.items() if relation.is_facet)
