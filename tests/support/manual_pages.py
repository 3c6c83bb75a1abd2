"""The pages of the manual and the blocks in them.

tests/end_to_end/manual checks every link, command, option and term. It runs a page's sh, python and sparql blocks
in order, in an empty folder with the examples; a query must find something. A word after the language changes that:

    file=NAME   the block is saved as that file
    output      it is what the block before it prints, with … for any text
    status=1    it ends with that exit status
    not-run     it needs a server, an outside service or the reader's files, so only its commands are checked
"""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

_FENCE = re.compile(r"^```(\w*)([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    marks: dict[str, str]
    text: str
    line: int


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def each_page(pages=PAGES):
    return pytest.mark.parametrize("page", pages, ids=name_of)


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(
            found[1],
            dict(mark.partition("=")[::2] for mark in found[2].split()),
            found[3],
            text.count("\n", 0, found.start()) + 1,
        )
        for found in _FENCE.finditer(text)
    ]


def prose_of(page):
    return _FENCE.sub("", page.read_text(encoding="utf-8"))


def commands_in(script):
    """The words of each command. One goes on past the end of a line inside quotation marks, or after a backslash."""
    pending = ""
    for line in script.replace("\\\n", " ").splitlines(keepends=True):
        pending += line
        try:
            words = shlex.split(pending, comments=True)
        except ValueError:
            continue
        pending = ""
        if words:
            yield words
    assert not pending, f"a quotation mark is left open in {pending}"
