"""The model as RDF and back, the store, and validation."""
