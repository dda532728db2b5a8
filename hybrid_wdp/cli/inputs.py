"""The files that a command reads, and what it says about reading them."""

import os
import sys
import warnings
from pathlib import Path

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import Reading, read_file
from hybrid_wdp.formats.source import FilePath, load
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report.content.reading import HOW_TO_MAP
from hybrid_wdp.sheets.complaints import Complaint, Complaints, complaints_in, option_for
from hybrid_wdp.sheets.opening import files_in
from hybrid_wdp.sheets.trace import Trace


def inputs_of(options: ReadOptions, *files: str) -> list[FilePath]:
    """All that will be read, which no output may overwrite."""
    inputs = [*files, *options.files]
    for folder in filter(os.path.isdir, files):
        inputs += files_in(folder, options.files, Complaints())
    return [*inputs, goods] if (goods := list_of_goods(options)) else inputs


def list_of_goods(options: ReadOptions) -> Path | None:
    """The file that an option names, or else the one that the mapping does."""
    if isinstance(options.supply_file, str):
        return Path(options.supply_file)
    # A pipe can be read only once.
    if not (isinstance(file := options.mapping_file, str) and os.path.isfile(file)):
        return None
    from hybrid_wdp.sheets.mapping_file import parse_mapping

    lots = parse_mapping(load(file)).lots
    return Path(file).parent / lots.files[0] if lots and lots.files else None


def read_input(
    file: str, options: ReadOptions, *, shows_doubts: bool, trace: Trace | None = None
) -> Reading:
    """A command that `shows_doubts` prints them, and how to settle them, ahead of its answer."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            reading = read_file(file, options, trace)
    except InputError as error:
        if any(map(_needs_a_mapping, complaints_in(error))):
            raise InputError(f"{error}\n{HOW_TO_MAP}") from None
        raise
    # A terminal that gets both streams would show each doubt twice.
    on_one_screen = shows_doubts and sys.stdout.isatty() and sys.stderr.isatty()
    for warning in caught:
        if not (on_one_screen and str(warning.message) in reading.doubts):
            warnings.warn(warning.message, stacklevel=2)
    if reading.doubts and not shows_doubts:
        print(HOW_TO_MAP, file=sys.stderr)
    return reading


def _needs_a_mapping(message: str) -> bool:
    """A doubt does too, since only a mapping can say that the reading is right as it is."""
    if not isinstance(message, Complaint):
        return False
    return bool(message.about) or not all(map(option_for, message.remedies))
