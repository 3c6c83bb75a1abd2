"""Live authority services. Nothing is sent until `search` or `fetch` is called."""

from pathlib import Path

from pecia.link.services.base import Service
from pecia.link.services.client import BlockedError, ServiceError, Settings
from pecia.link.services.geonames import GeoNames
from pecia.link.services.getty import Getty
from pecia.link.services.gnd import Gnd
from pecia.link.services.loc import LibraryOfCongress
from pecia.link.services.reconciliation import Reconciliation
from pecia.link.services.viaf import Viaf
from pecia.link.services.wikidata import Wikidata

__all__ = ["SERVICES", "BlockedError", "Service", "ServiceError", "Settings", "service"]

SERVICES: dict[str, type[Service]] = {
    kind.name: kind for kind in (Wikidata, Viaf, Gnd, LibraryOfCongress, GeoNames, Getty)
}


def service(name_or_url: str, cache_folder: Path, settings: Settings | None = None) -> Service:
    """One of `SERVICES`, or the Reconciliation API endpoint at an address. Settings come from the environment."""
    settings = settings or Settings.from_environment()
    if name_or_url.lower().startswith(("http://", "https://")):
        return Reconciliation(Path(cache_folder), settings, name_or_url)
    if name_or_url.lower() not in SERVICES:
        choices = f"{', '.join(SERVICES)} or the address of a reconciliation service"
        raise ServiceError(f'there is no service "{name_or_url}"; name {choices}')
    return SERVICES[name_or_url.lower()](Path(cache_folder), settings)
