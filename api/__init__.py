"""The front doors: `Catalogue` and the command line."""
