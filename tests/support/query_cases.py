"""Ways to ask the named queries of the invented records: without parameters, as the header's example, and as below."""

import shlex
from pathlib import Path

from pecia import Catalogue

TESTS = Path(__file__).parents[1]
SOURCES = (
    TESTS / "queries/records",
    TESTS / "queries/overlapping",
    TESTS / "queries/doubt",
    TESTS / "formats/marc/records",
    TESTS.parent / "examples",
    TESTS.parent / "docs/samples/dealers.xml",
    TESTS.parent / "docs/samples/persons.csv",
)
_MORE = {
    "count-by-origin": ["place=Hyperborea", "from=1300", "to=1200", "place=Northmark from=1100 to=1160"],
    "manuscripts-by-origin": [
        "place=Northmark to=1200",
        "from=1301 to=1400",
        "script=humanistic",
        "material=vellum illuminated=false",
        "decoration=ÉVANGÉLISTE",
        "decoration=miniature language=la",
    ],
    "authors-together": ["author=Dacia", "other=Boethius", "author=Boethius other=Cicero"],
    "most-copied-works": ["least=2", "century=12", "place=Hyperborea"],
    "witnesses": ["work=Consolatio"],
    "single-witnesses": ["author=Dacia"],
    "illuminated-witnesses": ["work=Consolatio"],
    "owned-by": ["owner=Żółkiewska", "collection=hale"],
    "library-of": ["owner=Voynich"],
    "transfers": ["party=Voynich"],
    "sale": ["'sale=Sotheby 1862'"],
    "suppliers": ["kind=gift", "party=Voynich from=1911 to=1920"],
    "acquisitions": ["from=1650", "to=1700"],
    "ownership-chain": ["'manuscript=Inv. 3'", "manuscript=N1"],
    "donors": ["holder=Norcombe", "collection=ölander", "holder=Westmere collection=hale"],
    "collection-profile": ["collection=hale", "collection=ölander holder=Eastby"],
    "sizes-by-century": ["'work=De amicitia'", "material=parchment place=Hyperborea"],
    "translations": ["work=Consolatio", "translator=Meun"],
    "composites": ["by=country", "years=1000 by=date"],
    "texts-together": ["least=1", "work=Consolatio least=1"],
    "incipits": ["incipit=eterne"],
    "on-leaf": [
        "leaf=3r",
        "'manuscript=Inv. 3' leaf=5",
        "'manuscript=Inv. 3' leaf=12v",
        "'manuscript=MS. Hale 1' leaf=50",
        "'manuscript=MS. Hale 2' leaf=10v",
    ],
    "scribes": ["scribe=Baldi"],
    "paper-and-parchment": ["place=Überwald"],
    "shared-watermarks": [
        "match=motif",
        "motif=crown",
        "'sharedWith=MS. Hale 1' match=identical",
        "motif=hat mark=3387",
    ],
    "dates-from-watermarks": ["'manuscript=MS. Add. 1'"],
    "arms": ["bearer=Orsa", "charge=lion", "field=gules", "tincture=or otherTincture=azure", "'arms=lion argent'"],
    "quire-sizes": ["place=Hyperborea"],
    "palimpsests-and-fragments": ["kind=palimpsest", "kind=dispersed"],
    "letters": ["person=Reed", "other=Reed", "'person=Peter Moss' other=Reed"],
    "copies-of-edition": ["book=BY-CNB-an-200000080", "fingerprint=чедь", "work=Псалтирь"],
    "unlinked": ["least=2", "kind=work least=2"],
    "disagreements": ["'manuscript=Hale 1'"],
}


def linked_catalogue(folder):
    catalogue = Catalogue(folder)
    assert catalogue.ingest(*SOURCES, validate=False).rejected == []
    catalogue.link()
    return catalogue


def cases(query):
    asked = ["", query.example.replace("--param ", ""), *_MORE.get(query.name, ())]
    return [dict(option.split("=", 1) for option in shlex.split(options)) for options in asked]
