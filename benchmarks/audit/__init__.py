"""Checks every named query against answers that are worked out from the source files without pecia."""
