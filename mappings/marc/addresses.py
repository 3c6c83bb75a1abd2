"""A web address within a note, where it follows the words that it belongs to in angle brackets (RFC 3986)."""

import re

ADDRESS = re.compile(r" <(https?://[^\s<>]+)>")


def address(target: str) -> str:
    """Empty for what is no web address."""
    return "".join(text for token in target.split() if ADDRESS.fullmatch(text := f" <{token}>"))
