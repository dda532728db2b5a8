"""A Dask scheduler's workers as an executor."""

import functools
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
            _check_installed(self._client, address)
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
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: pip install distributed") from None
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


def _check_installed(client: Any, address: str) -> None:
    ours = pkgutil.resolve_name(_VERSION)
    try:  # The scheduler unpickles each call before it passes it on.
        at_scheduler = client.run_on_scheduler(pkgutil.resolve_name, _VERSION)
    except (ImportError, AttributeError):
        at_scheduler = None
    if at_scheduler != ours:
        raise InputError(f"the scheduler {quote(address)} needs hybrid-wdp {ours} installed")
    versions = client.run(pkgutil.resolve_name, _VERSION, on_error="return")
    for worker, theirs in versions.items():
        if theirs != ours:
            raise InputError(f"the worker {quote(worker)} needs hybrid-wdp {ours} installed")
    if not versions:
        message = f"the scheduler has no workers yet; start one: dask worker {printable(address)}"
        warnings.warn(message, AuctionWarning, stacklevel=2)
