"""An entity as a MARC21 authority record. Its number is the entity's key, so it reads back as that entity."""

from collections.abc import Iterator, Mapping

from pecia.export.marc.builder.headings import split_life_dates
from pecia.mappings.marc.record import Field, MarcRecord
from pecia.model import Entity, EntityKind
from pecia.notation.dates import edtf_year

AGENCY = "pecia"

_LEADER = "00000nz  a2200000o  4500"  # an incomplete record: its heading has not been checked against any rules
# Not dated, so that the same catalogue gives the same file; an established heading, with all else left uncoded.
_FIXED = "000101||" + " a" + "|" * 8 + " " * 10 + "|| |||" + " " * 4 + "|d"


def authority_record(entity: Entity, labels: Mapping[str, str]) -> MarcRecord:
    """`labels` has the names of the places that the entity points to, by key."""
    fields = [Field("001", value=entity.keys[0]), Field("003", value=AGENCY), Field("008", value=_FIXED)]
    fields += (Field("024", "7 ", (("a", iri), ("2", "uri"))) for iri in entity.get_all("sameAs"))
    for latitude, longitude in zip(entity.get_all("latitude"), entity.get_all("longitude"), strict=False):
        east, north = _degrees(longitude, "EW"), _degrees(latitude, "NS")
        fields.append(Field("034", "  ", (("d", east), ("e", east), ("f", north), ("g", north))))
    numbers = [*entity.get_all("controlNumber"), *(f"({AGENCY}){key}" for key in entity.keys[1:])]
    fields += (Field("035", "  ", (("a", number),)) for number in numbers)
    fields.append(Field("040", "  ", (("a", AGENCY), ("c", AGENCY))))
    if years := list(_years(entity)):
        fields.append(Field("046", "  ", (*years, ("2", "edtf"))))
    fields.append(_heading("1", entity, entity.label))
    if countries := [labels[key] for key in entity.get_all("associatedCountry") if key in labels]:
        fields.append(Field("370", "  ", tuple(("c", name) for name in countries)))
    if occupations := entity.get_all("occupation"):
        fields.append(Field("374", "  ", tuple(("a", word) for word in occupations)))
    fields += (_heading("4", entity, variant) for variant in entity.get_all("altLabel"))
    for key in entity.get_all("within"):
        fields.append(Field("551", "  ", (("w", "g"), ("a", labels.get(key, key)), ("0", f"({AGENCY}){key}"))))
    return MarcRecord(_LEADER, tuple(fields))


def _degrees(value: str, hemispheres: str) -> str:
    return f"{hemispheres[float(value) < 0]}{abs(float(value)):010.6f}"


def _years(entity: Entity) -> Iterator[tuple[str, str]]:
    for code, name in (("f", "birthYear"), ("g", "deathYear")):
        for year in map(int, entity.get_all(name)[:1]):
            yield code, edtf_year(year)


def _heading(first_digit: str, entity: Entity, name: str) -> Field:
    creator = next(iter(entity.get_all("creatorName")), None)
    if entity.kind is EntityKind.PERSON or creator:
        person, dates = split_life_dates(creator or name)
        subfields = [("a", f"{person},"), ("d", dates)] if dates else [("a", person)]
        subfields += [("t", name)] if creator else []
        return Field(f"{first_digit}00", "1 " if "," in person else "0 ", tuple(subfields))
    tag, indicators = {EntityKind.ORGANIZATION: ("10", "2 "), EntityKind.PLACE: ("51", "  ")}.get(
        entity.kind, ("30", " 0")
    )
    return Field(first_digit + tag, indicators, (("a", name),))
