"""Reads one record from triples that anyone may have edited. The first fault raises an `InputError`."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import accumulate

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from pecia.errors import InputError
from pecia.graph import arrangement
from pecia.graph.from_rdf import Described, GraphReader
from pecia.graph.rdf_import.spool import RecordText
from pecia.graph.rdf_import.values import checked_value, shorten, text_of, value_if_valid
from pecia.graph.terms import MS, TYPE, Term, terms, terms_by_iri
from pecia.graph.to_rdf import MAIN_UNIT, PART_OF
from pecia.graph.wholes import WHOLE_LINKS
from pecia.limits import XML_DEPTH
from pecia.model import DESCRIPTIONS, Kind, Record

_KINDS = {kind.value: kind for kind in Kind}
_PART_KINDS = {name: kind for kind, name in PART_OF.items()}
_OF_RECORD = frozenset({"catalogue", "recordIdentifier", "sourceFormat", "describes"})
_SINGLE_VALUED = frozenset({"wording", "arrangement", "position", *_OF_RECORD})
# These follow from several records or from links, and the new store works them out for itself.
_INFERRED = frozenset(
    MS + name
    for name in ("hasInferredDate", "paperEarliestYear", "paperLatestYear", "hasMember", "countedAs", "sameEditionAs")
)
_INFERRED_DATE = "/inferred-date-"
_TOKEN = re.compile(r"\(\S*|\)|[0-9]{1,11}|[^\s:()0-9][^\s:]*(?::[0-9]{1,11})?")
# These stand within a sentence far more often than after one that repeats them.
_USUALLY_INLINE = frozenset({Kind.MENTION, Kind.DATE, Kind.LOCUS, Kind.MATERIAL, Kind.MEASURE})


@cache
def _statement_classes() -> frozenset[str]:
    return frozenset(term.range for term in terms().values() if term.is_statement)


class StrictReader(GraphReader):
    def __init__(self, text: RecordText, warn: Callable[[str], None]) -> None:
        self.user_quads: list[Quad] = []
        self._warn = warn
        # Sorted, so that the same triples always give the same error.
        nquads = "\n".join(sorted(set(text.nquads.split("\n"))))
        super().__init__(parse(nquads, RdfFormat.N_QUADS), text.base, text.path)

    def record(self) -> Record:
        about = self.subjects[self._record]
        if about.structure.get("describes") != self.item or not about.structure.get("catalogue"):
            raise self._error(self._record, "it needs an ms:catalogue, and ms:describes with the IRI of its book")
        if self.subjects[self.item].kind is None:
            raise self._error(self.item, "it has no class, such as ms:Manuscript")
        about.values = list(about.structure.items())
        self._check_tree()
        return super().record()

    def _name(self, iri: str) -> str:
        return {self.item: "the book", self._record: "the ms:Record"}.get(iri) or iri.removeprefix(f"{self.item}/")

    def _error(self, iri: str, message: str) -> InputError:
        return InputError(f"{self._name(iri)}: {message}")

    def _index(self, quads: Iterable[Quad], base: str) -> dict[str, tuple[str, Kind]]:
        known, wholes = terms_by_iri(), dict[str, tuple[str, Kind]]()
        labels: list[Quad] = []
        graphs: set[object] = set()
        for quad in quads:
            iri, predicate, value = text_of(quad.subject), quad.predicate.value, quad.object
            is_class = predicate == TYPE and text_of(value).startswith(MS)
            if not is_class and not predicate.startswith(MS):
                (labels if predicate == terms()["label"].iri else self.user_quads).append(quad)
            elif predicate not in _INFERRED and _INFERRED_DATE not in iri[len(self.item) :]:
                try:
                    if is_class:
                        graphs.add(quad.graph_name)
                        self._add_class(iri, text_of(value).removeprefix(MS))
                    elif predicate in known:
                        self._add(iri, known[predicate], value, base, wholes)
                    else:
                        raise InputError(f"ms:{predicate.removeprefix(MS)} is not in the ontology")
                except InputError as error:
                    raise self._error(iri, str(error)) from None
        self._add_labels(labels, graphs)
        return wholes

    def _add_class(self, iri: str, name: str) -> None:
        described = self.subjects[iri]
        if iri == self.item and _KINDS.get(name) in DESCRIPTIONS and not described.kind:
            described.kind = _KINDS[name]
        elif iri == self.item or name not in (("Record",) if iri == self._record else _statement_classes()):
            raise InputError(f"it cannot be an ms:{name}{f' and an ms:{described.kind}' if described.kind else ''}")

    def _add(self, iri: str, term: Term, value: object, base: str, wholes: dict[str, tuple[str, Kind]]) -> None:
        name, described = term.name, self.subjects[iri]
        if iri == self._record and name not in _OF_RECORD:
            raise InputError(f"ms:{name} belongs on the book or on one of its statements")
        if name in WHOLE_LINKS:
            return
        if term.is_statement or name in _PART_KINDS:
            kind = (_KINDS if term.is_statement else _PART_KINDS).get(name)
            if not (kind and isinstance(value, NamedNode) and value.value.startswith(f"{self.item}/")):
                raise InputError(f"ms:{name} {shorten(value)} is not a statement of this record")
            if term.is_statement and described.children.setdefault(value.value, kind) is not kind:
                raise InputError(f"it links to {self._name(value.value)} as two kinds of statement")
            if not term.is_statement and wholes.setdefault(iri, (value.value, kind)) != (value.value, kind):
                raise InputError("it is part of more than one whole")
            return
        text = text_of(value) if name == "describes" else checked_value(term, value, base)
        if name in _OF_RECORD and iri != self._record:
            raise InputError(f"ms:{name} belongs on the ms:Record")
        if name in ("wording", "arrangement") and iri == f"{self.item}/{MAIN_UNIT}":
            raise InputError(f"ms:{name} belongs on the book, and not on its main unit")
        if name not in _SINGLE_VALUED:
            described.values.append((name, text))
            if term.is_link and term.value_space is None:
                self.entity_keys.add(text)
        elif described.structure.setdefault(name, text) != text:
            raise InputError(f"it has more than one ms:{name}")

    def _add_labels(self, labels: list[Quad], graphs: set[object]) -> None:
        """A record gives a thing at most one label, with no language, in its own graph. Any other is the user's."""

        def is_unlike_record(quad: Quad) -> bool:
            described = self.subjects.get(text_of(quad.subject), Described())
            return not any(value == text_of(quad.object) for _, value in described.values)

        unlabelled = {self.item, *(child for described in self.subjects.values() for child in described.children)}
        for quad in sorted(labels, key=is_unlike_record):
            iri, label = text_of(quad.subject), value_if_valid(terms()["label"], quad.object, "")
            if label and iri in unlabelled and quad.graph_name in graphs:
                unlabelled.remove(iri)
                self.subjects[iri].values.append(("label", label))
            else:
                self.user_quads.append(quad)

    def _check_tree(self) -> None:
        """Each statement is in exactly one other, and none lies too deep."""
        waiting, reached = [(self.item, 0)], {self.item, self._record}
        for iri, depth in waiting:
            described = self.subjects[iri]
            depth += self._check_arrangement(iri, described)
            if depth > XML_DEPTH:
                raise self._error(iri, f"it is nested deeper than the limit of {XML_DEPTH} levels")
            for child in described.children:
                if child in reached:
                    raise self._error(iri, f"its link to {self._name(child)} makes a cycle, or a second place for that")
                reached.add(child)
                waiting.append((child, depth + 1))
        if strays := self.subjects.keys() - reached:
            raise self._error(min(strays), "no link leads to it from the book")

    def _check_arrangement(self, iri: str, described: Described) -> int:
        """Check that the wording, the arrangement and the statements in it agree. Gives the depth of its markup."""
        wording, text = described.structure.get("wording", ""), described.structure.get("arrangement")
        if text is None:
            if wording and described.children and self._repeats_statements(wording, described):
                self._warn(f"{self._name(iri)}: it may lack its ms:arrangement; its statements follow its wording")
            return 0
        tokens = text.split()
        depths = list(accumulate(((token[0] == "(") - (token == ")") for token in tokens), initial=0))
        if not all(map(_TOKEN.fullmatch, tokens)) or min(depths) < 0 or depths[-1]:
            raise self._error(iri, f'its ms:arrangement "{shorten(text)}" is not well formed')
        whole = arrangement.decode(text)
        if whole.end != len(wording):
            raise self._error(iri, f"its ms:wording has {len(wording)} characters, but its ms:arrangement {whole.end}")
        unnamed = {child.rpartition("/")[2]: child for child in described.children}
        if len(unnamed) < len(described.children):
            raise self._error(iri, "the IRIs of two statements in it end alike, so its ms:arrangement cannot name both")
        for span in _named_spans(whole):
            if (child := unnamed.pop(span.name or "", None)) is None:
                raise self._error(iri, f"its ms:arrangement names {span.name}, which is not in it")
            ours, theirs = wording[span.start : span.end], self.subjects[child].structure.get("wording", "")
            if span.is_inline and ours != theirs:
                raise self._error(
                    iri, f'its ms:wording has "{shorten(ours)}" where {span.name} has "{shorten(theirs)}"'
                )
        if unnamed:
            raise self._error(iri, f"its ms:arrangement leaves out {', '.join(unnamed)}")
        return max(depths)

    def _repeats_statements(self, wording: str, described: Described) -> bool:
        """A sound record can look like this too, so it is no cause for rejection."""
        stated = [
            (kind, words)
            for child, kind in described.children.items()
            if not terms()[kind].is_derived and (words := self.subjects[child].structure.get("wording"))
        ]
        return any(kind in _USUALLY_INLINE for kind, _ in stated) and all(words in wording for _, words in stated)


def _named_spans(whole: arrangement.Span) -> Iterator[arrangement.Span]:
    spans = [whole]
    for span in spans:
        spans += span.inner
        if span.name:
            yield span
