"""Fingerprints of early prints, which need no words of any language."""

from pecia.notation.fingerprints import read_fingerprint

__all__ = ["read_fingerprint"]
