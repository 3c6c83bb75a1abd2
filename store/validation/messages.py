"""Turns results into findings, whose messages name the file, the record, and the field or element."""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.resources import files

from pyoxigraph import NamedNode

from pecia import iris
from pecia.graph.stored import StoredRecord
from pecia.graph.terms import MS, RDFS, TYPE
from pecia.store import Snapshot
from pecia.store.validation.findings import SEVERITIES, Finding, Result

_LONGEST_QUOTATION = 80
_STEP = re.compile(r"(?P<statement>.+)-(?P<ordinal>\d+)")


def findings(snapshot: Snapshot, results: Iterable[Result], has_elements: Callable[[str], bool]) -> tuple[Finding, ...]:
    """In the order of the files and of their records; those about shared entities come last."""
    ordered = {}
    for result in results:
        record = snapshot.record_of(result.focus) if _is_iri(result.focus) else None
        if record:
            place = _place_in_record(snapshot, record, result, has_elements(record.description.format))
        else:
            place = _place_of_entity(snapshot, result)
        message = f"{place}: {result.message}{_found_value(snapshot, result)}"
        iri = iris.record(snapshot.base, record.path) if record else ""
        file = (0, record.source.name, record.source.ordinal) if record else (1, "", 0)
        order = (*file, iri, SEVERITIES.index(result.severity), _natural_order(result.focus), result.shape, message)
        ordered[order] = Finding(iri, result.focus, result.severity, message, result.shape)
    return tuple(ordered[order] for order in sorted(ordered))


def _natural_order(iri: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), iri) + iri


def _place_in_record(snapshot: Snapshot, record: StoredRecord, result: Result, has_elements: bool) -> str:
    """A shape points to the statement at fault with ?value, where that is not its focus."""
    item = iris.book(snapshot.base, record.path)
    statement = (
        result.value if result.value.startswith(f"{item}/") else _statement_naming_value(snapshot, record, result)
    )
    steps = statement.removeprefix(item).split("/")[1:] if statement.startswith(item) else []
    subjects = ["/".join([item, *steps[:count]]) for count in range(1, len(steps) + 1)]
    field = "/".join(_element_steps(snapshot, subjects)) if has_elements else _field_name(snapshot, subjects)
    quotation = _quoted(_first_value(snapshot, statement, MS + "wording")) if steps else ""
    where = " ".join(filter(None, (field, quotation)))
    return ", ".join(filter(None, (f"{record.source.shown}: record {record.name}", where)))


def _statement_naming_value(snapshot: Snapshot, record: StoredRecord, result: Result) -> str:
    """Where the focus names the entity that is the value, best with a role; or else the focus."""
    if not _is_iri(result.value):
        return result.focus
    graph = NamedNode(iris.record(snapshot.base, record.path))
    quads = snapshot.index.quads_for_pattern(None, NamedNode(MS + "refersTo"), NamedNode(result.value), graph)
    mentions = sorted(str(quad.subject).strip("<>") for quad in quads)

    def unfitness(mention: str) -> tuple[bool, bool]:
        return not mention.startswith(f"{result.focus}/"), not _first_value(snapshot, mention, MS + "role")

    return min(mentions, key=unfitness, default=result.focus)


@cache
def _tei_names() -> dict[str, str]:
    return tomllib.loads(files("pecia.shapes").joinpath("elements.toml").read_text(encoding="utf-8"))


def _element_steps(snapshot: Snapshot, subjects: list[str]) -> Iterator[str]:
    for subject in subjects:
        step = subject.rpartition("/")[2]
        if step.startswith("id-"):
            is_text = _first_value(snapshot, subject, TYPE) == MS + "Text"
            yield f'{"msItem" if is_text else "msPart"}[@xml:id="{_first_value(snapshot, subject, MS + "localId")}"]'
        elif (found := _STEP.fullmatch(step)) and step != "unit-0":
            statement, names = found["statement"], _tei_names()
            name = _first_value(snapshot, subject, MS + "source").removeprefix("tei:")
            name = name or names.get(f"{statement} {_first_value(snapshot, subject, MS + 'aspect')}", "")
            name = name or names.get(statement, statement)
            yield (
                name if found["ordinal"] == "1" and statement not in ("unit", "text") else f"{name}[{found['ordinal']}]"
            )


def _field_name(snapshot: Snapshot, subjects: list[str]) -> str:
    sources = (_first_value(snapshot, subject, MS + "source") for subject in reversed(subjects))
    source = next(filter(None, sources), "")
    return f"field {source.partition(':')[2].replace('$', ' $')}" if source else ""


def _place_of_entity(snapshot: Snapshot, result: Result) -> str:
    if not _is_iri(result.focus):
        return result.focus
    label = _quoted(_first_value(snapshot, result.focus, RDFS + "label"))
    name = f"{label} <{result.focus}>".strip()
    naming = snapshot.index.quads_for_pattern(None, None, NamedNode(result.focus))
    graphs = sorted({str(quad.graph_name).strip("<>") for quad in naming})
    record = next(filter(None, map(snapshot.record_of, graphs)), None)
    return f"{record.source.shown}: record {record.name}, the name {name}" if record else f"list entry {name}"


def _found_value(snapshot: Snapshot, result: Result) -> str:
    """The value at fault, unless it has been named already."""
    if not result.value or result.value in result.message or result.value.startswith(snapshot.base):
        return ""
    return f" Found: {result.value if _is_iri(result.value) else _quoted(result.value)}."


def _first_value(snapshot: Snapshot, subject: str, predicate: str) -> str:
    quads = snapshot.index.quads_for_pattern(NamedNode(subject), NamedNode(predicate), None)
    return min((str(getattr(quad.object, "value", "")) for quad in quads), default="")


def _quoted(wording: str) -> str:
    words = " ".join(wording.split())
    shortened = words if len(words) <= _LONGEST_QUOTATION else words[:_LONGEST_QUOTATION].rpartition(" ")[0] + " …"
    return f"“{shortened}”" if words else ""


def _is_iri(text: str) -> bool:
    try:
        NamedNode(text)
    except ValueError:
        return False
    return True
