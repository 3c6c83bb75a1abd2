"""`pecia check`: verifies a store, and rebuilds what is derived."""
