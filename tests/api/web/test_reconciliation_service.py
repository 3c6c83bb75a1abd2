import json

import pytest
from jsonschema import Draft7Validator
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7
from served_store import add, served, tei

BOETHIUS = "agent/aldersey-college-library/person_boethius"
FLORENCE = "place/aldersey-college-library/place_florence"
BOOK = "item/aldersey-college-library/aldersey_12"
EXTENSION = {
    "ids": [BOOK, FLORENCE, "no/such"],
    "properties": [{"id": n} for n in ("earliestYear", "originPlace", "latitude")],
}


def found(site, **query):
    return site.post("reconcile", data={"queries": json.dumps({"q": query})}).raise_for_status().json()["q"]["result"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({"query": "Firenze", "type": "Place"}, FLORENCE),
        ({"query": "ALDERSEY ms.12", "type": ["Manuscript", "Work"]}, BOOK),
        ({"query": "De consolatione philosophiae", "type": "Work"}, "work/aldersey-college-library/work_consolatio"),
        ({"query": "Thrale, Edmund", "type": "Person"}, "agent/aldersey-college-library/person_thrale"),
        ({"properties": [{"pid": "sameAs", "v": "https://viaf.org/viaf/100218964/"}]}, BOETHIUS),
        ({"query": "agent/viaf-100218964"}, BOETHIUS),
    ],
)
def test_the_best_candidate(site, query, expected):
    best = found(site, **query)
    assert expected in [each["id"] for each in best if each["score"] == best[0]["score"]]


def test_types_and_limits_hold(site):
    assert found(site, query="Firenze", type="Person") == found(site, query="Zzyzx") == found(site, query="") == []
    assert len(found(site, query="Aldersey", type="Manuscript", limit=2)) == 2
    assert not any(each["match"] for each in found(site, query="Aldersey", type="Manuscript"))


def test_namesakes_are_told_apart_by_a_property(catalogue):
    def record(name, head, person):
        author = f'<msContents><msItem><author key="{name}">{person}</author></msItem></msContents>'
        return tei(name, f"<head>{head}</head>{author}", shelfmark="MS 1. 23")

    add(catalogue, a=record("a", "Psalter", "Odo Marlow, 1410-1470"), b=record("b", "Hours", "Odo Marlow, 1620-1688"))
    add(catalogue, c=tei("c", "<head>&lt;script&gt;alert(1)&lt;/script&gt;</head>", shelfmark="MS 12. 3"))
    with served(catalogue.path) as site:

        def sure(text, **known):
            hits = found(site, query=text, properties=[{"pid": pid, "v": v} for pid, v in known.items()])
            return [hit["id"] for hit in hits if hit["match"]]

        assert sure("Marlow, Odo") == sure("MS 1.23") == []
        assert sure("Marlow, Odo", deathYear=1688) == ["agent/lyme-library/b"]
        assert sure("MS 1.23", title="psalter") == ["item/lyme-library/a"]
        assert sure("MS 12.3") == ["item/lyme-library/c"]
        assert "&lt;script&gt;alert" in site.get("reconcile/preview?id=item/lyme-library/c").text


def test_suggestion_preview_and_extension(site):
    manifest = site.get("reconcile").json()
    suggest = "".join(manifest["suggest"]["entity"].values())
    assert FLORENCE in [each["id"] for each in site.get(suggest, params={"prefix": "fire"}).json()["result"]]
    preview = site.get(manifest["preview"]["url"].replace("{{id}}", FLORENCE))
    assert ("Italy" in preview.text, "X-Frame-Options" in preview.headers) == (True, False)
    assert site.get(manifest["view"]["url"].replace("{{id}}", FLORENCE)).status_code == 200
    rows = site.post("reconcile", data={"extend": json.dumps(EXTENSION)}).json()["rows"]
    assert rows[BOOK]["earliestYear"] == [{"int": 1462}]
    assert rows[BOOK]["originPlace"] == [{"id": FLORENCE, "name": "Florence"}]
    assert rows[FLORENCE]["latitude"] == [{"float": 43.77}]


@pytest.mark.parametrize(
    "form",
    [
        {"other": "x"},
        {"queries": "{"},
        {"queries": "[" * 5000},
        {"queries": '{"q": {}}'},
        {"queries": '{"q": {"query": 3}}'},
        {"queries": '{"q": {"query": "x", "limit": -1}}'},
        {"queries": '{"q": {"query": "\\ud800"}}'},
        {"queries": json.dumps({str(n): {"query": "x"} for n in range(201)})},
        {"extend": '{"ids": [], "properties": [{"id": "colour"}]}'},
    ],
    ids=range(9),
)
def test_bad_requests(site, form):
    assert site.post("reconcile", data=form).status_code in (400, 413)


@pytest.mark.parametrize(
    "oversized",
    [
        {"query": "x" * 1001},
        {"query": "Boethius", "properties": [{"pid": "title", "v": ["x" * 1001]}]},
        {"query": "Boethius", "properties": [{"pid": "title", "v": "x"}] * 21},
    ],
    ids=range(3),
)
def test_an_oversized_query_fails_alone(site, oversized):
    reply = site.post("reconcile", data={"queries": json.dumps({"a": oversized, "b": {"query": "Boethius"}})}).json()
    assert (reply["a"]["result"], "1,000 characters" in reply["a"]["error"]) == ([], True)
    assert "Boethius" in reply["b"]["result"][0]["name"]


def test_replies_are_valid(site, shared):
    folder = shared / "schemas" / "reconciliation-0.2"
    schemas = {file.stem: json.loads(file.read_text(encoding="utf-8")) for file in (folder / "schemas").glob("*.json")}
    known = Registry().with_resource(schemas["type"]["$id"], Resource(schemas["type"], DRAFT7))
    batch = json.dumps({"a": {"query": "Boethius"}, "b": {"query": "Aldersey MS 12"}, "c": {"query": "Zzyzx"}})
    for schema, path, params in (
        ("manifest", "", {}),
        ("reconciliation-result-batch", "", {"queries": batch}),
        ("data-extension-response", "", {"extend": json.dumps(EXTENSION)}),
        ("data-extension-property-proposal", "/properties", {"type": "Person"}),
        ("suggest-entities-response", "/suggest/entity", {"prefix": "bo"}),
        ("suggest-types-response", "/suggest/type", {"prefix": "p"}),
        ("suggest-properties-response", "/suggest/property", {"prefix": "year"}),
    ):
        reply = site.get(f"reconcile{path}", params=params).raise_for_status().json()
        assert all(reply.values())
        Draft7Validator(schemas[schema], registry=known).validate(reply)
    examples = list((folder / "examples").glob("reconciliation-query-batch/valid/*.json"))
    assert {
        site.post("reconcile", data={"queries": file.read_text(encoding="utf-8")}).status_code for file in examples
    } == {200}
