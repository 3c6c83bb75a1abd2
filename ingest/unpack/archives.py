"""Compressed files, and the members of zip and tar archives."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BufferedIOBase
from typing import IO

from pecia.errors import InputError
from pecia.ingest.streams import ARCHIVE_FAULTS, ArchiveBombError, Meter, as_file, chunks_of, damaged
from pecia.ingest.unpack.backups import Member, backup_folders, possible_folders
from pecia.limits import ARCHIVE_EXPANSION, MEGABYTE

_COMPRESSIONS: tuple[tuple[re.Pattern[bytes], Callable[[IO[bytes]], BufferedIOBase]], ...] = (
    (re.compile(rb"\x1f\x8b\x08"), lambda file: gzip.GzipFile(fileobj=file)),
    (re.compile(rb"BZh[1-9]"), bz2.BZ2File),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.LZMAFile),
)
_OFFICE_MEMBERS = {"[Content_Types].xml", "mimetype"}
_ZIP_FAULTS = (*ARCHIVE_FAULTS, NotImplementedError, ValueError)
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


class OfficeDocumentError(InputError):
    """A zip file that is a word processor's or a spreadsheet's own format."""


class WorkbookError(OfficeDocumentError):
    """A zip file that is an Excel workbook, to be read whole."""


def decompressed(head: bytes, chunks: Iterator[bytes], meter: Meter) -> Iterator[bytes] | None:
    """The content of a gzip, bzip2 or xz file; None for any other."""
    for magic, decompressor in _COMPRESSIONS:
        if magic.match(head):
            return meter.read_ahead(meter.expanded(decompressor(as_file(chunks)).read1))
    return None


def is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ")


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def tar_members(chunks: Iterator[bytes], meter: Meter) -> Iterator[Member]:
    """Regular files in the order of the archive, which is read once."""
    try:
        with tarfile.open(fileobj=as_file(chunks), mode="r|", encoding="utf-8", tarinfo=_StrictHeader) as archive:
            while member := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # it would keep every header
                if member.isfile() and (file := archive.extractfile(member)):
                    # The holes of a sparse file are one more kind of compression.
                    yield member.name, meter.expanded(file.read) if member.issparse() else chunks_of(file.read)
    except (*ARCHIVE_FAULTS, ValueError) as error:
        raise damaged(error) from None


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a broken header for the end of the archive, which would lose the later files in silence."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> "_StrictHeader":
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if str(error) == "end of file header":
                raise
            raise tarfile.ReadError(str(error)) from None


def zip_members(file: IO[bytes], meter: Meter, skipped: set[str]) -> Iterator[Member]:
    """Files in the order of their names. The folders of backups are added to `skipped` instead."""
    try:
        archive = zipfile.ZipFile(file)
    except _ZIP_FAULTS as error:
        raise damaged(error) from None
    with archive:
        members = sorted((info for info in archive.infolist() if not info.filename.endswith("/")), key=_zip_name)
        skipped |= backup_folders(map(_zip_name, members))
        if skipped:
            members = [info for info in members if not possible_folders(_zip_name(info)) & skipped]
        packed, unpacked = sum(info.compress_size for info in members), sum(info.file_size for info in members)
        if unpacked > max(ARCHIVE_EXPANSION * packed, MEGABYTE):
            raise ArchiveBombError
        if any(info.filename == "xl/workbook.xml" for info in members):
            raise WorkbookError
        if any(info.filename in _OFFICE_MEMBERS for info in members):
            raise OfficeDocumentError("an office document, not MARC or TEI; save a spreadsheet as .xlsx or CSV")
        for info in members:
            yield _zip_name(info), _zip_content(archive, info, meter)


def _zip_content(archive: zipfile.ZipFile, info: zipfile.ZipInfo, meter: Meter) -> Iterator[bytes]:
    if info.flag_bits & _ENCRYPTED:
        raise InputError("protected by a password: unpack the archive first")
    try:
        with archive.open(info) as member:
            start = meter.consumed
            for chunk in meter.expanded(member.read):
                if archive.fp is meter.file:  # zipfile reads the file on disk itself, past the meter
                    meter.consumed = max(meter.consumed, start + info.compress_size * member.tell() // info.file_size)
                yield chunk
    except _ZIP_FAULTS as error:
        raise damaged(error) from None


def _zip_name(info: zipfile.ZipInfo) -> str:
    name = info.filename.replace("\\", "/")
    if not info.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS writes UTF-8 and does not say so
            return name.encode("cp437").decode()
    return name
