"""Whether a profile that a user names fits the format that is to be written."""

from pecia.errors import ExportError
from pecia.mappings.legacy import mapping_named
from pecia.mappings.profiles import definition
from pecia.mappings.profiles.files import reference_for


def profile_of_family(given: str, to: str, *usual: str) -> str:
    """The reference to a profile, which has to be of the family of one of the `usual` ones."""
    if mapping_named(given):
        raise ExportError(f"{given} is the mapping of a table, and is only for reading")
    reference = reference_for(given)
    if not has_family_of(given, *usual):
        raise ExportError(
            f"{given} is a profile of {definition(reference).family.upper()}, so {to} cannot be written in it"
        )
    return reference


def has_family_of(given: str, *usual: str) -> bool:
    families = {definition(name).family for name in usual}
    return not mapping_named(given) and definition(reference_for(given)).family in families
