"""Catalogues on any back end, and invented records to fill them."""

import uuid

import pyoxigraph
from served_store import tei

from pecia import Catalogue
from pecia.store import Store


def catalogue_in(folder, settings=""):
    """Each has a base of its own, so that many can share one server."""
    folder.mkdir()
    base = f"https://{uuid.uuid4().hex[:8]}.example.org/"
    (folder / "pecia.toml").write_text(f'base = "{base}"\n{settings}', encoding="utf-8")
    return Catalogue(folder)


def base_of(catalogue):
    return Store(catalogue.path).base()


def book(name, author="Boethius", title="De musica", texts=1, more=""):
    items = "".join(f"<msItem><author>{author}</author><title>{title} {n:03}</title></msItem>" for n in range(texts))
    return tei(name, f"<msContents>{items}</msContents>{more}")


def values(catalogue, pattern):
    return sorted(row["v"] for row in catalogue.query(f"SELECT ?v {{ {pattern} }}"))


def shelfmarks(catalogue):
    return values(catalogue, "?book a ms:Manuscript ; ms:shelfmark ?v")


def indexed(catalogue):
    with Store(catalogue.path).read() as snapshot:
        return set(snapshot.index.quads_for_pattern(None, None, None, None))


def exported(catalogue):
    """These come from the ledger, and not from the index."""
    path = catalogue.path.with_suffix(".nq")
    catalogue.export("nquads", path, with_private=True)
    store = pyoxigraph.Store()  # which spells dates and numbers as an index does
    store.load(path=path, format=pyoxigraph.RdfFormat.N_QUADS)
    return set(store)
