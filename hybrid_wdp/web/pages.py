"""The pages and their files. They hold no data, so anyone may have them."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from hybrid_wdp.web.answers import Refusal

STATIC = Path(__file__).with_name("static")
#: Not the system's table, which on Windows may call a script plain text.
_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_FILES = {file.name: file for file in STATIC.iterdir() if file.suffix in _TYPES}

router = APIRouter(tags=["pages"])


@router.get("/static/{file}", response_class=Response)
async def static_file(file: str) -> Response:
    """A page's script, style sheet or icon."""
    if file not in _FILES:
        raise Refusal(404, "there is no such file")
    return Response(_FILES[file].read_bytes(), media_type=_TYPES[_FILES[file].suffix])


def _page(file: Path) -> Callable[[], Awaitable[Response]]:
    async def page() -> Response:
        return HTMLResponse(file.read_bytes())

    return page


for _file in sorted(STATIC.glob("*.html")):
    _path = "/" if _file.stem == "home" else f"/{_file.stem}"
    router.get(_path, name=f"{_file.stem}_page", response_class=HTMLResponse)(_page(_file))
