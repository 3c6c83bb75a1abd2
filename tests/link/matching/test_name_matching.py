"""The matcher. The names are invented, or are well-known headings; the expected verdicts are a cataloguer's rules."""

import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pecia.link.matching import Candidate, Index, Name, Occurrence, Verdict
from pecia.link.matching.life import split_life


def accepted(name, *candidates, type="person"):
    """The id of the candidate that is accepted. That of a bare label is the label."""
    index = Index(Candidate(c, c, type=type) if isinstance(c, str) else c for c in candidates)
    matches = index.match(Name(name, type=type) if isinstance(name, str) else name)
    assert all(match.verdict is not Verdict.ACCEPT for match in matches[1:])
    return matches[0].candidate.id if matches and matches[0].verdict is Verdict.ACCEPT else None


SAME = [
    ("Example, Odo", "Example, Odo."),
    ("Bücher, Karl", "Karl Bu\u0308cher"),
    ("Thomas, Aquinas, Saint, 1225?-1274", "Thomas Aquinas"),
    ("Thomas de Aquino", "Thomas Aquinas"),
    ("Augustine, Saint, Bishop of Hippo", "Augustine of Hippo"),
    ("Augustinus Hipponensis", "Augustine, of Hippo, Saint, 354-430"),
    ("Isidorus Hispalensis", "Isidore of Seville"),
    ("Albertus, Magnus", "Albert the Great"),
    ("Gregorius I, papa", "Pope Gregory I"),
    ("Aristoteles", "Aristotle."),
    ("Boethius, Anicius Manlius Severinus", "Boethius, -524"),
    ("Boethius, -524", "Anicius Manlius Severinus Boethius"),
    ("Ovidius Naso, Publius", "Ovid, 43 B.C.-17 A.D. or 18 A.D."),
    ("Bede, the Venerable, Saint", "Beda"),
    ("Pope, Alexander", "Alexander Pope"),
    ("Exemplar, J. R.", "John Robert Exemplar"),
    ("Exemplar, J. (John)", "John Exemplar"),
    ("Exemplar, Daniel B. 1859-1918", "Daniel B. Exemplar"),
    ("Иоанн Златоуст", "John Chrysostom"),
    ("Пушкин, Александр Сергеевич", "Pushkin, Aleksandr Sergeevich"),
    ("Ἀριστοτέλης", "Aristotle"),
    ("Μιχαὴλ Ψελλός", "Michael Psellus"),
    ("محمد بن موسى الخوارزمي", "Khuwārizmī, Muḥammad ibn Mūsá"),
    ("عبد الرحمن بن أبي بكر السيوطي", "Suyūṭī, ʻAbd al-Raḥmān ibn Abī Bakr"),
    ("Ǧurǧānī, ʿAlī Ibn-Muḥammad", "ʻAlī ibn Muḥammad al-Jurjānī"),
    ("Þórður Jónsson", "Thordur Jonsson"),
    ("王維", "王維"),
    ("Mithālī, Jalāl al-Dīn", "Jalaluddin al-Mithali"),
    ("Mithālī, ʻAbd al-Karīm", "Abdulkarim Mithali"),
    ("Mithālī, Aḥmad ibn ʻUmar, -1400", "Shihāb al-Dīn al-Mithālī"),
    ("Ibn Mithāl al-Qazwīnī, Aḥmad ibn ʻAlī", "Ibn Mithal"),
    ("Exemplar, John Exemplar, Baron, 1534-1609", "John Exemplar, 1st Baron Exemplar"),
    ("Odo Levasseur", "Le Vasseur, Odo"),
    ("Odo Pergulensis", "Odo of Pergula"),
    ("Odo de Byard", "Odo Bayard"),
    ("O. H. Exemplar; acquired by the Westmere Library in 1961", "Odo Hugh Exemplar"),
]
DIFFERENT = [
    ("Pseudo-Aristotle", "Aristotle"),
    ("Boethius, of Dacia", "Boethius"),
    ("Gregory IX, Pope", "Gregory X, Pope"),
    ("Henry IV, King of England", "Henry IV, King of France"),
    ("Alexander III, Pope", "Alexander III, King of Scotland"),
    ("Augustine, Saint, Archbishop of Canterbury", "Augustine, Saint, Bishop of Hippo"),
    ("Pliny, the Younger", "Pliny the Elder"),
    ("Exemplar, John, Mrs.", "John Exemplar"),
    ("Exemplar, John, 1500-1560", "Exemplar, John, 1530-1599"),
    ("Exemplar, John, active 12th century", "Exemplar, John, 1530-1599"),
    ("Exemplar, John A.", "John B. Exemplar"),
    ("Exemplar, J.", "John Exemplar"),
    ("Exemplar, J. (John)", "James Exemplar"),
    ("Exemplar", "John Exemplar"),
    ("Johannes", "Johannes"),
    ("Anonymous", "Anonymous"),
    ("J. B.", "J. B."),
    ("Esempio, Francesca", "Francesco Esempio"),
    ("Thomas, James", "James, Thomas"),
    ("More, Thomas", "Thomas Moore"),
    ("Aḥmad ibn Muḥammad al-Mithālī", "Muḥammad ibn Aḥmad al-Mithālī"),
    ("Ḥasan ibn ʻAlī al-Mithālī", "Ḥusayn ibn ʻAlī al-Mithālī"),
    ("Follower of the Example Master", "Example Master"),
    ("Cicero, Quintus Tullius", "Cicero, Marcus Tullius"),
    ("Quintus Tullius Cicero", "Cicero"),
    ("Alexander Pope", "Alexander, Pope, of Alexandria"),
    ("Priscianus Lydus", "Priscian"),
    ("Proclus, Patriarch of Constantinople", "Proclus"),
    ("Odo Example of Nowhere", "Odo Example"),
    ("Peter of Capua", "Peter Example of Capua"),
    ("Master of the Example Genesis", "Master of the Genesis"),
    ("Odo of Nowhere (Ps.-Hugh of Saint Victor)", "Ps.-Hugh of Saint Victor"),
    ("John Hales", "John Hall"),
    ("王維", "王偉"),
    ("Mithālī, Shams al-Dīn Aḥmad ibn ʻUmar, -1400", "Shihāb al-Dīn al-Mithālī"),
    ("Mithālī, Aḥmad ibn ʻUmar, -1900", "Shihāb al-Dīn al-Mithālī"),
    ("Odo Byard", "Odo Bayard Exemplar"),
    ("Henry of England", "Henry IV of England"),
]


@pytest.mark.parametrize(("name", "label"), SAME)
def test_forms_of_one_name_are_accepted(name, label):
    assert accepted(name, label, "Somebody Else") == label


@pytest.mark.parametrize(("one", "other"), DIFFERENT)
def test_what_may_be_two_people_is_not_accepted(one, other):
    assert accepted(one, other) is None
    assert accepted(other, one) is None


@pytest.mark.parametrize(
    ("dates", "life"),
    [
        ("1225?-1274", (1225, 1274, None)),
        ("-1408", (None, 1408, None)),
        ("d. 1605 or 6", (None, 1605, None)),
        ("b. ca. 1461", (1461, None, None)),
        ("1849 or 1850-1910 or 1911", (1849, 1910, None)),
        ("approximately 50-approximately 132", (50, 132, None)),
        ("384-322 B.C.", (-384, -322, None)),
        ("43 B.C.-17 A.D.", (-43, 17, None)),
        ("active 14th century-15th century", (None, None, (1301, 1500))),
        ("fl. 1405-25", (None, None, (1405, 1425))),
        ("d. 505 AH", (None, None, None)),
    ],
)
def test_life_dates(dates, life):
    rest, found = split_life(f"Example, Odo, {dates}")
    assert (rest.rstrip(" ,."), found[:3]) == ("Example, Odo", life)


FATHER = Candidate("father", "Odo Example", type="person", birth=1200, death=1260)
NAMESAKE = Candidate("namesake", "Example, Odo, 1700-1770", type="person")


def test_namesakes_go_to_review_and_say_why():
    first, second = Index([NAMESAKE, FATHER]).match("Odo Example")
    assert first.verdict is second.verdict is Verdict.REVIEW
    assert "(namesake) fits about as well" in first.reasons[-1]


def test_life_dates_tell_namesakes_apart():
    assert accepted("Example, Odo, -1260", NAMESAKE, FATHER) == "father"
    assert accepted(Name("Odo Example", birth=1700), NAMESAKE, FATHER) == "namesake"


@pytest.mark.parametrize(
    ("occurrence", "expected"),
    [
        (Occurrence(1400, 1450, "aut"), "father"),
        (Occurrence(1800, 1850, "aut"), None),
        (Occurrence(1400, 1450, "fmo"), "namesake"),
        (Occurrence(1720, 1740, "scr"), "namesake"),
        (Occurrence(1400, 1450, "scr"), None),
        (Occurrence(1400, 1450), None),
    ],
)
def test_the_date_of_the_manuscript_counts_by_role(occurrence, expected):
    assert accepted(Name("Odo Example", occurrences=(occurrence,)), NAMESAKE, FATHER) == expected


def test_one_entity_in_two_files_is_no_tie():
    twin = Candidate("other", "Odo Example", type="person", same_as=("father",))
    assert accepted("Odo Example", FATHER, twin, Candidate("father", "Example, Odo")) == "father"


def test_a_short_name_is_safe_only_if_it_fits_nobody_else():
    assert accepted("Odo Example", "Odo Hugh Example") == "Odo Hugh Example"
    assert accepted("Odo Example", "Odo Hugh Example", "Example, Odo Walter Ralph Guy, of Nowhere") is None


def test_a_variant_is_matched_but_does_not_unmask_a_pseudonym():
    assert accepted("Avicenna", Candidate("a", "Ibn Sīnā", ("Avicenna",), "person")) == "a"
    assert accepted("Aristotle", Candidate("p", "Pseudo-Aristotle", ("Aristotle",), "person")) is None


def test_places_are_told_apart_by_the_larger_place():
    wales = Candidate("wales", "Newtown", type="place", larger_place="Powys, Wales")
    towns = wales, Candidate("usa", "Newtown (Connecticut)", type="place")
    assert accepted("Newtown", *towns, type="place") is None
    assert accepted("Newtown, Connecticut", *towns, type="place") == "usa"
    assert accepted(Name("Newtown", type="place", larger_place="Wales"), *towns) == "wales"
    assert accepted("Newtown (Australia)", wales, type="place") is None
    assert accepted("Firenze (Italia)", "Florence, Italy", type="place")
    assert accepted("York", "New York", type="place") is None
    assert accepted("Bolton", "Boston", type="place") is None
    assert accepted("Hamburg", "Homburg", type="place") is None


def test_organizations_and_works():
    assert accepted("Abbaye d'Exemple", "Exemple Abbey", type="organization")
    assert accepted("Example & Co., Ltd.", "Example (Firm)", type="organization")
    assert accepted("Example College (Oxford)", "Example College (Cambridge)", type="organization") is None
    assert accepted("Wyke College (Oxford)", "Oxford, Wyke College", type="organization")
    assert accepted("Catholic Church", "Catholic Church, Legatine Council, Wyke, 1268", type="organization") is None
    assert accepted("Jesuit College", "Wyke, Jesuit College", type="organization") is None
    assert accepted("The consolation of philosophy", "Consolation of Philosophy", type="work")
    assert accepted("Sermones", "Sermones", type="work") is None
    assert accepted("Commentary on Book II", "Commentary on Book III", type="work") is None
    assert accepted("Commentary on Psalm XVIII", "Commentary on Psalm XVII", type="work") is None
    assert accepted("Historia Exemplorum I", "Historia Exemplorum II", type="work") is None


def test_types_must_agree():
    assert accepted(Name("Lincoln", type="person"), Candidate("town", "Lincoln", type="place")) is None
    assert accepted(Name("Lincoln", type="place"), Candidate("town", "Lincoln")) == "town"


def test_candidates_can_be_left_out():
    assert [m.candidate.id for m in Index([FATHER, NAMESAKE]).match("Odo Example", exclude={"father"})] == ["namesake"]


def test_among_many_namesakes_only_dates_decide():
    crowd = [Candidate(f"{n:04}", "Odo Example", type="person", birth=500 + 4 * n) for n in range(320)]
    assert accepted(Name("Odo Example", birth=900), *crowd) == "0100"
    assert accepted("Odo Example", *crowd) is None


PIECES = [
    "Odo",
    "ibn",
    "de",
    "I",
    "II",
    "J.",
    "Saint",
    "Pope",
    "of",
    ",",
    "(",
    ")",
    "1200-",
    "d.",
    "عبد",
    "ъ",
    "al-Din",
]
TEXTS = st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=7).map(" ".join)
TYPES = st.sampled_from([None, "person", "organization", "place", "work"])


@given(TEXTS, TYPES, st.lists(st.tuples(TEXTS, TYPES), max_size=8))
def test_any_text_is_judged_and_the_order_of_the_file_does_not_count(text, type, rows):
    candidates = [Candidate(str(n), label, type=kind) for n, (label, kind) in enumerate([*rows, (text, type)])]
    matches = Index(candidates).match(Name(text, type=type))
    assert matches == Index(reversed(candidates)).match(Name(text, type=type))
    assert all(0 <= match.score <= 1 and match.reasons for match in matches)
    assert [match.score for match in matches] == sorted((match.score for match in matches), reverse=True)


def test_names_labelled_by_digital_scriptorium(shared):
    def rows(name):
        with (shared / "authorities" / "names-gold" / name).open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    index = Index(Candidate(row["id"], row["label"], type=row["type"]) for row in rows("authority.csv"))
    names = rows("names.csv")
    best = [(row["id"], index.match(Name(row["name"], type=row["type"]))[:1]) for row in names]
    links = [id == match[0].candidate.id for id, match in best if match and match[0].verdict is Verdict.ACCEPT]
    assert sum(links) / len(links) >= 0.98
    assert sum(links) / sum(bool(row["id"]) for row in names) >= 0.84
