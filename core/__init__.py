"""pecia: a linked-data knowledge graph of manuscripts."""
