"""The folios that a formula gives for a quire, as a check on what was read."""

import re
from itertools import accumulate

from pecia.notation.collation.quire import Quire
from pecia.notation.collation.signs import UnreadableError
from pecia.notation.loci.words import Words, range_end

_MOST_SLIPS = 2  # numbers that a foliation may skip or repeat in a long run of regular quires
_LONG_RUN = 5


class Foliation:
    def __init__(self, words: Words) -> None:
        self._span = re.compile(
            rf"[(\[]{words.pattern('folio')}\.? ?(\d{{1,4}})r?(?: ?- ?(\d{{1,4}})v?(?:[)\];:]|, (?!\d))|[)\]])"
        )
        self._irregular = words.regex("misnumbered")

    def count(self, remarks: list[str]) -> int | None:
        """The leaves of the first remark that is a span, such as `(fols. 9-16)`, unless it calls itself irregular."""
        for remark in remarks:
            if (span := self._span.match(remark)) and not self._irregular.search(remark):
                return range_end(int(span[1]), span[2] or span[1]) - int(span[1]) + 1
        return None

    def check(self, remarks: list[str], quires: list[Quire], earlier: list[Quire]) -> None:
        """Where a span contradicts the quires, a loss or an addition has gone unread. One folio is only a landmark."""
        count = self.count(remarks)
        if count is None or count == 1:
            return
        if len(quires) >= _LONG_RUN and abs(count - sum(quire.leaves for quire in quires)) <= _MOST_SLIPS:
            return
        # A span may also cover the quires before these.
        if count not in accumulate(quire.leaves for quire in reversed([*earlier, *quires])):
            raise UnreadableError
