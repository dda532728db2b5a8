"""Plots as image files, by matplotlib, which only the `plot` extra installs."""

import importlib.util
import io
import math
from pathlib import Path
from typing import Any

from hybrid_wdp.experiments.comparison import Comparison
from hybrid_wdp.experiments.findings import Panel, Plot
from hybrid_wdp.experiments.profiles import comparison_plot
from hybrid_wdp.formats.output import check_output, write_bytes
from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.model.errors import InputError, printable

SUFFIXES = (".png", ".svg", ".pdf")
INSTALL = "plots need matplotlib: pip install matplotlib"
PANEL_INCHES = (4.8, 3.7)
MARKERS = "os^vDP*Xh<"
DASHES = ("-", "--", "-.", ":")


def can_plot() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def check_plot(path: FilePath) -> None:
    """Refuse, before any work is done, a plot that could not be drawn."""
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{shown(path)}: the name of a plot must end in {', '.join(SUFFIXES)}")
    check_output(path)
    if not can_plot():
        raise InputError(INSTALL)


def plot_comparison(comparison: Comparison, path: FilePath) -> None:
    """Draw revenue over time and a performance profile, as `.png`, `.svg` or `.pdf`."""
    draw(comparison_plot(comparison), path)


def draw(plot: Plot, path: FilePath) -> None:
    check_plot(path)
    from matplotlib.figure import Figure

    count = len(plot.panels)
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    size = columns * PANEL_INCHES[0], rows * PANEL_INCHES[1]
    # A figure made directly needs no display, and leaves pyplot's state alone.
    figure = Figure(size, layout="constrained")
    figure.suptitle(plot.title)
    for place, panel in enumerate(plot.panels, 1):
        _draw_panel(figure.add_subplot(rows, columns, place), panel)
    image = io.BytesIO()
    figure.savefig(image, format=Path(path).suffix.lower()[1:], dpi=90)
    write_bytes(path, image.getvalue())


def _draw_panel(axes: Any, panel: Panel) -> None:
    for place, line in enumerate(panel.lines.values()):
        if panel.steps:
            axes.step(line.x, line.y, where="post", linestyle=DASHES[place % len(DASHES)])
        else:
            axes.plot(line.x, line.y, marker=MARKERS[place % len(MARKERS)], markersize=4)
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
    axes.set_xscale("log" if panel.log_x else "linear")
    axes.set_yscale("log" if panel.log_y else "linear")
    axes.tick_params("x", which="minor", labelbottom=False)  # They would overlap.
    axes.grid(alpha=0.3)
    if panel.lines:
        legend = axes.legend(axes.lines, list(map(printable, panel.lines)), fontsize="small")
        for label in legend.get_texts():
            label.set_parse_math(False)
