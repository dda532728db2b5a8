"""`hybrid-wdp inspect`."""

from hybrid_wdp.cli import options
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import say, show
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.procedure import noted_warnings


@reads_a_file
def inspect(reading: ReadOptions, file: options.InputFile, as_json: options.AsJson = False) -> None:
    """Show how a file's bids and rules are read, without solving it."""
    from hybrid_wdp.report.inspection import inspection_fields, inspection_view

    with noted_warnings() as warnings:
        read = read_file(file, reading)
    if as_json:
        say(as_json, inspection_fields(read, warnings), ())
    else:
        show(inspection_view(read))
