"""Printed catalogues, cards and lists: records become entries, entries a book, and the book PDF, HTML or text."""
