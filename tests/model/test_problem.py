import numpy as np
import pytest

from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.problem import Problem, bid_of_each_entry, by_row


@pytest.mark.parametrize(
    ("bids", "rows"), [(0, 0), (0, 3), (9, 4), (2**13, 2**16 - 1), (2**13, 2**16)]
)
def test_entries_by_row_are_those_of_a_stable_sort(bids, rows):
    """The last two sizes lie on either side of the switch to 64-bit keys."""
    random = np.random.default_rng(bids)
    starts = 2 * np.arange(bids + 1)
    wanted, units = random.integers(max(rows, 1), size=(2, starts[-1]))
    problem = Problem(np.ones(bids, np.int64), np.ones(rows, np.int64), starts, wanted, units)
    order = np.argsort(wanted, kind="stable")
    lengths = np.bincount(wanted, minlength=rows)
    expected = starts_of(lengths), bid_of_each_entry(problem)[order], units[order]
    for found, array in zip(by_row(problem), expected, strict=True):
        np.testing.assert_array_equal(found, array, strict=True)
