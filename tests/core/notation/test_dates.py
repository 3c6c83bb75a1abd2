"""Date statements. The cases are invented, except those read from the shared table."""

import json

import pytest

from pecia.mappings.notation.dates import calendar_named, edtf_of, read_attribute_date, read_date, years_ce

CENTURIES = [
    ("s. xii", 1101, 1200),
    ("s. IX or X", 801, 1000),
    ("s. V or VI", 401, 600),
    ("s. XI or X", 901, 1100),
    ("s. ix ex. or x in.", 876, 925),
    ("late 14th century (before 1429)", 1367, 1400),
    ("s. xiv¹", 1301, 1350),
    ("saec. XIII2", 1251, 1300),
    ("s. xii²/⁴", 1126, 1150),
    ("s. xiv¾", 1351, 1375),
    ("s. xiiin", 1101, 1125),
    ("XIVex–XV¹", 1376, 1450),
    ("s. xi/xii", 1076, 1125),
    ("11th/12th century", 1001, 1200),
    ("the fourteenth century", 1301, 1400),
    ("12th century, second or third quarter", 1126, 1175),
    ("12th century, middle or second half – 13th century, first quarter", 1134, 1225),
    ("late 11th or early 12th cent.", 1067, 1133),
    ("early to mid-17th century", 1601, 1666),
    ("end of the first half of the 14th century", 1338, 1350),
    ("forties of the 16th c.", 1540, 1549),
    ("C13th", 1201, 1300),
    ("14th century in Italy", 1301, 1400),
    ("1er quart du XIVe siècle", 1301, 1325),
    ("XIIe-XIIIe s.", 1101, 1300),
    ("sec. XIII, ultimo quarto", 1276, 1300),
    ("Trecento", 1301, 1400),
    ("letztes Drittel des 13. Jahrhunderts", 1267, 1300),
    ("1. H. 14. Jh.", 1301, 1350),
    ("á 16., 17. og 18. öld", 1501, 1800),
    ("seinni hluti 17. aldar", 1651, 1700),
    ("eftir miðja 17. öld", 1634, 1700),
    ("1400-talet", 1400, 1499),
    ("1730-tallet", 1730, 1739),
    ("трета четвърт на XIII в.", 1251, 1275),
    ("кон. ХIV – нач. ХV в.", 1376, 1425),
    ("30-е гг. XVII в.", 1630, 1639),
    ("2. poł. XIV w.", 1351, 1400),
    ("přelom 15. a 16. století", 1476, 1525),
    ("segunda mitad del siglo XIV", 1351, 1400),
    ("3rd–2nd century BCE", -300, -101),
    ("1st century BC, first half", -100, -51),
    ("1st century BC – 2nd century", -100, 200),
]
YEARS = [
    ("1388–92", 1388, 1392),
    ("1398–02", 1398, 1402),
    ("1301 x 1307", 1301, 1307),
    ("3 May 1411 – 12 June 1412", 1411, 1412),
    ("1411-05-03", 1411, 1411),
    ("3.5.1411", 1411, 1411),
    ("1370's", 1370, 1379),
    ("1390s × 1400s", 1390, 1409),
    ("[183-?]", 1830, 1839),
    ("[between 12-- and 13--]", 1200, 1399),
    ("16[42]", 1642, 1642),
    ("1511 [i.e. 1512]", 1512, 1512),
    ("A. M.DC.XLII.", 1642, 1642),
    ("anno Mº ccccº xlijº", 1442, 1442),
    ("CIƆ IƆ XC", 1590, 1590),
    ("145–4 BC", -145, -144),
    ("20 BC–AD 14", -20, 14),
    ("1980-", 1980, None),
    ("nicht nach 1333", None, 1333),
    ("не ранее 1610 г.", 1610, None),
    ("1333 or later", 1333, None),
    ("after 1333, before 1350", 1333, 1350),
    ("n.d.", None, None),
    ("fols. 120–135", None, None),
    ("250 × 180 mm", None, None),
]
PARTICULARS = [
    ("14th century (after 1362)", 1362, 1400),
    ("14th century, second half, c. 1360–70", 1360, 1370),
    ("14th century (in part 1362)", 1301, 1400),
    ("14th century (fols. 101–140)", 1301, 1400),
    ("14th century (watermark of 1362)", 1301, 1400),
    ("12th century; additions, 14th century", 1101, 1400),
    ("C. 13b", 1226, 1250),
    ("C. 14bc", 1326, 1375),
    ("C. 12-13", 1101, 1300),
    ("C. 13d-14a", 1276, 1325),
    ('C. 14a ("1313")', 1313, 1313),
    ('C. 14d ("1399"* before 1390)', 1376, 1390),
]


@pytest.mark.parametrize(("text", "earliest", "latest"), CENTURIES + YEARS + PARTICULARS)
def test_bounds_and_wording(text, earliest, latest):
    date = read_date(text)
    assert (date.earliest, date.latest, date.text) == (earliest, latest, text)


@pytest.mark.parametrize(
    ("text", "label", "earliest", "latest", "calendar"),
    [
        ("1100", "#Hijri-qamari", 1688, 1689, "hijri"),
        ("١١٠٠ هـ", None, 1688, 1689, "hijri"),
        ("3 Muḥarram 1100", None, 1688, 1688, "hijri"),
        ("3 Jumādá II 1100", "Gregorian", 1689, 1689, "hijri"),
        ("1100 (1689)", "hijri", 1689, 1689, "hijri"),
        ("1689 (AH 1100)", None, 1689, 1689, "hijri"),
        ("7th/13th century", "hijri", 1201, 1300, "hijri"),
        ("1st century AH", None, 622, 719, "hijri"),
        ("16th century", "hijri", 1501, 1600, "gregorian"),
        ("4 May 1300", "hijri", 1300, 1300, "gregorian"),
        ("1100", "Hijri-shamsi", 1688, 1689, "hijri"),
        ("1330", "Hijri-shamsi", 1951, 1952, "solar-hijri"),
        ("в лето 7100", None, 1591, 1592, "anno-mundi"),
        ("5 мая 7100 г.", None, 1591, 1592, "anno-mundi"),
        ("҂зр҃", None, 1591, 1592, "anno-mundi"),
        ("҂з҃с и к҃.", None, 1711, 1712, "anno-mundi"),
        ("7 VI 1893", None, 1893, 1893, "gregorian"),
        ("͵ϛωʹ", None, 1291, 1292, "anno-mundi"),
        ("AM 5200", None, 1439, 1440, "hebrew"),
        ("200", "Hebrew", 1439, 1440, "hebrew"),
        ("2 May 1900", "Vikram_Samvat", 1843, 1844, "vikrama"),
        ("Śaka 1700", None, 1778, 1779, "saka"),
        ("1450", "unheard of", 1450, 1450, "gregorian"),
    ],
)
def test_calendars(text, label, earliest, latest, calendar):
    date = read_date(text, label)
    assert (date.earliest, date.latest, date.calendar) == (earliest, latest, calendar)


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("#Hirji-Qamari", "hijri"),
        ("#Gregorian #Hijri-qamari", "hijri"),
        ("Greogorian", "gregorian"),
        ("calendars.xml#julian", "julian"),
        ("Anno Mundi", "anno-mundi"),
        ("Martian", None),
        ("", None),
    ],
)
def test_calendar_labels(label, name):
    assert calendar_named(label) == name


def test_years_of_other_calendars():
    assert years_ce(1100, "#Hijri-qamari") == (1688, 1689)
    assert years_ce(1450, "Gregorian") == (1450, 1450)
    assert years_ce(1750, "hijri") is None
    assert years_ce(1100, "Martian") is None


@pytest.mark.parametrize(
    ("text", "edtf"),
    [("1325", "1325"), ("[1475?]", "1475?"), ("um 850", "0850~"), ("c. 1300 (?)", "1300%"), ("before 1400", "../1400")],
)
def test_edtf_carries_doubt_and_open_ends(text, edtf):
    assert read_date(text).edtf == edtf


def test_edtf_counts_a_year_zero_and_refuses_a_backward_range():
    assert edtf_of(-40, 30, False, False) == "-0039/0030"
    assert edtf_of(-1, -1, False, False) == "0000"
    assert edtf_of(1450, 1410, False, False) is None


@pytest.mark.parametrize(
    ("value", "earliest", "latest"),
    [
        ("1325", 1325, 1325),
        ("1325-03", 1325, 1325),
        ("1325-03-02T10:00:00+01:00", 1325, 1325),
        ("-0040", -40, -40),
        (" 850 ", 850, 850),
        ("14500101", 1450, 1450),
        ("1301/1400", 1301, 1400),
        ("1301-1400", 1301, 1400),
        ("--03-02", None, None),
        ("10:00:00", None, None),
        ("9999", None, None),
        ("17510", None, None),
    ],
)
def test_attribute_values(value, earliest, latest):
    date = read_attribute_date(value)
    assert (date.earliest, date.latest, date.text) == (earliest, latest, value)


def test_what_is_not_read_explains_as_nulls():
    assert set(read_date("undated", "hijri").explain().values()) == {None}


def test_shared_cases(shared):
    lines = (shared / "cases" / "notations.tsv").read_text(encoding="utf-8").splitlines()
    cases = [line.split("\t")[1:] for line in lines if line.startswith("date\t")]
    assert cases
    for text, expected in cases:
        assert json.loads(expected).items() <= read_date(text).explain().items(), text


@pytest.mark.parametrize(
    ("text", "earliest", "latest"),
    [
        ("12 Henry VI", 1433, 1434),
        ("3 May 23 Eliz. I", 1580, 1581),
        ("5 Edw. 3", 1331, 1332),
        ("14th year of the reign of Edward III", 1340, 1341),
        ("12-13 Chas. II", 1660, 1662),
        ("3 Richard III", 1485, 1485),
        ("after 16 Henry VII", 1500, None),
        ("after 1500/1501", 1500, None),
        ("3 Hen. VIII (1511)", 1511, 1511),
        ("an XII", 1803, 1804),
        ("9 Richard III", None, None),
        ("3 James I of Scotland", None, None),
        ("year 14 of Hadrian", None, None),
    ],
)
def test_regnal_years(text, earliest, latest):
    date = read_date(text)
    assert (date.earliest, date.latest, date.text) == (earliest, latest, text)
