"""Changed answers as a SPARQL update, for a record that came as TEI, MARC, a table or RDF.

The questionnaire shows only part of such a record, so it is never stored in the record's place.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher

from pecia.catalogue.describe.questions import Question
from pecia.errors import EditError, ignore
from pecia.export.pcc import Answer, answers_of
from pecia.graph.terms import terms
from pecia.graph.to_rdf import MAIN_UNIT, has_main_unit, path_of
from pecia.graph.turtle import literal
from pecia.ingest.interpret import interpret
from pecia.ingest.pcc.statements import StatementReader
from pecia.mappings.pcc import FORMAT, Questionnaire
from pecia.mappings.pcc.questionnaire import IDENTIFICATION, PARS, REFERENCES, WHAT, key_of
from pecia.mappings.pcc.sheet import tidy
from pecia.model import Kind, Node, Record

_MEASURES = ("leafCount", "heightMm", "widthMm", "material")
# What the composed sentences are made from. `pecia update` carries a change of these to its source.
_FACTS = {IDENTIFICATION: ("shelfmark",), WHAT: ("title",), "1.3": _MEASURES, "3.1": _MEASURES}
_FACTS |= {"1.7": ("earliestYear", "latestYear")}
_TITLE = "2.1.2"
_TOKEN = re.compile(r"\w+|\s+|.", re.DOTALL)


def update_for(
    record: Record, item: str, questionnaire: Questionnaire, asked: list[Question], given: Mapping[str, str]
) -> str:
    """`item` is the IRI of the book. Raises `EditError` for a change that the record has no place for."""
    builder = _UpdateBuilder(record, item, questionnaire)
    changed = [(q, text) for q in asked if not q.is_fixed and (text := tidy(given.get(q.name, q.answer))) != q.answer]
    for question, text in changed:
        try:
            builder.change(question, text)
        except EditError as error:
            raise EditError(
                f"{question.element.number} {questionnaire.label(question.element.number)}: {error}"
            ) from None
    return builder.text()


class _UpdateBuilder:
    def __init__(self, record: Record, item: str, questionnaire: Questionnaire) -> None:
        self._root, self._item = record.root, item
        self._reader = StatementReader(questionnaire)
        self._iris = dict(_node_iris(record.root, f"{item}/", set())) | {id(record.root): item}
        self._units = [record.root, *(unit for _, unit in record.root.numbered_units())]
        self._answers: dict[str, Answer] = {}
        self._texts: dict[tuple[int, str, int], Node | None] = {}
        for part, answers in enumerate(answers_of(record, questionnaire)):
            self._index_answers(part, answers)
        self._deleted: dict[str, None] = {}
        self._inserted: dict[str, None] = {}
        self._unlinked: list[str] = []

    def _index_answers(self, part: int, answers: list[Answer]) -> None:
        """Index the answers of one part by the names of their questions."""
        units: Counter[str] = Counter()
        repeats: Counter[str] = Counter()
        for answer in answers:
            key = key_of(answer.number)
            units[key] += not answer.text
            unit = max(units[key] - 1, 0)
            self._texts.setdefault((part, key, unit), answer.holder)
            name = f"{part}/{answer.number}/{unit}"
            self._answers[f"{name}/{repeats[name]}"] = answer
            repeats[name] += 1

    def text(self) -> str:
        steps = [f"DELETE WHERE {{ {pattern} }}" for pattern in self._unlinked]
        steps += [
            f"{verb} DATA {{\n{''.join(said)}}}"
            for verb, said in (("DELETE", self._deleted), ("INSERT", self._inserted))
            if said
        ]
        return " ;\n".join(steps)

    def _iri(self, node: Node, name: str = "") -> str:
        """The subject for the property `name`. A book that is its own unit has some properties as that unit."""
        is_of_unit = node is self._root and name and terms()[name].of_unit and has_main_unit(node)
        return f"<{self._item}/{MAIN_UNIT}>" if is_of_unit else f"<{self._iris[id(node)]}>"

    def _replace(self, node: Node, name: str, old: list[str], new: list[str]) -> None:
        for values, others, said in ((old, new, self._deleted), (new, old, self._inserted)):
            for value in (value for value in values if value not in others):
                space = terms()[name].value_space
                term = f"<{space}{value}>" if space else value if terms()[name].range == "integer" else literal(value)
                said[f"{self._iri(node, name)} ms:{name} {term} .\n"] = None

    def change(self, question: Question, text: str) -> None:
        element, old = question.element, self._answers.get(question.name)
        if element.number == PARS:
            raise EditError("the parts of this record cannot be changed in the form; use an update")
        before = self._reader.read(element, question.answer)[0] if question.answer else None
        after = self._reader.read(element, text) if text else []
        count = len(self._deleted) + len(self._inserted) + len(self._unlinked)
        if old and old.statement:
            self._reword(old.statement, before, " ".join(node.wording for node in after))
        elif element.number in _FACTS:
            self._change_facts(question, before, after[0] if after else None)
        elif element.number == _TITLE and after and not old:
            self._name_text(question, after[0])
        elif not old:
            self._add(question, after)
        if old and old.slots and before and after and element.number != WHAT:
            self._change_slots(old, before, after[0])
        if count == len(self._deleted) + len(self._inserted) + len(self._unlinked) and not self._needs_no_change(
            question
        ):
            raise EditError(
                "the record has no place for this change, as the answer is put together from other statements or "
                "differs only in its marks. Change the answer that has their words, or use an update."
            )

    def _needs_no_change(self, question: Question) -> bool:
        """1.3 repeats 3.1, and a new text needs no number."""
        return (_FACTS.get(question.element.number) == _MEASURES and bool(self._inserted)) or (
            not question.answer and question.element.kind is Kind.LOCUS
        )

    def _reword(self, statement: Node, before: Node | None, wording: str) -> None:
        if not wording:
            self._unlinked.append(f"?holder ms:{statement.kind} {self._iri(statement)}")
        elif (
            new := _apply_to_wording(statement.wording, before.wording if before else "", wording)
        ) != statement.wording:
            self._replace(statement, "wording", [statement.wording] if statement.wording else [], [new])

    def _change_facts(self, question: Question, before: Node | None, after: Node | None) -> None:
        unit = self._units[question.part]
        roots = (Node(Kind.MANUSCRIPT, (node,) if node else ()) for node in (before, after))
        was, now = (interpret(Record("", "", FORMAT, root), ignore).root for root in roots)
        for name in _FACTS[question.element.number]:
            if was.get_all(name) != now.get_all(name):
                self._replace(unit, name, unit.get_all(name), now.get_all(name))

    def _change_slots(self, old: Answer, before: Node, after: Node) -> None:
        was, now = _by_slot(before), _by_slot(after)
        for name, statement in old.slots.items():
            if name in was and was[name] != now.get(name) and id(statement) in self._iris:
                self._reword(statement, Node(Kind.NOTE, (was[name],)), now.get(name, ""))
        for name in (name for name in now if name not in was and name != "shelfmark"):
            if name.rstrip("0123456789") not in ("author", "title") or old.holder is None:
                raise EditError(f'"{now[name]}" cannot be added to this record in the form; use an update')
            self._replace(old.holder, name.rstrip("0123456789"), [], [now[name]])

    def _holder(self, question: Question, name: str) -> str:
        element, unit = question.element, self._units[question.part]
        if element.key == element.number:
            return self._iri(unit, name)
        if text := self._texts.get((question.part, element.key, question.unit)):
            return self._iri(text)
        # A new identification and a new inventory are of one new text.
        self._inserted[f"{self._iri(unit, Kind.TEXT)} ms:hasText _:text{question.part} .\n"] = None
        return f"_:text{question.part}"

    def _name_text(self, question: Question, what: Node) -> None:
        for name, words in _by_slot(what).items():
            said = name.rstrip("0123456789")
            value = f"ms:{said} {literal(words)}" if said in ("author", "title") else f"ms:hasNote {_blank_node(words)}"
            self._inserted[f"{self._holder(question, '')} {value} .\n"] = None

    def _add(self, question: Question, statements: list[Node]) -> None:
        element = question.element
        for node in (node for node in statements if node.wording):
            kind = element.then if element.number == REFERENCES and element.then else node.kind
            said = [
                (name, value)
                for name, value in node.values
                if name == "aspect" or (name == "type" and kind is Kind.NOTE)
            ]
            self._inserted[f"{self._holder(question, kind)} ms:{kind} {_blank_node(node.wording, said)} .\n"] = None


def _blank_node(wording: str, values: list[tuple[str, str]] | None = None) -> str:
    return f"[ {' ; '.join(f'ms:{name} {literal(value)}' for name, value in [('wording', wording), *(values or ())])} ]"


def _by_slot(sentence: Node) -> dict[str, str]:
    found: dict[str, str] = {}
    authors = 0
    for node in sentence.children():
        name = (
            (node.get("source") or "").partition("#")[2] or node.aspect or ("title" if node.kind is Kind.TITLE else "")
        )
        found[f"author{authors}" if name == "author" else name] = node.wording or " ".join(
            n.wording for n in node.walk()
        )
        authors += name == "author"
    return found


def _apply_to_wording(wording: str, shown: str, typed: str) -> str:
    """Make the change from `shown` to `typed` in `wording`, which the form shows with other spaces or with URLs."""
    if wording == shown:
        return typed
    own, old, new = (
        [" " if token.isspace() else token for token in _TOKEN.findall(t)] for t in (wording, shown, typed)
    )
    result: defaultdict[int, str] = defaultdict(str, enumerate(_TOKEN.findall(wording)))
    blocks = SequenceMatcher(None, old, own, autojunk=False).get_matching_blocks()
    places = {start + step: at + step for start, at, size in blocks for step in range(size)}
    added: defaultdict[int, str] = defaultdict(str)
    for op, start, end, low, high in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if op != "equal":
            if any(at not in places for at in range(start, end) if old[at].isalnum()):
                raise EditError("these words come from an attribute of the record, and need an update")
            result.update((places[at], "") for at in range(start, end) if at in places)
            after = next((places[at] + 1 for at in range(start - 1, -1, -1) if at in places), 0)
            added[after] += "".join(new[low:high])
    return "".join(added[at] + result[at] for at in range(len(own) + 1))


def _node_iris(node: Node, folder: str, taken: set[str], book: str = "") -> Iterator[tuple[int, str]]:
    book = book or folder
    counts: Counter[Kind] = Counter()
    for child in node.children():
        counts[child.kind] += 1
        iri = book + path_of(child.kind, child.get("localId"), folder.removeprefix(book), counts[child.kind], taken)
        yield id(child), iri
        yield from _node_iris(child, f"{iri}/", taken, book)
