"""Gives @xml:lang to whatever is written in another script than the description around it."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from pecia.export.tei.conversion.fields import inline, made, rules
from pecia.mappings.notation.concepts import concept_for
from pecia.model import Kind, Node, Placement

_LATIN = "Latn"
_WORD = re.compile(r"(\S+)")
_ONLY_WORDS = (Kind.IDENTIFIER, Kind.LOCUS, Kind.MEASURE, Kind.DIMENSIONS, Kind.COLLATION)
_NEARLY_ALL = 0.75


@cache
def _script(letter: str) -> str:
    row = rules()["scripts"].get(unicodedata.name(letter, "").partition(" ")[0])
    return str(row["tag"]) if row else _LATIN


def _scripts(text: str) -> Counter[str]:
    return Counter(map(_script, filter(str.isalpha, text)))


def _commonest(text: str) -> str:
    return _LATIN if text.isascii() else next((script for script, _ in _scripts(text).most_common(1)), _LATIN)


def with_languages(root: Node, cataloguing: str | None) -> Node:
    """`cataloguing` is the code of the language that the record says it is written in."""
    languages = [tag for node in root.walk() for tag in node.get_all("language")]
    prose = "".join(part for node in root.walk() for part in node.content if isinstance(part, str))
    stated = found.key if cataloguing and (found := concept_for("language", cataloguing)) else None
    written_in = (row["tag"] for row in rules()["scripts"].values() if stated in row["languages"])
    script = next(written_in, _LATIN) if stated else _commonest(prose)
    tag = stated or (None if script == _LATIN else f"und-{script}")
    root = root if root.get("languageTag") else root.with_values(languageTag=tag)
    return root if prose.isascii() else _Tagger(languages).tagged(root, script)


class _Tagger:
    def __init__(self, languages: list[str]) -> None:
        self._languages = set(languages)

    def _tag(self, script: str) -> str:
        """The book's language if just one of them is written so. Otherwise only the script is known."""
        rows = (row for row in rules()["scripts"].values() if row["tag"] == script)
        fitting = self._languages.intersection(language for row in rows for language in row["languages"])
        return fitting.pop() if len(fitting) == 1 else f"und-{script}"

    def tagged(self, node: Node, around: str) -> Node:
        if node.placement is Placement.DERIVED:
            return node
        if not node.wording.isascii() and not any(
            name.get("type") == "original" for name in node.children(Kind.MENTION)
        ):
            counts = _scripts(node.wording)
            script = _commonest(node.wording)
            is_form = node.get("parallelForm") or node.get("type") == "original"
            if script not in (around, _LATIN) and (is_form or counts[script] >= _NEARLY_ALL * counts.total()):
                node, around = (
                    node if node.get("languageTag") else node.with_values(languageTag=self._tag(script)),
                    script,
                )
        if node.kind in _ONLY_WORDS:
            return node
        return node.with_content(
            piece
            for part in node.content
            for piece in (self._runs(part, around) if isinstance(part, str) else (self.tagged(part, around),))
        )

    def _runs(self, text: str, around: str) -> Iterator[str | Node]:
        """The words, with each run of them in another script as `foreign`."""
        if text.isascii() or _scripts(text).keys() <= {around, _LATIN}:
            yield text
            return
        pieces = _WORD.split(text)
        scripts = [_commonest(piece) if any(map(str.isalpha, piece)) else "" for piece in pieces]
        worded = [at for at, script in enumerate(scripts) if script]
        done = 0
        for script, group in groupby(worded, scripts.__getitem__):
            places = list(group)
            run = "".join(pieces[places[0] : places[-1] + 1])
            if script not in (around, _LATIN) and sum(map(str.isalpha, run)) > 1:  # one letter is a siglum
                before, words, after = _trimmed(run)
                yield "".join(pieces[done : places[0]]) + before
                yield inline(made(Kind.MARKUP, words, aspect="foreign", languageTag=self._tag(script)))
                yield after
                done = places[-1] + 1
        yield "".join(pieces[done:])


def _trimmed(run: str) -> tuple[str, str, str]:
    """The punctuation at either end belongs to the sentence around it."""
    start, end = len(run) - len(run.lstrip("(\"“'")), len(run.rstrip(").,;:\"”'"))
    return run[:start], run[start:end], run[end:]
