"""`hybrid-wdp serve`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hybrid_wdp.cli.options import AsJson
from hybrid_wdp.cli.screen import say
from hybrid_wdp.model.errors import InputError

DEFAULT_PORT = 8340
#: A bid gives up the interpreter's lock dozens of times. While another thread makes a board, it
#: would wait Python's usual 5 ms to get it back each time.
THREAD_SWITCH_SECONDS = 0.0003


def serve(
    folder: Annotated[
        str,
        typer.Argument(metavar="FOLDER", help="Where live sales are kept. It is made if need be."),
    ],
    host: Annotated[
        str,
        typer.Option(
            metavar="ADDRESS", help="The address to listen on. 0.0.0.0 lets the room's phones in."
        ),
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes a free one.")
    ] = DEFAULT_PORT,
    public_url: Annotated[
        str | None,
        typer.Option(metavar="URL", help="The address that others use, as behind an HTTPS proxy."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Clear a sheet or run a live sale in the browser."""
    try:
        from hybrid_wdp.web.server import Server
    except ModuleNotFoundError as error:
        raise InputError(
            f'serve needs {error.name}; install the web extra: pip install ".[web]"'
        ) from None
    server = Server(Path(folder), host, port, public_url)
    address, token = server.address, server.token
    link = f"{address.url}/#token={token}"
    lines = ["Open this link, and keep it to yourself:", "", f"  {link}", ""]
    if not address.is_private:
        lines.append(f"The links for boards and bidders start with {address.shared_url()}")
    lines.append("Ctrl-C stops the server.")

    def announce() -> None:
        say(as_json, {"url": address.url, "token": token, "link": link}, lines)
        sys.stdout.flush()
        server.app.state.preparation.start(lambda news: print(news, file=sys.stderr))

    sys.setswitchinterval(THREAD_SWITCH_SECONDS)
    server.run_until_stopped(announce)
