"""Gathering clauses into marks."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pecia.notation.concepts import Scheme
from pecia.notation.concepts.phrases import KeywordFilter, leaf_citation, pattern_of, words_of_kind
from pecia.notation.watermarks.clauses import Clause, ClauseSplitter, ClauseWords
from pecia.notation.watermarks.values import Mark, Watermarks

_WORD_ALONE = re.compile(r"(?:^|: )([^\W\d]{3,20}) ?(?:[,(]|$)")
# In prose, how many other words may stand between "watermark" and its motif, and before the motif of a later clause.
_REACH_OF_THE_WORD = 7
_REACH_IN_A_LIST = 2
_TRIMMED = " \n,;:/"


class WatermarkReader:
    """Reads watermarks with the given words (a table per language), repertories and motifs."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], repertories: Mapping[str, Any], motifs: Scheme) -> None:
        self._words = ClauseWords(words, repertories, motifs)
        self._leaves = leaf_citation(words_of_kind(words, "leaves"))
        self._endleaves = re.compile(pattern_of(words_of_kind(words, "endleaves")), re.IGNORECASE)
        self._except = re.compile(pattern_of(words_of_kind(words, "except")), re.IGNORECASE)
        names = [name.lower() for name, entry in repertories.items() if entry.get("distinctive")]
        self._hints = KeywordFilter((*words_of_kind(words, "hints"), *names))

    def read(self, text: str) -> Watermarks:
        """The marks of a text that is known to be about watermarks."""
        clauses = ClauseSplitter(text, self._words).cut()
        groups = _group(clauses, in_prose=False)
        if not groups and any(map(str.isalnum, text)) and not any(clause.denied for clause in clauses):
            groups = [[Clause(0, "\n", len(text))]]
        return Watermarks(text, tuple(self._mark(text, group) for group in groups), self.may_find(text))

    def may_find(self, prose: str) -> bool:
        """A cheap test, since most notes are about other things."""
        return self._hints.are_in(prose)

    def find(self, prose: str) -> Watermarks:
        """The marks that a text on any subject says that there are."""
        if not self.may_find(prose):
            return Watermarks(prose)
        clauses = ClauseSplitter(prose, self._words).cut()
        for clause in clauses:
            _drop_stray_motifs(clause)
        groups = _group(clauses, in_prose=True)
        if not groups:
            groups = [[clause] for clause in clauses if clause.named_at is not None and not clause.denied][:1]
        return Watermarks(prose, tuple(self._mark(prose, group) for group in groups), on_topic=True)

    def _mark(self, text: str, clauses: Sequence[Clause]) -> Mark:
        stretch = text[clauses[0].start : clauses[-1].end]
        start = clauses[0].start + len(stretch) - len(stretch.lstrip(_TRIMMED))
        wording = stretch.strip(_TRIMMED)
        keys = dict.fromkeys(key for clause in clauses for key, _ in clause.motifs)
        concepts = self._words.motifs
        # A word that prose uses in other senses is a motif where it stands alone: "Hat, Briquet 3387".
        if not keys and (alone := _WORD_ALONE.search(wording)) and (motif := concepts.named(alone[1])):
            keys = {motif.key: None}
        implied = {parent.key for key in keys for parent in concepts.ancestors(concepts.concepts[key])}
        motifs = tuple(key for key in keys if key not in implied)
        references = dict.fromkeys(reference for clause in clauses for reference in clause.references)
        locus = self._leaves.search(wording) or self._endleaves.search(wording)
        if locus and self._except.search(wording, 0, locus.start()):
            locus = None
        on_endleaves = bool(locus and locus.re is self._endleaves)
        leaves = locus[0] if locus else None
        return Mark(wording, start, start + len(wording), motifs, tuple(references), leaves, on_endleaves)


def _drop_stray_motifs(clause: Clause) -> None:
    """A hand that wrote, or a crown in a miniature, may share a clause with the word "watermark"."""
    if clause.named_at is None or clause.references:
        return
    is_near = (clause.words_before_motif or 0) <= _REACH_OF_THE_WORD
    clause.motifs = [(key, start) for key, start in clause.motifs if is_near and start >= clause.named_at]


def _group(clauses: Sequence[Clause], in_prose: bool) -> list[list[Clause]]:
    groups: list[list[Clause]] = []
    on_topic = not in_prose
    is_open = False  # whether the last group may take more clauses
    for clause in clauses:
        is_named = clause.named_at is not None
        is_open = is_open and clause.opener not in "#\n)"
        if in_prose and clause.opener == ")":
            on_topic = False
        if not _describes_a_mark(clause, in_prose, on_topic):
            if in_prose and (is_named or clause.words > _REACH_OF_THE_WORD):
                on_topic = is_named and not clause.denied and not clause.words and clause.opener != ";"
            is_open = is_open and not is_named and clause.words <= _REACH_OF_THE_WORD
            continue
        if is_open and _continues(groups[-1], clause):
            groups[-1].append(clause)
        else:
            groups.append([clause])
        on_topic = is_open = True
    return groups


def _describes_a_mark(clause: Clause, in_prose: bool, on_topic: bool) -> bool:
    is_named = clause.named_at is not None
    if clause.references:
        return on_topic or is_named or clause.cites_distinctive
    if not clause.motifs or clause.denied:
        return False
    return not in_prose or is_named or (on_topic and (clause.words_before_motif or 0) <= _REACH_IN_A_LIST)


def _continues(group: Sequence[Clause], clause: Clause) -> bool:
    if not clause.motifs:
        return True
    if clause.named_at is not None:
        return False
    return clause.continues or (clause.opener == "." and not group[-1].references)
