"""One small sale in several layouts, and workbooks made from rows."""

import io

import openpyxl

import hybrid_wdp as wdp

B = wdp.Bid
AUCTION = wdp.Auction(
    [
        B({"Quay": 1, "Crane": 2}, "1200.50", bidder="Nörd"),
        B(["Quay"], 700, bidder="Nörd", group="or"),
        B(["Crane"], "480.25", bidder="South"),
    ],
    {"Crane": 3},
)
GRID = """Bidder,Price,Group,Quay,Crane
Supply,,,1,3
Nörd,1200.50,,1,2
Nörd,700,or,1,
South,480.25,,,1
"""
LIST = """bidder,price,goods,group
Nörd,1200.50,"Quay, Crane x2",
Nörd,700,Quay,or
South,480.25,Crane,
"""
SUPPLY = "good,supply\nQuay,1\nCrane,3\n"
GERMAN = GRID.replace(",", ";").replace("1200.50", "1.200,50 €").replace(".25", ",25 €")


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows(sheet) if callable(rows) else rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def cells(text):
    return [line.split(",") for line in text.splitlines()]
