import runpy
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_tables_in_the_manual_are_current():
    pages = runpy.run_path(str(ROOT / "tools" / "mapping_tables.py"))["pages"]()
    stale = [path.name for path, text in pages.items() if not path.exists() or path.read_text("utf-8") != text]
    assert stale == [], "run: python tools/mapping_tables.py"
    assert set((ROOT / "docs" / "mappings").iterdir()) <= set(pages)
    assert "| 8.1.6 Missing folia | 583 `$x` |" in pages[ROOT / "docs" / "mappings" / "plovdiv.md"]
