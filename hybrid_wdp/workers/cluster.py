"""A Dask scheduler's workers as an executor."""

import functools
import importlib
import pkgutil
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

from hybrid_wdp.model.errors import AuctionWarning, InputError, printable, quote

CONNECT_SECONDS = 4
#: Calls wait at the scheduler, so that workers who join later find something to do.
SPARE_CALLS = 64
_VERSION = "hybrid_wdp:__version__"
#: Auctions travel with their calls, so that workers need no shared disk.
_SETTINGS = {"distributed.admin.large-graph-warning-threshold": "1TB"}


class Cluster(Executor):
    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        try:
            _check_workers(self._client, address)
        except BaseException:
            self._client.close()
            raise
        self._executor = self._client.get_executor(pure=False)
        self.capacity = 2 * sum(self._client.nthreads().values()) + SPARE_CALLS

    def submit(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        # Dask would look inside bare arguments for tasks of its own.
        with sys.modules["dask"].config.set(_SETTINGS):
            return self._executor.submit(functools.partial(call, *arguments, **keywords))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._client.close()


def cancelled() -> bool:
    """Whether this thread runs a call for Dask that nobody waits for any more."""
    if (distributed := sys.modules.get("distributed")) is None:
        return False
    try:
        worker = distributed.get_worker()
        return bool(worker.state.tasks[worker.get_current_task()].state == "cancelled")
    except (ValueError, KeyError, AttributeError):
        return False


def _connect(address: str) -> Any:
    import asyncio  # Every command would otherwise wait for it at start-up.

    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'hybrid-wdp[cluster]'") from None
    try:
        # A client would wait for ever on a port that listens and says nothing.
        asyncio.run(asyncio.wait_for(_greet(distributed, address), CONNECT_SECONDS))
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception:  # A wrong address fails in as many ways as it can be wrong.
        raise InputError(
            f"no Dask scheduler answers at {quote(address)}; give the address that "
            "`dask scheduler` prints, such as tcp://127.0.0.1:8786"
        ) from None


async def _greet(distributed: Any, address: str) -> None:
    credentials = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=credentials) as scheduler:
        if (await scheduler.identity())["type"] != "Scheduler":
            raise ValueError


def _check_workers(client: Any, address: str) -> None:
    ours = pkgutil.resolve_name(_VERSION)
    versions = client.run(pkgutil.resolve_name, _VERSION, on_error="return")
    for worker, theirs in versions.items():
        if theirs != ours:
            raise InputError(f"the worker {quote(worker)} needs hybrid-wdp {ours} installed")
    if not versions:
        message = f"the scheduler has no workers yet; start one: dask worker {printable(address)}"
        warnings.warn(message, AuctionWarning, stacklevel=2)
