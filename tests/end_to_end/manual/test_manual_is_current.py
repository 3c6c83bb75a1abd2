"""What the manual names is there: links, commands, options, terms and files; and the reference is not stale."""

import importlib
import re
from functools import cache
from itertools import takewhile

import pytest
from manual_pages import PAGES, ROOT, blocks_of, commands_in, each_page, name_of, prose_of

WRITTEN = [page for page in PAGES if "reference" not in page.parent.parts[len(ROOT.parts) :]]
SOURCES = "api benchmarks core export graph ingest link mappings ontology queries shapes tests tools"


@pytest.fixture
def reference(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return importlib.import_module("tools.reference")


def test_the_reference_is_not_stale(reference):
    kept = {path: path.read_text(encoding="utf-8") for path in reference.FOLDER.rglob("*.*")}
    wanted = reference.pages()
    assert [path.name for path in kept | wanted if kept.get(path) != wanted.get(path)] == [], "run: make docs"
    assert "| 8.1.6 Missing folia | 583 `$x` |" in wanted[reference.FOLDER / "mappings" / "plovdiv.md"]


def test_everything_in_the_reference_has_a_description(reference):
    assert list(reference.undescribed()) == []


def test_the_terms_in_the_pages_and_the_picture_are_in_the_ontology(reference):
    known = reference.ontology.terms().keys()
    assert reference.picture.terms() <= known
    used = {(page.name, term) for page in WRITTEN for term in re.findall(r"\bms:\w+", page.read_text(encoding="utf-8"))}
    assert {(page, term) for page, term in used if term not in known} == {("queries.md", "ms:shelfMark")}  # on purpose


@cache
def anchors_of(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page))):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def is_there(path, anchor):
    return path.exists() and (not anchor or anchor in anchors_of(path))


def test_links_lead_somewhere():
    assert [(name_of(page), *link) for page in PAGES for link in links_of(page) if not is_there(*link)] == []


def test_the_index_lists_every_page():
    index, profiles = ROOT / "docs" / "README.md", ROOT / "docs" / "reference" / "profiles.md"
    listed = {path for page in (index, profiles) for path, _ in links_of(page)}
    assert set(PAGES) - listed - {ROOT / "README.md", index} == set()


def test_the_pages_that_the_source_cites_are_there():
    files = (path for folder in SOURCES.split() for path in (ROOT / folder).rglob("*.*") if path.suffix != ".pyc")
    cited = {
        (name_of(path), *found)
        for path in files
        for found in re.findall(r"(?<![\w/])(docs/[\w/-]+\.md)(?:#([\w-]+))?", path.read_bytes().decode("latin-1"))
    }
    assert cited and {found for found in cited if not is_there(ROOT / found[1], found[2])} == set()


def test_the_files_and_benchmarks_that_the_pages_name_are_there():
    paths = rf"`((?:docs|examples|tests|tools|benchmarks|{SOURCES.replace(' ', '|')})/[\w./-]+\.\w+)`"
    texts = [page.read_text(encoding="utf-8") for page in WRITTEN]
    assert {path for text in texts for path in re.findall(paths, text) if not (ROOT / path).exists()} == set()
    modules = {name.replace(".", "/") for text in texts for name in re.findall(r"-m (benchmarks\.[a-z][\w.]+)", text)}
    assert {name for name in modules if not ((ROOT / name).is_dir() or (ROOT / f"{name}.py").exists())} == set()


@each_page(WRITTEN)
def test_commands_and_options_exist(page, reference):
    """Also in blocks that are not run, and in the prose."""
    commands = dict(reference.commands.commands())
    options = {
        name: {"--help", *(form for each in command.params for form in (*each.opts, *each.secondary_opts))}
        for name, command in commands.items()
    }
    spans = re.findall(r"`([^`]+)`", prose_of(page))
    lines = [words for block in blocks_of(page) if block.language == "sh" for words in commands_in(block.text)]
    for words in (*lines, *map(str.split, spans)):
        if words[:1] == ["make"]:
            assert len(words) == 1 or f"\n{words[1]}:" in (ROOT / "Makefile").read_text(encoding="utf-8"), words
        given = {found[0] for word in takewhile("|".__ne__, words) if (found := re.match(r"--?[a-z][a-z-]*", word))}
        if words[:1] == ["pecia"] and len(words) > 1 and words[1].islower() and not words[1].startswith("-"):
            name = " ".join(words[:3]) if " ".join(words[:3]) in commands else " ".join(words[:2])
            assert name in commands, words
            is_group = hasattr(commands[name], "commands")
            assert not (is_group and re.fullmatch("[a-z]+", "".join(words[2:3]))), words
            assert given <= options[name], words
        elif words and words[0].startswith("--") and page.name not in ("measurements.md", "speed.md"):
            assert given <= set().union(*options.values()), words
