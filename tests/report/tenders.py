"""One tender with every kind of term, small enough to follow by hand."""

import json
from pathlib import Path

import openpyxl

EVERY_FILE = [word for suffix in ("json", "csv", "xlsx", "html") for word in ("-o", f"r.{suffix}")]
PRICES = {
    "Ash": {"R1": 7100, "R2": 6400, "R4": 3900, "R5": 9500},
    "Beech": {"R1": 7600, "R3": 5200, "R4": 4400},
    "Cherry": {"R2": 6900, "R3": 5900, "R4": 4100},
    "Dogwood": {"R1": 6800, "R2": 6300, "R3": 5100},
}


def routes(**changes):
    """Nobody bids for R6, and R5 is cheaper in house. Each bid's id is like `Ash R1`."""
    return {
        "version": 2,
        "side": "buy",
        "goods": [{"name": f"R{n}"} | ({"reserve": 9000} if n == 5 else {}) for n in range(1, 7)],
        "bidders": [
            {"name": "Ash", "fixed_cost": 250},
            {"name": "Beech"},
            {"name": "Cherry", "adjust_percent": -5},
            {"name": "Dogwood"},
        ],
        "bids": [
            {"id": f"{bidder} {lot}", "bidder": bidder, "price": price, "goods": {lot: 1}}
            for bidder, prices in PRICES.items()
            for lot, price in prices.items()
        ],
        "discounts": [
            {"bidder": "Ash", "goods": ["R1", "R2"], "percent": 6},
            {"bidder": "Beech", "at_least": 3, "amount": 500},
        ],
        "rules": [
            {"name": "two each", "measure": "lots", "per": ["bidder"], "at_most": 2},
            {"measure": "spend", "per": ["bidder"], "at_most": "60%"},
            {"measure": "winners", "at_most": 2, "scenarios": ["two firms"]},
            {"measure": "units", "bidders": ["Ash"], "at_most": 0, "scenarios": ["no Ash"]},
            {"name": "five", "measure": "winners", "at_least": 5, "scenarios": ["five firms"]},
        ],
    } | changes


def saved(case):
    Path("case.json").write_text(json.dumps(case))
    return "case.json"


def squeezed(text):
    """A screen's words, without its rules and its padding."""
    return " ".join(text.replace("─", "").split())


def cells(title):
    return [list(row) for row in openpyxl.load_workbook("r.xlsx")[title].values]
