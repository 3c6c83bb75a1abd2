"""Which values the attributes of TEI may hold. Where validators disagree, the stricter reading is taken."""

import re
from collections.abc import Callable
from datetime import date
from functools import cache

Test = Callable[[str], object]

_LETTER = "A-Za-z_À-ÖØ-öø-ıΑ-ΡΣ-Ϋα-ώА-я"  # those that every edition of XML allows in names
_DECIMAL = r"[-+]?(\d+(\.\d*)?|\.\d+)"
_YEAR = r"-?(?!0000)\d{4}"
_MONTH = "(0[1-9]|1[0-2])"
_DAY = r"(0[1-9]|[12]\d|3[01])"
_TIME = r"([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?(Z|[-+](0\d|1[0-2]):[0-5]\d)?"
_URI_PART = r"([^\s%#\[\]]|%[0-9A-Fa-f]{2})*"
_PATTERNS = {
    "string": "(?s).*",
    "token": "(?s).*",
    "ID": rf"[{_LETTER}][{_LETTER}\d.-]*",
    "Name": rf"[{_LETTER}:][{_LETTER}\d.:-]*",
    "boolean": "true|false|0|1",
    "language": "[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*",
    "nonNegativeInteger": r"\+?\d+",
    "decimal": _DECIMAL,
    "double": rf"{_DECIMAL}([Ee][-+]?\d+)?",
    "ratio": r"-?\d+/-?\d+",
    "probability": r"0(\.\d*)?|\.\d+|1(\.0*)?",
    "isoDate": "[0-9.,DHMPRSTWYZ/:+-]+",
    "gYear": _YEAR,
    "gYearMonth": f"{_YEAR}-{_MONTH}",
    "gMonth": f"--{_MONTH}",
    "gDay": f"---{_DAY}",
    "time": _TIME,
}
_URI = re.compile(rf"(?:[A-Za-z][A-Za-z0-9+.-]*:(?=[^#])|(?![^/?#]*:))(?!//(#|$)){_URI_PART}(#{_URI_PART})?")
_DATE = re.compile(rf"(?P<year>{_YEAR})-(?P<month>{_MONTH})-(?P<day>{_DAY})", re.ASCII)
_LIST = re.compile(r"(?P<item>.*)\{(?P<least>\d+),(?P<most>\d*)\}")


def _is_word(value: str) -> bool:
    return bool(value) and value.isprintable() and " " not in value


def _is_date(value: str) -> bool:
    if not (found := _DATE.fullmatch(value)):
        return False
    try:  # validators differ on the leap years before the common era
        date(max(int(found["year"]), 1), int(found["month"]), int(found["day"]))
    except ValueError:
        return False
    return True


_TESTS: dict[str, Test] = {
    **{name: re.compile(pattern, re.ASCII).fullmatch for name, pattern in _PATTERNS.items()},
    "word": _is_word,
    "pointer": lambda value: _is_word(value) and _URI.fullmatch(value),
    "date": _is_date,
    "gMonthDay": lambda value: value.startswith("--") and _is_date(f"2000{value[1:]}"),
    "dateTime": lambda value: _is_date(value.partition("T")[0]) and _TESTS["time"](value.partition("T")[2]),
}


@cache
def datatype_test(datatype: str) -> Test:
    """The test for a datatype as `grammar.toml` writes it, or for several that are joined by "&"."""
    if "&" in datatype:
        every = [datatype_test(each) for each in dict.fromkeys(datatype.split("&"))]
        return lambda value: all(test(value) for test in every)
    if listed := _LIST.fullmatch(datatype):
        is_item, least, most = datatype_test(listed["item"]), int(listed["least"]), int(listed["most"] or 0)

        def is_list(value: str) -> bool:
            items = value.split(" ")
            return least <= len(items) <= (most or len(items)) and all(map(is_item, items))

        return is_list
    options = datatype.split("|")
    fixed = {option[1:-1] for option in options if option.startswith("'")}
    tests = [_TESTS[option] for option in options if option in _TESTS]
    return lambda value: value in fixed or any(test(value) for test in tests)
