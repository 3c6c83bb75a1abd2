"""Invented records, and writers for them that owe nothing to pecia's own."""

import json
from dataclasses import dataclass
from xml.sax.saxutils import escape

import pytest

from pecia.errors import Problem, Rejection
from pecia.ingest.items import FileEnd, MarcItem, Skipped
from pecia.ingest.unpack import unpack
from pecia.mappings.marc.record import Field, MarcRecord


class Forms:
    """Each writer takes records and gives the text of a file."""

    @staticmethod
    def record(identifier="ms1", title="Bücher der Könige", language="ger", *more, leader="00000ntm a2200000 i 4500"):
        return MarcRecord(
            leader,
            (
                Field("001", value=identifier),
                Field("008", value=f"200101s1450    gw {' ' * 17}{language} d"),
                Field("245", "10", (("a", title), ("c", "Odo Example & his scribe."))),
                Field("500", "  ", (("a", "Bought for $5."),)),
                *more,
            ),
        )

    @staticmethod
    def unimarc(title, character_sets, language="fre"):
        general = f"20200101d1450    u  y0{language}y{character_sets:8}ba"
        fields = (Field("100", "  ", (("a", general),)), Field("101", "0 ", (("a", language),)))
        return MarcRecord(
            "00000nbm  2200000   450 ", (Field("001", value="u1"), *fields, Field("200", "1 ", (("a", title),)))
        )

    @staticmethod
    def iso2709(records, encoding="utf-8", coding=None):
        """Bytes, as lengths depend on the encoding. Text in Latin-1 can stand for any bytes."""
        data = b""
        for record in records:
            directory = body = b""
            for field in record.fields:
                text = field.value or field.indicators + "".join(f"\x1f{code}{text}" for code, text in field.subfields)
                content = text.encode(encoding) + b"\x1e"
                directory += b"%b%04d%05d" % (field.tag.encode(), len(content), len(body))
                body += content
            base, leader = 25 + len(directory), record.leader
            head = f"{base + len(body) + 1:05}{leader[5:9]}{coding or leader[9]}22{base:05}{leader[17:]}"
            data += head.encode() + directory + b"\x1e" + body + b"\x1d"
        return data

    @staticmethod
    def element(record, prefix=""):
        lines = [f"<{prefix}record>", f"<{prefix}leader>{record.leader}</{prefix}leader>"]
        for field in record.fields:
            if field.value is not None:
                lines.append(f'<{prefix}controlfield tag="{field.tag}">{field.value}</{prefix}controlfield>')
                continue
            lines.append(
                f'<{prefix}datafield tag="{field.tag}" ind1="{field.indicators[0]}" ind2="{field.indicators[1]}">'
            )
            lines += [f'<{prefix}subfield code="{c}">{escape(text)}</{prefix}subfield>' for c, text in field.subfields]
            lines.append(f"</{prefix}datafield>")
        return "\n".join([*lines, f"</{prefix}record>\n"])

    def marcxml(self, records, namespace=' xmlns="http://www.loc.gov/MARC21/slim"'):
        return f'<?xml version="1.0"?>\n<collection{namespace}>\n{"".join(map(self.element, records))}</collection>\n'

    def bare_xml(self, records):
        return self.marcxml(records, "")

    def oai(self, records):
        inner = "".join(f"<record><header/><metadata>{self.element(r, 'mx:')}</metadata></record>" for r in records)
        return f'<OAI-PMH xmlns:mx="info:lc/xmlns/marcxchange-v2"><ListRecords>{inner}</ListRecords></OAI-PMH>'

    def sru(self, records, pack=str):
        inner = "".join(f"<s:record><s:recordData>{pack(self.element(r))}</s:recordData></s:record>" for r in records)
        return f'<s:searchRetrieveResponse xmlns:s="urn:s"><s:records>{inner}</s:records></s:searchRetrieveResponse>'

    def sru_as_string(self, records):
        return self.sru(records, escape)

    def _renamed(self, records, names):
        text = self.bare_xml(records)
        for old, new in names.items():
            text = text.replace(old, new)
        return text

    def aleph_x(self, records):
        names = {"<record>": "<record><metadata><oai_marc>", "</record>": "</oai_marc></metadata></record>"}
        names |= {"<leader>": '<fixfield id="LDR">', "</leader>": "</fixfield>", "collection": "find-doc"}
        names |= {
            "controlfield": "fixfield",
            "datafield": "varfield",
            " tag=": " id=",
            " ind": " i",
            " code=": " label=",
        }
        return self._renamed(records, names)

    def sbn(self, records):
        names = {"record>": "rec>", "leader>": "lab>", "controlfield": "cf", "datafield": "df", "subfield": "sf"}
        return self._renamed(records, names | {" tag=": " t=", " ind": " i", " code=": " c="})

    @staticmethod
    def _in_json(record):
        def body(field):
            subfields = [{code: text} for code, text in field.subfields]
            return field.value or {"ind1": field.indicators[0], "ind2": field.indicators[1], "subfields": subfields}

        return {"leader": record.leader, "fields": [{field.tag: body(field)} for field in record.fields]}

    def marc_in_json(self, records):
        return json.dumps(list(map(self._in_json, records)), indent=1, ensure_ascii=False)

    def json_lines(self, records):
        return "".join(json.dumps(self._in_json(record), sort_keys=True) + "\n" for record in records)

    def json_reply(self, records):
        return json.dumps({"total": 2, "hits": [{"id": "{", "marc": self._in_json(record)} for record in records]})

    @staticmethod
    def marc_json(records):
        def entry(record):
            controls = [{"tag": f.tag, "data": f.value} for f in record.fields if f.value]
            data = [
                {"tag": f.tag, "ind": f.indicators, "subfield": [{"code": c, "data": t} for c, t in f.subfields]}
                for f in record.fields
                if not f.value
            ]
            return {"leader": record.leader, "controlfield": controls, "datafield": data}

        return json.dumps(list(map(entry, records)))

    @staticmethod
    def catmandu(records):
        def rows(record):
            yield ["LDR", " ", " ", "_", record.leader]
            for field in record.fields:
                content = ["_", field.value] if field.value else [part for pair in field.subfields for part in pair]
                yield [field.tag, *field.indicators, *content]

        return json.dumps([{"_id": "x", "record": list(rows(record))} for record in records])

    @staticmethod
    def _lines(records, leader, control, data, subfield, blank=" ", between="\n"):
        text = ""
        for number, record in enumerate(records, 1):
            text += leader.format(record.leader.replace(" ", blank), n=number) + "\n"
            for field in record.fields:
                if field.value:
                    text += control.format(field.tag, field.value.replace(" ", blank), n=number) + "\n"
                else:
                    content = "".join(subfield(code, text) for code, text in field.subfields)
                    indicators = field.indicators.replace(" ", blank.replace("^", " "))
                    text += data.format(field.tag, indicators, content, n=number) + "\n"
            text += between
        return text

    def mnemonic(self, records):
        spelt = lambda code, text: f"${code}{text.replace('$', '{dollar}')}"  # noqa: E731
        return self._lines(records, "=LDR  {}", "={}  {}", "={}  {}{}", spelt, "\\")

    def aleph(self, records):
        return self._lines(
            records, "{n:09} LDR   L {}", "{n:09} {}   L {}", "{n:09} {}{} L {}", "$${}{}".format, "^", ""
        )

    def yaz_display(self, records):
        return self._lines(records, "{}", "{} {}", "{} {}{}", " ${} {}".format)

    def dagger_display(self, records):
        return self._lines(records, "LDR    {}", "{}    {}", "{} {} {}", "‡{}{}".format)

    def file(self, form, records):
        written = getattr(self, form)(records)
        return written if isinstance(written, bytes) else written.encode()


FORMS = (
    "iso2709 marcxml bare_xml oai sru sru_as_string aleph_x sbn marc_in_json json_lines json_reply marc_json catmandu"
    " mnemonic aleph yaz_display dagger_display"
)


@dataclass
class Unpacked:
    items: list

    def of(self, kind):
        return [item for item in self.items if type(item) is kind]

    @property
    def records(self):
        return [item.record for item in self.of(MarcItem)]

    @property
    def titles(self):
        return [field.get("a") for record in self.records for field in record.get_all("245", "200")]

    @property
    def identifiers(self):
        return [record.control("001") for record in self.records]

    @property
    def warnings(self):
        return "\n".join(map(str, self.of(Problem) + self.of(Skipped)))

    @property
    def rejections(self):
        return "\n".join(map(str, self.of(Rejection)))

    @property
    def rejoined(self):
        records = b"".join(item.before + item.original for item in self.of(MarcItem))
        return records + b"".join(end.after for end in self.of(FileEnd))


@pytest.fixture(scope="session")
def forms():
    return Forms()


@pytest.fixture(params=FORMS.split())
def form(request):
    return request.param


@pytest.fixture(scope="session")
def read_path():
    return lambda path, encoding=None: Unpacked(list(unpack([path], encoding)))


@pytest.fixture
def read(tmp_path, read_path):
    """Unpacks these bytes or this text as a file. Its default name gives no hint of the format."""

    def unpacked(content, name="export", encoding=None):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_path(tmp_path / name, encoding)

    return unpacked
