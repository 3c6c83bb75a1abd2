"""The site in Chromium. Every request for another host is refused, or answered from a folder."""

import json
import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright
from served_store import add, tei
from site_records import book

from pecia.api.web.site.assets import pinned

# Chromium itself must not look for updates, nor look up any name.
QUIET = [
    "--disable-background-networking",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE = 60_000
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser(program):
    chromium = program("chromium")
    with sync_playwright() as playwright:
        yield (running := playwright.chromium.launch(executable_path=chromium, args=QUIET))
        running.close()


@pytest.fixture
def outside():
    """The addresses on other hosts that pages have asked for."""
    return []


@pytest.fixture
def visit(browser, outside):
    """Opens a page as a new visitor."""
    contexts, errors = [], []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    def open_page(site, path="", **options):
        contexts.append(context := browser.new_context(base_url=site.address, **options))
        context.set_default_timeout(PATIENCE)
        context.route(lambda url: not url.startswith(site.address), refuse)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"/{path}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture
def libraries(installed_libraries):
    """Has a page take the pinned files from the folder, in place of their source. Their hashes must fit."""

    def answer(route):
        path = re.sub(r"@[\d.]+/", "/", route.request.url.removeprefix(pinned()["source"]))
        route.fulfill(path=installed_libraries / path, headers={"Access-Control-Allow-Origin": "*"})

    return lambda page: page.route(f"{pinned()['source']}**", answer)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).first.click()


def signed_in(visit, site, path):
    site.token("ada")
    page = visit(site, path)
    page.get_by_label("Name").fill("ada")
    page.get_by_label("Password").fill("quires of eight")
    press(page, "Sign in")
    expect(page.get_by_role("button", name="Sign out ada")).to_be_visible()
    return page


def test_from_a_search_to_a_page_by_the_keyboard(lyme, visit, outside):
    page = visit(lyme)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")  # "Skip to the content"
    page.keyboard.press("Tab")
    page.keyboard.type("jam verus\n")
    expect(page.locator("mark")).to_have_text(["iam", "uerus"])
    page.get_by_role("link", name="MS. Auct. F. 1. 15").press("Enter")
    expect(page.locator("h1")).to_have_text("MS. Auct. F. 1. 15")
    expect(page.get_by_role("img", name="Quire 3: 6 leaves, wants no. 5")).to_be_visible()
    expect(page.locator("#findings")).to_contain_text("pecia's checks find nothing")
    with page.expect_download() as download:
        follow(page, "TEI")
    assert "<title>Epistulae</title>" in Path(download.value.path()).read_text(encoding="utf-8")
    assert outside == []


def test_facets_and_their_sparql_without_scripts(lyme, visit):
    page = visit(lyme, "search", java_script_enabled=False)
    follow(page, "Italy")
    expect(page.locator("h1")).to_have_text("2 records")
    follow(page, "12th century: 1 record")
    expect(page.locator(".hits h3 > a")).to_have_text(["MS 9"])
    assert urlsplit(page.url).query == "origin=place/lyme-library/italy&from=1101&to=1200"
    follow(page, "Remove the filter Date: 12th century")
    follow(page, "Show as SPARQL")
    press(page, "Run")
    expect(page.locator("#answer td:nth-child(2)")).to_have_text(["MS 9", "MS. Auct. F. 1. 15"])


def test_the_plain_editor_completes_terms_and_stays_when_there_is_no_network(lyme, visit, outside):
    page = visit(lyme, "sparql")
    assert outside == []
    press(page, "Use the full editor")
    expect(page.get_by_role("status")).to_contain_text("could not be loaded")
    page.get_by_label("Query").fill("SELECT ?words { ?text ms:incipi")
    # The list follows the keys a frame later; a choice from the old one would replace only part of the word.
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    press(page, "ms:incipit")
    page.keyboard.type("?words FILTER(STRSTARTS(?words, 'Bea')) }")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#answer td")).to_have_text(["Beatus vir qui non abiit"])


def test_a_named_query_as_a_form(lyme, visit):
    page = visit(lyme, "sparql")
    follow(page, "copies-by-author as a form")
    page.get_by_label("author").fill("Hieronymus")
    press(page, "Run")
    expect(page.locator("#answer tbody tr")).to_contain_text(["MS. Auct. F. 1. 15"])


def test_no_page_is_wider_than_a_phone(lyme, visit):
    page = visit(lyme, viewport={"width": 340, "height": 640})
    books = [f"item/lyme-library/{name}" for name in ("letters", "composite", "diwan")]
    others = ["agent/lyme-library/jerome", "query?query=DESCRIBE <item/lyme-library/letters>", "ontology", "sign-in"]
    for path in ("", "search?q=vitae", "map", "sales", "agent/lyme-library/name/odo-thornwick", *books, *others):
        page.goto(f"/{path}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 340, path


def test_signing_in_uploading_and_publishing(own, visit):
    stranger = visit(own, "desk")
    assert "/sign-in" in stranger.url
    stranger.get_by_label("Name").fill("ada")
    stranger.get_by_label("Password").fill("a guess")
    press(stranger, "Sign in")
    expect(stranger.get_by_role("alert")).to_have_text("The name or the password is wrong.")

    page = signed_in(visit, own, "desk/upload")
    record = tei("new", book(history='<origin>A bestiary, <origDate notBefore="1450" notAfter="1410"/></origin>'))
    files = {"new.xml": record.encode(), "broken.xml": record.encode()[:200]}
    page.get_by_label("Files").set_input_files(
        [{"name": n, "mimeType": "text/xml", "buffer": b} for n, b in files.items()]
    )
    page.get_by_label("Keep them as drafts").check()
    press(page, "Upload")
    expect(page.locator("h1")).to_have_text("1 record read")
    expect(page.locator(".findings")).to_contain_text(["broken.xml", "runs backwards"])
    stranger.goto("/search?q=bestiary")
    expect(stranger.locator("h1")).to_have_text("Nothing was found")

    follow(page, "MS new")
    press(page, "Publish")
    expect(page.get_by_text("This record is published.")).to_be_visible()
    stranger.reload()
    expect(stranger.locator(".hits h3 > a")).to_have_text(["MS new"])
    press(page, "Withdraw")
    expect(page.get_by_text("This is a draft.")).to_be_visible()
    assert stranger.goto("/item/lyme-library/new").status == 404

    page.goto("/desk/findings")
    expect(page.locator(".findings")).to_contain_text("runs backwards")
    follow(page, "Drafts")
    press(page, "Tick all")
    press(page, "Publish those ticked")
    expect(page.locator("h1")).to_have_text("No drafts")
    press(page, "Sign out ada")
    expect(page.get_by_role("link", name="Sign in")).to_be_visible()


def test_an_update_is_tried_applied_and_undone(own, visit):
    page = signed_in(visit, own, "desk/update")
    page.get_by_label("Update").fill(
        'DELETE { ?b ms:shelfmark "MS 10" } INSERT { ?b ms:shelfmark "MS 10a" } WHERE { ?b ms:shelfmark "MS 10" }'
    )
    press(page, "Try it out")
    expect(page.locator(".difference ins")).to_contain_text(["MS 10a"])
    assert own.catalogue.search("MS 10a").total == 0
    press(page, "Apply")
    expect(page.get_by_role("status")).to_contain_text("Change 1")
    assert own.catalogue.search("MS 10a").total == 1
    press(page, "Undo change 1")
    expect(page.get_by_text("undone", exact=True)).to_be_visible()
    assert own.catalogue.search("MS 10a").total == 0


def test_a_link_is_reviewed(own, visit):
    owner = book(history='<provenance><persName role="fmo">Thornwick, O.</persName></provenance>')
    add(own.catalogue, other=tei("other", owner).replace("Lyme Library", "Tarn Library"))
    page = signed_in(visit, own, "desk/links")
    press(page, "Look for links")
    expect(page.locator(".pairs li", has_text="Thornwick")).to_contain_text("Owned by Odo Thornwick at York")
    page.locator(".pairs li", has_text="Thornwick").get_by_label("Accept").check()
    press(page, "Save decisions")
    follow(page, "Accepted")
    expect(page.locator(".pairs li", has_text="Thornwick")).to_contain_text("decided by ada")
    assert [count.records for count in own.catalogue.search().facets["owner"]] == [2]


def test_the_full_editor(lyme, visit, libraries, outside):
    libraries(page := visit(lyme, "sparql"))
    press(page, "Use the full editor")
    page.locator(".CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.type("SELECT ?words WHERE { ?text ms:incipi")
    page.locator(".CodeMirror-hint").get_by_text("ms:incipit", exact=True).click()
    # The editor takes the focus back on a timer, and keys that come sooner are lost.
    page.evaluate("new Promise((done) => setTimeout(done, 50))")
    expect(page.locator(".CodeMirror textarea")).to_be_focused()
    page.keyboard.type(rest := " ?words FILTER(STRSTARTS(?words, 'Bea')) }")
    expect(page.locator("textarea[name=query]")).to_have_value(f"SELECT ?words WHERE {{ ?text ms:incipit{rest}")
    page.keyboard.press("Control+Enter")
    expect(page.locator("#answer td")).to_have_text(["Beatus vir qui non abiit"])
    expect(page.locator(".CodeMirror")).to_contain_text("ms:incipit")
    assert outside == []


def test_the_map_has_coastlines_without_a_network(lyme, visit, outside):
    page = visit(lyme, "map?area=europe")
    york = page.locator("circle", has_text="York").bounding_box()
    under = "([x, y]) => document.elementsFromPoint(x, y).some(each => each.matches('.land'))"
    assert page.evaluate(under, [york["x"], york["y"]])
    assert not page.evaluate(under, [york["x"] + 70, york["y"]])  # the North Sea
    assert outside == []


def test_the_world_map(lyme, visit, libraries, outside):
    libraries(page := visit(lyme, "map"))
    assert outside == []
    press(page, "Show it on a world map")
    expect(page.locator("#map .leaflet-interactive")).to_have_count(3)  # the origins: Italy, Lucca and York
    expect(page.locator("#drawing")).to_be_hidden()


def test_the_viewer(lyme, visit, libraries):
    libraries(page := visit(lyme, "item/lyme-library/letters"))
    address = "https://example.org/iiif/1/manifest"
    manifest = {"@context": "http://iiif.io/api/presentation/3/context.json", "id": address, "type": "Manifest"}
    body = json.dumps({**manifest, "label": {"en": ["Invented images"]}, "items": []})
    page.route(address, lambda route: route.fulfill(body=body, headers={"Access-Control-Allow-Origin": "*"}))
    press(page, "Open the viewer")
    expect(page.locator("#viewer")).to_contain_text("Invented images")


def test_libraries_in_the_store_are_served_from_there(own, visit, installed_libraries, outside):
    (own.catalogue.path / "node_modules").symlink_to(installed_libraries)
    expect(visit(own, "sparql").locator(".CodeMirror")).to_be_visible()
    assert outside == []
