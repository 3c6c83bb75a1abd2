"""The six verbs. A record is identified by its IRI, and each catalogue is a set."""

import logging
from collections.abc import Iterator
from contextlib import closing
from datetime import UTC, datetime
from xml.sax.saxutils import escape, quoteattr

from fastapi import APIRouter, Request, Response
from lxml import etree

from pecia import iris
from pecia.api.web.oai.arguments import ListRequest, OaiError, check_arguments
from pecia.api.web.oai.formats import FORMATS, XSI, Format, repair_ids, xml_safe
from pecia.api.web.responses import Parameters
from pecia.api.web.service import CurrentService
from pecia.api.web.settings import Settings
from pecia.api.web.snapshots import View
from pecia.errors import PeciaError
from pecia.store import datestamps
from pecia.store.datestamps import STAMP, Datestamp, DatestampFilter

router = APIRouter(tags=["OAI-PMH"])
_OAI = "http://www.openarchives.org/OAI/2.0/"
_PAGE_CHARACTERS = 4_000_000


@router.get("/oai", responses={200: {"content": {"text/xml": {}}}})
@router.post("/oai", include_in_schema=False)
def oai(request: Request, service: CurrentService, pairs: Parameters) -> Response:
    """Harvest published records in oai_dc, tei or marcxml. Begin with `?verb=Identify`."""
    # Harvesters go on from this time, so it must not be later than what they are shown.
    now, address, given = datetime.now(UTC).strftime(STAMP), f"{request.base_url}oai", {}
    try:
        given = check_arguments(pairs.multi_items())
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
            yield from self._page(ListRequest.of(given), with_metadata=verb == "ListRecords")

    def _identity(self) -> str:
        return _fields(
            repositoryName=self._settings.name,
            baseURL=self._address,
            protocolVersion="2.0",
            adminEmail=self._settings.email,
            earliestDatestamp=datestamps.earliest(self._ledger) or self._now,
            deletedRecord="persistent",
            granularity="YYYY-MM-DDThh:mm:ssZ",
        )

    def _sets(self, given: dict[str, str]) -> Iterator[str]:
        if "resumptionToken" in given:
            raise OaiError("badResumptionToken", "All sets come in one reply.")
        if not (names := datestamps.catalogues(self._ledger)):
            raise OaiError("noSetHierarchy", "Nothing has been published yet.")
        return (f"<set>{_fields(setSpec=name, setName=name)}</set>\n" for name in names)

    def _find(self, identifier: str) -> Datestamp:
        path = iris.path_of(self._view.base, identifier)
        header = datestamps.of_record(self._ledger, path)
        if not header or identifier != iris.record(self._view.base, path):
            raise OaiError("idDoesNotExist", "There is no record with this identifier.")
        return header

    def _header(self, header: Datestamp) -> str:
        identifier, catalogue = iris.record(self._view.base, header.path), header.catalogue
        status = ' status="deleted"' if header.is_deleted else ""
        return f"<header{status}>{_fields(identifier=identifier, datestamp=header.time, setSpec=catalogue)}</header>\n"

    def _record(self, header: Datestamp, format: Format) -> tuple[str, set[str]]:
        """The XML of a record, and the values of its xml:id attributes."""
        record = self._ledger.record(header.path)
        if header.is_deleted or record is None:
            return f"<record>{self._header(header)}</record>\n", set()
        try:
            root = format.metadata(self._view, record)
        except PeciaError as error:
            logging.getLogger("pecia").warning("OAI-PMH leaves out %s: %s", header.path, error)
            raise OaiError("cannotDisseminateFormat", "This record cannot be written in this format.") from None
        ids = repair_ids(root)
        metadata = etree.tostring(root, encoding="unicode", with_tail=False)
        return f"<record>{self._header(header)}<metadata>{metadata}</metadata></record>\n", ids

    def _page(self, asked: ListRequest, with_metadata: bool) -> Iterator[str]:
        format = _format(asked.prefix)
        wanted = DatestampFilter(asked.since, asked.until, asked.catalogue, asked.after)
        remaining = datestamps.count(self._ledger, wanted)
        sent = seen = size = 0
        last, used_ids = "", set[str]()
        with closing(datestamps.select(self._ledger, wanted)) as headers:
            for header in headers:
                if sent == self._settings.oai_page or size > _PAGE_CHARACTERS:
                    break
                try:
                    text, ids = self._record(header, format) if with_metadata else (self._header(header), set())
                except OaiError:
                    text, ids = "", set()
                # Parsers refuse a reply that has one xml:id twice, and a record must not be altered to avoid that.
                if not used_ids.isdisjoint(ids):
                    break
                yield text
                used_ids |= ids
                last, sent, seen, size = header.path, sent + bool(text), seen + 1, size + len(text)
        if not sent:
            raise OaiError("noRecordsMatch", "No record fits these arguments.")
        token = asked._replace(after=last, cursor=asked.cursor + sent).token() if seen < remaining else ""
        if token or asked.cursor:
            sizes = f'completeListSize="{asked.cursor + remaining}" cursor="{asked.cursor}"'
            yield f"<resumptionToken {sizes}>{token}</resumptionToken>\n"


def _format(prefix: str) -> Format:
    if prefix not in FORMATS:
        raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(FORMATS)}.")
    return FORMATS[prefix]
