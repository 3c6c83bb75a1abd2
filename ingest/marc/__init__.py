"""Reading MARC."""
