"""Asking an OAI-PMH repository."""

import re
import time
from collections.abc import Iterator, Mapping
from http.client import HTTPException
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import Request, urlopen

from lxml import etree

from pecia.errors import InputError
from pecia.ingest.xml import parse_xml
from pecia.limits import MEGABYTE, RECORD_BYTES

_OAI = "{http://www.openarchives.org/OAI/2.0/}"
_ATTEMPTS, _TIMEOUT_SECONDS, _LONGEST_WAIT = 4, 120, 300
_PASSING_FAULTS = frozenset({408, 429, 500, 502, 503, 504})
_REPLY_BYTES = 2 * RECORD_BYTES
_CONTROLS = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x1f]")
# What pecia reads, the richest first, by a part of the format's namespace or schema.
_READABLE = ("tei-c.org", "marc21", "marcxchange", "unimarc", "oai_marc")


class Offered(NamedTuple):
    identifier: str
    is_deleted: bool
    metadata: bytes  # empty if there is none


class Page(NamedTuple):
    records: list[Offered]
    total: int  # 0 if the repository does not say


class Repository:
    def __init__(self, address: str, own_arguments: Mapping[str, str]) -> None:
        self._address, self._own_arguments = quote(address, safe="%/:@[]+,;=&"), own_arguments
        self.first_asked = ""  # by its own clock
        self.has_dropped_controls = False

    def has_seconds(self) -> bool:
        return "T" in self._ask({"verb": "Identify"}).findtext(f"{_OAI}Identify/{_OAI}granularity", "")

    def best_prefix(self) -> str:
        listed = self._ask({"verb": "ListMetadataFormats"}).iter(f"{_OAI}metadataFormat")
        formats = {_text(each, "metadataPrefix"): " ".join(map(str, each.itertext())).lower() for each in listed}
        for sign in _READABLE:
            for prefix, about in formats.items():
                # METS and the like may name MARC in their prefix alone.
                if sign in about and "mets" not in about:
                    return prefix
        raise InputError(f"the repository offers neither TEI nor MARC, only {', '.join(formats) or 'nothing'}")

    def pages(self, arguments: Mapping[str, str]) -> Iterator[Page]:
        seen: set[str] = set()
        while True:
            reply = self._ask({"verb": "ListRecords", **arguments})
            token = reply.find(f"{_OAI}ListRecords/{_OAI}resumptionToken")
            size = "" if token is None else token.get("completeListSize", "")
            records = reply.iterfind(f"{_OAI}ListRecords/{_OAI}record")
            yield Page(list(map(_offered, records)), int(size) if size.isdecimal() else 0)
            if token is None or not (text := (token.text or "").strip()):
                return
            if text in seen:
                raise InputError("the repository sends the same resumption token again and again")
            seen.add(text)
            arguments = {"resumptionToken": text}

    def _ask(self, arguments: Mapping[str, str]) -> etree._Element:
        data = self._fetch(f"{self._address}?{urlencode({**self._own_arguments, **arguments}, quote_via=quote)}")
        # One control character in a MARC record would cost the whole page, and all that follow it.
        data, dropped = _CONTROLS.subn(b" ", data)
        self.has_dropped_controls |= bool(dropped)
        try:
            reply = parse_xml(data)
        except InputError as error:
            raise InputError(f"the reply to {arguments['verb']} is not OAI-PMH ({error})") from None
        if reply.tag != f"{_OAI}OAI-PMH":
            raise InputError("this is no OAI-PMH 2.0 repository. To read a file, download it first.")
        self.first_asked = self.first_asked or _text(reply, "responseDate")
        errors = [error for error in reply.iterfind(f"{_OAI}error") if error.get("code") != "noRecordsMatch"]
        if errors:
            raise InputError(f"the repository answers {errors[0].get('code')}: {(errors[0].text or '').strip()[:300]}")
        if reply.find(f"{_OAI}error") is None and reply.find(_OAI + arguments["verb"]) is None:
            raise InputError(f"the reply to {arguments['verb']} is empty")
        return reply

    def _fetch(self, url: str) -> bytes:
        for attempt in range(1, _ATTEMPTS + 1):
            wait = 2.0**attempt / 4
            try:
                with urlopen(Request(url, headers={"User-Agent": "pecia"}), timeout=_TIMEOUT_SECONDS) as reply:
                    if len(data := bytes(reply.read(_REPLY_BYTES + 1))) > _REPLY_BYTES:
                        raise InputError(f"a reply is over the limit of {_REPLY_BYTES // MEGABYTE} MB")
                    if not reply.length:
                        return data
                    fault = "its reply is cut short"
            except HTTPError as error:
                with error:
                    fault, asked = f"it answers HTTP {error.code}", error.headers.get("Retry-After", "").strip()
                if error.code not in _PASSING_FAULTS:
                    break
                if (wait := float(asked) if asked.isdecimal() else wait) > _LONGEST_WAIT:
                    raise InputError(f"the repository is busy, and asks to be left alone for {asked} s") from None
            except (OSError, HTTPException, ValueError) as error:
                cause = getattr(error, "reason", error)
                fault = str(cause) or type(cause).__name__
                if not isinstance(cause, TimeoutError | ConnectionResetError):
                    break
            time.sleep(wait if attempt < _ATTEMPTS else 0)
        raise InputError(f"the repository cannot be harvested: {fault}")


def _text(parent: etree._Element, name: str) -> str:
    return parent.findtext(f".//{_OAI}{name}", "").strip()


def _offered(record: etree._Element) -> Offered:
    header, content = record.find(f"{_OAI}header"), record.find(f"{_OAI}metadata/*")
    is_deleted = header is not None and header.get("status") == "deleted"
    metadata = b"" if content is None else etree.tostring(content, encoding="UTF-8", with_tail=False)
    return Offered(_text(record, "identifier"), is_deleted, metadata)
