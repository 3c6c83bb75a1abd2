"""Writing MARC."""
