"""Getting the search ready while the clerk is still typing the lots, and not at the first bid."""

import gc
import threading
from collections.abc import Callable

from fastapi import APIRouter, Depends, Request

from hybrid_wdp.backends.compiler import compiler_of
from hybrid_wdp.preparing import rehearsals
from hybrid_wdp.web.access import any_link
from hybrid_wdp.web.answers import Json

#: Loading compiled code takes less than this, so a longer wait is worth explaining.
QUIET_SECONDS = 8

router = APIRouter(tags=["server"])


@router.get("/api/server", dependencies=[Depends(any_link)])
async def server(request: Request) -> Json:
    """Whether the search is still being compiled or loaded. Bids are then taken, but slowly."""
    return Json({"preparing": request.app.state.preparation.is_running})


class Preparation:
    def __init__(self) -> None:
        self._work = threading.Thread(target=_rehearse, daemon=True)

    @property
    def is_running(self) -> bool:
        return self._work.is_alive()

    def start(self, tell: Callable[[str], object]) -> None:
        def explain() -> None:
            self._work.join(QUIET_SECONDS)
            if self.is_running:
                tell("Getting the search ready. A computer's first start takes a few minutes.")
                self._work.join()
                tell("The search is ready.")

        self._work.start()
        threading.Thread(target=explain, daemon=True).start()


def _rehearse() -> None:
    """Every bid needs the quick search. The engines take far longer, so a process compiles them."""
    rehearsals.live()
    if process := compiler_of("sales").process:
        process.wait()
    rehearsals.sales()
    gc.freeze()  # A collection that went through all of Numba's objects would stall the bids.
