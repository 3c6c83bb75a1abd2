PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
SOURCES := core mappings ingest export graph formats store link edit catalogue api ontology shapes queries
PECIA := $(BIN)/pecia --store demo/store

.PHONY: demo serve test docs libraries lint setup clean

demo: setup
	rm -rf demo
	$(PECIA) ingest examples --no-validate
	$(PECIA) validate
	$(PECIA) query copies-by-author --param author=Boethius
	$(PECIA) export --fresh --to marc21 -o demo/records.mrc
	$(PECIA) export --fresh --to marcxml -o demo/records.xml
	$(PECIA) export --fresh --to tei -o demo/tei

serve: setup
	$(PECIA) ingest examples --no-validate
	$(PECIA) serve --port $(PORT)

test: setup .venv/dev-tools
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(TESTS)

# The pages in docs/reference, from the commands, the ontology, the queries and the mappings.
docs: setup
	$(BIN)/python -m tools.reference

# The pinned browser libraries, for the tests of the editor, the map and the viewer. It needs npm.
libraries: $(BIN)/python
	$(BIN)/python tools/fetch_browser_libraries.py .venv

lint: setup .venv/dev-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p pecia --platform win32 --cache-dir .mypy_cache/win32 & $(BIN)/mypy -p pecia && wait $$!

# A strict editable install links file by file, so it is made again whenever the list of files changes.
setup: $(BIN)/python
	@{ cat pyproject.toml constraints.txt; pwd; find $(SOURCES) -type f ! -name '*.pyc' | sort; } > .venv/wanted
	@test -d build && cmp -s .venv/wanted .venv/installed || { \
	    echo "Installing pecia in .venv"; \
	    $(PIP) --editable . --config-settings editable_mode=strict && cp .venv/wanted .venv/installed; }

.venv/dev-tools: pyproject.toml constraints.txt | setup
	$(PIP) --editable '.[dev]' --config-settings editable_mode=strict
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

clean:
	rm -rf .venv build demo *.egg-info
