"""The copies of a printed book are worked out by pecia. A new shelfmark for one is an edit of its holdings."""

from collections.abc import Iterator, Mapping

from pecia.model import Kind
from pecia.model.editable import Editable
from pecia.model.edits import Edit

_COPIES = "/of-edition-1/copy-"


def with_copies_as_holdings(nodes: Mapping[str, Editable], edits: list[Edit]) -> list[Edit]:
    """`nodes` are the statements by their IRIs. An edit that none of them can take stays, and is refused later."""
    by_copy: dict[str, list[Edit]] = {}
    for edit in edits:
        if edit.name == "shelfmark" and _COPIES in edit.subject:
            by_copy.setdefault(edit.subject, []).append(edit)
    for own in by_copy.values():
        if sorted(edit.adds for edit in own) == [False, True]:
            old, new = sorted(own, key=lambda edit: edit.adds)
            if reworded := list(_reworded(nodes, old, new)):
                edits = [*(edit for edit in edits if edit not in own), *(e for e in reworded if e not in edits)]
    return edits


def _reworded(nodes: Mapping[str, Editable], old: Edit, new: Edit) -> Iterator[Edit]:
    numbers = {
        iri: node
        for iri, node in nodes.items()
        if node.kind is Kind.IDENTIFIER
        and node.wording == old.value
        and node.parent
        and node.parent.kind is Kind.HOLDING
    }
    named = {  # "library: shelfmark" in a $5
        iri: node
        for iri, node in nodes.items()
        if node.get("aspect") == "institution" and node.wording.partition(":")[2].strip() == old.value
    }
    for iri, node in (numbers or named).items():
        yield old._replace(subject=iri, name="wording", value=node.wording)
        yield new._replace(subject=iri, name="wording", value=node.wording.removesuffix(old.value) + new.value)
