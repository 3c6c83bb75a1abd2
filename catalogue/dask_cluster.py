"""A Dask cluster as an executor."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from pecia.errors import PeciaError

_SECONDS = 10  # for a scheduler to answer, and again for it to have a worker


@contextmanager
def dask_executor(scheduler: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise PeciaError("--scheduler needs Dask. Install it with: pip install 'pecia[dask]'") from None
    connect: Any = distributed.Client
    try:
        client = connect(scheduler, timeout=_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise PeciaError(
            f"no Dask scheduler answers at {scheduler} ({error}). `dask scheduler` starts one, and prints its address."
        ) from None
    with client:
        _check_workers(client, scheduler)
        executor = client.get_executor(pure=False)
        executor._max_workers = max(32, sum(client.nthreads().values()))  # as the standard executors have it
        yield executor


def _check_workers(client: Any, scheduler: str) -> None:
    """Another version might read records in another way, and the store would not know."""
    try:
        client.wait_for_workers(1, timeout=_SECONDS)
    except TimeoutError:
        raise PeciaError(f"the Dask scheduler has no workers. `dask worker {scheduler}` starts one.") from None
    ours = _version()
    for address, theirs in client.run(_version, on_error="return").items():
        if theirs != ours:
            found = f"pecia {theirs}" if isinstance(theirs, str) else "no pecia"
            raise PeciaError(f"the Dask worker at {address} has {found}. Install pecia {ours} on every machine.")


def _version() -> str:
    try:
        return version("pecia")
    except PackageNotFoundError:
        return "from source"
