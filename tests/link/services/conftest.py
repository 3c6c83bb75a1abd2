import pytest
from loopback_service import serving

from pecia.link.services import service


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with serving() as loopback:
        yield loopback


@pytest.fixture
def connect(server, tmp_path):
    """Gives a new client of a service at the loopback server. All share one cache."""
    return lambda name, **changes: service(name, tmp_path / "cache", server.settings(**changes))


@pytest.fixture
def saved(shared):
    """Gives a reply that a service once sent."""
    return lambda name: (shared / "authorities" / "responses" / name).read_bytes()
