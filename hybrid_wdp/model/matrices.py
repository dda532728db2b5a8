"""A sale from arrays, and its winners as a matrix."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybrid_wdp.model.arguments import as_supply, as_tuple
from hybrid_wdp.model.arrays import IntMatrix
from hybrid_wdp.model.bid import Bid, as_name, as_units, payer_of
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import as_price
from hybrid_wdp.model.table import BidTable, TableBuilder


class SparseMatrix(Protocol):
    """Any of SciPy's. It is known by this method, so that SciPy need not be installed."""

    def tocsr(self, copy: bool = ...) -> Any: ...


def table_of_arrays(
    prices: ArrayLike, demand: Any, supply: ArrayLike | None, bidders: object, *, xor: bool
) -> BidTable:
    offers, wanted = _as_array(prices, "prices", 1), _as_array(demand, "demand", 2)
    stock = np.ones(wanted.shape[1]) if supply is None else _as_array(supply, "supply", 1)
    if wanted.shape != (len(offers), len(stock)):
        raise InputError(
            f"demand must have a row for each of the {len(offers)} prices and a column for "
            f"each of the {len(stock)} supplies, but its shape is {wanted.shape}"
        )
    names = (None,) * len(offers) if bidders is None else as_tuple(bidders, "bidders")
    if len(names) != len(offers):
        raise InputError(f"there are {len(offers)} prices, but bidders has {len(names)} entries")
    if xor and bidders is None:
        raise InputError("xor lets each bidder win one bid at most, so it needs bidders")
    builder = TableBuilder(as_supply(dict(enumerate(stock.tolist()))), lists_all_goods=True)
    for position, (goods, amounts) in enumerate(_rows(wanted)):
        try:
            units = [as_units(n, "quantity", str(g)) for g, n in zip(goods, amounts, strict=True)]
            bidder = None if names[position] is None else as_name(names[position], "bidder")
            builder.add_numbered(goods, as_price(offers[position]), units=units, bidder=bidder)
        except InputError as error:
            raise InputError(f"bid {position}: {error}") from None
    return builder.table().with_one_group_each() if xor else builder.table()


def _as_array(given: Any, role: str, dimensions: int) -> Any:
    try:
        array = given if dimensions == 2 and hasattr(given, "tocsr") else np.asarray(given)
    except ValueError:
        raise InputError(f"the rows of {role} differ in length") from None
    if array.ndim != dimensions:
        raise InputError(f"{role} must be a {dimensions}-D array, but its shape is {array.shape}")
    return array


def _rows(demand: NDArray[Any] | SparseMatrix) -> Iterator[tuple[list[int], list[Any]]]:
    """The columns and the values of each row's entries that are not 0."""
    if isinstance(demand, np.ndarray):
        for row in _counted(demand):
            goods = np.flatnonzero(row != 0)
            yield goods.tolist(), row[goods].tolist()
        return
    matrix = demand.tocsr(copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    values = _counted(matrix.data)
    for start, end in pairwise(matrix.indptr.tolist()):
        yield matrix.indices[start:end].tolist(), values[start:end].tolist()


def _counted(array: NDArray[Any]) -> NDArray[Any]:
    return array.astype(int) if array.dtype == bool else array


def matrix_of(winners: Iterable[Bid], bidders: object, goods: object) -> IntMatrix:
    rows, columns = _positions(bidders, "bidder"), _positions(goods, "good")
    matrix = np.zeros((len(rows), len(columns)), np.int64)
    for bid in winners:
        if (bidder := payer_of(bid.id, bid.bidder)) not in rows:
            raise InputError(f"the bidder {quote(bidder)} wins, but is not among the bidders given")
        for good, units in bid.goods.items():
            if good not in columns:
                raise InputError(f"the good {quote(good)} is won, but is not among the goods given")
            matrix[rows[bidder], columns[good]] += units
    return matrix


def _positions(given: object, thing: str) -> dict[str, int]:
    positions: dict[str, int] = {}
    for position, entry in enumerate(as_tuple(given, f"{thing}s")):
        if positions.setdefault(as_name(entry, thing), position) != position:
            raise InputError(f"the {thing} {quote(entry)} is listed twice")
    return positions
