"""What a route sends back: JSON with exact amounts, or a refusal that says why."""

import os
from collections.abc import Mapping

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from hybrid_wdp.formats import json_text
from hybrid_wdp.live_requests import error_fields
from hybrid_wdp.model.errors import InputError, SolverError

_STATUSES = {"input": 400, "forbidden": 403, "refused": 409, "solver": 500}


class Json(Response):
    """Return this from a route. FastAPI itself would turn each `Decimal` into a float."""

    media_type = "application/json"

    def render(self, content: object) -> bytes:
        return json_text.dumps(content).encode()


class Refusal(HTTPException):
    def __init__(self, status: int, message: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(status, message, headers)


def answer_errors(app: FastAPI) -> None:
    """Every failure is answered with `{"error": ...}`."""
    expected = (HTTPException, RequestValidationError, InputError, SolverError, OSError)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, _answer)


async def _answer(request: Request, error: Exception) -> Json:
    # A bidder has no business knowing where the folder is.
    folder = request.app.state.folder
    cause = str(error).replace(f"{folder}{os.sep}", "").replace(str(folder), folder.name)
    match error:
        case HTTPException():
            return Json({"error": error.detail}, error.status_code, error.headers)
        case RequestValidationError():
            first = error.errors()[0]
            return Json({"error": f"{first['loc'][-1]}: {first['msg']}", "kind": "input"}, 400)
        case InputError() | SolverError():
            fields = error_fields(error) | {"error": cause}
            return Json(fields, _STATUSES[str(fields["kind"])])
        case OSError():
            return Json({"error": cause, "kind": "storage"}, 503)
    return Json({"error": "the server failed; its terminal says why"}, 500)
