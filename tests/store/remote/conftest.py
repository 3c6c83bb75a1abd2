import pytest
from sparql_stand_in import stand_in


@pytest.fixture(scope="module", autouse=True)
def _plain_surroundings():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("PECIA_WORKERS", "1")
        patch.delenv("PECIA_ENDPOINT_PASSWORD", raising=False)
        patch.setattr("pecia.store.remote.connection._FIRST_PAUSE", 0.001)
        yield


@pytest.fixture(scope="module", params=["embedded", "virtuoso", "standard"])
def back_end(request):
    """The lines of pecia.toml that choose it."""
    if request.param == "standard":
        with stand_in() as server:
            yield server.settings()
    else:
        yield request.getfixturevalue("virtuoso_server").settings() if request.param == "virtuoso" else ""


@pytest.fixture
def server():
    with stand_in() as served:
        yield served
