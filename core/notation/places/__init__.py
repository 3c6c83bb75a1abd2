"""Reads the wording of a place into the places that it names, with their alternatives and doubt."""

from pecia.notation.places.reader import PlaceGrammar
from pecia.notation.places.values import Candidate, Level, NamedPlace, Place, PlaceReading, name_key, smallest

__all__ = ["Candidate", "Level", "NamedPlace", "Place", "PlaceGrammar", "PlaceReading", "name_key", "smallest"]
