"""Two small proofs, written out in full."""

import hybrid_wdp as wdp

#: Any two of the three bids conflict. The LP takes half of each, so the proof must do more.
SALE = wdp.Auction(
    [
        wdp.Bid(["a", "b"], "4.5", id="ab", bidder="Ash"),
        wdp.Bid(["b", "c"], 4, id="bc"),
        wdp.Bid(["a", "c"], 4, id="ac"),
    ]
)
SALE_PROOF = """\
% The cut and the branch each do a part of the work.
VER 1.1
VAR 3
bid1 bid2 bid3
INT 3
0 1 2
OBJ max
3 0 9/2 1 4 2 4
CON 9 6
bid1_min G 0 1 0 1
bid1_max L 1 1 0 1
bid2_min G 0 1 1 1
bid2_max L 1 1 1 1
bid3_min G 0 1 2 1
bid3_max L 1 1 2 1
good1 L 1 2 0 1 2 1
good2 L 1 2 0 1 1 1
good3 L 1 2 1 1 2 1
RTP range 9/2 9/2
SOL 1
best 1 0 1
DER 6
cut L 1 3 0 1 1 1 2 1 { rnd 3 6 1/2 7 1/2 8 1/2 } 13
loses L 0 1 0 1 { asm } 14
left L 4 OBJ { lin 2 8 4 10 9/2 } 14
wins G 1 1 0 1 { asm } 14
right L 9/2 OBJ { lin 2 9 4 1 1/2 } 14
both L 9/2 OBJ { uns 11 10 13 12 } -1
"""

#: Three lots cannot be bought in pairs.
PAIRS = [wdp.Bid(pair, 1) for pair in (["a", "b"], ["b", "c"], ["a", "c"])]
TENDER = wdp.Tender(PAIRS, coverage="all")
TENDER_PROOF = """\
VER 1.1
VAR 3
bid1 bid2 bid3
INT 3
0 1 2
OBJ min
3 0 1 1 1 2 1
CON 9 6
bid1_min G 0 1 0 1
bid1_max L 1 1 0 1
bid2_min G 0 1 1 1
bid2_max L 1 1 1 1
bid3_min G 0 1 2 1
bid3_max L 1 1 2 1
row1 E 1 2 0 1 2 1
row2 E 1 2 0 1 1 1
row3 E 1 2 1 1 2 1
RTP infeas
SOL 0
DER 6
half E 1/2 1 0 1 { lin 3 6 1/2 7 1/2 8 -1/2 } -1
loses L 0 1 0 1 { asm } -1
left G 1 0 { lin 2 9 2 10 -2 } -1
wins G 1 1 0 1 { asm } -1
right G 1 0 { lin 2 9 -2 12 2 } -1
none G 1 0 { uns 11 10 13 12 } -1
"""
