"""Running the application."""

import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

from pecia.api.web.app import create_app
from pecia.catalogue.catalogue import Catalogue
from pecia.errors import PeciaError
from pecia.limits import QUERY_BYTES

_GRACE_SECONDS = 3


def run(folder: Path, host: str, port: int, log: bool, tell: Callable[[str], None]) -> None:
    """Until it is interrupted."""
    app = create_app(Catalogue(folder))
    try:
        with app.state.service.views.open(with_drafts=False) as view:
            records = view.ledger.record_count()
        with _listening(host, port) as listener, suppress(KeyboardInterrupt):
            address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
            tell(f"Serving {records:,} record{'s' * (records != 1)} at {address} (Ctrl-C stops it).")
            config = uvicorn.Config(
                app,
                log_level="info" if log else "warning",
                server_header=False,
                timeout_graceful_shutdown=_GRACE_SECONDS,
                h11_max_incomplete_event_size=4 * QUERY_BYTES,  # a query may come in the address
            )
            uvicorn.Server(config).run([listener])
    finally:
        app.state.service.close()


def _listening(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (while")[0]
        raise PeciaError(f"port {port} of {host} cannot be used: {reason}. Choose another with --port.") from None
    # Connections inherit this. Without it, each reply on a kept connection waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
