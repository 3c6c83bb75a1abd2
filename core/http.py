"""The HTTP client and the retry policy that authority services, harvesting and the remote store share."""

import html
import math
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import urljoin, urlsplit

from pecia.errors import PeciaError
from pecia.limits import MEGABYTE

if TYPE_CHECKING:
    import httpx

T = TypeVar("T")

TEMPORARY = (408, 429, 500, 502, 503, 504)
_REDIRECTS = (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 10
_LONGEST_LAG = 300.0  # seconds
_LONGEST_BAN = 7 * 24 * 3600.0


class HttpError(PeciaError):
    """No usable reply came. The message has no subject: the caller puts the server's name before it."""


class WaitError(HttpError):
    """The server has asked for a longer wait than the policy allows."""

    def __init__(self, until: float, reason: str = "") -> None:
        moment = datetime.fromtimestamp(math.ceil(until), UTC)
        asked = f"has asked to be left alone, and is not to be called before {moment:%Y-%m-%d %H:%M:%S} UTC"
        super().__init__(f"{asked} ({reason})" if reason else asked)


class Busy(Exception):
    """A temporary failure. `wait` is the seconds that the server asked for.

    A server that `is_lagging` works, but wants to catch up first. That does not count as a failed attempt.
    """

    def __init__(self, reason: str, wait: float | None = None, is_lagging: bool = False) -> None:
        super().__init__(reason)
        self.wait, self.is_lagging = wait, is_lagging


@dataclass(frozen=True, slots=True)
class RetryPolicy:
    """After a temporary failure, wait as long as the server asks, or else twice as long as the last time."""

    attempts: int = 4
    first_pause: float = 0.5  # in seconds, as all times are
    longest_wait: float = 120
    # The statuses that are temporary, each with the wait to keep if the reply names none.
    statuses: Mapping[int, float | None] = field(default_factory=lambda: dict.fromkeys(TEMPORARY))
    retries_timeouts: bool = True


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: "httpx.Headers"
    body: bytes
    location: str  # where it redirects to, if it does
    wait: float | None  # that it asks for

    @property
    def reason(self) -> str:
        """The status and the first words of the body, for a message."""
        text = self.body[:20_000].decode(errors="replace")
        if "html" in self.headers.get("Content-Type", ""):
            text = html.unescape(re.sub(r"(?s)<head>.*?</head>|<[^<>]*>", " ", text))
        text = text.partition("SPARQL query:")[0]  # Virtuoso repeats the whole request
        words = "".join(filter(str.isprintable, " ".join(text.split())))[:300]
        return f"HTTP {self.status}: {words}" if words else f"HTTP {self.status}"


@dataclass(slots=True)
class Client:
    """Uses the system's proxies and certificates. Credentials go only to an address that has asked for them."""

    timeout: float
    retry: RetryPolicy
    largest_reply: float = math.inf
    agent: str = "pecia"
    follows: Callable[[str, str], bool] = lambda old, new: False  # any other redirect is given to the caller
    credentials: tuple[str, str] | None = field(default=None, repr=False)
    on_wait: Callable[[float], None] = lambda until: None  # told the time that the server has asked us to wait for
    sleep: Callable[[float], None] = field(default_factory=lambda: time.sleep)
    clock: Callable[[], float] = time.time
    _logins: dict[str, "httpx.Auth"] = field(default_factory=dict)  # by address

    def request(self, method: str, url: str, read: Callable[[Reply], T], **content: Any) -> T:
        """Gives what `read` makes of the reply. It may raise `Busy`. `content` is headers, data or content."""
        failures, lag = 0, 0.0
        while True:
            try:
                reply = self._follow_redirects(method, url, content)
                if reply.status in self.retry.statuses:
                    raise Busy(reply.reason, self.retry.statuses[reply.status] if reply.wait is None else reply.wait)
                return read(reply)
            except Busy as busy:
                wait = self._wait_after(busy, failures)
                if busy.is_lagging and (lag := lag + wait) > _LONGEST_LAG:
                    raise HttpError(f"is still busy after {_LONGEST_LAG / 60:g} minutes ({busy})") from None
                if not busy.is_lagging and (failures := failures + 1) >= self.retry.attempts:
                    raise HttpError(f"cannot be reached ({busy})") from None
                self.sleep(wait)

    def _wait_after(self, busy: Busy, failures: int) -> float:
        if busy.wait is None:
            return float(self.retry.first_pause * 2**failures)
        until = self.clock() + min(busy.wait, _LONGEST_BAN)
        self.on_wait(until)
        if busy.wait > self.retry.longest_wait:
            raise WaitError(until, str(busy)) from None
        return max(busy.wait, self.retry.first_pause)

    def _follow_redirects(self, method: str, url: str, content: Mapping[str, Any]) -> Reply:
        for _ in range(_MOST_REDIRECTS):
            reply = self._send(method, url, content)
            if reply.status == 401 and self._log_in(url, reply):
                reply = self._send(method, url, content)
            if not (reply.location and self.follows(url, reply.location)):
                return reply
            url = reply.location
        raise HttpError("redirects in a circle")

    def _log_in(self, url: str, challenge: Reply) -> bool:
        """Chooses Digest or Basic for an address. Says whether that is worth another request."""
        import httpx

        offered = {offer.partition(" ")[0].lower() for offer in challenge.headers.get_list("WWW-Authenticate")}
        if not self.credentials or offered.isdisjoint(("digest", "basic")):
            return False
        login = httpx.DigestAuth if "digest" in offered else httpx.BasicAuth
        self._logins[url.partition("?")[0]] = login(*self.credentials)
        return True

    def _send(self, method: str, url: str, content: Mapping[str, Any]) -> Reply:
        import httpx  # slow to import, and most commands use no network

        if not is_http_url(url):
            raise HttpError("is not at a web address that begins with http or https and holds no password")
        # A compressed body could unpack to far more than the limit.
        headers = {"User-Agent": self.agent, "Accept-Encoding": "identity", **content.get("headers", {})}
        options = {**content, "headers": headers, "auth": self._logins.get(url.partition("?")[0])}
        try:
            with _session(url, self.timeout) as session, session.stream(method, url, **options) as response:
                body = self._read_body(response)
            moved = response.headers.get("Location") if response.status_code in _REDIRECTS else None
            location = urljoin(url, moved) if moved else ""
            return Reply(response.status_code, response.headers, body, location, self._wait_asked(response.headers))
        except httpx.TimeoutException:
            if not self.retry.retries_timeouts:
                raise HttpError(f"has not answered in {self.timeout:g} s") from None
            raise Busy(f"no answer in {self.timeout:g} s") from None
        except httpx.TransportError as error:
            raise Busy(str(error) or type(error).__name__) from None
        except (KeyError, NotImplementedError):
            raise HttpError("asks for a kind of Digest authentication that is not supported") from None
        except (httpx.InvalidURL, ValueError, ImportError) as error:  # the last is for a SOCKS proxy
            raise HttpError(f"cannot be reached ({error})") from None

    def _read_body(self, response: "httpx.Response") -> bytes:
        body = bytearray()
        for chunk in response.iter_raw():
            body += chunk
            if len(body) > self.largest_reply:
                raise HttpError(f"sent a reply that is over the limit of {self.largest_reply // MEGABYTE:g} MB")
        return bytes(body)

    def _wait_asked(self, headers: "httpx.Headers") -> float | None:
        """Retry-After is a number of seconds or a date. VIAF has a header of its own."""
        written = (headers.get("Retry-After") or headers.get("RateLimit-Reset") or "").strip()
        if written.replace(".", "", 1).isdecimal():
            return float(written)
        try:
            date = parsedate_to_datetime(written)
        except (ValueError, OverflowError):
            return None
        return max(0.0, date.replace(tzinfo=date.tzinfo or UTC).timestamp() - self.clock())


def is_http_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return (
            parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and "@" not in parts.netloc
        )
    except ValueError:
        return False


def _session(url: str, timeout: float) -> "httpx.Client":
    """Python finds the proxy, since httpx does not read the exceptions that Windows and macOS list."""
    from urllib.request import getproxies, proxy_bypass

    import httpx

    parts = urlsplit(url)
    proxy = getproxies().get(parts.scheme)
    if not proxy or proxy_bypass(parts.netloc):
        proxy = None
    elif "://" not in proxy:
        proxy = f"http://{proxy}"
    return httpx.Client(proxy=proxy, timeout=timeout, verify=_certificates(), trust_env=False)


@cache
def _certificates() -> Any:
    """The system's, which include an institution's own."""
    import ssl

    return ssl.create_default_context()
