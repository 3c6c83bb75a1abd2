"""An RDF file gives each entity with all its forms of name, so a public record may claim those of a hidden one."""

import re
from collections.abc import Iterable
from dataclasses import replace

from pecia.graph import entities
from pecia.graph.stored import Blob, ParsedRecord, claims_of
from pecia.model import Entity, keys
from pecia.store import Change
from pecia.store.ledger import Ledger

_WORDING = re.compile(r'ms:wording "((?:[^"\\]|\\.)*)"')


def drop_hidden_forms(change: Change, whole: Ledger, hidden: Iterable[str]) -> None:
    """`hidden` are the paths of the records that `change` has removed or redacted."""
    ledger, forms, shared = change.ledger, set[str](), dict[int, str]()
    for path in hidden:
        if (record := whole.record(path)) and not record.has_original:
            forms |= _wordings(whole, path) - _wordings(ledger, path)
            shared |= whole.claims(path)
    citing: set[str] = set()
    for number, text in shared.items():
        claim = entities.decode(text)
        if _without(claim, forms) != claim:
            citing.update(ledger.column("SELECT owner FROM citations WHERE claim = ?", number))
    for record in filter(None, map(ledger.record, citing)):
        if not record.has_original:
            claims = claims_of(_without(entities.decode(t), forms) for t in ledger.claims(record.path).values())
            same = Blob.of(ledger.blob(record.statements))
            change.revise(
                record, ParsedRecord(record.description, record.source, same, claims, same, same, ""), record.edited
            )


def _wordings(ledger: Ledger, path: str) -> set[str]:
    record = ledger.record(path)
    return set(map(keys.fold, _WORDING.findall(ledger.blob(record.statements).decode()))) if record else set()


def _without(claim: Entity, forms: set[str]) -> Entity:
    others = [form for form in claim.get_all("altLabel") if keys.fold(form) not in forms]
    is_hidden = keys.fold(claim.label) in forms and not claim.authority
    label = others.pop(0) if is_hidden and others else claim.label
    return replace(claim, label=label, values=tuple(p for p in claim.values if p[0] != "altLabel" or p[1] in others))
