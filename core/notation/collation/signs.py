"""Signs and limits that all styles of collation share."""

import re

MOST_QUIRES = 500
LARGEST_QUIRE = 100

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
LOWERED = str.maketrans(RAISED + "⁺", "0123456789+")
STEP = re.compile(r"([-+]) ?(\d+)")


class UnreadableError(Exception):
    """Part of a formula is not understood, so no total can be trusted. Never leaves this package."""


def losses_and_additions(steps: str) -> tuple[int, int]:
    """(2, 1) for `12-2+1`."""
    found = STEP.findall(steps)
    return sum(int(count) for sign, count in found if sign == "-"), sum(
        int(count) for sign, count in found if sign == "+"
    )
