import os
import shutil
import tarfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["catalogue_fixtures", "pcc_fixtures"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def own_state_folder(tmp_path_factory):
    """Keeps the log of outputs out of the developer's home."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


def absent(reason):
    """Skip for want of the corpus or a program; where everything is provided, that is a failure."""
    if os.environ.get("PECIA_NO_SKIPS"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def shared():
    """The folder that holds corpus/, schemas/, authorities/, cases/ and tools/."""
    named = Path(os.environ.get("PECIA_CORPUS") or "no-corpus").resolve()
    for folder in (named, named.parent):
        if os.environ.get("PECIA_CORPUS") and (folder / "corpus").is_dir():
            return folder
    return absent("PECIA_CORPUS does not name the shared corpus")


@pytest.fixture(scope="session")
def tei_set(shared, tmp_path_factory):
    """Gives the folder of a TEI set, unpacking it once if it is an archive."""
    unpacked = tmp_path_factory.mktemp("tei-sets")

    def folder(name):
        plain = shared / "corpus" / "tei" / name
        if plain.is_dir():
            return plain
        if not (unpacked / name).exists():
            with tarfile.open(plain.with_name(f"{name}.tar.xz")) as archive:
                archive.extractall(unpacked / name, filter="data")
        return unpacked / name

    return folder


@pytest.fixture(scope="session")
def program():
    """Gives the path of a system program."""
    return lambda name: shutil.which(name) or absent(f"{name} is not installed")


@pytest.fixture(scope="session")
def virtuoso_server():
    """Its cap on rows is low, so that ordinary answers need pages."""
    from virtuoso import is_installed, virtuoso

    if not is_installed():
        absent("virtuoso-t and isql-vt are not installed; they are in Debian's virtuoso-opensource-7-bin")
    with virtuoso(row_cap=150) as server:
        yield server


@pytest.fixture(scope="session")
def installed_libraries():
    """The folder of the pinned browser libraries."""
    folder = Path(os.environ.get("PECIA_LIBRARIES") or Path(__file__).parents[1] / ".venv" / "node_modules")
    return folder if folder.is_dir() else absent("the browser libraries are not installed; `make libraries` does it")
