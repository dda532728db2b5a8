"""The commands together, and how each way of ending becomes a message and an exit status."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated, NoReturn

import typer

import hybrid_wdp
from hybrid_wdp.cli import live
from hybrid_wdp.cli.compare import compare, with_plot_image
from hybrid_wdp.cli.convert import convert
from hybrid_wdp.cli.delivery import NothingAwarded
from hybrid_wdp.cli.explain import explain
from hybrid_wdp.cli.generate import generate
from hybrid_wdp.cli.inspect import inspect
from hybrid_wdp.cli.reproduce import reproduce
from hybrid_wdp.cli.scenarios import scenarios
from hybrid_wdp.cli.solve import solve
from hybrid_wdp.cli.template import template
from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError, printable

FAILED, BAD_INPUT, NO_AWARD, INTERRUPTED = 1, 2, 3, 130

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
COMMANDS = solve, scenarios, inspect, explain, template, convert, generate, compare, reproduce
for command in COMMANDS:
    app.command()(command)
app.add_typer(live.app, name="live")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hybrid-wdp {hybrid_wdp.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Decide the winners of a combinatorial sale or tender, and prove that no others do better."""


def main() -> None:
    # Collecting Numba's objects on the way out would take a quarter of a small auction's run.
    atexit.register(gc.freeze)
    # A terminal that cannot show a name gets an escape for it, not a traceback.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", AuctionWarning)
        warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
        try:
            app(with_plot_image(sys.argv[1:]), prog_name="hybrid-wdp")
        except InputError as error:
            _fail(error, BAD_INPUT)
        except NothingAwarded as error:
            _fail(error, NO_AWARD)
        except SolverError as error:
            _fail(error, FAILED)
        except MemoryError:
            _fail("there is not enough memory for this auction", FAILED)
        except BrokenPipeError:
            # The reader has left. Python would complain again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(FAILED)
        except OSError as error:
            _fail(error, FAILED)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)


def _tell(kind: str, message: object) -> None:
    lines = "\n  ".join(map(printable, str(message).split("\n")))
    print(f"{kind}: {lines}", file=sys.stderr)


def _fail(message: object, status: int) -> NoReturn:
    _tell("error", message)
    sys.exit(status)
