"""In any layout and words, a mapping reads a tender rightly, and a proposal never lies."""

import warnings
from collections import Counter
from random import Random

import pytest

from hybrid_wdp.formats.options import checked_options
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.formats.source import Upload
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.mapping_file import mapping_text
from hybrid_wdp.sheets.trace import Trace
from tests.sheets.layouts import Writer
from tests.sheets.samples import workbook

SHEETS_IN_A_BATCH = 100


def read(data, mapping=None, trace=None):
    """The offers and the doubts, or else the refusal."""
    mapping = mapping and Upload("mapping.toml", mapping.encode())
    options = checked_options(side="buy", mapping=mapping)
    try:
        with warnings.catch_warnings(action="ignore"):
            reading = read_file(Upload("bids", data), options, trace)
    except InputError as error:
        return None, [str(error)]
    bids = reading.auction.bids
    offers = sorted((bid.bidder or "", " + ".join(bid.goods), bid.price) for bid in bids)
    return offers, list(reading.doubts)


def rivals_in(offers):
    """The bids on each lot, whose name may as well be its description."""
    lots = {lot for _, lot, _ in offers}
    return sorted([(bidder, price) for bidder, t, price in offers if t == lot] for lot in lots)


def outcome_of(seed):
    writer = Writer(random := Random(seed))
    written = writer.write(tender := writer.tender())
    text = written.text(random.choice(",;\t"))
    data = workbook(Bids=written.rows) if random.random() < 0.1 else text.encode()
    shown = f"seed {seed}\n{text}\n{written.toml}"

    offers, said = read(data, written.toml)
    assert offers == tender.offers, f"{shown}{said}"
    offers, said = read(data, trace=(trace := Trace()))
    assert said or rivals_in(offers) == rivals_in(tender.offers), shown
    if trace.mapping:
        assert read(data, mapping_text(trace.mapping)) == (offers, said), shown
    return "refused" if offers is None else "doubted" if said else "right"


@pytest.mark.slow
@pytest.mark.parametrize("batch", range(6))
def test_the_true_mapping_is_always_right_and_the_proposal_never_silently_wrong(batch):
    seeds = range(batch * SHEETS_IN_A_BATCH, (batch + 1) * SHEETS_IN_A_BATCH)
    outcomes = Counter(map(outcome_of, seeds))
    assert outcomes["right"] > SHEETS_IN_A_BATCH / 2  # A proposal that doubts all is of no use.
