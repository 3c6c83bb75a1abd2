"""All that a running server holds."""

import threading
from contextlib import suppress
from typing import Annotated

from fastapi import Depends, Request

from pecia.api.web.queries import Queries
from pecia.api.web.settings import Settings
from pecia.api.web.snapshots import Views
from pecia.catalogue.accounts import open_accounts
from pecia.catalogue.arguments import open_store
from pecia.catalogue.catalogue import Catalogue
from pecia.errors import PeciaError

_WATCH_SECONDS = 5


class Service:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.store = open_store(catalogue.path)
        self.settings = Settings.of_store(self.store.folder)
        self.accounts = open_accounts(catalogue.path)
        self.views = Views(self.store)
        self.queries = Queries(self.store.folder, self.settings)
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def watch(self) -> None:
        """Follow the store even while nobody asks, so that an old index does not stay on disk for the server's sake."""
        self._watcher.start()

    def _watch(self) -> None:
        while not self._closing.wait(_WATCH_SECONDS):
            with suppress(PeciaError, OSError), self.views.open(with_drafts=False):
                pass

    def close(self) -> None:
        self._closing.set()
        if self._watcher.is_alive():
            self._watcher.join()
        self.queries.close()
        self.views.close()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _service(request: Request) -> Service:
    return service_of(request)


CurrentService = Annotated[Service, Depends(_service)]
