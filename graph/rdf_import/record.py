"""One record from statements that anyone may have edited. What does not fit is reported, and its words are kept."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

from pecia.graph.from_rdf import Described, GraphReader
from pecia.graph.rdf_import import facts
from pecia.graph.rdf_import.fitting import fit, looks_unarranged, wording_length
from pecia.graph.rdf_import.spool import RecordText
from pecia.graph.terms import MS, TYPE, Term, terms, terms_by_iri
from pecia.graph.to_rdf import MAIN_UNIT, PART_OF
from pecia.limits import XML_DEPTH
from pecia.model import DESCRIPTIONS, Kind, Node, Placement, Record, values_of

_KINDS = {kind.value: kind for kind in Kind}
_PART_KINDS = {name: kind for kind, name in PART_OF.items()}
_OF_RECORD = frozenset({"catalogue", "recordIdentifier", "sourceFormat"})
_INFERRED, _HAS_INFERRED = "/inferred-date-", f"{MS}hasInferredDate"  # the new store works these out for itself
_DEEPEST = XML_DEPTH


@cache
def _classes() -> frozenset[str]:
    """Those that follow from the links to their members."""
    return frozenset({"Record", *(term.range for term in terms().values() if term.is_statement)})


class Mending(GraphReader):
    def __init__(self, text: RecordText, warn: Callable[[str], None]) -> None:
        self.own: list[Quad] = []
        self._warn = warn
        self._path = text.path
        self._notes: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)  # of property and words
        self._wordings: defaultdict[str, set[str]] = defaultdict(set)
        self._kinds: dict[str, Kind] = {}
        self._depths: dict[str, int] = {}
        # In one order, so that the same statements are always mended in the same way.
        nquads = "\n".join(sorted(set(text.nquads.split("\n"))))
        super().__init__(parse(nquads, RdfFormat.N_QUADS, lenient=True), text.base, text.path)

    def _tell(self, iri: str, message: str) -> None:
        self._warn(f"{iri[len(self.item) + 1 :]}: {message}" if iri.startswith(f"{self.item}/") else message)

    def _index(self, quads: Iterable[Quad], base: str) -> dict[str, tuple[str, Kind]]:
        known, wholes = terms_by_iri(), dict[str, tuple[str, Kind]]()
        labels: list[Quad] = []
        homes: set[object] = set()
        for quad in quads:
            iri, predicate, value = facts.words_of(quad.subject), quad.predicate.value, quad.object
            term = known.get(predicate)
            is_ours = predicate.startswith(MS) or (predicate == TYPE and facts.words_of(value).startswith(MS))
            if is_ours and (_INFERRED in iri[len(self.item) :] or predicate == _HAS_INFERRED):
                continue
            if term and term.prefix != "ms":
                (labels if term.name == "label" else self.own).append(quad)
            elif is_ours and predicate == TYPE:
                homes.add(quad.graph_name)
                self._take_class(iri, facts.words_of(value).removeprefix(MS))
            elif term:
                self._take(iri, term, value, base, wholes)
            elif is_ours:
                self._keep_as_note(iri, predicate.removeprefix(MS), value, "is no term of the ontology")
            else:
                self.own.append(quad)
        self._take_labels(labels, homes)
        self._settle_wordings()
        return wholes

    def _take_labels(self, labels: list[Quad], homes: set[object]) -> None:
        """A record gives a thing at most one label, with no language, in its own graph. Any other is the user's."""

        def is_unlike_record(quad: Quad) -> bool:
            described = self.subjects.get(facts.words_of(quad.subject), Described())
            return not any(value == facts.words_of(quad.object) for _, value in described.values)

        labelled = set()
        for quad in sorted(labels, key=is_unlike_record):
            iri, label = facts.words_of(quad.subject), facts.fitting_value(terms()["label"], quad.object, "")
            if label and iri not in labelled and quad.graph_name in homes and (iri == self.item or iri in self._kinds):
                labelled.add(iri)
                self.subjects[iri].values.append(("label", label))
            else:
                self.own.append(quad)

    def _take_class(self, iri: str, name: str) -> None:
        if iri == self.item and _KINDS.get(name) in DESCRIPTIONS:
            self.subjects[iri].kind = _KINDS[name]
        elif name not in _classes():
            self._keep_as_note(iri, "type", Literal(name), "is no class that the ontology gives to this subject")

    def _take(self, iri: str, term: Term, value: object, base: str, wholes: dict[str, tuple[str, Kind]]) -> None:
        name, described = term.name, self.subjects[iri]
        if name == "describes":
            return
        if iri == self._record and name not in _OF_RECORD:
            self._keep_as_note(self.item, name, value, "is said of the record, and not of what it describes")
        elif term.is_statement or name in _PART_KINDS:
            target = value.value if isinstance(value, NamedNode) else ""
            if not target.startswith(f"{self.item}/") or name not in (_KINDS if term.is_statement else _PART_KINDS):
                self._keep_as_note(iri, name, value, "is not a statement of this record")
            elif term.is_statement:
                described.children[target] = self._kinds[target] = _KINDS[name]
            else:
                wholes[iri] = target, _PART_KINDS[name]
                self._kinds.setdefault(iri, _PART_KINDS[name])
        elif (text := self._value(iri, term, value, base)) is None:
            self._keep_as_note(iri, name, value, f"is not {facts.expected(term)}")
        elif name == "wording":
            self._wordings[iri].add(text)
        elif name in ("arrangement", "position"):
            if described.structure.setdefault(name, text) != text:
                self._tell(iri, f"it has more than one ms:{name}; {described.structure[name]} is used")
        else:
            described.values.append((name, text))
            if term.is_link and term.value_space is None:
                self.entity_keys.add(text)

    def _value(self, iri: str, term: Term, value: object, base: str) -> str | None:
        text = facts.fitting_value(term, value, base)
        if text is None and (text := facts.mended_value(term, value)) is not None:
            self._tell(iri, f"ms:{term.name} {facts.shown(value)} is not {facts.expected(term)}, and is read as one")
        return text

    def _keep_as_note(self, iri: str, name: str, value: object, fault: str) -> None:
        self._tell(iri, f"ms:{name} {facts.shown(value)} {fault}; it is kept as a note")
        iri = self.item if iri in (self._record, f"{self.item}/{MAIN_UNIT}") else iri
        self.subjects.setdefault(iri, Described())
        self._notes[iri].add((name, facts.words_of(value)))

    def _settle_wordings(self) -> None:
        for iri, wordings in self._wordings.items():
            structure = self.subjects[iri].structure
            if iri == f"{self.item}/{MAIN_UNIT}":
                others = sorted(wordings)
            elif len(wordings) == 1:
                structure["wording"], others = wordings.pop(), []
            else:
                length = wording_length(structure.get("arrangement", ""))
                structure["wording"], *others = sorted(wordings, key=lambda words: (len(words) != length, words))
            for words in others:
                self._keep_as_note(iri, "wording", Literal(words), "is one wording too many")

    def record(self) -> Record:
        about = dict(self.subjects.pop(self._record, Described()).values)
        if "catalogue" not in about:
            self._warn("it has no ms:catalogue; the one in its IRI is used")
        if self.subjects[self.item].kind is None:
            self._warn("what it describes has no class, and is taken for an ms:Manuscript")
        self._make_tree()
        return Record(
            about.get("catalogue") or self._path.partition("/")[0],
            about.get("recordIdentifier", ""),
            about.get("sourceFormat", ""),
            self._node(self.item, self.subjects[self.item].kind or Kind.MANUSCRIPT),
        )

    def _make_tree(self) -> None:
        """Leave each statement under exactly one other, and none too deep."""
        self._descend(self.item, 0)
        while strays := sorted(self.subjects.keys() - self._depths.keys()):
            linked = {child for iri in strays for child in self.subjects[iri].children}
            for iri in sorted(strays, key=lambda iri: iri in linked):
                if iri not in self._depths:
                    self._adopt(iri)

    def _descend(self, top: str, depth: int) -> None:
        self._depths[top] = depth
        waiting = [top]
        for iri in waiting:
            children, depth = self.subjects[iri].children, self._depths[iri] + 1
            for child in list(children):
                if child in self._depths:
                    name = child[len(self.item) + 1 :]
                    self._tell(iri, f"its link to {name} makes a cycle or a second place for it, and is dropped")
                if child in self._depths or depth > _DEEPEST:
                    del children[child]
                else:
                    self._depths[child] = depth
                    waiting.append(child)

    def _adopt(self, iri: str) -> None:
        holder = iri.rpartition("/")[0]
        while self._depths.get(holder, _DEEPEST) >= _DEEPEST:
            holder = holder.rpartition("/")[0]
        self.subjects[holder].children[iri] = self._kinds.get(iri, Kind.NOTE)
        place = holder[len(self.item) + 1 :] or "the book"
        self._tell(iri, f"no link leads to it from the record within {_DEEPEST} steps; it is put under {place}")
        self._descend(iri, self._depths[holder] + 1)

    def _node(self, iri: str, kind: Kind) -> Node:
        described = self.subjects[iri]
        wording = described.structure.get("wording", "")
        children = {}
        for child in self.in_order(described):
            children[child] = self._node(child, described.children[child])
        content: list[str | Node] = [wording, *children.values()]
        if "arrangement" in described.structure:
            room = XML_DEPTH - self._depths[iri]
            content = fit(described.structure["arrangement"], wording, children, room, lambda m: self._tell(iri, m))
        elif wording and children and looks_unarranged(wording, children.values()):
            self._tell(iri, "it seems to lack its ms:arrangement; the statements in it follow its wording")
        content += [
            Node(Kind.NOTE, (words,), values_of(type=name)) for name, words in sorted(self._notes.get(iri, ())) if words
        ]
        is_derived = kind not in DESCRIPTIONS and terms()[kind].is_derived
        node = Node(
            kind, (), tuple(sorted(set(described.values))), Placement.DERIVED if is_derived else Placement.APART
        )
        return node.with_content(content)
