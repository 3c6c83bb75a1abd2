"""The headings and addresses have the forms of real ones."""

import pytest

from pecia.catalogue.atlas import town_of_address, town_of_house


@pytest.mark.parametrize(
    ("heading", "area", "town"),
    [
        ("Trier, Benedictine abbey of St Martin", "", "Trier"),
        ("Oxford, Oxfordshire, Durham College", "England", "Oxford"),
        ("Ipswich (Suffolk), Cardinal College", "", "Ipswich"),
        ("Meaux, Benedictine abbey", "", "Meaux"),
        ("Meaux, Cistercian abbey", "England", None),
        ("Meaux, Yorkshire, Cistercian abbey", "", None),
        ("Witham, Somerset, Carthusian abbey", "", None),
        ("Lincoln, diocese", "", None),
        ("Derby, Wilkinson & Hodge", "", None),
        ("Durham College", "", None),
    ],
)
def test_a_house_stands_in_the_town_that_opens_its_heading(heading, area, town):
    found = town_of_house(heading, area)
    assert (found and found.name) == town


@pytest.mark.parametrize(
    ("address", "town"),
    [
        ("12 Walnut Street, Philadelphia, Pennsylvania 19104", "Philadelphia"),
        ("1 Washington Road, Princeton, New Jersey 08544 USA", "Princeton"),
        ("5 rue de Rome, 75002 Paris, France", "Paris"),
        ("5 Oxford Street", None),
        ("", None),
    ],
)
def test_an_address_gives_a_town_only_with_its_area(address, town):
    found = town_of_address(address)
    assert (found and found.name) == town
