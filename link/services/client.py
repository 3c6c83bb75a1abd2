"""Requests to one authority service: its settings, a pause between requests, and a cache of answers."""

import json
import os
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, urlencode, urlsplit

from pecia.errors import PeciaError
from pecia.http import TEMPORARY, Busy, Client, HttpError, Reply, RetryPolicy, WaitError, is_http_url
from pecia.limits import MEGABYTE
from pecia.mappings.tables import load_table
from pecia.model.keys import digest

T = TypeVar("T")

DEFAULTS = load_table("services.toml")
_ATTEMPTS = 3
_WAIT_AFTER_429 = 60.0  # seconds, if the service names none
_LARGEST_REPLY = 64 * MEGABYTE
_KEPT_SECONDS = 90 * 24 * 3600


class ServiceError(PeciaError):
    """A service gave no usable answer. That is never "no match": nothing is cached, and the next run asks again."""


class BlockedError(ServiceError):
    """The service must not be called until the time that the message gives."""


class NotFound(ServiceError):
    """Of a record, this means that it is unknown. Of a search, it means that the service is not there."""


class Moved(ServiceError):
    def __init__(self, message: str, location: str) -> None:
        super().__init__(message)
        self.location = location


@dataclass(frozen=True, slots=True)
class Settings:
    addresses: Mapping[str, str] = field(default_factory=dict)
    contact: str | None = None
    geonames_user: str | None = None
    pause: float | None = None  # instead of each service's own, for a mirror
    timeout: float = 65.0
    sleep: Callable[[float], None] = time.sleep
    clock: Callable[[], float] = time.time

    @classmethod
    def from_environment(cls) -> "Settings":
        named = {name: os.environ.get(f"PECIA_{name.upper()}_URL") for name in DEFAULTS}
        pause = os.environ.get("PECIA_SERVICE_PAUSE")
        if pause and not pause.replace(".", "", 1).isdecimal():
            raise ServiceError(f'PECIA_SERVICE_PAUSE must be a number of seconds, not "{pause}"')
        return cls(
            {name: address for name, address in named.items() if address},
            os.environ.get("PECIA_CONTACT") or None,
            os.environ.get("PECIA_GEONAMES_USER") or None,
            float(pause) if pause else None,
        )

    def address(self, name: str) -> str:
        return self.addresses.get(name) or str(DEFAULTS[name]["address"])

    def pause_for(self, name: str) -> float:
        if self.pause is not None:
            return self.pause
        row = DEFAULTS[name]
        return float(row["pause"] if self.contact else row.get("anonymous_pause", row["pause"]))


class Cache:
    """Answers on disk, one file each, so that a run that was cut off goes on where it stopped."""

    def __init__(self, folder: Path, clock: Callable[[], float]) -> None:
        self._folder, self._clock = folder, clock

    def _path(self, question: str) -> Path:
        name = digest(question, 32)
        return self._folder / name[:2] / f"{name}.json"

    def get(self, question: str) -> Any:
        """The answer, or None if there is none that is whole and recent."""
        try:
            entry = json.loads(self._path(question).read_bytes())
            return entry["answer"] if self._clock() - entry["time"] < _KEPT_SECONDS else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, question: str, answer: object) -> None:
        path = self._path(question)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            handle, scratch = tempfile.mkstemp(dir=path.parent, suffix=".part")
            with os.fdopen(handle, "w", encoding="ascii") as file:
                json.dump({"question": question, "time": self._clock(), "answer": answer}, file)
            Path(scratch).replace(path)
        except OSError as error:
            raise ServiceError(f"the cache in {self._folder} cannot be written: {error.strerror}") from error


class ServiceClient:
    """One service at one address. `name` is its row in services.toml."""

    def __init__(self, name: str, settings: Settings, cache: Cache, address: str | None = None) -> None:
        self.name, address = address or name, address or settings.address(name)
        if not is_http_url(address):
            raise ServiceError(f'"{address}" is not a web address')
        self.address = quote(address, safe="%/:?&=@[]+,;")
        self._settings, self._cache = settings, cache
        self._pause, self._next_turn = settings.pause_for(name), 0.0
        statuses = {**dict.fromkeys(TEMPORARY), 429: _WAIT_AFTER_429}
        if seconds := DEFAULTS[name].get("wait_after_403"):
            statuses[403] = seconds
        self._http = Client(
            settings.timeout,
            RetryPolicy(_ATTEMPTS, self._pause, statuses=statuses),
            _LARGEST_REPLY,
            _user_agent(settings.contact),
            follows=_is_same_resource,
            # Kept on disk, so that starting again does not cut the wait short.
            on_wait=lambda until: cache.put(f"wait {self.address}", until),
            sleep=settings.sleep,
            clock=settings.clock,
        )

    def json(
        self,
        path: str = "",
        query: Mapping[str, object] | None = None,
        *,
        form: Mapping[str, str] | None = None,
        accept: str = "application/json",
        check: Callable[[Any, Reply], bool] = lambda data, reply: False,
    ) -> Any:
        """`check` raises if the JSON reports an error, and says whether it is an answer whatever the HTTP status."""

        def read(reply: Reply) -> Any:
            try:
                data = json.loads(reply.body)
            except (ValueError, RecursionError):
                self._check_status(reply)
                raise Busy("its reply is not JSON") from None
            if not (isinstance(data, dict) and check(data, reply)):
                self._check_status(reply)
            return data

        return self._request(path, query, form, accept, read)

    def document(self, path: str, accept: str) -> bytes:
        return self._request(path, None, None, accept, self._check_status).body

    def _request(
        self,
        path: str,
        query: Mapping[str, object] | None,
        form: Mapping[str, str] | None,
        accept: str,
        read: Callable[[Reply], T],
    ) -> T:
        url = self.address.rstrip("/") + path if path else self.address
        if query:
            url += ("&" if "?" in url else "?") + urlencode(query, quote_via=quote, errors="replace")
        try:
            self._wait_for_turn()
            return self._http.request("POST" if form else "GET", url, read, data=form, headers={"Accept": accept})
        except HttpError as error:
            raise (BlockedError if isinstance(error, WaitError) else ServiceError)(f"{self.name} {error}") from None
        finally:
            self._next_turn = self._settings.clock() + self._pause

    def _wait_for_turn(self) -> None:
        asked = self._cache.get(f"wait {self.address}")
        until, now = asked if isinstance(asked, int | float) else 0.0, self._settings.clock()
        if until - now > self._http.retry.longest_wait:
            raise WaitError(until)
        if (wait := max(until, self._next_turn) - now) > 0:
            self._settings.sleep(wait)

    def _check_status(self, reply: Reply) -> Reply:
        if reply.location:
            raise Moved(f"{self.name} redirects to {reply.location.partition('?')[0]}", reply.location)
        if reply.status in (404, 410):
            raise NotFound(f"{self.name} answered HTTP {reply.status} at {self.address}")
        if reply.status >= 300:
            raise ServiceError(f"{self.name} refused the request ({reply.reason})")
        return reply


def _user_agent(contact: str | None) -> str:
    try:
        product = f"pecia/{version('pecia')}"
    except PackageNotFoundError:
        product = "pecia"
    return f"{product} ({quote(contact, safe='@:/ +;,<>')})" if contact else product


def _is_same_resource(old: str, new: str) -> bool:
    """Whether a redirect only adds a slash or HTTPS."""
    before, after = urlsplit(old), urlsplit(new)
    is_same = (before.netloc, before.path.rstrip("/")) == (after.netloc, after.path.rstrip("/"))
    return is_same and after.scheme in (before.scheme, "https")
