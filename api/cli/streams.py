"""Arguments, stdin and stdout, alike on every system and in every locale."""

import io
import os
import sys
from collections.abc import Iterator

from pecia.errors import InputError


def use_utf8() -> None:
    """To be called before anything is read or written."""
    if sys.platform != "win32" and sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        # In the C locale, Python could neither read a Cyrillic argument nor name a file in Cyrillic.
        os.execve(sys.executable, sys.orig_argv, {**os.environ, "PYTHONUTF8": "1"})
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8", errors="replace")
    if isinstance(sys.stdout, io.TextIOWrapper):  # Windows would change the line ends, even those within a cell
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", newline="\n")
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="replace")


def text_or_stdin(text: str) -> str:
    """A query or an update. With a letter misread it would mean something else, so it is refused."""
    from pecia.text import text_of

    try:
        return text_of(sys.stdin.buffer.read()) if text == "-" else text
    except ValueError as error:
        raise InputError(f"stdin: {error}") from None


def lines_or_stdin(text: str) -> Iterator[str]:
    """Each line as soon as it has come, without its end."""
    from pecia.text import HEAD, normalise_lines, wide_encoding

    if text != "-":
        yield text
        return
    source = sys.stdin.buffer
    encoding = (wide_encoding(source.peek(HEAD)) if isinstance(source, io.BufferedReader) else None) or "utf-8"
    has_warned = False
    for number, line in enumerate(io.TextIOWrapper(source, encoding, "replace"), 1):
        if ("\ufffd" in line or "\0" in line) and not has_warned:
            has_warned = True
            print(f"warning: stdin: line {number} is not in {encoding[:6].upper()}", file=sys.stderr)
        yield normalise_lines(line).removesuffix("\n")
