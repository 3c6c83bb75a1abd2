"""Containers, encodings and readers: files in, model out."""
