"""Every record in these tests is invented."""

import pytest
from private_records import build


@pytest.fixture(scope="session")
def planted(tmp_path_factory):
    """A catalogue with a marked word in each private place. No test changes its records."""
    return build(tmp_path_factory.mktemp("planted"), with_private=True)
