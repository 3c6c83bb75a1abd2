"""What an ingest does with MARC authority records."""

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from pecia.errors import Problem
from pecia.formats.parsed import ParsedAuthority
from pecia.graph.stored import Blob, Claims, ParsedList


@dataclass(slots=True)
class _AuthorityFile:
    first: ParsedAuthority
    claims: Claims = field(default_factory=dict)
    originals: list[bytes] = field(default_factory=list)
    unread: int = 0


class AuthorityIntake:
    """Makes one list of the authority records of each file, so that a new state of the file replaces the old."""

    def __init__(self) -> None:
        self._files: dict[str, _AuthorityFile] = {}

    def take(self, arrival: ParsedAuthority) -> None:
        file = self._files.setdefault(arrival.source.location, _AuthorityFile(arrival))
        file.claims |= arrival.claims
        file.originals.append(zlib.decompress(arrival.original.packed))
        file.unread += not arrival.claims

    def lists(self, warn: Callable[[Problem], None]) -> Iterator[ParsedList]:
        for file in self._files.values():
            source = file.first.source._replace(ordinal=0)
            if file.unread:
                message = (
                    f"{file.unread} of {len(file.originals)} authority records are skipped: they are deleted, "
                    "or are not of a person, a body, a place or a work"
                )
                warn(Problem(source.shown, message))
            if file.claims:
                yield ParsedList(file.first.catalogue, source, file.claims, Blob.of(b"".join(file.originals)))
