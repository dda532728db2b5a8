"""Creating a sale, bidding in it, watching it and ending it."""

import urllib.parse
from typing import Literal

from fastapi import APIRouter, Depends, Request, Response

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.report import live_files, live_json
from hybrid_wdp.report.live_json import Fields
from hybrid_wdp.web import limits
from hybrid_wdp.web.access import Trader, Watcher, owner_only
from hybrid_wdp.web.answers import Json
from hybrid_wdp.web.bodies import read_json
from hybrid_wdp.web.sales import schemas
from hybrid_wdp.web.sales.callers import OWNER, Caller
from hybrid_wdp.web.sales.events import EventStream
from hybrid_wdp.web.sales.lifetime import keeping_sales
from hybrid_wdp.web.sales.links import board_link
from hybrid_wdp.web.sales.sale import Sale

OWNERS = [Depends(owner_only)]
Format = Literal["html", "xlsx", "csv", "json"]

router = APIRouter(prefix="/api/auctions", tags=["live sales"], lifespan=keeping_sales)


@router.get("", dependencies=OWNERS)
async def sales(request: Request) -> Json:
    """The names of the sales in the folder."""
    return Json({"auctions": request.app.state.sales.listing()})


@router.post(
    "",
    dependencies=OWNERS,
    status_code=201,
    openapi_extra=schemas.NEW_SALE,
    responses={201: schemas.STATUS},
)
async def create(request: Request) -> Json:
    """Put goods on sale."""
    terms = await read_json(request)
    sale = await request.app.state.sales.create(terms.pop("name", None), terms)
    return Json(await _owners_status(request, sale), 201)


@router.get("/{name}", responses={200: schemas.STATUS})
async def status(name: str, request: Request, caller: Watcher) -> Json:
    """The status. The board gets only what it shows, and a bidder that and its own bids."""
    sale = _sale(request, name, caller)
    if caller.role == "owner":
        return Json(await _owners_status(request, sale))
    operation = "board" if caller.role == "board" else "status"
    return Json({"name": name, **await sale.answer(caller, operation, {})})


@router.get("/{name}/events", response_class=EventStream)
async def events(name: str, request: Request, caller: Watcher) -> EventStream:
    """The status as server-sent events: at once, and again when it changes.

    The owner's also holds the `board`, the `bidders` and the latest `bids`. An event does not wait
    long for the board's quotes. If `quotes_current` is false, another will bring newer ones.
    """
    sale = request.app.state.sales.named(name)
    await sale.watching.run(lambda live: live.revision)  # A stream could not report a bad file.
    return EventStream(request.app.state.feeds, sale, caller)


@router.post("/{name}/bids", openapi_extra=schemas.BID, responses={200: schemas.OUTCOME})
async def bid(name: str, request: Request, caller: Trader) -> Json:
    """Place a bid. It is on disk before it is answered."""
    return await _answer(request, name, caller, "bid")


@router.post("/{name}/quote", openapi_extra=schemas.BUNDLE, responses={200: schemas.QUOTE})
async def ask_quote(name: str, request: Request, caller: Trader) -> Json:
    """The prices that a bid must beat to win now, and to stay in."""
    return await _answer(request, name, caller, "quote")


@router.post(
    "/{name}/void", dependencies=OWNERS, openapi_extra=schemas.VOID, responses={200: schemas.STATUS}
)
async def void(name: str, request: Request) -> Json:
    """Void a bid. The states become what they would have been without it."""
    return await _answer(request, name, OWNER, "void")


@router.post(
    "/{name}/end", dependencies=OWNERS, openapi_extra=schemas.END, responses={200: schemas.STATUS}
)
async def end(name: str, request: Request) -> Json:
    """End the sale. Asking again gives the final status again."""
    return await _answer(request, name, OWNER, "end")


@router.get("/{name}/bids", dependencies=OWNERS)
async def bids(name: str, request: Request) -> Json:
    """Every bid, newest first, with its bidder and its state."""
    sale = _sale(request, name, OWNER)
    return await sale.watching.run(lambda live: Json(live_json.record_fields(live, last=None)))


@router.get("/{name}/record", dependencies=OWNERS, response_class=Response)
async def record(name: str, request: Request, format: Format = "csv") -> Response:
    """The whole record of bids as a file, voided bids included."""
    sale = _sale(request, name, OWNER)
    content = await sale.watching.run(lambda live: live_files.record(live, f".{format}"))
    return _file(content, f"{name} bids.{format}")


@router.get("/{name}/report", dependencies=OWNERS, response_class=Response)
async def report(
    name: str,
    request: Request,
    format: Format = "html",
    payments: str | None = None,
    payment_step: str | None = None,
) -> Response:
    """The report on a sale that has ended, as a file."""
    content = await _sale(request, name, OWNER).bidding.run(
        lambda live: live_files.report(live, f".{format}", payments, payment_step)
    )
    return _file(content, f"{name} report.{format}")


def _sale(request: Request, name: str, caller: Caller) -> Sale:
    sale: Sale = request.app.state.sales.named(name)
    if caller.role != "owner":
        sale.allowances[caller.key].spend()
    return sale


async def _answer(request: Request, name: str, caller: Caller, operation: str) -> Json:
    sale, is_owner = _sale(request, name, caller), caller.role == "owner"
    body = await read_json(request, limits.BODY_BYTES if is_owner else limits.BIDDER_BODY_BYTES)
    if is_owner and operation == "bid" and "bids" in body:
        operation = "bids"
    if (named := body.pop("op", operation)) != operation:
        raise InputError(f"this route does not take the op {quote(named)}")
    return Json(await sale.answer(caller, operation, body))


async def _owners_status(request: Request, sale: Sale) -> Fields:
    status = await sale.change_links(live_json.status_fields)
    return {"name": sale.name, **status, "link": board_link(request, sale)}


def _file(content: bytes, name: str) -> Response:
    saved_as = f"attachment; filename*=UTF-8''{urllib.parse.quote(name)}"
    headers = {"Content-Disposition": saved_as}
    return Response(content, media_type="application/octet-stream", headers=headers)
