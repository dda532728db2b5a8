"""Small random integer programs with any signs and limits, and all their solutions."""

import itertools
from typing import NamedTuple

import numpy as np

from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.start import search_of

SHAPES = ["cover", "partition", "packing", "knapsack", "flags", "signed", "wide", "huge units"]
PRICES = ["small", "equal", "near ties", "huge"]


class Case(NamedTuple):
    costs: np.ndarray
    highest: np.ndarray
    matrix: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    def allows(self, points):
        sums = points @ self.matrix.T
        inside = ((points >= 0) & (points <= self.highest)).all(axis=-1)
        return ((sums >= self.lower) & (sums <= self.upper)).all(axis=-1) & inside

    def solutions(self):
        points = points_within(self.highest)
        return points[self.allows(points)]

    def search(self, tactics, seed=0):
        rows, columns = np.nonzero(self.matrix)
        starts = np.searchsorted(rows, np.arange(len(self.lower) + 1))
        return search_of(
            self.costs,
            (np.zeros_like(self.highest), self.highest),
            (starts, columns, self.matrix[rows, columns]),
            (self.lower, self.upper),
            tactics,
            np.random.default_rng(seed),
        )


def points_within(highest):
    return np.indices(highest + 1).reshape(len(highest), -1).T


def random_case(seed, shape, prices, size=12):
    """Most have a solution, since the limits are drawn around a random point."""
    draw = np.random.default_rng([seed, SHAPES.index(shape)])
    size = size // 2 if shape == "wide" else size
    highest = draw.integers(1, 6, size) if shape == "wide" else np.ones(size, np.int64)
    matrix, lower, upper = _rows(draw, shape, highest)
    sign = {"cover": 1, "partition": 1, "flags": 1, "packing": -1, "knapsack": -1}.get(shape)
    costs = {
        "small": draw.integers(10, 30, size),
        "equal": np.ones(size, np.int64),
        "near ties": 2**52 // highest.sum() - draw.integers(0, 3, size),
        "huge": draw.integers(2**51, 2**52, size) // highest.sum(),
    }[prices]
    return Case(costs * (sign or draw.choice([-1, 1], size)), highest, matrix, lower, upper)


def _rows(draw, shape, highest):
    size = len(highest)
    if shape == "flags":
        return _fixed_costs(draw, size)
    ones = shape in ("cover", "partition", "packing")
    count = {"partition": size // 2, "cover": 2 * size, "packing": size + 3}.get(
        shape, size // 3 + 1
    )
    used = draw.random((count, size)) < (3.2 / size if ones else 0.7)
    used[np.arange(count), draw.integers(size, size=count)] = True
    none = np.full(count, UNLIMITED)
    if ones:
        one = np.ones(count, np.int64)
        return used * 1, -none if shape == "packing" else one, none if shape == "cover" else one
    matrix = used * draw.integers(1, 20, used.shape)
    if shape == "huge units":
        matrix = matrix * 5 * 10**10 - used * draw.integers(0, 3, used.shape)
    if shape == "knapsack":
        return matrix, -none, matrix.sum(axis=1) // 2
    matrix *= draw.choice([1, 1, -1], used.shape)
    sums, kinds = matrix @ draw.integers(0, highest + 1), draw.integers(0, 7, count)
    lower = np.where(kinds < 4, sums - draw.integers(-1, 4, count) * (kinds > 0), -none)
    return matrix, lower, np.where((kinds < 2) | (kinds > 3), sums, none)


def _fixed_costs(draw, size):
    """Each lot goes to one bidder, who has a capacity and must then pay for its flag."""
    bidders = max(round(size**0.5), 2)
    lots, rows = size // bidders - 1, []
    volumes = draw.integers(3, 12, lots)
    for lot in range(lots):
        rows.append(({bidder * lots + lot: 1 for bidder in range(bidders)}, 1, 1))
    for bidder in range(bidders):
        flag, room = bidders * lots + bidder, draw.integers(8, 8 + 16 * lots // bidders)
        rows.append(
            ({**dict(zip(itertools.count(bidder * lots), volumes)), flag: -room}, -UNLIMITED, 0)
        )
        rows += [({bidder * lots + lot: 1, flag: -1}, -UNLIMITED, 0) for lot in range(lots)]
    matrix = np.array([[terms.get(column, 0) for column in range(size)] for terms, _, _ in rows])
    return matrix, np.array([row[1] for row in rows]), np.array([row[2] for row in rows])
