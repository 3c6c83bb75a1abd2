"""A web server on the loopback interface that answers as a test tells it to, and a clock that does not wait."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

from pecia.link.services import Settings
from pecia.link.services.client import DEFAULTS


def reply(body="", status=200, **headers):
    return SimpleNamespace(body=body, status=status, headers={k.replace("_", "-"): v for k, v in headers.items()})


class Loopback:
    """`answer(path, *replies)`: replies are given in turn, and the last again and again. Other paths are 404."""

    def __init__(self):
        self.address, self.requests, self.waits, self.now = "", [], [], 1_700_000_000.0
        self._replies = {}

    def answer(self, path, *replies):
        self._replies[path] = list(replies)

    def settings(self, **changes):
        """Every service is at /NAME on this server."""
        addresses = {name: f"{self.address}/{name}" for name in DEFAULTS}
        given = {"contact": "cataloguer@example.org", "geonames_user": "tester", "timeout": 5} | changes
        return Settings(addresses, sleep=self._sleep, clock=lambda: self.now, **given)

    def _sleep(self, seconds):
        self.waits.append(round(seconds, 1))
        self.now += seconds

    def respond(self, request):
        self.requests.append(request)
        replies = self._replies.get(request.path, [reply(status=404)])
        given = replies.pop(0) if len(replies) > 1 else replies[0]
        given = given(request) if callable(given) else given
        return given if isinstance(given, SimpleNamespace) else reply(given)


@contextmanager
def serving():
    loopback = Loopback()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            url = urlsplit(self.path)
            form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            query = dict(parse_qsl(url.query) + parse_qsl(form))
            given = loopback.respond(SimpleNamespace(path=url.path, query=query, headers=self.headers))
            if given.status is None:  # hang up
                return
            body = given.body if isinstance(given.body, str | bytes) else json.dumps(given.body)
            body = body.encode() if isinstance(body, str) else body
            self.send_response(given.status)
            for name, value in {
                "Content-Type": "application/json",
                "Content-Length": len(body),
                **given.headers,
            }.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *message):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        loopback.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield loopback
        finally:
            server.shutdown()
