"""Keeping a catalogue safe: backups, and the check that mends a store."""
