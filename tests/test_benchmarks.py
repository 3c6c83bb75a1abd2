"""The benchmarks are too slow to run here, so this checks at least that what they import is there."""

import importlib
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted((ROOT / "benchmarks").rglob("*.py"))
    if not path.name.startswith("__")
]


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks are written for Linux")
def test_every_benchmark_can_be_imported():
    failures = {}
    for name in MODULES:
        try:
            importlib.import_module(name)
        except ImportError as error:
            failures[name] = str(error)
    assert MODULES
    assert failures == {}
