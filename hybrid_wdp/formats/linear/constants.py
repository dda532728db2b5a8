"""Constants that a file states as continuous columns with only one possible value.

Pyomo writes the objective's constant so. The column's bounds fix it at 1, or an equation does.
"""

from hybrid_wdp.formats.linear.model import INFINITY, ONE, Column, LinearModel, LinearRow
from hybrid_wdp.model.money import EXACT, ZERO


def take_out_constants(model: LinearModel) -> None:
    """A continuous column that is fixed at 1, and that no other row limits, adds only its cost."""
    continuous = {name: column for name, column in model.columns.items() if not column.is_integer}
    if not continuous:
        return
    in_rows: set[str] = set()
    for row in list(model.rows.values()):
        if (row.lower, row.upper) == (-INFINITY, INFINITY):
            continue
        names = [name for name, entry in row.entries.items() if entry]
        if len(names) == 1 and names[0] in continuous and _fixes(row, continuous[names[0]]):
            value = ONE if row.lower else ZERO
            continuous[names[0]].bounds = {"lower": value, "upper": value}
            del model.rows[row.name]
        else:
            in_rows.update(name for name in names if name in continuous)
    for name, column in continuous.items():
        if name not in in_rows and column.bounds == {"lower": ONE, "upper": ONE}:
            model.constant = EXACT.add(model.constant, model.objective.entries.pop(name, ZERO))
            del model.columns[name]


def _fixes(row: LinearRow, column: Column) -> bool:
    """Whether a row with only this column sets it to 0 or 1, and its bounds allow that."""
    if row.lower != row.upper or row.lower not in (ZERO, row.entries[column.name]):
        return False
    value = ONE if row.lower else ZERO
    return column.bounds.get("lower", ZERO) <= value <= column.bounds.get("upper", INFINITY)
