"""Any edit is refused, or else it is in the graph, and the exported records give that graph again."""

import random
import subprocess

import pytest

from pecia import EditError
from pecia.graph.terms import terms

WORDS = ["aurum", "Šárka", "a & b", "<i>", 'the "red" one', "λόγος", "12", "l'an", "كتاب", "]]>"]
EDITS_IN_A_RUN = 12


def words(chance):
    return " ".join(chance.choices(WORDS, k=chance.randint(1, 3)))


def literal(text):
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n"))


def random_edit(chance, desk):
    """A request, and a pattern that is to hold afterwards if its subject keeps its IRI."""
    statements = list(
        desk.catalogue.query(
            "SELECT * { ?s ?p ?o FILTER(CONTAINS(STR(?s), '/item/')) BIND(isIRI(?o) AS ?link) } ORDER BY ?s ?p ?o"
        )
    )
    predicate = chance.choice([*sorted({row["p"] for row in statements}), *[terms()["wording"].iri] * 20])
    alike = [row for row in statements if row["p"] == predicate]
    row = chance.choice(alike)
    subject, value = f"<{row['s']}> <{predicate}>", row["o"]
    term = terms().get(predicate.rpartition("#")[2])
    old = f"<{value}>" if row["link"] else literal(value) if isinstance(value, str) else str(value).lower()
    if term and term.is_statement and chance.random() < 0.5:
        new = literal(words(chance))
        return f"INSERT DATA {{ {subject} [ ms:wording {new} ] }}", None
    if (term and term.is_statement) or chance.random() < 0.2:
        return f"DELETE DATA {{ {subject} {old} }}", None
    if row["link"]:
        new = f"<{chance.choice(alike)['o']}>"
    elif isinstance(value, str):
        parts = value.split(" ")
        parts[(at := chance.randint(0, len(parts))) : at + chance.randint(0, 2)] = [words(chance)]
        new = literal(" ".join(parts))
    else:
        new = str(value + chance.randint(1, 9))
    is_stable = not row["link"] and term and term.name not in ("position", "localId")
    return (
        f"DELETE DATA {{ {subject} {old} }} ; INSERT DATA {{ {subject} {new} }}",
        f"?s <{predicate}> {new}" if is_stable else None,
    )


def edit_at_random(desk, seed):
    chance, accepted = random.Random(seed), 0
    while accepted < EDITS_IN_A_RUN:
        request, pattern = random_edit(chance, desk)
        before = desk.quads()
        try:
            report = desk.update(request)
        except EditError:
            assert desk.quads() == before, request
            continue
        accepted += 1
        assert pattern is None or desk.catalogue.query(f"ASK {{ {pattern} }}"), request
        assert not report.deleted or "#position" in request or desk.quads() != before, request


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(("pattern", "to"), [("*.tei.xml", "tei"), ("*.marc.xml", "marcxml")])
def test_edit_export_and_ingest_give_the_edited_graph(desk, new_desk, examples, pattern, to, seed):
    desk.ingest(sorted(examples.glob(pattern)))
    as_read, original = desk.quads(), desk.export(to)
    edit_at_random(desk, seed)
    desk.export(to)
    again = new_desk()
    assert again.ingest(desk.folder / "out").rejected == []
    assert again.quads() == desk.quads()
    for _ in desk.catalogue.history():
        desk.catalogue.undo()
    assert (desk.quads(), desk.export(to)) == (as_read, original)


def test_valid_tei_stays_valid(desk, examples, shared, program):
    desk.ingest(sorted(examples.glob("*.tei.xml")))
    edit_at_random(desk, 3)
    desk.export("tei")
    schema = next((shared / "schemas").rglob("tei_all.rng"))
    checked = subprocess.run(
        [program("jing"), schema, *(desk.folder / "out").iterdir()], capture_output=True, text=True, encoding="utf-8"
    )
    assert (checked.returncode, checked.stdout) == (0, "")
