"""SPARQL: tokens, parameters, named queries, optimising, and results."""
