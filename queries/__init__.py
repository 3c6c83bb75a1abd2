"""Named queries, in SPARQL."""
