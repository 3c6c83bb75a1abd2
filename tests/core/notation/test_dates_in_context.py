"""Dates in name headings and in sentences. The cases are invented."""

import pytest

from pecia.mappings.notation.dates import find_date, read_life_dates

NONE = (None, None)


@pytest.mark.parametrize(
    ("heading", "born", "died", "active"),
    [
        ("Example, Odo, approximately 1080-1140", (1080, 1080), (1140, 1140), NONE),
        ("1225?-1274", (1225, 1225), (1274, 1274), NONE),
        ("Odo Example (1301–62), of Newtown", (1301, 1301), (1362, 1362), NONE),
        ("1210 or 11-1288 or 9", (1210, 1211), (1288, 1289), NONE),
        ("384-322 B.C.", (-384, -384), (-322, -322), NONE),
        ("10 B.C.-54 A.D.", (-10, -10), (54, 54), NONE),
        ("o. 1610-o. 1670", (1610, 1610), (1670, 1670), NONE),
        ("-524", NONE, (524, 524), NONE),
        ("1950-", (1950, 1950), NONE, NONE),
        ("d. c. 1274", NONE, (1274, 1274), NONE),
        ("d. after 1274", NONE, (1274, None), NONE),
        ("Odo († 1153)", NONE, (1153, 1153), NONE),
        ("1790c*", (1790, 1790), NONE, NONE),
        ("Odo (b. 1400, d. 3 May 1460)", (1400, 1400), (1460, 1460), NONE),
        ("Example, d. 1100 AH", NONE, (1688, 1689), NONE),
        ("active 12th century", NONE, NONE, (1101, 1200)),
        ("fl. 1450", NONE, NONE, (1450, 1450)),
        ("Odo XIV, King of Nowhere, 1401-1460", (1401, 1401), (1460, 1460), NONE),
        ("Odo XIV (r. 1420-1460)", NONE, NONE, (1420, 1460)),
        ("Odo, bishop of Newtown 1420-60", NONE, NONE, (1420, 1460)),
        ("Odo XIV", NONE, NONE, NONE),
        ("XIV.", NONE, NONE, NONE),
        ("Odo, 3rd Earl of Newtown", NONE, NONE, NONE),
        ("1100-1400", NONE, NONE, NONE),
    ],
)
def test_life_dates(heading, born, died, active):
    life = read_life_dates(heading)
    assert (life.born_earliest, life.born_latest) == born
    assert (life.died_earliest, life.died_latest) == died
    assert (life.active_from, life.active_to) == active


@pytest.mark.parametrize(
    ("sentence", "bounds"),
    [
        ("Written in Italy in the second half of the 15th century", (1451, 1500)),
        ("Sold at Sotheby's, 12 July 1971, lot 1402", (1971, 1971)),
        ("Sale of 3–4 Dec. 1950, no. 1200, for £1500", (1950, 1950)),
        ("Gift of X, 1952", (1952, 1952)),
        ("Bought in 1970 by:", (1970, 1970)),
        ("Given by Odo Example (1801–1870) in 1860 (see Smith 1999, p. 1200).", (1860, 1860)),
        ("Acquired between 1610 and 1620.", (1610, 1620)),
        ("Acquired before 1650.", (None, 1650)),
        ("Annotated by a 16th-century reader (fol. 120v).", (1501, 1600)),
        ("Copied in Cairo in 1100 AH.", (1688, 1689)),
        ("Geschrieben um 850 in Fulda.", (850, 850)),
        ("Odo Example, 1690–1755", NONE),
        ("Odo Example (b. in or before 1630, d. 1700), his MS. 1402", NONE),
        ("Formerly Example 1402.", NONE),
        ("Bound in 18. c. 4.", NONE),
        ("Once part of AM 350 fol.", NONE),
        ("One of 1,200 books and 600 manuscripts.", NONE),
        ("Bought in 1820 by Odo and in 1850 by Ada.", NONE),
    ],
)
def test_the_date_of_a_sentence(sentence, bounds):
    date = find_date(sentence)
    assert ((date.earliest, date.latest), date.text) == (bounds, sentence)
