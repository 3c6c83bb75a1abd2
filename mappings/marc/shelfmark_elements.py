"""COMARC/H parts a shelfmark into elements, each with a code: `lMS\\n532` is shown as "MS 532"."""

import re

_MARK = "\\"
_CODED = re.compile(r"[a-z0-9][^\\]*(?:\\[a-z0-9][^\\]*)+|[a-z][^\Wa-z][^\\]*")


def has_elements(recorded: str) -> bool:
    return bool(_CODED.fullmatch(recorded) and join_elements(recorded))


def join_elements(recorded: str) -> str:
    return " ".join(words for element in recorded.split(_MARK) if (words := element[1:].strip()))


def update_elements(recorded: str, words: str) -> str:
    """The elements of an edited shelfmark. Those at its ends that have not changed stay, and one takes the rest."""
    if words == join_elements(recorded):
        return recorded
    elements = recorded.split(_MARK)
    head: list[str] = []
    foot: list[str] = []
    while len(elements) > 1 and words.startswith(start := f"{elements[0][1:].strip()} "):
        words, head = words.removeprefix(start), [*head, elements.pop(0)]
    while len(elements) > 1 and words.endswith(end := f" {elements[-1][1:].strip()}"):
        words, foot = words.removesuffix(end), [elements.pop(), *foot]
    return _MARK.join((*head, elements[0][:1] + words, *foot))
