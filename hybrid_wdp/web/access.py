"""Who is asking, and whether they may. Every route under /api depends on one of these."""

import secrets
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from hybrid_wdp.web.answers import Refusal
from hybrid_wdp.web.sales.callers import OWNER, Caller, invalid_link

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


async def any_link(request: Request, bearer: _Bearer) -> Caller:
    state, token = request.app.state, bearer.credentials if bearer else ""
    if secrets.compare_digest(token.encode(), state.owner_token.encode()):
        return OWNER
    if (guest := await state.sales.holder_of(token)) is None:
        raise invalid_link()
    return guest


AnyLink = Annotated[Caller, Depends(any_link)]


async def owner_only(caller: AnyLink) -> None:
    if caller.role != "owner":
        raise Refusal(403, "only the owner may do this")


async def watcher(name: str, caller: AnyLink) -> Caller:
    """The owner, or the board or a bidder of the sale in the path."""
    if caller.role != "owner" and caller.sale != name:
        raise Refusal(403, "this link is for another sale")
    return caller


Watcher = Annotated[Caller, Depends(watcher)]


async def trader(caller: Watcher) -> Caller:
    if caller.role == "board":
        raise Refusal(403, "the board's link can only read")
    return caller


Trader = Annotated[Caller, Depends(trader)]
