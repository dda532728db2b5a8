"""The routes for clearing a sheet. All are the owner's."""

import asyncio
import functools
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, FastAPI, Query, Request, Response

from hybrid_wdp.formats.code_pages import CODE_PAGES
from hybrid_wdp.formats.options import FORMATS
from hybrid_wdp.formats.source import Upload
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report.content.evidence import PAYMENT_RULES
from hybrid_wdp.sheets.complaints import complaints_in, refusal
from hybrid_wdp.web import access, limits
from hybrid_wdp.web.answers import Json, Refusal
from hybrid_wdp.web.bodies import json_body, read_bytes, read_json
from hybrid_wdp.web.sheets import tasks
from hybrid_wdp.web.sheets.children import Child
from hybrid_wdp.web.sheets.desk import Desk
from hybrid_wdp.web.sheets.orders import order_body, order_in
from hybrid_wdp.web.sheets.remedies import reworded

EXAMPLES_FOLDER = Path(__file__).with_name("examples")
#: For each example, its files by their kind, and the options that it is read with.
EXAMPLES: dict[str, tuple[dict[str, str], dict[str, str]]] = {
    "berths": ({"bids": "berths.csv"}, {}),
    "farm": ({"bids": "farm.csv", "lots": "farm-tracts.csv"}, {}),
    "routes": (
        {"bids": "routes.csv", "discounts": "routes-discounts.csv", "rules": "routes-rules.csv"},
        {"side": "buy"},
    ),
}
_TYPES = {
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "json": "application/json",
    "csv": "text/csv",
    "gz": "application/gzip",
}
_BYTES = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    async def close_when_stopping() -> None:
        await app.state.stopping.wait()
        await app.state.desk.close()  # This ends the requests that wait for a child.

    app.state.desk = Desk()
    closing = asyncio.create_task(close_when_stopping())
    yield
    app.state.stopping.set()
    await closing
    await app.state.desk.close()


async def _desk(request: Request) -> AsyncIterator[Desk]:
    try:
        yield request.app.state.desk
    except InputError as error:
        raise refusal(list(map(reworded, complaints_in(error)))) from None


_Desk = Annotated[Desk, Depends(_desk)]
router = APIRouter(
    prefix="/api/sheets",
    tags=["sheets"],
    dependencies=[Depends(access.owner_only)],
    lifespan=_lifespan,
)


@router.get("")
async def overview(desk: _Desk) -> Json:
    """The clearings that the server holds, the newest first, and the choices that a page offers."""
    jobs = sorted(desk.jobs.items.items(), key=lambda item: -item[1].started)
    clearings = [{"id": id, **job.summary()} for id, job in jobs]
    choices = {"encodings": CODE_PAGES, "formats": FORMATS, "payments": PAYMENT_RULES}
    return Json({"clearings": clearings, "upload_bytes": limits.UPLOAD_BYTES, **choices})


@router.post("/files", openapi_extra={"requestBody": {"required": True, "content": _BYTES}})
async def upload(
    request: Request, desk: _Desk, name: Annotated[str, Query(max_length=255)] = ""
) -> Json:
    """Keep a file in memory, and give its `id`. Its name is for messages and reports alone."""
    shown = re.split(r"[/\\]", name)[-1].strip() or "bids"
    data = await read_bytes(request, limits.UPLOAD_BYTES)
    return Json({"id": desk.uploads.put(Upload(shown, data)), "name": shown})


@router.post("/examples/{name}")
async def example(name: str, desk: _Desk) -> Json:
    """Upload the example `berths`, `farm` or `routes`, and give its `files` and `options`."""
    if name not in EXAMPLES:
        raise Refusal(404, f"the examples are {', '.join(EXAMPLES)}")
    names, options = EXAMPLES[name]
    uploads = {kind: Upload(n, (EXAMPLES_FOLDER / n).read_bytes()) for kind, n in names.items()}
    files = {
        kind: {"id": desk.uploads.put(file), "name": file.name} for kind, file in uploads.items()
    }
    return Json({"files": files, "options": options})


@router.get("/templates/{kind}", response_class=Response)
async def template(kind: Literal["sale", "tender"], request: Request, desk: _Desk) -> Response:
    """The workbook that `hybrid-wdp template` writes."""
    task = functools.partial(tasks.template, f"{kind}.xlsx", kind == "tender")
    return _file(await _answer(desk.reading.start(task), request), kind, "xlsx")


@router.post("/readings", openapi_extra=order_body())
async def read(request: Request, desk: _Desk) -> Response:
    """How the files are read. If they cannot be, `readable` is false and `problems` says why."""
    order = order_in(await read_json(request), desk.uploads.get)
    child = desk.reading.start(functools.partial(tasks.read, order))
    return Response(await _answer(child, request), media_type=Json.media_type)


@router.post("/clearings", openapi_extra=order_body(), status_code=202)
async def clear(request: Request, desk: _Desk) -> Json:
    """Start to find the winners, or to compare the scenarios, and give the clearing's `id`."""
    order = order_in(body := await read_json(request), desk.uploads.get)
    names = {id: desk.uploads.get(id).name for id in body["files"].values() if id}
    return Json({"id": desk.clear(order, {**body, "names": names})}, 202)


@router.get("/clearings/{id}")
async def status(id: str, desk: _Desk, wait: Annotated[float, Query(ge=0, le=30)] = 0) -> Json:
    """Its `state` and `progress`, once it has ended or `wait` seconds have passed."""
    job = desk.jobs.get(id)
    await asyncio.wait([job.child.outcome], timeout=wait)
    return Json(job.status())


@router.post("/clearings/{id}/stop")
async def stop(id: str, desk: _Desk) -> Json:
    """Stop the search. The clearing then ends with the best result so far."""
    (job := desk.jobs.get(id)).child.stop()
    return Json(job.status())


@router.delete("/clearings/{id}")
async def forget(id: str, desk: _Desk) -> Json:
    """End a clearing at once, and forget its result."""
    (outcome := desk.jobs.take(id).child.outcome).cancel()
    await asyncio.wait([outcome])
    return Json({})


@router.get("/clearings/{id}/view")
async def view(id: str, desk: _Desk) -> Response:
    """The `report` as the page shows it, with `notes` on any stop or conflict; or the error."""
    return Response(desk.jobs.get(id).outcome.view, media_type=Json.media_type)


@router.get("/clearings/{id}/result.{kind}", response_class=Response)
async def result(
    id: str,
    kind: Literal["html", "xlsx", "json", "csv"],
    request: Request,
    desk: _Desk,
    bids_as_payments: bool = False,
) -> Response:
    """The file that `-o` writes. If its payments are not those asked for, it must be accepted."""
    outcome = _with_answer(desk, id)
    if outcome.lacks_payments and not bids_as_payments:
        raise Refusal(409, "the payments were not found; bids_as_payments=true accepts the bids")
    task = functools.partial(tasks.render, outcome.answer, f".{kind}")
    return _file(await _answer(desk.reading.start(task), request), "result", kind)


@router.get("/clearings/{id}/evidence/{name}", response_class=Response)
async def evidence(
    id: str, name: Literal["proof.vipr.gz", "auction.json"], desk: _Desk
) -> Response:
    """The certificate, or the auction that `hybrid-wdp check` holds it against."""
    if name not in (files := desk.jobs.get(id).outcome.evidence):
        raise Refusal(409, "this clearing has no certificate")
    return _file(files[name], *name.rsplit(".", 1))


@router.post(
    "/clearings/{id}/explanations", openapi_extra=json_body({"bid": {"type": "string"}}, "bid")
)
async def explain(id: str, request: Request, desk: _Desk) -> Response:
    """Why a bid lost: what `hybrid-wdp explain --json` prints, and the same in `lines` of text."""
    if not isinstance(bid := (await read_json(request)).get("bid"), str):
        raise InputError("bid must be a bid's id, as text")
    answer, time_limit = _with_answer(desk, id).answer, desk.jobs.get(id).time_limit
    child = desk.solving.start(functools.partial(tasks.why, answer, bid, time_limit))
    return Response(await _answer(child, request), media_type=Json.media_type)


def _with_answer(desk: Desk, id: str) -> tasks.Outcome:
    if not (outcome := desk.jobs.get(id).outcome).answer:
        raise Refusal(409, "this clearing ended without a result")
    return outcome


async def _answer(child: Child, request: Request) -> Any:
    """A child works only for as long as someone waits for its answer."""

    async def hang_up() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        child.outcome.cancel()

    watching = asyncio.create_task(hang_up())
    try:
        await asyncio.wait([child.outcome])
    finally:
        watching.cancel()
        child.outcome.cancel()
    if child.outcome.cancelled():
        raise Refusal(503, "the server is stopping")
    return child.outcome.result()


def _file(data: bytes, stem: str, kind: str) -> Response:
    saved = {"Content-Disposition": f'attachment; filename="{stem}.{kind}"'}
    return Response(data, media_type=_TYPES[kind], headers=saved)
