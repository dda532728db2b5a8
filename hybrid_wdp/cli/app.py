"""The commands together, and how each way of ending becomes a message and an exit status."""

import atexit
import gc
import os
import sys
import warnings
from typing import Annotated, NoReturn

import typer

import hybrid_wdp
from hybrid_wdp.certificates.proving.certificate import NoCertificate
from hybrid_wdp.cli.delivery import NothingAwarded, NotProved
from hybrid_wdp.cli.solve import solve
from hybrid_wdp.cli.statuses import BAD_INPUT, FAILED, INTERRUPTED, NO_AWARD
from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError, printable

OBJECTS_BETWEEN_COLLECTIONS = 200_000


def application(*, only_solve: bool = False) -> typer.Typer:
    """All the commands. `solve` must start quickly, and so can be had without the others."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    app.command(cls=_PlainCommand)(solve)
    if not only_solve:
        from hybrid_wdp.cli import (
            check,
            compare,
            convert,
            explain,
            generate,
            inspect,
            live,
            prepare,
            reproduce,
            scenarios,
            serve,
            template,
        )

        for command in (
            scenarios.scenarios,
            inspect.inspect,
            explain.explain,
            check.check,
            template.template,
            serve.serve,
            convert.convert,
            generate.generate,
            compare.compare,
            reproduce.reproduce,
            prepare.prepare,
        ):
            app.command(cls=_PlainCommand)(command)
        for registered in live.app.registered_commands:
            registered.cls = _PlainCommand
        app.add_typer(live.app, name="live")
    return app


class _PlainCommand(typer.core.TyperCommand):
    """Its help shows an argument as `FILE`, without Typer's braces and Python's types."""

    def collect_usage_pieces(self, ctx: object) -> list[str]:
        return ["[OPTIONS]", *self._arguments()]

    def format_options(self, ctx, formatter) -> None:  # type: ignore[no-untyped-def]
        options = (p for p in self.get_params(ctx) if not isinstance(p, typer.core.TyperArgument))
        records = filter(None, (option.get_help_record(ctx) for option in options))
        with formatter.section("Arguments"):
            formatter.write_dl(list(self._arguments().items()))
        with formatter.section("Options"):
            formatter.write_dl(list(records))

    def _arguments(self) -> dict[str, str]:
        arguments = (p for p in self.params if isinstance(p, typer.core.TyperArgument))
        return {str(argument.metavar): argument.help or "" for argument in arguments}


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hybrid-wdp {hybrid_wdp.__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Decide the winners of a combinatorial sale or tender, and prove that no others do better."""


def main() -> None:
    # Collecting Numba's objects on the way out would take a quarter of a small auction's run.
    atexit.register(gc.freeze)
    # Importing Numba and reading a large file make many objects and little garbage.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # A terminal that cannot show a name gets an escape for it, not a traceback.
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", AuctionWarning)
        warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
        try:
            _run(sys.argv[1:])
        except InputError as error:
            _fail(error, BAD_INPUT)
        except NothingAwarded as error:
            _fail(error, NO_AWARD)
        except (SolverError, NotProved, NoCertificate) as error:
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


def _run(arguments: list[str]) -> None:
    if arguments[:1] == ["compare"]:
        from hybrid_wdp.cli.compare import with_plot_image

        arguments = with_plot_image(arguments)
    application(only_solve=arguments[:1] == ["solve"])(arguments, prog_name="hybrid-wdp")


def _tell(kind: str, message: object) -> None:
    lines = "\n  ".join(map(printable, str(message).split("\n")))
    print(f"{kind}: {lines}", file=sys.stderr)


def _fail(message: object, status: int) -> NoReturn:
    _tell("error", message)
    sys.exit(status)
