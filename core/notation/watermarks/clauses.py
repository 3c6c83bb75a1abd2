"""Cutting a statement into clauses, each with its motifs and references."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pecia.notation.concepts import Concept, Scheme
from pecia.notation.concepts.phrases import (
    PhraseMatch,
    Phrases,
    Token,
    ends_sentence,
    fold,
    pattern_of,
    tokenise,
    words_of_kind,
)
from pecia.notation.watermarks.attestations import Cited
from pecia.notation.watermarks.citations import Citation, CitationReader, Repertory, repertories_of
from pecia.notation.watermarks.values import Match, Reference

_CUES = (
    "several",
    "no_countermark",
    "countermark",
    "watermark",
    "twin",
    "next_mark",
    "without",
    "with",
    "is_unlike",
    "is_absent",
    "is_similar",
    "not_in",
    "none",
    "hearsay",
    "but",
    "evidence",
    "identical",
    "similar",
    "unlike",
    "position",
    "and",
    "not_a_motif",
)
_CITATION_WORDS = ("number", "page", "volume", "similar", "ends_citation", "and", "units", "watermark")
_LONGEST_PAUSE = 16  # characters between a comma and the next mark of a list
_REACH_OF_DENIAL = 5  # words between "not" and the reference that it denies
_REACH_OF_VERDICT = 10  # tokens between a reference and "is not there"
_NO_YEAR = re.compile(r"\d{3}|[2-9]\d{3}|\d{5}")
_LIKENESS_SIGN = re.compile(r"[~≈∼≃≅]|\(\?\) ?\Z|(?<![\w)])\?\Z")
_QUOTED_NAME = re.compile(r"(?<=[‘“«„])[^‘“«„\n\d]{2,60}?[’”»“](?=[ ,(]{1,3}(?:cf\.? )?[A-Z])")
_ASIDE = re.compile(r" ?\([^()]{0,40}\)")
_LETTERED = re.compile(r"\(([a-hA-H1-9])\)[ ,:]")
_ENUMERATOR = re.compile(
    r"\((?:\d|[a-h]|i{1,3}|iv)\) |(?<![\w(.–-])(?:(?:[1-9a-h]|i{1,3}|iv|vi{0,3})\)|[1-9][.:]|[A-H]:)(?= ?[^\W\d])"
)


@dataclass(slots=True)
class Clause:
    """A stretch between two breaks. `opener` is the one before it: `.;,)`, a newline, or `#` for a list item."""

    start: int
    opener: str
    end: int = 0
    words: int = 0
    motifs: list[tuple[str, int]] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    named_at: int | None = None  # where the word "watermark", or a motif just before it, begins
    words_before_motif: int | None = None
    cites_distinctive: bool = False
    countermark_at: int | None = None
    lacks_countermark: bool = False
    opens_with_name: bool = False  # it begins with a word that may be a motif which the vocabulary lacks
    has_leaves: bool = False
    is_compound: bool = False  # a word such as "with" has joined something to its first motif
    is_twin: bool = False
    continues: bool = False
    denied: bool = False


class ClauseWords:
    """The words of all languages, the repertories and the motifs, ready for matching."""

    def __init__(self, words: Mapping[str, Mapping[str, Any]], repertories: Mapping[str, Any], motifs: Scheme) -> None:
        named = list(repertories_of(repertories))
        entries: list[tuple[str, str | Concept | Repertory]] = [
            *((word, cue) for cue in _CUES for word in words_of_kind(words, cue)),
            *((name, repertory) for repertory, names in named for name in names),
            *motifs.wordings(),
        ]
        self.phrases = Phrases(entries, ("s", "es"))
        self.motifs = motifs
        self.citations = CitationReader(
            {kind: words_of_kind(words, kind) for kind in _CITATION_WORDS}, [each for each, _ in named], motifs.named
        )
        self.number_signs = frozenset(map(fold, words_of_kind(words, "number")))
        self.leaves = frozenset(map(fold, words_of_kind(words, "leaves")))
        self.places = self.leaves | set(map(fold, words_of_kind(words, "quires")))
        self.articles = frozenset(map(fold, words_of_kind(words, "articles")))
        self.before_motif = re.compile(pattern_of(words_of_kind(words, "before_motif")), re.IGNORECASE)
        self.fillers = self.articles | self.leaves | self.number_signs | set(map(fold, words_of_kind(words, "fillers")))
        short = ("abbreviations", "number", "page", "leaves", "volume")
        self.abbreviations = frozenset(
            fold(word) for kind in short for word in words_of_kind(words, kind) if len(word) < 5
        )


class ClauseSplitter:
    """One pass over one statement."""

    def __init__(self, text: str, words: ClauseWords) -> None:
        self._text, self._words, self._tokens = text, words, tokenise(text)
        self._clauses = [Clause(0, "\n")]
        self._qualifier: str | None = None
        self._repertory: Repertory | None = None
        self._depth = self._opening_depth = 0
        self._joint: Token | None = None  # the last comma or "and" since a reference
        self._kept = 0  # how many references stand before that joint
        self._carried = False  # whether the qualifier comes from before a semicolon
        self._ruled_out = -1  # the token after "not in"
        self._denial = -1  # the same, until a pause or another thought ends its force
        self._is_none = False  # whether this sentence has said that there is no mark
        self._last_motif: PhraseMatch[Any] | None = None
        self._lacking = -1  # the token after "without"
        self._pause: Token | None = None  # the last comma or "and", whatever stands before it
        self._lists_marks = False  # whether commas part marks, as in "Watermarks: anchor, bell and crown"
        self._has_semicolon = ";" in text
        self._last_letter = ""  # of an item such as "(b)"
        self.cited: list[Cited] = []

    def cut(self) -> list[Clause]:
        index = 0
        while index < len(self._tokens):
            index = self._step(index)
        self._clauses[-1].end = len(self._text)
        return self._clauses

    def _step(self, index: int) -> int:
        token, clause = self._tokens[index], self._clauses[-1]
        if not self._depth and (item := self._item_at(index)):
            self._break(token.start, item.end(), "#")
            return self._index_at(item.end(), index)
        if not token.word.isalnum():
            self._denial = self._denial if token.word in "'’-" else -1
            self._punctuation(index)
            return index + 1
        if clause.references and self._depth <= self._opening_depth and self._names_next_mark(index):
            clause = self._break(token.start - 1, token.start - 1, ",")
            clause.opens_with_name = True
        clause.has_leaves |= token.word in self._words.leaves and self._figure_follows(index)
        if citation := self._words.citations.identifier_at(self._text, token.start, self._repertory):
            return self._cite(citation, index)
        if token.word in self._words.number_signs and (citation := self._bare_numbers(index)):
            return self._cite(citation, index)
        found = self._words.phrases.at(self._tokens, index) or self._motif_before_leaves(index)
        if found and isinstance(found.meaning, Repertory):
            self._repertory = found.meaning
            if index == self._ruled_out:
                self._denial = -1
                return found.after
            citation = self._words.citations.read(self._text, self._tokens[found.after - 1].end, found.meaning)
            return self._cite(citation, index) if citation else found.after
        if token.word in self._words.articles and not found:
            self._ruled_out += index == self._ruled_out
            self._lacking += index == self._lacking
        if found and isinstance(found.meaning, Concept):
            after = self._words.phrases.at(self._tokens, found.after) if index == self._lacking else None
            # "Not the unicorn (Briquet 10013)", "lacks the unicorn watermark".
            if index == self._ruled_out or (after and after.meaning == "watermark"):
                self._qualifier = "unlike"
                clause.denied = clause.denied or not clause.motifs
            elif index != self._lacking and not (self._is_none and self._qualifier == "unlike"):
                self._motif(found.meaning, token.start)
                self._last_motif, self._denial = found, -1
        elif found:
            is_denied = index == self._ruled_out and found.meaning in ("similar", "identical")
            self._cue("unlike" if is_denied else str(found.meaning), index)
            self._ruled_out = found.after if is_denied or found.meaning in ("not_in", "none", "unlike") else -1
            if found.meaning in ("not_in", "none") or (found.meaning == "is_unlike" and not clause.references):
                self._denial = found.after
            elif found.meaning in ("similar", "but", "and", "with"):
                self._denial = self._denial if found.meaning == "with" else -1
            self._lacking = found.after if found.meaning == "without" else -1
            if found.meaning == "similar" and (citation := self._nearest_in_repertory(found.after)):
                return self._cite(citation, index)
        elif not self._depth and token.word.isalpha() and len(token.word) > 2:
            is_first = not self._text[clause.start : token.start].strip(" ‘'“") if not clause.words else False
            clause.opens_with_name |= is_first and token.word not in self._words.fillers
            clause.words += 1
        return found.after if found else index + 1

    def _item_at(self, index: int) -> re.Match[str] | None:
        """The number of an item in a list. "(b)" needs no punctuation before it if "(a)" went before."""
        start = self._tokens[index].start
        lettered = _LETTERED.match(self._text, start)
        if lettered:
            letter, last = lettered[1], self._last_letter
            follows_heading = index and self._clauses[-1].named_at is not None and not self._clauses[-1].motifs
            if (last and ord(letter) == ord(last) + 1) or (letter in "aA1" and follows_heading):
                self._last_letter = letter
                return lettered
        item = _ENUMERATOR.match(self._text, start)
        if not item or not self._opens_item(index):
            return None
        self._last_letter = lettered[1] if lettered else ""
        return item

    def _names_next_mark(self, index: int) -> bool:
        """True at the second name of "‘Etendard’ Briquet 5980 ‘Cercle’, Briquet 2941"."""
        name = _QUOTED_NAME.match(self._text, self._tokens[index].start)
        if not name:
            return False
        after = self._index_at(name.end(), index)
        following = (self._words.phrases.at(self._tokens, at) for at in range(after, after + 4))
        return any(found and isinstance(found.meaning, Repertory) for found in following)

    def _motif_before_leaves(self, index: int) -> PhraseMatch[Any] | None:
        """A word of other senses is a motif where it heads an item and has leaves: "våg f. 3", "hat (fol. 9)"."""
        following = [token.word for token in self._tokens[index + 1 : index + 3] if token.word != "("]
        if self._words.leaves.isdisjoint(following[:1]) or (index and self._tokens[index - 1].word not in ",:"):
            return None
        motif = self._words.motifs.named(self._tokens[index].word)
        return PhraseMatch(motif, index, index + 1) if motif and motif.key != "leaf" else None

    def _figure_follows(self, index: int) -> bool:
        return any(token.word.isdigit() for token in self._tokens[index + 1 : index + 3])

    def _opens_item(self, index: int) -> bool:
        before = self._tokens[index - 1].word if index else "\n"
        is_abbreviation = before == "." and self._tokens[index - 2].word in self._words.abbreviations
        is_next_leaf = before == "," and self._clauses[-1].has_leaves and self._tokens[index - 2].word.isdigit()
        return before in ".:;,\n" and not is_abbreviation and not (is_next_leaf and self._tokens[index].word.isdigit())

    def _punctuation(self, index: int) -> None:
        word, start, end = self._tokens[index]
        if word in "([":
            self._depth += 1
        elif word in ")]":
            self._depth = max(0, self._depth - 1)
            if self._depth < self._opening_depth:
                self._break(start, end, ")")
        elif word == "\n":
            self._depth = 0
            self._break(start, end, word)
        elif self._depth > self._opening_depth:
            return
        elif word == ";" or self._text.startswith("//", start):
            self._break(start, end + (word == "/"), ";")
        elif ends_sentence(self._text, self._tokens, index, self._words.abbreviations):
            self._break(start, end, ".")
        elif word == ",":
            self._pause = self._tokens[index]
            # In "…, (fols. 3–5), bell" the leaves are those of the bell.
            heads_next = self._joint and _ASIDE.fullmatch(self._text, self._joint.end, start)
            if not heads_next and (self._clauses[-1].references or self._leaves_follow(index)):
                self._joint, self._kept = self._tokens[index], len(self._clauses[-1].references)

    def _leaves_follow(self, index: int) -> bool:
        """Whether the leaves of another mark may begin after this token."""
        following = [token.word for token in self._tokens[index + 1 : index + 3]]
        if following[:1] == ["("]:
            return not self._words.leaves.isdisjoint(following)
        clause = self._clauses[-1]
        return clause.has_leaves and bool(clause.motifs) and not self._words.leaves.isdisjoint(following)

    def _cue(self, cue: str, index: int) -> None:
        token, clause = self._tokens[index], self._clauses[-1]
        if cue == "countermark" and clause.countermark_at is None:
            clause.countermark_at = token.start
            self._joint = self._pause = None
        if cue in ("watermark", "several", "countermark"):
            self._lists_marks = cue == "several" and not self._has_semicolon
            if cue == "countermark" and (clause.motifs or clause.references):
                return
            if clause.named_at is not None and clause.motifs and self._joint:
                clause = self._break(self._joint.start, self._joint.end, ";")
            if clause.named_at is None:
                motif = self._last_motif
                first = motif.first if motif and motif.after == index else index
                clause.named_at, self._opening_depth = self._tokens[first].start, self._depth
                clause.words, clause.words_before_motif = 0, 0 if first < index else None
        elif cue in ("none", "evidence", "no_countermark"):
            clause.lacks_countermark |= cue == "no_countermark"
            clause.denied = clause.denied or not clause.motifs
            self._is_none |= cue == "none" and clause.denied
        elif cue == "hearsay":  # "no watermark, although Madan reports an anchor"
            self._qualifier = "unlike" if self._is_none else self._qualifier
        elif cue == "but":
            # "No watermark except a crown", "not a bell but a key".
            if clause.denied and (start := self._motif_after_cue(index)):
                clause = self._break(token.start, start, ",")
                clause.named_at, self._qualifier, self._is_none = start, None, False
            else:
                clause.words += not self._depth
                self._qualifier = None if self._qualifier == "unlike" and not clause.denied else self._qualifier
        elif cue == "next_mark":
            if self._joint and clause.references and token.start - self._joint.end <= 1:
                self._break(self._joint.start, self._joint.end, ",").opens_with_name = True
        elif cue == "twin":
            clause.is_twin, self._joint, self._pause = True, None, None
            clause.continues = clause.continues or (not clause.motifs and clause.named_at is None)
        elif cue in ("with", "without"):
            clause.is_compound |= bool(clause.motifs)
            clause.words += not self._depth
        elif cue == "is_similar":
            self._qualifier = "similar"
        elif cue in ("identical", "similar", "unlike"):
            # "Nearly identical" is a likeness.
            hedged = cue == "identical" and self._qualifier == "similar" and not (clause.references or self._carried)
            self._qualifier, self._carried = "similar" if hedged else cue, False
        elif cue == "not_a_motif":
            clause.words += 2
        elif cue == "position":
            clause.continues = clause.continues or not (clause.words or clause.motifs)
            clause.is_compound, self._joint = True, None
        elif cue == "and" and self._depth <= self._opening_depth:
            self._pause = token if token.word != "or" else None
            if clause.references or self._ends_remark(index) or self._leaves_follow(index):
                self._joint, self._kept = token, len(clause.references)

    def _motif_after_cue(self, index: int) -> int | None:
        cue = self._words.phrases.at(self._tokens, index)
        after = cue.after if cue else index
        after += any(token.word in self._words.articles for token in self._tokens[after : after + 1])
        found = self._words.phrases.at(self._tokens, after)
        return self._tokens[after].start if found and isinstance(found.meaning, Concept) else None

    def _ends_remark(self, index: int) -> bool:
        """Whether a long bracket closes before this token, as in "lily (not in Piccard) and crown"."""
        recent = [token.word for token in self._tokens[max(0, index - 4) : index]]
        return recent[-1:] == [")"] and "(" not in recent

    def _motif(self, motif: Concept, start: int) -> None:
        clause = self._clauses[-1]
        if not self._joint and self._pause and self._is_next_in_list(self._pause, start):
            self._joint, self._kept = self._pause, len(clause.references)
        is_another = self._joint and self._joint.word != "," and start - self._joint.end <= len(" the ")
        if self._joint and (clause.motifs or is_another):
            # In "A (anchor) and B (crossbow)" the second citation goes with the second motif.
            clause.references, moved = clause.references[: self._kept], clause.references[self._kept :]
            clause = self._break(self._joint.start, self._joint.end, ",")
            clause.references = moved
        if clause.words_before_motif is None:
            clause.words_before_motif = clause.words
        if self._carried and not clause.references:
            self._qualifier, self._carried = None, False
        clause.motifs.append((motif.key, start))
        self._joint = None

    def _is_next_in_list(self, pause: Token, start: int) -> bool:
        """Whether a motif after a comma or "and" is another mark, and not a part of the one before."""
        clause, since_pause = self._clauses[-1], self._text[pause.end : min(start, pause.end + 20)]
        since_pause = self._words.before_motif.sub("", since_pause)
        if not clause.motifs or start - pause.end > _LONGEST_PAUSE or self._depth > self._opening_depth:
            return False
        if not self._words.articles.issuperset(fold(since_pause).split()) or clause.countermark_at is not None:
            return False
        first = clause.motifs[0][1]
        described = [token.word for token in tokenise(self._text, first, min(first + 200, pause.start))]
        coming = [token.word for token in tokenise(self._text, start, start + 40)]
        if not self._words.places.isdisjoint(described) or (clause.is_compound and described[:1] == coming[:1]):
            return True
        # "Crescent and star, cf. Briquet 5347" is one mark.
        is_one = pause.word != "," and any(word.isdigit() and len(word) > 2 for word in coming)
        return self._lists_marks and not clause.is_compound and not is_one

    def _bare_numbers(self, index: int) -> Citation | None:
        """The citation "no. 13457" after a repertory was named, or in "no. 3356 in Mošin"."""
        start = self._tokens[index].start
        trial = self._words.citations.read(self._text, start, Repertory(""))
        if not trial or trial.title:
            return None
        aside = _ASIDE.match(self._text, trial.end)
        after = self._index_at(aside.end() if aside else trial.end, index)
        later = self._words.phrases.at(self._tokens, after + 1)
        if later and isinstance(later.meaning, Repertory) and self._tokens[after].word in ("in", "dans", "bei", "у"):
            return self._words.citations.read(self._text, start, later.meaning)
        if self._repertory and not self._repertory.in_volumes and self._qualifier:
            return self._words.citations.read(self._text, start, self._repertory)
        return None

    def _nearest_in_repertory(self, after: int) -> Citation | None:
        """The number of "not in Briquet, but cf. 2646"; one that could be a year is left."""
        number = next((token for token in self._tokens[after : after + 2] if token.word not in (".", "to")), None)
        if not self._repertory or not self._repertory.highest or not number or not _NO_YEAR.fullmatch(number.word):
            return None
        return self._words.citations.read(self._text, number.start, self._repertory)

    def _cite(self, citation: Citation, index: int) -> int:
        start, after = self._tokens[index].start, self._index_at(citation.end, index)
        aside = _ASIDE.match(self._text, citation.end)
        if self._denial >= 0 and index - self._denial <= _REACH_OF_DENIAL:
            self._qualifier = "unlike"
        verdict = self._verdict(self._index_at(aside.end(), index) if aside else after)
        if verdict == "is_absent" and not self._clauses[-1].references:
            self._clauses[-1].motifs, self._clauses[-1].denied = [], True
        if self._qualifier != "unlike" and not verdict:
            if motif := self._motif_of_title(citation.title):
                self._motif(motif, start)
            is_like = citation.is_type or self._qualifier == "similar" or self._likeness_follows(after)
            is_like = is_like or bool(_LIKENESS_SIGN.search(self._text, max(0, start - 4), start))
            is_like = is_like or (citation.is_group and self._qualifier != "identical")
            match: Match = "similar" if is_like else "identical"
            repertory, clause = citation.repertory, self._clauses[-1]
            for run in citation.runs:
                cited = tuple(
                    Reference(repertory.name, each, match, repertory.link(each), repertory.older_name(each))
                    for each in run.numbers
                )
                clause.references += cited
                self.cited.append(Cited(cited, start, run.start, run.end))
            clause.cites_distinctive |= repertory.distinctive
        return after

    def _verdict(self, after: int) -> str | None:
        """The denial that may follow a reference: "Briquet 85 is different", "(Briquet 85) of Coxe is not there"."""
        for index in range(after, min(after + _REACH_OF_VERDICT, len(self._tokens))):
            found, word = self._words.phrases.at(self._tokens, index), self._tokens[index].word
            if found and found.meaning in ("is_unlike", "is_absent"):
                return str(found.meaning)
            is_short = word == "." and self._tokens[index - 1].word in self._words.abbreviations
            goes_on = word.isalnum() or is_short or (word == ")" and index == after)
            if not goes_on or (found and found.meaning != "hearsay"):
                break
        return None

    def _motif_of_title(self, title: str) -> Concept | None:
        motifs = self._words.motifs
        named = motifs.named(title) or motifs.named(title.partition(" ")[0])
        return named or next((found.meaning for found in motifs.phrases.scan(tokenise(title))), None)

    def _likeness_follows(self, after: int) -> bool:
        """True of "Briquet 123?" and "Briquet 123 is similar", but not of the "cf." of the next citation."""
        following = [token.word for token in self._tokens[after : after + 2]]
        skipped = int(following[:1] in (["("], [","]))
        if following[skipped : skipped + 1] == ["?"]:
            return True
        cue = self._words.phrases.at(self._tokens, after + skipped)
        if cue and cue.meaning == "is_similar":
            return True
        if not cue or cue.meaning != "similar":
            return False
        rest = [token.word for token in self._tokens[cue.after : cue.after + 2] if token.word != "."]
        return not rest or not rest[0].isalnum()

    def _break(self, end: int, start: int, opener: str) -> Clause:
        self._clauses[-1].end = end
        self._clauses.append(Clause(start, opener))
        self._pause, self._denial = None, -1
        self._is_none &= opener in ",;"
        self._lists_marks &= opener == ","
        self._joint, self._opening_depth = None, min(self._opening_depth, self._depth)
        if opener != "," and (opener != ";" or self._qualifier != "similar"):
            self._qualifier = None
        self._carried = self._qualifier is not None and opener == ";"
        if opener in "\n#":
            self._repertory = None
        return self._clauses[-1]

    def _index_at(self, offset: int, index: int) -> int:
        index += 1
        while index < len(self._tokens) and self._tokens[index].start < offset:
            index += 1
        return index
