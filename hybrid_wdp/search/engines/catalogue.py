"""The engines of the native back end."""

from hybrid_wdp.search.engines.bitset.search import BitsetSearch
from hybrid_wdp.search.engines.branch_and_cut import SparseSearch
from hybrid_wdp.search.engines.dense_lp.search import LpSearch
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.engines.local.annealing import Annealing
from hybrid_wdp.search.engines.local.districts import Districts
from hybrid_wdp.search.engines.local.neighbourhoods import Neighbourhoods
from hybrid_wdp.search.engines.local.swaps import Swaps
from hybrid_wdp.search.engines.protocol import Engine

#: An engine that goes first holds back only those after it. The earlier also wins a tie for a turn.
ENGINES: tuple[type[Engine], ...] = (
    SparseSearch,
    FirstOrder,
    LpSearch,
    BitsetSearch,
    Districts,
    Swaps,
    Annealing,
    Neighbourhoods,
)
