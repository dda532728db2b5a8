"""`hybrid-wdp prepare`."""

import hybrid_wdp as wdp
from hybrid_wdp.cli.screen import progress_bar


def prepare() -> None:
    """Compile all the searches now, so that no later command has to."""
    with progress_bar("Compiling") as show:
        wdp.prepare(on_progress=show)
    print("All the searches are compiled for this machine.")
