"""A tender's award by bidder and by lot, and how its cost and value add up."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.bid import Bid, payer_of
from hybrid_wdp.model.money import EXACT, ZERO, total
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.content.bids import unit_prices
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.trials import value_parts
from hybrid_wdp.report.document import Cell, Listing
from hybrid_wdp.wording import FEW_GOODS, bundle_text, counted, number_text


def figures(clearing: Clearing, lowest: LowestBids) -> Iterator[tuple[str, Cell]]:
    verdict, lots = clearing.verdict, len(clearing.auction.goods)
    yield "Cost", verdict.cost
    if verdict.value != verdict.cost:
        yield "Value, for comparing awards", verdict.value
    if clearing.result.status != "optimal":
        yield f"Lower bound on the {clearing.words.measure}", clearing.result.bound
    if clearing.payments and total(clearing.payments.values()) != verdict.cost:
        yield f"Winners are paid ({clearing.rule})", total(clearing.payments.values())
    if (saving := lowest.saving) is not None:
        yield (
            f"{'Saving against' if saving >= 0 else 'Extra cost over'} lowest bids",
            saving.copy_abs(),
        )
    yield "Lots awarded in full", f"{lots - len(verdict.unawarded):,} of {lots:,}"


def bidder_listing(clearing: Clearing) -> Listing:
    accounts, lots = clearing.verdict.accounts, _lots_won(clearing)
    parts = value_parts(clearing.verdict)
    itemised = bool(parts["discounts"] or parts["fixed costs"] or parts["credits"])
    adjusted = any(account.bidder.adjust_percent for account in accounts.values())
    rows: list[list[Cell]] = []
    for name, account in sorted(accounts.items(), key=lambda entry: entry[1].paid, reverse=True):
        percent, saved = account.bidder.adjust_percent, total(s.amount for s in account.savings)
        rows.append(
            [
                name,
                lots[name],
                account.prices if itemised else None,
                EXACT.minus(saved) or None,
                max(account.bidder.fixed_cost, ZERO) or None,
                min(account.bidder.fixed_cost, ZERO) or None,
                account.paid,
                f"{'+' if percent > 0 else ''}{number_text(percent)}%" if percent else None,
                account.adjusted if adjusted else None,
                clearing.payments[name] if clearing.payments else None,
            ]
        )
    header = ["Bidder", "Lots", "Prices", "Discounts", "Fixed cost", "Credit", "Cost"]
    header += ["Adjustment", "Counts as", f"Is paid ({clearing.rule})"]
    note = (
        "An adjustment changes how a bidder is compared, and not what it is paid."
        if adjusted
        else ""
    )
    return Listing("Award by bidder", header, rows, "No bid wins.", note).with_total().tidied()


def lot_listing(clearing: Clearing, lowest: LowestBids) -> Listing:
    """A package's price stands beside its first lot, so that the column adds up."""
    winners, left = defaultdict(list), clearing.result.unsold
    for bid in clearing.result.winners:
        for lot in bid.goods:
            winners[lot].append(bid)
    has_units = any(units != 1 for units in clearing.auction.supply.values()) or any(
        units != 1 for bid in clearing.result.winners for units in bid.goods.values()
    )
    prices, first_lots = unit_prices(clearing), dict[str | None, str]()
    rows: list[list[Cell]] = []
    for lot in clearing.auction.goods:
        low = lowest.by_lot.get(lot)
        rival: list[Cell] = [low.bid.price, _payer(low.bid)] if low else [None, None]
        for bid in winners[lot]:
            first, units = first_lots.setdefault(bid.id, lot), bid.goods[lot]
            price = bid.price if first == lot else None
            amounts = [units if has_units else None, prices.get(bid.id), price]
            remark = _remark(clearing, bid, lot, first, prices.get(bid.id))
            rows.append([lot, _payer(bid), bid.id, *amounts, remark, *rival])
            rival = [None, None]
        if lot in left:
            amounts = [left[lot] if has_units else None, None, None]
            rows.append([lot, None, None, *amounts, "not awarded", None, None])
    header = [
        "Lot",
        "Bidder",
        "Bid",
        "Units",
        "Unit price",
        "Price",
        "Remark",
        "Lowest bid",
        "From",
    ]
    note = "Prices are before discounts." if clearing.result.discounts else ""
    # Unit prices do not add up, and nor do the lowest bids if a lot has none.
    apart = ["Unit price", *(["Lowest bid"] if lowest.verdict is None else [])]
    by_lot = Listing("Award by lot", header, rows, "There are no lots.", note)
    return by_lot.with_total(but_for=apart).tidied()


def sum_listing(clearing: Clearing) -> Listing:
    """It has no rows where the prices are all there is."""
    verdict, parts = clearing.verdict, value_parts(clearing.verdict)
    labels = {
        "prices": "Prices of the winning bids",
        "discounts": "Discounts",
        "fixed costs": "Fixed costs",
        "credits": "Credits",
        "adjustments": "Adjustments, for the comparison only",
        "reserves": "Reserves of the units not awarded",
    }
    rows: list[list[Cell]] = [[labels["prices"], parts["prices"]]]
    sums = []
    for label, amount, part_names in (
        ("Cost", verdict.cost, ("discounts", "fixed costs", "credits")),
        ("Value", verdict.value, ("adjustments", "reserves")),
    ):
        terms: list[list[Cell]] = [
            [labels[part], parts[part]] for part in part_names if parts[part]
        ]
        if terms or label == "Cost":
            rows += [*terms, [label, amount]]
            sums.append(len(rows) - 1)
    note = "The cost is what the bids come to. The best award is the one with the least value."
    return Listing(
        "How it adds up",
        ["Part", "Amount"],
        rows if len(rows) > 2 else [],
        note=note if len(sums) > 1 else "",
        sums=sums,
    ).tidied()


def _lots_won(clearing: Clearing) -> dict[str, Cell]:
    """Each winner's lots by name, or only their number if any winner has many."""
    won: dict[str, dict[str, int]] = defaultdict(dict)
    for lot in clearing.auction.goods:
        for bidder, units in clearing.holders.get(lot, {}).items():
            won[bidder][lot] = units
    many = any(len(lots) > FEW_GOODS for lots in won.values())
    return {bidder: len(lots) if many else bundle_text(lots) for bidder, lots in won.items()}


def _remark(
    clearing: Clearing, bid: Bid, lot: str, first: str, unit_price: Decimal | None
) -> str | None:
    remarks = []
    if first != lot:
        remarks.append(f"priced with {first}")
    elif others := tuple(other for other in bid.goods if other != lot):
        remarks.append(f"a package with {listing(others)}")
    if unit_price is not None and (base := EXACT.fma(unit_price, -bid.goods[lot], bid.price)):
        remarks.append(f"with a fixed part of {clearing.spell(base)}")
    if (excess := clearing.holders[lot].total() - clearing.auction.supply[lot]) > 0:
        remarks.append(f"the lot is {counted(excess, 'unit')} over its demand")
    return "; ".join(remarks) or None


def _payer(bid: Bid) -> str:
    return payer_of(bid.id, bid.bidder)
