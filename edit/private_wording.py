"""Refuse an edit of a wording that would move private words out of the TEI element that marks them."""

import re
from functools import cache

from pecia.errors import EditError
from pecia.mappings.private import is_private_element
from pecia.mappings.tei import tei_table
from pecia.model import Node


def check_still_private(before: Node, after: Node) -> None:
    """Raise if a word that stood only in a private phrase of `before` is public in `after`."""
    if not any(node.is_inline and _is_private(node) for node in before.walk()):
        return
    was, now = _words(before), _words(after)
    if exposed := sorted((was[True] - now[True]) & (now[False] - was[False])):
        raise EditError(
            f"the new wording would make private words public ({', '.join(exposed[:5])}). "
            "Leave them where they stand in the sentence, or first delete them in an update of its own."
        )


@cache
def _attribute_names() -> dict[str, str]:
    return {name: attribute for attribute, name in tei_table().properties.items()}


def _is_private(node: Node) -> bool:
    names = _attribute_names()
    attributes = (
        value.partition("=")[::2] if name == "otherAttribute" else (names.get(name, ""), value)
        for name, value in node.values
    )
    return is_private_element("seg", attributes)


def _words(root: Node) -> dict[bool, set[str]]:
    """The words of a tree: under True those in a private phrase, and under False the others."""
    found: dict[bool, set[str]] = {True: set(), False: set()}
    waiting = [(root, False)]
    while waiting:
        node, is_private = waiting.pop()
        for part in node.content:
            if isinstance(part, str):
                found[is_private].update(re.findall(r"\w{4,}|\d+", part))
            else:
                waiting.append((part, is_private or (part.is_inline and _is_private(part))))
    return found
