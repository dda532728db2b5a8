"""A result for scripts."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from hybrid_wdp.analysis.changes import Changes
from hybrid_wdp.certificates.proving.certificate import Certificate
from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.result import Result
from hybrid_wdp.report.content.bids import unit_prices
from hybrid_wdp.report.content.conflict import no_award_status
from hybrid_wdp.report.content.lowest import LowestBids
from hybrid_wdp.report.content.reading import unread_columns
from hybrid_wdp.report.content.rules import rules_in_force
from hybrid_wdp.sheets.account import Account

VERSION = 1


def clearing_json(clearing: Clearing) -> bytes:
    """One object on one line. Money is a number with its exact digits."""
    fields = {
        **_clearing_fields(clearing),
        **payment_fields(clearing.rule, clearing.payments),
        "verified_by": clearing.verified_by,
        **certificate_fields(clearing.certificate),
        **doubt_fields(clearing.doubts),
        **account_fields(clearing.account),
    }
    if clearing.top is not None:
        fields["alternatives"] = list(_alternative_fields(clearing))
        fields["alternatives_complete"] = clearing.has_all_alternatives
    return f"{dumps(fields)}\n".encode()


def scenarios_json(outlook: Outlook) -> bytes:
    entries = []
    for _, scenario, clearing in outlook:
        entry: dict[str, object] = {"name": scenario.name}
        if clearing:
            entry |= _clearing_fields(clearing)
        elif scenario.no_award:
            entry |= no_award_fields(scenario.no_award)
        changes = _change_fields(scenario.changes)
        entries.append(entry | {"difference": scenario.difference, "changes": changes})
    fields = {"version": VERSION, "side": outlook.auction.side, "scenarios": entries}
    reading = doubt_fields(outlook.doubts) | account_fields(outlook.account)
    return f"{dumps(fields | reading)}\n".encode()


def result_fields(result: Result) -> dict[str, object]:
    names = ("side", "status", "stop", "value", "bound", "gap", "seconds", "method", "backend")
    return {
        "version": VERSION,
        **{name: getattr(result, name) for name in (*names, "rounded_to", "revenue", "tied")},
        "proved_by": result.proved_by,
        "stats": result.stats,
        "winners": list(map(bid_fields, result.winners)),
        "unsold": result.unsold,
    }


def no_award_fields(no_award: NoAward) -> dict[str, object]:
    return {"status": no_award_status(no_award), "conflict": no_award.conflict}


def doubt_fields(doubts: Iterable[Doubt]) -> dict[str, object]:
    entries = [
        {
            **{name: getattr(doubt, name) for name in ("place", "cause", "about")},
            "remedies": [
                {**remedy._asdict(), "changes_winners": changes_winners.get(remedy)}
                for remedy in doubt.remedies
            ],
            "message": doubt,
        }
        for doubt, changes_winners in doubts
    ]
    return {"doubts": entries}


def account_fields(account: Account | None) -> dict[str, object]:
    account = account or Account()
    return {
        "agreement": vars(account.agreement),
        "left_out": [bid._asdict() for bid in account.left_out],
        "corrections": [correction._asdict() for correction in account.corrections],
        "not_read": [column.heading for column in unread_columns(account)],
    }


def certificate_fields(certificate: Certificate | None) -> dict[str, object]:
    if certificate is None:
        return {}
    names = ("name", "size", "sha256", "seconds")
    return {"certificate": {name: getattr(certificate, name) for name in names}}


def payment_fields(rule: str, payments: Mapping[str, Decimal] | None) -> dict[str, object]:
    return {"payment_rule": None if payments is None else rule, "payments": payments}


def bid_fields(bid: Bid) -> dict[str, object]:
    divisible = {"unit_price": bid.unit_price, "least": bid.least} if bid.least else {}
    return {"id": bid.id, "bidder": bid.bidder, "price": bid.price, "goods": bid.goods, **divisible}


def _clearing_fields(clearing: Clearing) -> dict[str, object]:
    result = clearing.result
    fields = result_fields(result)
    if prices := unit_prices(clearing):
        fields["winners"] = _winner_fields(result.winners, prices)
    if clearing.buying:
        fields |= {"unawarded": result.unawarded, "short": result.short, "cost": result.cost}
        fields["discounts"] = [
            {
                "bidder": applied.bidder,
                "goods": applied.discount.goods,
                "percent": applied.discount.percent,
            }
            | {"bids": applied.bids, "base": applied.base, "amount": applied.amount}
            for applied in result.discounts
        ]
        fields["saving"] = LowestBids(clearing).saving
    if not clearing.is_plain:
        fields |= {"scenario": clearing.scenario, "rules": list(_rule_fields(clearing))}
    return fields


def _winner_fields(
    winners: Iterable[Bid], prices: Mapping[Any, Decimal]
) -> list[dict[str, object]]:
    """`prices` are the unit prices of the divisible bids, by their ids."""
    return [
        bid_fields(bid) | ({"unit_price": prices[bid.id]} if bid.id in prices else {})
        for bid in winners
    ]


def _alternative_fields(clearing: Clearing) -> Iterator[dict[str, object]]:
    prices = unit_prices(clearing)
    for alternative in clearing.alternatives:
        yield {
            "value": alternative.value,
            "difference": alternative.difference,
            **({"short": alternative.short} if clearing.buying else {}),
            "winners": _winner_fields(alternative.winners, prices),
            "changes": _change_fields(alternative.changes),
        }


def _change_fields(changes: Changes) -> dict[str, object]:
    return {good: {"from": old, "to": new} for good, (old, new) in changes.items()}


def _rule_fields(clearing: Clearing) -> Iterator[dict[str, object]]:
    measured = ("bidder", "good", "amount", "at_least", "at_most", "room")
    for rule, reading, cost in rules_in_force(clearing):
        yield {
            "name": str(rule),
            "sentence": rule.sentence,
            "reading": reading and {name: getattr(reading, name) for name in measured},
            "if_dropped": cost
            and {n: getattr(cost, n) for n in ("saving", "fewer_short", "proved")},
        }
