"""Finding the tags of a few elements in XML of any size, without parsing it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_CLOSERS = {b"!--": b"-->", b"![CDATA[": b"]]>"}
_LONGEST_TAG = 8192


@dataclass(frozen=True, slots=True)
class Tag:
    """A start tag or an end tag, never that of an empty element."""

    data: bytes
    name: bytes  # with its prefix
    closes: bool


def cut_at_tags(chunks: Iterator[bytes], names: bytes) -> Iterator[bytes | Tag]:
    """The whole stream, with the tags set apart whose local name matches the pattern `names`."""
    pattern = re.compile(rb"<(?:(!--|!\[CDATA\[)|(/?)((?:[\w.-]{1,40}:)?(?:%b))(?:\s[^<>]*)?(?<!/)>)" % names)
    buffer = b""
    closer = None  # of the comment or CDATA section that is open
    for chunk in chunks:
        buffer += chunk
        given = scanned = 0
        while True:
            if closer:
                end = buffer.find(closer, scanned)
                if end < 0:
                    scanned = max(scanned, len(buffer) - len(closer))
                    break
                scanned, closer = end + len(closer), None
            token = pattern.search(buffer, scanned)
            if token is None:
                scanned = max(scanned, len(buffer) - _LONGEST_TAG)
                break
            scanned = token.end()
            if token[1]:
                closer = _CLOSERS[token[1]]
            else:
                yield buffer[given : token.start()]
                yield Tag(token[0], token[3], bool(token[2]))
                given = scanned
        yield buffer[given:scanned]
        buffer = buffer[scanned:]
    yield buffer
