"""Which of several sizes is the usual one, by the leaves that each is given for."""

import re
from collections.abc import Hashable, Sequence

from pecia.notation.loci.words import LETTER, WordLists, normalise_dashes, range_end

_RUN = r"(\d{1,4})[rvab*]{0,2}(?: ?- ?(\d{1,4})[rvab*]{0,2})?"
_RUNS = re.compile(_RUN)
_LEADS_ON = re.compile(r"(?::|\d[rvab])[ (\[]*$")
_CLAUSE_END = re.compile(rf"[;\n]|(?<={LETTER}{{5}})\. ")
_USUAL = 1_000_000
_WHOLE = 100_000  # A first size that names no leaves is that of the book.
_SEVERAL = 12.5  # A later one is that of the rest, if the first is only of a few leaves.


class ScopeGrammar:
    def __init__(self, words: WordLists) -> None:
        leaves = rf"(?P<word>{words.pattern('leaves', 'pages')})\.? ?(?P<runs>{_RUN}(?:(?:,| and) ?{_RUN}){{0,20}})"
        self._leaves = re.compile(leaves)
        self._usual = words.regex("usual")
        self._odd = words.regex("odd")
        self._open_range = re.compile(rf"{words.pattern('up_to_leaf')} $")
        self._except = words.regex("except")
        # What stands just after a size and is still about it: "(fol. 1)", "for fols. 6-10", "most leaves."
        self._trailer = re.compile(
            rf" ?(?:{words.pattern('mm', 'cm', 'inch')}\.? ?)?\)? ?"
            rf"(?:\([^()]*\)|(?:{LETTER}+ ){{0,2}}(?:{leaves}|{words.pattern('usual')})[^:;]*?(?:[,;]|\.? ?$|\.(?= )))"
        )

    def usual(self, sizes: Sequence[Hashable], gaps: Sequence[str], scopes: Sequence[str] = ()) -> int:
        """The place of the size that most leaves have. `gaps` are the words before, between and after the sizes."""
        labels = self._labels([normalise_dashes(gap).lower() for gap in gaps])
        weights: dict[Hashable, float] = {}
        for place, size in enumerate(sizes):
            stated = self._weight(normalise_dashes(scopes[place]).lower()) if scopes else None
            weight = self._weight(labels[place]) if stated is None else stated
            weights[size] = weights.get(size, 0) + ((_SEVERAL if place else _WHOLE) if weight is None else weight)
        return sizes.index(max(weights, key=weights.__getitem__))

    def _labels(self, gaps: list[str]) -> list[str]:
        # Before the first size stands the count of leaves, unless a colon, a side or a word such as "mostly" leads on.
        opening = _CLAUSE_END.split(gaps[0][-40:])[-1]
        labels = [opening if _LEADS_ON.search(opening) or self._usual.search(opening) else ""]
        labels_lead = self._weight(labels[0]) is not None or bool(self._leaves.search(labels[0]))
        for gap in gaps[1:]:
            trailer = None if labels_lead else self._trailer.match(gap)
            stop = trailer.end() if trailer and not self._except.search(trailer[0]) else 0
            labels[-1] += f" {gap[:stop]}"
            labels.append(gap[stop:])
        return labels

    def _weight(self, label: str) -> float | None:
        """How many leaves a label stands for; None if it does not say."""
        if self._usual.search(label):
            return _USUAL
        count = 0
        for found in self._leaves.finditer(label):
            word = found["word"]
            if self._open_range.search(label, max(found.start() - 12, 0), found.start()):
                return None
            is_plural = word.endswith("s") or word == word[0] * 2
            if not (is_plural and found["runs"].isdecimal()):  # "ff. 120" is a count
                runs = [(int(first), last or first) for first, last in _RUNS.findall(found["runs"])]
                count += sum(max(range_end(first, last) - first, 0) + 1 for first, last in runs)
        return count or (0 if self._odd.search(label) or self._except.search(label) else None)
