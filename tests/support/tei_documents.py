"""Invented TEI for the tests of the reader and the writer."""

from collections import Counter

from lxml import etree

from pecia.export.tei import write_tei
from pecia.ingest.interpret import interpret
from pecia.ingest.tei import read_tei

NAMESPACE = "http://www.tei-c.org/ns/1.0"
IDENTIFIER = "<msIdentifier><repository>Test Library</repository><idno>MS 1</idno></msIdentifier>"


def document(description="", profile="", lists="", source=None):
    source = f"<msDesc>{IDENTIFIER}{description}</msDesc>" if source is None else source
    return (
        f'<TEI xmlns="{NAMESPACE}"><teiHeader><fileDesc><titleStmt><title/></titleStmt>'
        f"<publicationStmt><publisher>Test</publisher></publicationStmt><sourceDesc>{source}</sourceDesc></fileDesc>"
        f"<profileDesc>{profile}</profileDesc></teiHeader><standOff>{lists}</standOff></TEI>"
    ).encode()


def records(data, warnings=None):
    warn = ([] if warnings is None else warnings).append
    contents = read_tei(data, "test.xml", warn)
    return [interpret(record, warn, contents.entries) for record in contents.records]


def book(description="", warnings=None, **parts):
    (record,) = records(document(description, **parts), warnings)
    return record


def origin(words):
    return f"<history><origin>{words}</origin></history>"


def support(content, attributes="", beside=""):
    return f"<physDesc><objectDesc><supportDesc {attributes}>{content}</supportDesc>{beside}</objectDesc></physDesc>"


def every(record, kind):
    return [node for node in record.root.walk() if node.kind is kind]


def years(node):
    return node.number("earliestYear"), node.number("latestYear")


def written(record):
    return write_tei(record, [].append)


def find(data, path):
    """What an XPath gives, with `t:` for TEI."""
    return etree.fromstring(data).xpath(path, namespaces={"t": NAMESPACE})


def statements(node, path=""):
    """Each statement with its wording, its values and the kinds around it, whatever their order.

    The xml:id of the description is left out, since the writer gives one to a description that has none.
    """
    path = f"{path}/{node.kind}.{node.aspect}"
    found = Counter(
        [(path, node.wording, tuple(pair for pair in node.values if pair[0] != "localId" or "/" in path[1:]))]
    )
    for child in node.children():
        found.update(statements(child, path))
    return found
