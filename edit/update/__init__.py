"""SPARQL Update: from a request to the edits of records."""
