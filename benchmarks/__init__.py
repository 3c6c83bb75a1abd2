"""Measurements on the shared corpus. Run each from the root of the checkout: `python -m benchmarks.NAME`."""
