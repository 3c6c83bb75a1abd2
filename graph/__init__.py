"""Records to RDF and back, CIDOC CRM, and SPARQL. Nothing here knows the store."""
