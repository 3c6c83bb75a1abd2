"""Gathering clauses into marks."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from pecia.notation.concepts import Scheme
from pecia.notation.concepts.phrases import KeywordFilter, leaf_citation, pattern_of, words_of_kind
from pecia.notation.watermarks.attestations import AttestationReader, Cited
from pecia.notation.watermarks.clauses import Clause, ClauseSplitter, ClauseWords
from pecia.notation.watermarks.values import Mark, Watermarks

_WORD_ALONE = re.compile(r"(?:^|: )([^\W\d]{3,20}) ?(?:[,(]|$)")
# In prose, how many other words may stand between "watermark" and its motif, and before the motif of a later clause.
_REACH_OF_THE_WORD = 7
_REACH_IN_A_LIST = 2
_TRIMMED = " \n,;:/"
_CONJOINT = re.compile(r"(?<=\d)\+(\d+)")
# Pages are those of the book only in a bracket of their own after the motif; elsewhere they are a publication's.
_PAGES = re.compile(r"\b[a-z]{3,30} \((pp?\. ?\d{1,4}(?:[-–]\d{1,4})?)\)")
_ROMAN_LEAVES = re.compile(r"\D*")
_END_OF_COUNTERMARK = re.compile(r"[(),;\n]|\.(?: |$)|//")
_LETTERS_BEFORE = re.compile(r"(?<!\w)[‘'“]?[A-Z][A-Z&.]{0,8}[’'”]? \Z")


class WatermarkReader:
    """Reads watermarks with the given words (a table per language), repertories and motifs."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], repertories: Mapping[str, Any], motifs: Scheme) -> None:
        self._words = ClauseWords(words, repertories, motifs)
        self._leaves = leaf_citation(words_of_kind(words, "leaves"))

        def pattern(*kinds: str, then: str = "") -> re.Pattern[str]:
            return re.compile(pattern_of(word for kind in kinds for word in words_of_kind(words, kind)) + then, re.I)

        self._endleaves, self._later_leaves = pattern("endleaves"), pattern("later_leaves")
        self._except = pattern("except", then=r"(?: \(|[^();\d]{0,30})\Z")
        self._countermark = pattern("countermark", then=r"(?: \d)?[:,]? ?")
        self._comparison = pattern("similar", "identical", "not_in")
        # Of "Briquet 813 or 825", neither is known to be the mark.
        either = pattern_of(words_of_kind(words, "or"))
        self._alternative = re.compile(
            rf"(?: ?\([^()]*\))?,? {either} (?:(?!{self._comparison.pattern})\D){{0,20}}", re.I
        )
        self._attestations = AttestationReader(words)
        names = [name.lower() for name, entry in repertories.items() if entry.get("distinctive")]
        self._hints = KeywordFilter((*words_of_kind(words, "hints"), *names))

    def read(self, text: str) -> Watermarks:
        """The marks of a text that is known to be about watermarks."""
        splitter = ClauseSplitter(text, self._words)
        clauses = splitter.cut()
        groups = _group(clauses, in_prose=False)
        if not groups and any(map(str.isalnum, text)) and not any(clause.denied for clause in clauses):
            groups = [[Clause(0, "\n", len(text))]]
        return Watermarks(text, self._marks(text, groups, splitter.cited), self.may_find(text))

    def may_find(self, prose: str) -> bool:
        """A cheap test, since most notes are about other things."""
        return self._hints.are_in(prose)

    def find(self, prose: str) -> Watermarks:
        """The marks that a text on any subject says that there are."""
        if not self.may_find(prose):
            return Watermarks(prose)
        splitter = ClauseSplitter(prose, self._words)
        clauses = splitter.cut()
        for clause in clauses:
            _drop_stray_motifs(clause)
        groups = _group(clauses, in_prose=True)
        if not groups:
            groups = [[clause] for clause in clauses if clause.named_at is not None and not clause.denied][:1]
        return Watermarks(prose, self._marks(prose, groups, splitter.cited), on_topic=True)

    def stands_on(self, words: str) -> str | None:
        """What the words say of leaves that were not in the book as it was made."""
        for kind, pattern in (("endleaf", self._endleaves), ("later leaf", self._later_leaves)):
            if any(not self._is_excepted(found) for found in pattern.finditer(words)):
                return kind
        return None

    def _is_excepted(self, found: re.Match[str]) -> bool:
        return bool(self._except.search(found.string, max(0, found.start() - 50), found.start()))

    def _marks(self, text: str, groups: list[list[Clause]], cited: list[Cited]) -> tuple[Mark, ...]:
        starts = [each.start for each in cited]
        limits = [*(group[0].start for group in groups[1:]), len(text)]
        return tuple(
            self._mark(
                text, group, cited[bisect_left(starts, group[0].start) : bisect_left(starts, group[-1].end)], end
            )
            for group, end in zip(groups, limits, strict=False)
        )

    def _mark(self, text: str, clauses: Sequence[Clause], cited: list[Cited], limit: int) -> Mark:
        stretch = text[clauses[0].start : clauses[-1].end]
        start = clauses[0].start + len(stretch) - len(stretch.lstrip(_TRIMMED))
        wording = stretch.strip(_TRIMMED)
        end = start + len(wording)
        first, last = self._countermark_in(text, clauses, cited)
        named = [motif for clause in clauses for motif in clause.motifs]
        keys = dict.fromkeys(key for key, at in named if not first <= at < last)
        concepts = self._words.motifs
        # A word that prose uses in other senses is a motif where it stands alone: "Hat, Briquet 3387".
        if not keys and (alone := _WORD_ALONE.search(wording)) and (motif := concepts.named(alone[1])):
            keys = {motif.key: None}
        implied = {parent.key for key in keys for parent in concepts.ancestors(concepts.concepts[key])}
        motifs = tuple(key for key in keys if key not in implied)
        references = dict.fromkeys(reference for clause in clauses for reference in clause.references)
        cited_leaves = self._leaves.finditer(_CONJOINT.sub(r", \1,", wording))
        if any(self._alternative.fullmatch(text, one.end, other.start) for one, other in pairwise(cited)):
            references = dict.fromkeys(replace(reference, match="similar") for reference in references)
        leaves = [found[0] for found in cited_leaves if not self._is_excepted(found)]
        leaves = leaves or _PAGES.findall(wording[: cited[0].citation - start] if cited else wording)[:1]
        # Flyleaves are numbered in roman figures.
        is_roman = bool(leaves) and all(map(_ROMAN_LEAVES.fullmatch, leaves))
        return Mark(
            wording,
            start,
            end,
            motifs,
            tuple(references),
            "; ".join(leaves) or None,
            self.stands_on(wording) or ("endleaf" if is_roman else None),
            tuple(self._attestations.read(text, cited, start, limit)),
            text[first:last].strip(_TRIMMED) or None,
            tuple(dict.fromkeys(key for key, at in named if first <= at < last)),
            any(clause.is_twin for clause in clauses),
        )

    def _countermark_in(self, text: str, clauses: Sequence[Clause], cited: list[Cited]) -> tuple[int, int]:
        """Where the countermark is described: after the word, or just before it, as in "with GC countermark"."""
        for clause in clauses:
            word = None if clause.countermark_at is None else self._countermark.match(text, clause.countermark_at)
            if word:
                if letters := _LETTERS_BEFORE.search(text, max(clause.start, word.start() - 12), word.start()):
                    return letters.span()
                stops = (
                    each.search(text, word.end(), clause.end)
                    for each in (_END_OF_COUNTERMARK, self._comparison, self._leaves)
                )
                ends = [stop.start() for stop in stops if stop] + [each.citation for each in cited]
                return word.end(), min([clause.end, *(end for end in ends if end >= word.end())])
        return 0, 0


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
    for before, clause in pairwise([Clause(0, ""), *clauses]):
        is_named = clause.named_at is not None
        is_open = is_open and clause.opener not in "#\n)"
        if in_prose and clause.opener == ")":
            on_topic = False
        if is_open and _adds_to_mark(clause):
            groups[-1].append(clause)
            continue
        if clause.opener == ";" and _adds_to_mark(clause) and before.named_at is not None and not before.denied:
            groups.append([before, clause])  # the motif of the main mark is not in the vocabulary
            on_topic = is_open = True
            continue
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


def _adds_to_mark(clause: Clause) -> bool:
    """Whether it gives the countermark or the twin of the mark before it."""
    at = clause.countermark_at
    is_countermark = at is not None and all(start > at for _, start in clause.motifs)
    is_countermark = (is_countermark and not clause.denied) or (clause.lacks_countermark and not clause.motifs)
    return is_countermark or (clause.is_twin and clause.continues)


def _continues(group: Sequence[Clause], clause: Clause) -> bool:
    if not clause.motifs:
        return not (clause.opens_with_name and clause.opener in ",;" and group[-1].references)
    if clause.named_at is not None:
        return False
    return clause.continues or (clause.opener == "." and not group[-1].references)
