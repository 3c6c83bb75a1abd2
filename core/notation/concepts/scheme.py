"""Concepts, the schemes that hold them, and which of them a statement asserts rather than only mentions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pecia.notation.concepts.phrases import PhraseMatch, Phrases, Token, tokenise, words_of

_LONGEST_CODE = 3

_CLAUSE_ENDS = frozenset(";.\n")
_LONGEST_ABBREVIATION = 4


@dataclass(frozen=True, slots=True)
class Concept:
    """A SKOS concept. `broader` is a key of the same scheme."""

    scheme: str
    key: str
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    other_labels: tuple[str, ...] = ()
    broader: str | None = None
    notation: str | None = None
    exact_matches: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The English label, or the key of a concept that has none."""
        return self.labels.get("en", self.key)

    def explain(self) -> dict[str, object]:
        return {
            "scheme": self.scheme,
            "key": self.key,
            "labels": dict(self.labels),
            "broader": self.broader,
            "notation": self.notation,
            "exactMatches": list(self.exact_matches),
        }


class Scheme:
    """A vocabulary, from a table laid out as mappings/vocabularies/material.toml describes."""

    def __init__(self, name: str, table: Mapping[str, Any]) -> None:
        self._table = table
        self.vague = frozenset(table.get("vague", ()))
        self.concepts = {
            key: Concept(
                name,
                key,
                entry["labels"],
                tuple(entry.get("other", ())),
                entry.get("broader"),
                entry.get("notation"),
                tuple(entry.get("exact_matches", ())),
            )
            for key, entry in table["concepts"].items()
        }

    def named(self, value: str) -> Concept | None:
        """The concept of which the whole value is a code or a label."""
        tokens = [token for token in tokenise(value) if token.word.isalnum()]
        words = [token.word for token in tokens]
        if concept := self._by_name.get(" ".join(words)):
            return concept
        # "textualisNorthern" is "textualis northern", but "n/a" is not the code "na".
        if len(joined := "".join(words)) > _LONGEST_CODE and (concept := self._by_name.get(joined)):
            return concept
        found = self.phrases.at(tokens, 0)
        return found.meaning if found and found.after == len(tokens) else None

    def ancestors(self, concept: Concept) -> tuple[Concept, ...]:
        """The broader concepts, nearest first."""
        line: list[Concept] = []
        while (parent := self.concepts.get(concept.broader or "")) and parent not in line:
            line.append(concept := parent)
        return tuple(line)

    @cached_property
    def phrases(self) -> Phrases[Concept]:
        """The wordings that name a concept in running text."""
        return Phrases(self.wordings(), self._table.get("plural_endings", ()))

    def wordings(self, languages: Collection[str] = ()) -> Iterator[tuple[str, Concept]]:
        """Labels (in these languages, or all) and forms, without those that prose uses in another sense."""
        ambiguous = {_compact(word) for word in self._table.get("ambiguous", ())}
        stems = self._table.get("stems", {})
        for wording, concept in self._names(languages):
            if _compact(wording) in ambiguous and not wording.endswith("*"):
                continue
            yield wording, concept
            for ending, stem in stems.items():
                if wording.endswith(ending):
                    yield wording.removesuffix(ending) + stem, concept

    def _names(self, languages: Collection[str] = ()) -> Iterator[tuple[str, Concept]]:
        # Where two concepts share a wording, English wins, then what was listed on purpose.
        yield from ((concept.label, concept) for concept in self.concepts.values())
        for key, entry in self._table["concepts"].items():
            yield from ((name, self.concepts[key]) for name in (*entry.get("other", ()), *entry.get("forms", ())))
        for concept in self.concepts.values():
            yield from ((label, concept) for code, label in concept.labels.items() if code in (languages or (code,)))

    @cached_property
    def _by_name(self) -> dict[str, Concept]:
        codes = [
            (code, self.concepts[key])
            for key, entry in self._table["concepts"].items()
            for code in (key, *entry.get("codes", ()))
        ]
        names = [(words_of(name), concept) for name, concept in reversed([*codes, *self._names()])]
        return {joint.join(words): concept for joint in ("", " ") for words, concept in names}


def _compact(name: str) -> str:
    return "".join(words_of(name))


class ConceptReader:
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
            mentions = list(self._of_main_part(tokens, mentions))
        concepts = list(dict.fromkeys(mention.meaning for mention in mentions))
        concepts = [concept for concept in concepts if concept.key not in self._scheme.vague] or concepts
        implied = {parent for concept in concepts for parent in self._scheme.ancestors(concept)}
        return tuple(concept for concept in concepts if concept not in implied)

    def _asserted(self, tokens: Sequence[Token]) -> Iterator[PhraseMatch[Concept]]:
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

    def _of_main_part(
        self, tokens: Sequence[Token], mentions: list[PhraseMatch[Concept]]
    ) -> Iterator[PhraseMatch[Concept]]:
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
