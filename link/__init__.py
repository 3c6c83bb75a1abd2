"""Linking names to each other and to authority files: the matcher, and clients of live services."""
