"""Ingest files into a store. `run` drives an ingest; the parsing is in `pecia.formats.reader`."""
