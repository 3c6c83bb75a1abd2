"""Which concepts a statement of support, hand or language asserts, and which it only mentions."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pecia.notation.concepts.phrases import Found, Phrases, Token, tokenise
from pecia.notation.concepts.scheme import Concept, Scheme

_CLAUSE_ENDS = frozenset(";.\n")
_LONGEST_ABBREVIATION = 4


class StatementReader:
    """Reads statements against one scheme, with the cues that `words/concepts/` gives for it."""

    def __init__(self, scheme: Scheme, cues: Mapping[str, Any]) -> None:
        self._scheme = scheme
        self._opening_only = bool(cues.get("opening_only"))
        self._before = Phrases((cue, True) for cue in cues.get("not_after", ()))
        self._after = Phrases((cue, True) for cue in cues.get("not_before", ()))
        self._loci = Phrases((cue, True) for cue in cues.get("loci", ()))
        self._fillers = frozenset(token.word for word in cues.get("fillers", ()) for token in tokenise(word))

    def read(self, prose: str) -> tuple[Concept, ...]:
        """The concepts asserted, in order; a narrower one stands for its broader ones."""
        tokens = tokenise(prose)
        mentions = list(self._asserted(tokens))
        if self._opening_only and len({mention.meaning for mention in mentions}) > 1:
            mentions = list(self._of_the_body(tokens, mentions))
        concepts = list(dict.fromkeys(mention.meaning for mention in mentions))
        concepts = [concept for concept in concepts if concept.key not in self._scheme.vague] or concepts
        implied = {parent for concept in concepts for parent in self._scheme.ancestors(concept)}
        return tuple(concept for concept in concepts if concept not in implied)

    def _asserted(self, tokens: Sequence[Token]) -> Iterator[Found[Concept]]:
        mentions = list(self._scheme.phrases.scan(tokens))
        ruled_out = {cue.after for cue in self._before.scan(tokens[: mentions[-1].after])} if mentions else set()
        previous_end = 0
        for mention in mentions:
            lead = mention.first
            while lead not in ruled_out and lead > previous_end and tokens[lead - 1].word in self._fillers:
                lead -= 1
            previous_end = mention.after
            if lead in ruled_out:
                ruled_out.add(mention.after)  # "from Greek and Hebrew"
            elif not self._after.at(tokens, mention.after):
                yield mention

    def _of_the_body(self, tokens: Sequence[Token], mentions: list[Found[Concept]]) -> Iterator[Found[Concept]]:
        """Those in the first clause that has any, and those that are given leaves of their own."""
        clause, depth, places = 0, 0, []
        for index, token in enumerate(tokens):
            depth = max(0, depth + (token.word == "(") - (token.word == ")"))
            abbreviated = token.word == "." and index > 0 and len(tokens[index - 1].word) <= _LONGEST_ABBREVIATION
            clause += token.word in _CLAUSE_ENDS and not depth and not abbreviated
            places.append((clause, depth))
        opening = places[mentions[0].first]
        for mention in mentions:
            bracket_follows = mention.after < len(tokens) and tokens[mention.after].word == "("
            if places[mention.first] == opening or (bracket_follows and self._loci.at(tokens, mention.after + 1)):
                yield mention
