import numpy as np
import pytest

import hybrid_wdp as wdp

PRICES, SUPPLY = [5, 4, 3, 2], [3, 1, 1]
DEMAND = np.array([[2, 0, 0], [0, 1, 0], [1, 0, 1], [0, 1, 0]])


def solved(**options):
    return wdp.solve(wdp.Auction.from_arrays(PRICES, DEMAND, SUPPLY, **options))


def test_the_matrix_has_the_rows_and_columns_that_are_asked_for():
    result = solved(bidders=np.array([2, 2, 2, 0]))
    assert result.to_matrix(range(3), range(3)).tolist() == [[0, 0, 0], [0, 0, 0], [3, 1, 1]]
    result = solved(bidders=["n", "n", None, "s"], xor=True)
    matrix = result.to_matrix(["s", "n", "bid 2"], [2, 1, 0])
    assert matrix.tolist() == [[0, 1, 0], [0, 0, 2], [1, 0, 1]]


@pytest.mark.parametrize(
    ("bidders", "goods", "message"),
    [
        ([1], range(3), 'the bidder "0" wins'),
        ([0], range(2), 'the good "2" is won'),
        ([0, 0], range(3), 'the bidder "0" is listed twice'),
    ],
)
def test_the_matrix_leaves_nothing_out(bidders, goods, message):
    with pytest.raises(wdp.InputError, match=message):
        solved(bidders=[0] * 4).to_matrix(bidders, goods)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"xor": True}, "needs bidders"),
        ({"bidders": [0, 1]}, "4 prices, but bidders has 2"),
        ({"bidders": "abcd"}, "must be a list"),
        ({"bidders": [0, 1, np.nan, 2]}, "bid 2: the bidder must be text"),
    ],
)
def test_bidders_must_match_the_bids(options, message):
    with pytest.raises(wdp.InputError, match=message):
        solved(**options)


@pytest.mark.parametrize("kind", ["csr_matrix", "csc_array", "coo_array", "lil_array", "dok_array"])
@pytest.mark.parametrize("dtype", [int, float, bool])
def test_a_sparse_matrix_gives_the_same_auction(kind, dtype):
    dense = DEMAND.astype(dtype)
    sparse = getattr(pytest.importorskip("scipy.sparse"), kind)(dense)
    assert wdp.Auction.from_arrays(PRICES, sparse) == wdp.Auction.from_arrays(PRICES, dense)


def test_repeated_entries_add_up_and_the_matrix_is_left_as_it_was():
    sparse = pytest.importorskip("scipy.sparse").csr_array(([1, 0, 1], [1, 0, 1], [0, 3]), (1, 2))
    assert wdp.Auction.from_arrays([5], sparse).bids[0].goods == {"1": 2}
    assert sparse.data.tolist() == [1, 0, 1]
