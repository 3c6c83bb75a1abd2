"""Live authority services. Nothing is sent until `search` or `fetch` is called."""

from pathlib import Path

from pecia.link.services.base import Service, ServiceError

__all__ = ["Service", "ServiceError", "service"]


def service(name_or_url: str, cache_folder: Path) -> Service:
    """wikidata, viaf, gnd, loc, geonames, getty, or the address of a Reconciliation API endpoint."""
    raise ServiceError(f'there is no service "{name_or_url}"')
