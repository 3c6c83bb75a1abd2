"""Finding and reading the shared corpus, for the benchmarks."""

import importlib.util
import os
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from lxml import etree

PARSER = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True)


def shared_folder() -> Path:
    """The folder that holds corpus/, schemas/ and tools/."""
    named = os.environ.get("PECIA_CORPUS")
    for folder in (Path(named).resolve(), Path(named).resolve().parent) if named else ():
        if (folder / "corpus").is_dir():
            return folder
    sys.exit("Set PECIA_CORPUS to the folder that holds corpus/, schemas/ and tools/.")


def fidelity_tool() -> ModuleType:
    spec = importlib.util.spec_from_file_location("fidelity", shared_folder() / "tools" / "fidelity.py")
    assert spec
    assert spec.loader
    spec.loader.exec_module(tool := importlib.util.module_from_spec(spec))
    return tool


def tei_sets() -> dict[str, Path]:
    """The folder or archive of each TEI set, by name."""
    return {path.name.removesuffix(".tar.xz"): path for path in sorted((shared_folder() / "corpus" / "tei").iterdir())}


def xml_files(path: Path) -> Iterator[tuple[str, bytes]]:
    """Name and content of each XML file in a folder or an archive."""
    if path.is_dir():
        yield from ((file.name, file.read_bytes()) for file in sorted(path.rglob("*.xml")))
        return
    with tarfile.open(path) as archive:
        for member in archive:
            if member.name.endswith(".xml") and (content := archive.extractfile(member)):
                yield member.name, content.read()


def xml_roots(path: Path) -> Iterator[etree._Element]:
    """The root element of each well-formed XML file in a folder or an archive."""
    for _, content in xml_files(path):
        try:
            yield etree.fromstring(content, PARSER)
        except etree.XMLSyntaxError:
            continue
