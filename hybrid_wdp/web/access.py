"""Who is asking, and whether they may."""

import secrets
from typing import Annotated

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from hybrid_wdp.web.answers import Refusal

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


async def owner_only(request: Request, bearer: _Bearer) -> None:
    token = bearer.credentials if bearer else ""
    if not secrets.compare_digest(token.encode(), request.app.state.owner_token.encode()):
        raise Refusal(401, "this link is not valid", {"WWW-Authenticate": "Bearer"})
