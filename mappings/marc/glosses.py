"""What a note carries beside its words: values in brackets at its end, and addresses in angle brackets."""

import re

from pecia.mappings.marc.profile import Profile
from pecia.model import Kind, Values, values_of

ADDRESS = re.compile(r" <((?:[A-Za-z][\w+.-]*:|#)[^\s<>]+)>")
_GLOSS = re.compile(r"(?:^| )\[([^\[\]]+)\]$")


def address(target: str) -> str:
    """An address as it follows the words that it belongs to. Empty for what could not be told from words again."""
    return "".join(text for token in target.split() if ADDRESS.fullmatch(text := f" <{token}>"))


def glossed_names(profile: Profile, kind: Kind) -> dict[str, str]:
    """The values that are written in a gloss on this kind of note, each with its label."""
    names: dict[str, str] = profile.table["glosses"].get(kind.name, {})
    return names


def with_gloss(profile: Profile, kind: Kind, words: str, values: Values) -> str:
    entries = [
        f"{label}: {value}"
        for name, label in glossed_names(profile, kind).items()
        for found, value in values
        if found == name and not re.search(r"[\[\];]", value)
    ]
    return f"{words} [{'; '.join(entries)}]".removeprefix("" if words else " ") if entries else words


def without_gloss(profile: Profile, kind: Kind, text: str) -> tuple[str, Values]:
    """The words of a note and the values in its gloss. Brackets that would not be written again as they are, stay."""
    if not text.endswith("]") or not (found := _GLOSS.search(text, max(0, text.rfind("[") - 1))):
        return text, ()
    names = {label: name for name, label in glossed_names(profile, kind).items()}
    entries = [entry.partition(": ") for entry in found[1].split("; ")]
    words, values = text[: found.start()], values_of((names.get(label, ""), value) for label, _, value in entries)
    return (words, values) if values and with_gloss(profile, kind, words, values) == text else (text, ())
