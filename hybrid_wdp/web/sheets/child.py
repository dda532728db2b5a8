"""A process that does one task for the server: `python -m hybrid_wdp.web.sheets.child`.

The task comes on standard input, and a further byte there asks it to stop. The end of that input
means that the server has given up or died, even by SIGKILL, and the process then ends at once.
"""

import _thread
import gc
import os
import pickle
import signal
import struct
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError
from hybrid_wdp.workers.pipes import take_standard_input

#: Each message is a pickle, after its length.
LENGTH = struct.Struct("!Q")
PROGRESS, ANSWER, ERROR = range(3)


class Parent:
    """The server, as a task sees it."""

    def __init__(self) -> None:
        self._channel = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # What a library prints must not be taken for a message.
        self._pipe = take_standard_input()
        self._wants_stop = False

    def receive(self) -> Any:
        return pickle.loads(self._read(*LENGTH.unpack(self._read(LENGTH.size))))

    def send(self, kind: int, content: object) -> None:
        self._channel.write(framed((kind, content)))
        self._channel.flush()

    def listen(self) -> None:
        while os.read(self._pipe, 1):
            self._wants_stop = True
            _thread.interrupt_main()
        end_group(os.getpid())

    @contextmanager
    def may_stop(self) -> Iterator[None]:
        """In here a request to stop is a Ctrl-C. Afterwards it is ignored, and loses no answer."""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            if self._wants_stop:
                raise KeyboardInterrupt
            yield
        finally:
            signal.signal(signal.SIGINT, signal.SIG_IGN)

    def _read(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count:
            data += os.read(self._pipe, count - len(data)) or sys.exit()
        return bytes(data)


Task = Callable[[Parent], Any]


def framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def end_group(leader: int) -> None:
    """Kill a child, and any process that it has started."""
    if sys.platform == "win32":
        os.kill(leader, signal.SIGTERM)
    else:
        os.killpg(leader, signal.SIGKILL)


def main() -> None:
    gc.set_threshold(200_000)  # Reading a large file makes many objects and little garbage.
    parent = Parent()
    task: Task = parent.receive()
    warnings.simplefilter("always", AuctionWarning)
    warnings.showwarning = lambda *_, **__: None  # They belong on the page.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=parent.listen, daemon=True).start()
    try:
        parent.send(ANSWER, task(parent))
    except (InputError, SolverError) as error:
        parent.send(ERROR, error)
    except MemoryError:
        parent.send(ERROR, SolverError("there is not enough memory for this auction"))


if __name__ == "__main__":
    main()
