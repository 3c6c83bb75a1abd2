"""From the paths that a user names to TEI documents and MARC records, as a stream."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pecia.errors import Rejection
from pecia.ingest.encodings import charset_named
from pecia.ingest.items import Progress
from pecia.ingest.marc.containers import reread
from pecia.ingest.streams import Meter
from pecia.ingest.unpack.contents import Claim, Item, Opener, stem_of
from pecia.ingest.unpack.folders import find_files
from pecia.ingest.unpack.strays import Strays

__all__ = ["Item", "reread", "unpack"]


def unpack(
    paths: Sequence[Path], encoding: str | None = None, claim: Claim = lambda *_: None
) -> Iterator[Item | Progress]:
    """Everything in these files, folders and archives, with the problems found in them.

    `encoding` is for text that is not Unicode; a name that is not known raises `InputError`.
    """
    charset = charset_named(encoding) if encoding else None
    strays = Strays()
    files, rejections = find_files(paths, strays)
    yield from rejections
    stems = Counter(stem_of(file.origin) for file in files)
    done, total = 0, sum(file.size for file in files)
    yield Progress(done, total)
    for file in files:
        try:
            with file.path.open("rb") as stream:
                meter = Meter(stream)
                reported = 0
                for item in Opener(meter, strays, charset, stems, claim).open(file.origin, named=file.named):
                    yield item
                    if reported < meter.consumed < file.size:
                        reported = meter.consumed
                        yield Progress(done + reported, total)
        except OSError as error:
            yield Rejection(file.origin.source, f"cannot be read: {error.strerror or error}")
        done += file.size
        yield Progress(done, total)
    yield from strays.summary()
