"""Fetch the pinned browser libraries with npm, and put the files that the pages use in FOLDER/node_modules.

Usage: python tools/fetch_browser_libraries.py FOLDER

If FOLDER is a store, its server then serves them itself. Nothing that the packages depend on is fetched or run.
"""

import base64
import hashlib
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

PINS = Path(__file__).parents[1] / "api" / "web" / "site" / "libraries.toml"


def fits(content: bytes, integrity: str) -> bool:
    return integrity == f"sha384-{base64.b64encode(hashlib.sha384(content).digest()).decode()}"


def fetch(package: str, version: str, files: dict[str, str], folder: Path) -> None:
    if all((folder / name).is_file() and fits((folder / name).read_bytes(), files[name]) for name in files):
        return
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["npm", "pack", "--silent", f"{package}@{version}"], cwd=scratch, check=True)
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as archive:
            for name, integrity in files.items():
                member = archive.extractfile(f"package/{name}")
                if not fits(content := member.read() if member else b"", integrity):
                    sys.exit(f"{name} in {package} {version} does not have the pinned hash")
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for pin in tomllib.loads(PINS.read_text(encoding="utf-8")).values():
        if isinstance(pin, dict):
            fetch(pin["package"], pin["version"], pin["files"], Path(sys.argv[1], "node_modules", pin["package"]))
