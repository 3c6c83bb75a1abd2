"""Heraldry: blazons, and the coats of arms that prose mentions.

`pecia.mappings.notation.blazon.read_blazon` gives a `Blazon`. Whatever the language, it is in English terms: the labels
of the tincture and charge vocabularies, and the keys of the tables in `mappings/notation/words/blazon/english.toml`.

    Blazon   ground: Paint, figures: Charge...     a single coat
             marshalling, quarters: Blazon...      or several, each with its `position`; `figures` lie over them all
             escutcheon: Blazon                    a small shield over all
    Charge   name, count, paint, line, attitudes, position, arrangement, details
             charged_with, between, attached: Charge...
    Paint    tinctures, and the division, pieces and line that share them out

"Arg. on a fess engr. gu. betw. three martlets sa. as many bezants" is a ground of argent and one figure, the fess,
which is `between` three martlets and `charged_with` three bezants. What a blazon does not say is empty or None, and
the words that were not understood are in `unread`.
"""

from pecia.notation.blazon.finder import ArmsFinder
from pecia.notation.blazon.reader import BlazonReader
from pecia.notation.blazon.terms import TermReader
from pecia.notation.blazon.values import Arms, Blazon, Charge, Detail, Paint

__all__ = ["Arms", "ArmsFinder", "Blazon", "BlazonReader", "Charge", "Detail", "Paint", "TermReader"]
