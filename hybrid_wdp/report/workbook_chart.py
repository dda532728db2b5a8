"""A chart that a spreadsheet program draws itself, from the cells of a sheet."""

from typing import Any

from openpyxl.chart import BarChart, Reference
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.label import DataLabelList

from hybrid_wdp.report.document import Chart

#: In centimetres.
WIDTH, MARGINS, BAR = 22, 3, 1.1


def add_chart(sheet: Any, chart: Chart, number_format: str) -> None:
    """It stands below the listing. Its labels are the cells, so they are never read as formulas."""
    rows, column = len(chart.listing.rows), chart.listing.header.index(chart.column) + 1
    bars = BarChart(barDir="bar", gapWidth=60, varyColors=False)
    bars.title, bars.legend = chart.title, None
    bars.title.overlay = False
    bars.width, bars.height = WIDTH, MARGINS + BAR * rows
    bars.add_data(Reference(sheet, column, 1, column, rows + 1), titles_from_data=True)
    (series,) = bars.series
    series.cat = AxDataSource(strRef=StrRef(str(Reference(sheet, 1, 2, 1, rows + 1))))
    series.graphicalProperties.solidFill = "7FA6D6"
    hidden = ("showLegendKey", "showCatName", "showSerName", "showPercent")
    series.dLbls = DataLabelList(showVal=True, **dict.fromkeys(hidden, False))
    bars.x_axis.scaling.orientation, bars.y_axis.crosses = "maxMin", "max"
    bars.y_axis.scaling.min, bars.y_axis.majorGridlines = 0, None
    bars.y_axis.number_format = number_format
    bars.x_axis.delete = bars.y_axis.delete = False
    sheet.add_chart(bars, f"A{rows + 3}")
