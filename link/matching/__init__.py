"""Matching names against an authority file. A wrong link is worse than none, so what is unsure goes to review.

>>> index = Index([Candidate("Q1", "Thomas Aquinas", type="person", birth=1225, death=1274)])
>>> [str(match.verdict) for match in index.match(Name("Aquinas, Thomas", type="person"))]
['accept']
"""

from pecia.link.matching.index import Index
from pecia.link.matching.terms import Candidate, EntityType, Match, Name, Occurrence, Verdict, types_named

__all__ = ["Candidate", "EntityType", "Index", "Match", "Name", "Occurrence", "Verdict", "types_named"]
