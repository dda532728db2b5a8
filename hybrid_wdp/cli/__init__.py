"""The `hybrid-wdp` command."""

import os
import signal

from hybrid_wdp.cli.statuses import INTERRUPTED


def main() -> None:
    """Ctrl-C during the imports ends the process at once, as there is nothing to clean up yet.

    A `KeyboardInterrupt` would not do: compiled modules can turn it into an `ImportError`.
    """
    if is_heeded := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    try:
        from hybrid_wdp import essentials  # noqa: F401
        from hybrid_wdp.cli import app
    finally:
        if is_heeded:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    app.main()
