"""A list as the categories of a TEI `taxonomy` in a file of its own."""

from pecia.ingest.lists.entries import Entry, Listing
from pecia.ingest.xml import parse_xml

_XML = "{http://www.w3.org/XML/1998/namespace}"


def read_taxonomy(data: bytes) -> Listing:
    if b"taxonomy" not in data or b"msDesc" in data:
        return Listing()
    root = parse_xml(data)
    entries = []
    for category in root.iter("{*}category"):
        entry = Entry(f"line {category.sourceline}", is_class=True)
        entry.add("id", category.get(f"{_XML}id", ""))
        if (outer := next(category.iterancestors("{*}category"), None)) is not None:
            entry.add("broader", outer.get(f"{_XML}id", ""))
        names = category.findall("{*}catDesc/{*}term") or list(category.iterchildren("{*}catDesc", "{*}gloss"))
        for name in sorted(names, key=lambda name: name.get(f"{_XML}lang", "en") != "en"):
            entry.add("label", "".join(map(str, name.itertext())))
        for graphic in (*category.iterfind("{*}catDesc//{*}graphic"), *category.iterfind("{*}desc//{*}graphic")):
            entry.add("image", graphic.get("url", ""))
        entries.append(entry)
    return Listing(tuple(entries), root.findtext(".//{*}titleStmt/{*}title") or "")
