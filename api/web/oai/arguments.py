"""The arguments of a request, and the tokens that carry them from page to page."""

import base64
import json
import re
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple, Self

_LIST_ARGUMENTS = ({"metadataPrefix"}, {"from", "until", "set"})
# The arguments that each verb must have, and those that it may.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST_ARGUMENTS,
    "ListRecords": _LIST_ARGUMENTS,
}
_RESUMABLE = ("ListSets", "ListIdentifiers", "ListRecords")
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_DATE = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
# A reply repeats the arguments, and must be valid even so.
_FORMS = {
    "metadataPrefix": _WORD,
    "set": rf"{_WORD}(:{_WORD})*",
    "from": _DATE,
    "until": _DATE,
    "identifier": r"(?:[^\x00-\x20%\"<>\[\]\\^`{|}#\ufffe\uffff]|%[0-9A-Fa-f]{2})+",
    "resumptionToken": r"[^\x00-\x1f\ufffe\uffff]*",
}


class OaiError(Exception):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def check_arguments(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    listed = list(pairs)
    verbs, given = [value for name, value in listed if name == "verb"], dict(listed)
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"Give one verb: {', '.join(_VERBS)}.")
    if len(given) < len(listed):
        raise OaiError("badArgument", "An argument is repeated.")
    is_resumed = "resumptionToken" in given and verbs[0] in _RESUMABLE
    needed, optional = ({"resumptionToken"}, set()) if is_resumed else _VERBS[verbs[0]]
    if stray := sorted(given.keys() - needed - optional - {"verb"}):
        raise OaiError("badArgument", f"The argument {stray[0]!a} does not belong in this request.")
    if missing := sorted(needed - given.keys()):
        raise OaiError("badArgument", f"{verbs[0]} needs the argument {missing[0]}.")
    for name, form in _FORMS.items():
        if name in given and not re.fullmatch(form, given[name]):
            raise OaiError("badArgument", f"The value of {name} has the wrong form.")
    _check_dates([given[name] for name in ("from", "until") if name in given])
    return given


def _check_dates(dates: list[str]) -> None:
    for date in dates:
        try:
            datetime.fromisoformat(date)
        except ValueError:
            raise OaiError("badArgument", f"There is no date {date}.") from None
    if len(set(map(len, dates))) > 1 or dates != sorted(dates):
        raise OaiError("badArgument", "from and until must be equally precise, and in that order.")


class ListRequest(NamedTuple):
    """One page of ListRecords or ListIdentifiers.

    A resumption token holds all of this, so it outlasts a restart, and a change to the store makes it skip no record.
    """

    prefix: str
    since: str
    until: str
    catalogue: str
    after: str = ""  # the last path that has been sent
    cursor: int = 0

    @classmethod
    def of(cls, given: dict[str, str]) -> Self:
        if "resumptionToken" not in given:
            until = given.get("until", "9999-12-31")
            last = until if "T" in until else f"{until}T23:59:59Z"
            return cls(given["metadataPrefix"], given.get("from", ""), last, given.get("set", ""))
        try:
            request = cls(*json.loads(base64.urlsafe_b64decode(given["resumptionToken"] + "==")))
            is_valid = "".join(request[:5]).isascii() and type(request.cursor) is int and request.cursor > 0
        except (ValueError, TypeError, RecursionError):
            is_valid = False
        if not is_valid:
            raise OaiError("badResumptionToken", "This token did not come from this repository.")
        return request

    def token(self) -> str:
        return base64.urlsafe_b64encode(json.dumps(self, separators=(",", ":")).encode()).decode().rstrip("=")
