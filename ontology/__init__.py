"""The ontology, as Turtle files."""
