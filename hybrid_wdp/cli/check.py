"""`hybrid-wdp check`."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import typer

from hybrid_wdp import wording
from hybrid_wdp.certificates.checking import (
    CheckedCertificate,
    InvalidCertificate,
    check_certificate,
)
from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.cli import options
from hybrid_wdp.cli.delivery import NotProved
from hybrid_wdp.cli.inputs import read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import progress_bar, say
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import printable
from hybrid_wdp.report.as_json import VERSION, bid_fields, doubt_fields
from hybrid_wdp.report.content.reading import doubt_lines


@reads_a_file
def check(
    reading: ReadOptions,
    file: options.InputFile,
    proof: Annotated[
        str, typer.Argument(metavar="PROOF", help="The certificate: VIPR text, plain or gzipped.")
    ],
    as_json: options.AsJson = False,
) -> None:
    """Verify that a certificate proves the winners of this auction."""
    read = read_input(file, reading, shows_doubts=not as_json)
    auction, doubts = read.auction, list(map(Doubt, read.doubts))
    try:
        with progress_bar("Checking, in percent") as bar:
            checked = check_certificate(
                auction,
                proof,
                on_progress=lambda done, size: bar(100 * done // size if size else 0, size and 100),
            )
    except InvalidCertificate as error:
        failure = {"version": VERSION, "status": "invalid", "error": str(error)}
        say(as_json, failure | doubt_fields(doubts), doubt_lines(doubts))
        raise NotProved(error) from None
    fields = {"version": VERSION, "side": auction.side, **vars(checked), **doubt_fields(doubts)}
    fields["winners"] = list(map(bid_fields, checked.winners))
    say(as_json, fields, map(printable, _lines(checked, auction, doubts)))


def _lines(checked: CheckedCertificate, auction: Auction, doubts: Sequence[Doubt]) -> Iterator[str]:
    words, currency = wording.words_for(auction), wording.currency_of(auction)
    yield from doubt_lines(doubts)
    if doubts:
        yield f"The proof holds for the sheet as it was read; {wording.CHECK_THE_READING}."
    holds = "If the reading is right," if doubts else "The proof holds:"
    if checked.value is None:
        yield f"{holds} no {words.allocation} meets the terms."
    else:
        yield f"{holds} this {words.allocation} is optimal."
        value = wording.amount_text(checked.value, currency, separators=False)
        yield f"{words.measure.capitalize()}: {value}"
        if checked.short:
            yield f"Short: {wording.counted(checked.short, 'unit')}, and no award lacks fewer"
        yield "Winning bids:" if checked.winners else "No bid wins."
    for bid in checked.winners:
        bidder = f" of {bid.bidder}" if bid.bidder else ""
        price = wording.amount_text(bid.price, currency, separators=False)
        yield f"  {bid.id}{bidder}: {price} for {wording.bundle_text(bid.goods) or 'nothing'}"
    yield f"SHA-256 of the proof: {checked.sha256}"
