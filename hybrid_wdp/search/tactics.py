"""The choices of branch and cut that callers differ in. Tests change them to force each step on."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tactics:
    #: Whether to look for solutions by dives and in neighbourhoods, and by the walk too.
    heuristics: bool = True
    walks: bool = True
    #: The first-order estimate repays its cost where rows have this many entries on average,
    #: and there are this many in all.
    least_estimated_length: float = 8
    least_estimated_entries: int = 0
    #: The columns that join the LP in one round, besides some for each of its rows.
    spare_columns: int = 100
    #: The model is presolved again once at most this fraction of its variables is free.
    restart_below: float = 0.75
    #: Zero-half and Gomory cuts slow every node. They are tried once the tree has taken this many
    #: times the work of its root, and `work_before_heavy_cuts` more.
    roots_before_heavy_cuts: float = 1.0
    work_before_heavy_cuts: int = 40_000_000
    #: Once the open nodes take this many bytes, the search goes depth first.
    node_bytes: int = 2**28
