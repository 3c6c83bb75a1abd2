"""Arms in a record's notes. All records here are invented."""

import pytest

from pecia.ingest.interpret.facts import StatementSpan
from tests.ingest.interpret.test_interpret_marks import arms


def test_marked_arms_that_are_denied_are_left_out():
    assert arms("No trace of the arms <heraldry>azure, a bend or</heraldry>.") == []


def test_long_prose_that_is_marked_as_heraldry_is_no_blazon():
    text = "The grant describes at length how the king, wearing his crown, received the petitioner beside a tower"
    (found,) = arms(f"<heraldry>{text}</heraldry>")
    assert "unidentified" in found.get("refersTo")


def test_the_work_on_a_note_grows_with_its_coats(monkeypatch):
    compared = []
    overlaps = StatementSpan.overlaps
    monkeypatch.setattr(StatementSpan, "overlaps", lambda *given: compared.append(1) or overlaps(*given))
    coats = 400
    found = arms(" ".join(f"On fol. {n + 1} is <heraldry>azure, a bend or</heraldry>." for n in range(coats)))
    assert len(found) == coats
    assert len(compared) < 100 * coats


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Arms of England, Bohun and Butler.", ["England", "Bohun", "Butler"]),
        ("Arms of Lyme priory, the see of Lyme, and the Thornwicks.", ["Lyme priory", "see of Lyme", "Thornwicks"]),
        ("Гербы Радзивиллов и Сапег.", ["Радзивиллов", "Сапег"]),
        ("Arms of Odo Thornwick, Bishop of Bath and Wells.", ["Odo Thornwick"]),
        ("Arms of Thornwick of Dorset and Somerset.", ["Thornwick of Dorset"]),
        ("Arms of Thornwick, Oxford, 1620.", ["Thornwick"]),
        ("Arms of Thornwick and Laud's signature.", ["Thornwick"]),
    ],
)
def test_each_of_several_bearers_has_a_coat(text, names):
    assert [found.get("bearerName") for found in arms(text)] == names


def test_arms_in_a_related_manuscript_are_left_out():
    assert arms("The related manuscript was bought by Odo Thornwick, whose coat of arms is on fol. 1r.") == []
