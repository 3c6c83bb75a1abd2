"""The shared HTTP client, against servers on loopback."""

import base64
import subprocess
import sys

import pytest
from loopback_service import reply, serving

from pecia.http import Client, HttpError, RetryPolicy


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with serving() as loopback:
        yield loopback


def get(url, **options):
    return Client(5, RetryPolicy(first_pause=0), **options).request("GET", url, lambda reply: reply)


def test_a_reply_over_the_limit_is_refused(server):
    server.answer("/", b"x" * 1001)
    with pytest.raises(HttpError, match="over the limit"):
        get(server.address, largest_reply=1000)


def test_a_reply_that_is_cut_short_is_asked_for_again(server):
    server.answer("/", reply("half", Content_Length=8), "complete")
    assert get(server.address).body == b"complete"


def test_a_redirect_is_followed_only_if_wanted_and_only_on_the_web(server, tmp_path):
    server.answer("/old", reply(status=302, Location="/new"))
    server.answer("/new", "here")
    server.answer("/file", reply(status=302, Location=tmp_path.as_uri()))
    assert get(f"{server.address}/old").location == f"{server.address}/new"
    assert get(f"{server.address}/old", follows=lambda old, new: True).body == b"here"
    with pytest.raises(HttpError, match="not at a web address"):
        get(f"{server.address}/file", follows=lambda old, new: True)


def test_credentials_go_only_where_they_are_asked_for(server):
    server.answer("/closed", reply(status=401, WWW_Authenticate='Basic realm="x"'), reply(status=302, Location="/open"))
    server.answer("/open", "here")
    get(f"{server.address}/closed", credentials=("ada", "invented"), follows=lambda old, new: True)
    sent = [request.headers["Authorization"] for request in server.requests]
    assert sent == [None, f"Basic {base64.b64encode(b'ada:invented').decode()}", None]


def test_the_proxy_of_the_environment_is_used_unless_the_host_is_excepted(server, monkeypatch):
    server.answer("/", "direct")
    with serving() as proxy:
        proxy.answer("/", "by proxy")
        monkeypatch.setenv("http_proxy", proxy.address)
        assert get(f"{server.address}/").body == b"direct"
        monkeypatch.setenv("no_proxy", "example.org")
        assert get(f"{server.address}/").body == b"by proxy"


def test_the_library_is_not_loaded_until_a_request_is_sent():
    code = "import sys, pecia.catalogue.harvest, pecia.link.services; sys.exit('httpx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
