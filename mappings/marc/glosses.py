"""What a note carries beside its words: a *gloss* of values in square brackets, and addresses in angle brackets."""

import re
from collections.abc import Mapping

from pecia.model import Values, values_of

Labels = Mapping[str, str]  # by the name of a value, what stands before it in a gloss

ADDRESS = re.compile(r" <((?:[A-Za-z][\w+.-]*:|#)[^\s<>]+)>")
_GLOSS = re.compile(r"(?:^| )\[([^\[\]]+)\]$")


def address(target: str) -> str:
    """An address as it follows the words that it belongs to. Empty for what would read back as words."""
    return "".join(text for token in target.split() if ADDRESS.fullmatch(text := f" <{token}>"))


def with_gloss(labels: Labels, words: str, values: Values) -> str:
    entries = [
        f"{label}: {value}"
        for name, label in labels.items()
        for found, value in values
        if found == name and not re.search(r"[\[\];]", value)
    ]
    return f"{words} [{'; '.join(entries)}]".removeprefix("" if words else " ") if entries else words


def without_gloss(labels: Labels, text: str) -> tuple[str, Values]:
    """The words of a note and the values in its gloss. Brackets that would not be written again as they are, stay."""
    if not labels or not text.endswith("]") or not (found := _GLOSS.search(text, max(0, text.rfind("[") - 1))):
        return text, ()
    names = {label: name for name, label in labels.items()}
    entries = [entry.partition(": ") for entry in found[1].split("; ")]
    words, values = text[: found.start()], values_of((names.get(label, ""), value) for label, _, value in entries)
    is_exact = values and words == words.rstrip() and with_gloss(labels, words, values) == text
    return (words, values) if is_exact else (text, ())
