"""Edits. Each is made in the record's own document, which is then read again: so the two always agree."""
