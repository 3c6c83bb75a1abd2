"""The six verbs. A record is identified by its IRI, and each catalogue is a set."""

import logging
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from fastapi import APIRouter, Request, Response
from lxml import etree

from pecia import iris
from pecia.api.web.oai.arguments import Listing, OaiError, checked
from pecia.api.web.oai.formats import FORMATS, XSI, Format, mend_ids, xml_safe
from pecia.api.web.responses import Parameters
from pecia.api.web.service import CurrentService
from pecia.api.web.settings import Settings
from pecia.api.web.snapshots import View
from pecia.errors import PeciaError
from pecia.store.publication import STAMP

router = APIRouter(tags=["OAI-PMH"])
_OAI = "http://www.openarchives.org/OAI/2.0/"
_PAGE_CHARACTERS = 4_000_000
_HEADERS = "SELECT path, time, content = '' FROM datestamps"
_CHOSEN = "WHERE time BETWEEN ?1 AND ?2 AND (?3 = '' OR instr(path, ?3 || '/') = 1) AND path > ?4"


class _Header(NamedTuple):
    path: str
    time: str
    is_deleted: bool


@router.get("/oai", responses={200: {"content": {"text/xml": {}}}})
@router.post("/oai", include_in_schema=False)
def oai(request: Request, service: CurrentService, pairs: Parameters) -> Response:
    """Harvest published records in oai_dc, tei or marcxml. Begin with `?verb=Identify`."""
    # Harvesters go on from this time, so it must not be later than what they are shown.
    now, address, given = datetime.now(UTC).strftime(STAMP), f"{request.base_url}oai", {}
    try:
        given = checked(pairs.multi_items())
        with service.views.open(with_drafts=False) as view:
            content = "".join(_Repository(view, service.settings, address, now).answer(given))
        body = f"<{given['verb']}>\n{content}</{given['verb']}>"
    except OaiError as error:
        body = f'<error code="{error.code}">{escape(str(error))}</error>'
    arguments = "".join(f" {name}={quoteattr(value)}" for name, value in given.items())
    reply = (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="{_OAI}" xmlns:xsi="{XSI}" '
        f'xsi:schemaLocation="{_OAI} {_OAI}OAI-PMH.xsd">\n{_fields(responseDate=now)}\n'
        f"<request{arguments}>{escape(address)}</request>\n{body}\n</OAI-PMH>\n"
    )
    # A browser would run a script that a record has in the namespace of XHTML.
    return Response(reply, media_type="text/xml", headers={"Content-Security-Policy": "script-src 'none'"})


def _fields(**values: str) -> str:
    return "".join(f"<{name}>{escape(xml_safe(value))}</{name}>" for name, value in values.items())


class _Repository:
    def __init__(self, view: View, settings: Settings, address: str, now: str) -> None:
        self._view, self._ledger = view, view.ledger
        self._settings, self._address, self._now = settings, address, now

    def answer(self, given: dict[str, str]) -> Iterator[str]:
        verb = given["verb"]
        header = self._find(given["identifier"]) if "identifier" in given else None
        if verb == "Identify":
            yield self._identity()
        elif verb == "ListMetadataFormats":
            for prefix, format in FORMATS.items():
                fields = _fields(metadataPrefix=prefix, schema=format.schema, metadataNamespace=format.namespace)
                yield f"<metadataFormat>{fields}</metadataFormat>\n"
        elif verb == "ListSets":
            yield from self._sets(given)
        elif header:
            yield self._record(header, _format(given["metadataPrefix"]))[0]
        else:
            yield from self._page(Listing.of(given), with_metadata=verb == "ListRecords")

    def _identity(self) -> str:
        return _fields(
            repositoryName=self._settings.name,
            baseURL=self._address,
            protocolVersion="2.0",
            adminEmail=self._settings.email,
            earliestDatestamp=self._ledger.value("SELECT min(time) FROM datestamps") or self._now,
            deletedRecord="persistent",
            granularity="YYYY-MM-DDThh:mm:ssZ",
        )

    def _sets(self, given: dict[str, str]) -> Iterator[str]:
        if "resumptionToken" in given:
            raise OaiError("badResumptionToken", "All sets come in one reply.")
        query = "SELECT DISTINCT substr(path, 1, instr(path, '/') - 1) FROM datestamps ORDER BY 1"
        if not (names := self._ledger.column(query)):
            raise OaiError("noSetHierarchy", "Nothing has been published yet.")
        return (f"<set>{_fields(setSpec=name, setName=name)}</set>\n" for name in names)

    def _find(self, identifier: str) -> _Header:
        prefix = f"{self._view.base}record/"
        row = self._ledger.execute(f"{_HEADERS} WHERE path = ?", identifier.removeprefix(prefix)).fetchone()
        if not row or not identifier.startswith(prefix):
            raise OaiError("idDoesNotExist", "There is no record with this identifier.")
        return _Header(*row)

    def _header(self, header: _Header) -> str:
        identifier, catalogue = iris.record(self._view.base, header.path), header.path.partition("/")[0]
        status = ' status="deleted"' * header.is_deleted
        return f"<header{status}>{_fields(identifier=identifier, datestamp=header.time, setSpec=catalogue)}</header>\n"

    def _record(self, header: _Header, format: Format) -> tuple[str, set[str]]:
        """With the values of its xml:id attributes."""
        record = self._ledger.record(header.path)
        if header.is_deleted or record is None:
            return f"<record>{self._header(header)}</record>\n", set()
        try:
            root = format.metadata(self._view, record)
        except PeciaError as error:
            logging.getLogger("pecia").warning("OAI-PMH leaves out %s: %s", header.path, error)
            raise OaiError("cannotDisseminateFormat", "This record cannot be written in this format.") from None
        ids = mend_ids(root)
        metadata = etree.tostring(root, encoding="unicode", with_tail=False)
        return f"<record>{self._header(header)}<metadata>{metadata}</metadata></record>\n", ids

    def _page(self, listing: Listing, with_metadata: bool) -> Iterator[str]:
        format, chosen = _format(listing.prefix), listing[1:5]
        waiting = self._ledger.value(f"SELECT count(*) FROM datestamps {_CHOSEN}", *chosen)
        rows = self._ledger.execute(f"{_HEADERS} {_CHOSEN} ORDER BY path", *chosen)
        sent = passed = size = 0
        last, taken = "", set[str]()
        for header in map(_Header._make, rows):
            if sent == self._settings.oai_page or size > _PAGE_CHARACTERS:
                break
            try:
                text, ids = self._record(header, format) if with_metadata else (self._header(header), set())
            except OaiError:
                text, ids = "", set()
            # Parsers refuse a reply that has one xml:id twice, and a record must not be altered to avoid that.
            if not taken.isdisjoint(ids):
                break
            yield text
            taken |= ids
            last, sent, passed, size = header.path, sent + bool(text), passed + 1, size + len(text)
        rows.close()
        if not sent:
            raise OaiError("noRecordsMatch", "No record fits these arguments.")
        token = listing._replace(after=last, cursor=listing.cursor + sent).token() if passed < waiting else ""
        if token or listing.cursor:
            sizes = f'completeListSize="{listing.cursor + waiting}" cursor="{listing.cursor}"'
            yield f"<resumptionToken {sizes}>{token}</resumptionToken>\n"


def _format(prefix: str) -> Format:
    if prefix not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(FORMATS)}.")
    return FORMATS[prefix]
