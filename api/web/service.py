"""All that a running server holds."""

from typing import Annotated

from fastapi import Depends, Request

from pecia.api.catalogue import Catalogue
from pecia.api.web.accounts import Accounts
from pecia.api.web.settings import Settings
from pecia.api.web.views import Views
from pecia.graph.store import Store


class Service:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.store = Store(catalogue.path.absolute())
        self.settings = Settings.of_store(self.store.folder)
        self.accounts = Accounts(self.store.folder)
        self.views = Views(self.store)

    def close(self) -> None:
        self.views.close()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _service(request: Request) -> Service:
    return service_of(request)


CurrentService = Annotated[Service, Depends(_service)]
