"""The folders at the root of the project that make up the package."""

CODE = ("core", "mappings", "ingest", "export", "graph", "formats", "store", "link", "edit", "catalogue", "api")
DATA = ("ontology", "shapes", "queries")
