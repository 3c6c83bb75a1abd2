"""Formulas that go by signatures, as those of printed books do: `π² a–z⁸ A–C⁸ D⁴ (-D4)`."""

import re

from pecia.notation.collation.quire import LARGEST_QUIRE, LOWERED, MOST_QUIRES, RAISED, Quire, UnreadableError
from pecia.notation.collation.remarks import LeafChange, RemarkGrammar
from pecia.notation.loci.words import WordLists

_ALPHABET = "abcdefghiklmnopqrstuxyz"  # printers and scribes sign with 23 letters
_SIGNATURE = r"(?:[2-9]?[a-z]{1,3}|[πχ*†¶&]{1,3})"
_GROUP = re.compile(
    rf"[ ,;]*\[?(?P<first>{_SIGNATURE})\]?(?: ?- ?(?P<last>{_SIGNATURE}))?"
    rf"(?P<size>[{RAISED}]{{1,2}}|\^\d\d?|\(\d\d?\))(?![-+⁺{RAISED}])(?: ?(?P<remark>\([^()]{{1,200}}\)))?"
)
_OPENING = re.compile(r"(?:[^\d:]{0,30}: ?)?(?=\[?[aπχ*†¶])")


class LetteredGrammar:
    def __init__(self, words: WordLists, remarks: RemarkGrammar) -> None:
        self._remarks = remarks
        self._end = re.compile(rf"[ .]*$|[.,;] (?:\w+ )?{words.pattern('afterword')}[^{RAISED}^]*$")

    def read(self, text: str) -> list[Quire]:
        if not (opening := _OPENING.match(text)):
            return []
        quires: list[Quire] = []
        at = opening.end()
        while len(quires) <= MOST_QUIRES and (group := _GROUP.match(text, at)):
            size = int(group["size"].translate(LOWERED).strip("^()"))
            count = _place(group["last"]) - _place(group["first"]) + 1 if group["last"] else 1
            remark = re.sub(rf"(?<!\w){re.escape(group['first'])}(?=\d)", "", group["remark"] or "")  # "-d4"
            change = self._remarks.read(remark, size) if remark else LeafChange()
            if count < 1 or not 0 < size <= LARGEST_QUIRE or (count > 1 and change != LeafChange()):
                raise UnreadableError
            quires += [Quire(len(quires) + index + 1, size, *change) for index in range(count)]
            at = group.end()
        return quires if len(quires) <= MOST_QUIRES and self._end.match(text, at) else []


def _place(signature: str) -> int:
    """ "Aa" and "2A" follow "Z"."""
    letters = signature.lstrip("23456789").replace("v", "u").replace("j", "i")
    if len(set(letters)) != 1 or letters[0] not in _ALPHABET:
        raise UnreadableError
    series = int(signature[0]) if signature[0].isdigit() else len(letters)
    return series * len(_ALPHABET) + _ALPHABET.index(letters[0])
