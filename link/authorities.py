"""Links entities to the entries of an authority file by their identifiers, and to the records of live services."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from pecia.graph import entities
from pecia.link.dossiers import Dossier
from pecia.link.matching import Candidate, Index, Verdict
from pecia.link.proposals import Proposals
from pecia.link.services import Service
from pecia.mappings.names import authorities
from pecia.model import Entity, EntityKind, keys, values_of

_SHOWN = 3


def link_identified(proposals: Proposals, listed: Iterable[Dossier], dossiers: Mapping[str, Dossier]) -> list[Dossier]:
    """Link the entries that records already point to. Gives the others."""
    others = []
    for entry in listed:
        citing = list(dict.fromkeys(dossiers[key] for key in entry.entity.keys if key in dossiers))
        for dossier in citing:
            if not proposals.has_imported(entry):
                proposals.join(dossier, entry, "identifier", 1.0, ["the same identifier"], sure=True)
            dossier.variants = tuple(sorted({*dossier.variants, entry.label, *entry.variants} - {dossier.label}))
            dossier.listed_in = dossier.listed_in or entry.listed_in
        others += [] if citing else [entry]
    return others


def queue_conflicting(proposals: Proposals, dossiers: Iterable[Dossier]) -> None:
    """Queues entities that share an identifier but were kept apart because of a conflict."""
    first: dict[tuple[str, str], Dossier] = {}
    for dossier in dossiers:
        for iri in dossier.values("sameAs"):
            other = first.setdefault((dossier.key.partition("/")[0], iri), dossier)
            if other is not dossier:
                reasons = [f"both have {iri}", proposals.conflict(dossier, other) or ""]
                proposals.join(dossier, other, "identifier", 0.9, reasons, sure=False)


def unidentified(proposals: Proposals, dossiers: Iterable[Dossier]) -> list[Dossier]:
    """One of each entity that records name and that has no outside identifier, the most used first."""
    found: dict[int, tuple[int, Dossier]] = {}
    for dossier in dossiers:
        members = proposals.members(dossier)
        if dossier.uses and id(members) not in found and not any(member.values("sameAs") for member in members):
            best = max(members, key=lambda member: (member.year("deathYear") is not None, member.uses, member.key))
            found[id(members)] = sum(member.uses for member in members), best
    return [dossier for _, dossier in sorted(found.values(), key=lambda pair: (-pair[0], pair[1].key))]


def ask_service(proposals: Proposals, service: Service, named: Sequence[Dossier], advance: Callable[[], None]) -> None:
    """Raises `ServiceError` when the service fails; what has been found by then is in `proposals`."""
    offered: dict[str, Dossier] = {}
    for dossier in named:
        name = dossier.name()
        matches = Index(service.search(name)).match(name, limit=_SHOWN)
        for match in matches[:1] if matches and matches[0].verdict is Verdict.ACCEPT else matches:
            if match.verdict is not Verdict.NONE and (entity := entry_of(match.candidate, dossier.entity)):
                entry = offered.setdefault(entity.keys[0], Dossier(entity, entries=(entity,)))
                # A title alone does not tell one author's work from another's.
                doubts = ["the author has not been compared"] if dossier.type == "work" else []
                sure = match.verdict is Verdict.ACCEPT and not doubts
                reasons = (*match.reasons, match.candidate.description or "", *doubts)
                proposals.join(dossier, entry, service.name, match.score, reasons, sure)
        advance()


def entry_of(candidate: Candidate, like: Entity) -> Entity | None:
    """A record of an authority file, as an entity of the same kind as another. None if its id is no identifier."""
    own = authorities().identify(candidate.id)
    if own is None:
        return None
    group = like.keys[0].partition("/")[0]
    others = [found for iri in candidate.same_as if (found := authorities().known(iri))]
    files = [entities.authority_of(keys.outside_key(group, found.segment)) for found in (own, *others)]
    # A cluster with two numbers from one file has gathered namesakes, and neither can be trusted.
    identifiers = [own, *(found for found, file in zip(others, files[1:], strict=True) if files.count(file) == 1)]
    pairs: list[tuple[str, object]] = [("sameAs", found.iri) for found in identifiers]
    pairs += [("altLabel", variant) for variant in candidate.variants if variant != candidate.label]
    if like.kind is EntityKind.PERSON:
        pairs += [("birthYear", candidate.birth), ("deathYear", candidate.death)]
    pairs += zip(("latitude", "longitude"), (f"{degrees:.6f}" for degrees in candidate.coordinates or ()), strict=False)
    own_keys = tuple(keys.outside_key(group, found.segment) for found in identifiers)
    return Entity(like.kind, own_keys, candidate.label, values_of(pairs), authority=bool(candidate.label))
