"""What records share, in CRM: entities, concepts, and the types and units that are made from words."""

from pecia.graph.crm.page import UNIT, Page, term_iri
from pecia.graph.turtle import entity_iri, literal
from pecia.model import Entity, EntityKind


def write_entity(page: Page, entity: Entity) -> None:
    key, values = entity.keys[0], [("label", entity.label), *entity.values]
    stated = dict(entity.values)
    if "latitude" in stated and "longitude" in stated:
        values.append(("point", f"POINT({stated['longitude']} {stated['latitude']})"))
    classes = page.crosswalk.schemes.get(key.split("/")[1], "") if entity.kind is EntityKind.CONCEPT else ""
    page.describe(entity_iri(page.base, key), entity.kind.value, values, classes)


def write_term(page: Page, group: str, label: str) -> None:
    iri = term_iri(page.base, group, label)
    page.say(iri, "a", "crm:E58_Measurement_Unit" if group == UNIT else "crm:E55_Type")
    page.say(iri, "rdfs:label", literal(label))
