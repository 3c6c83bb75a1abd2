"""Linking a catalogue: finding links, deciding on them, and writing them into records."""
