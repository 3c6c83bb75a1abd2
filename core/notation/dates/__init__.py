"""The grammar of historical dates.

Wording passes through `tokens` (words), `atoms` (years, centuries, parts) and `terms` (single dates). `statement`,
`sentences` and `lives` then read the terms as a date statement, a sentence or a name heading.
"""

from pecia.notation.dates.values import HistoricalDate, LifeDates, edtf_of, edtf_year, iso_year

__all__ = ["HistoricalDate", "LifeDates", "edtf_of", "edtf_year", "iso_year"]
