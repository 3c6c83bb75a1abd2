"""The ways in which a book is related to a shared entity or a concept. A search can be filtered by each.

To add a filter or a facet, add a row to `RELATIONS`. The text index is then rebuilt by itself.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Relation:
    name: str  # in a URL and on the command line
    label: str
    heading: str  # of the books on an entity's page
    terms: tuple[str, ...]  # the properties that state it, anywhere in a record
    scheme: str = ""  # of its concepts
    is_facet: bool = False
    upward: str = ""  # the property that leads to a broader value, which then matches too
    through: tuple[str, ...] = ()  # other relations, whose entities may have these properties


RELATIONS = {
    relation.name: relation
    for relation in (
        Relation("origin", "Origin", "Made here", ("originPlace",), is_facet=True, upward="within"),
        Relation("holder", "Holder", "Holds", ("heldBy",), is_facet=True),
        Relation(
            "language",
            "Language",
            "In this language",
            ("language",),
            scheme="language",
            is_facet=True,
            upward="broader",
        ),
        Relation(
            "material",
            "Material",
            "Of this material",
            ("material",),
            scheme="material",
            is_facet=True,
            upward="broader",
        ),
        Relation("script", "Script", "In this script", ("script",), scheme="script", is_facet=True, upward="broader"),
        Relation("author", "Author", "Author of texts in", ("author",), is_facet=True),
        Relation("owner", "Former owner", "Former owner of", ("owner",), is_facet=True),
        Relation(
            "motif",
            "Watermark motif",
            "With this motif",
            ("motif", "countermarkMotif"),
            scheme="motif",
            is_facet=True,
            upward="broader",
            through=("mark", "similar", "design"),
        ),
        Relation(
            "charge",
            "Heraldic charge",
            "With this charge",
            ("charge",),
            scheme="charge",
            is_facet=True,
            upward="broader",
            through=("arms",),
        ),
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
        Relation("named", "Names", "Named in", ("refersTo", "readAs")),
    )
}
FACETS = tuple(name for name, relation in RELATIONS.items() if relation.is_facet)
# What the index keeps of an entity: what relations follow, and what maps and pages need.
ENTITY_PROPERTIES = frozenset(
    {"latitude", "longitude", "bearer", "birthYear", "deathYear", "workAuthor"}
    | {relation.upward for relation in RELATIONS.values() if relation.upward}
    | {term for relation in RELATIONS.values() if relation.through for term in relation.terms}
)
