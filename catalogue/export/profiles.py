"""What `--profile` means for reading, for writing, and for both at once."""

from pecia.errors import ExportError
from pecia.mappings.legacy import mapping_named
from pecia.mappings.pcc import FORMAT as PCC
from pecia.mappings.pcc import questionnaire
from pecia.mappings.profiles import TEI, definition
from pecia.mappings.profiles.files import reference_for

_ANY_MARC = "marcxml"  # a container, which holds UNIMARC too


def profile_for_writing(given: str, to: str, usual: str | None) -> str:
    """The reference to a profile. `usual` is the one in which the format is written otherwise, if it has any."""
    if mapping_named(given):
        raise ExportError(f"{given} is the mapping of a table, and is only for reading")
    reference = reference_for(given)
    family = definition(reference).family
    if usual and (family == definition(usual).family or (to == _ANY_MARC and family != TEI)):
        return reference
    raise ExportError(f"{given} is a profile of {family.upper()}, so {to} cannot be written in it")


def is_for_writing(given: str, usual: str | None) -> bool:
    """In a conversion, a profile of the format that is written is for the output. Any other is for the input."""
    if usual is None or mapping_named(given):
        return False
    if usual == PCC:
        return set(given.split(",")) <= {"ascii", *questionnaire().languages}
    return definition(reference_for(given)).family == definition(usual).family
