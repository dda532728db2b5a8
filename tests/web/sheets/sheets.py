"""Sheets for the tests of clearing one, and the requests that they share."""

import random

import psutil

API = "/api/sheets"
TENDER = "Lot,Ash,Beech,Cherry\nR1,7100,7600,7900\nR2,6400,6900,no bid\nR3,5000,5600,5200\n"
#: Nothing shows what the last column is, so it is a doubt.
DOUBTFUL = "Bidder,Lot,Price,Zeta\nAsh,North,500,31\nElm,North,700,12\nOak,South,400,77\n"
#: With prices for one unit, either of the last two columns could have the quantities.
UNCOUNTED = "Bidder,Lot,Price,Zeta,Eta\nAsh,North,500,3,8\nElm,South,700,2,5\n"
#: The last row stands for the first two, which only the buyer knows.
NICKNAMED = "Lot,Ash,Elm\nLot 1,500,600\nLot 2,700,650\nLot 3,300,320\nPackage A,1000,1200\n"


def hard_sale():
    """A sheet that no search proves within a test's patience."""
    draw = random.Random(1)
    bundles = (" + ".join(f"Lot {n}" for n in draw.sample(range(400), 8)) for _ in range(4000))
    rows = (f"B{n},{draw.randint(9000, 11000)},{bundle}\n" for n, bundle in enumerate(bundles))
    return "bidder,price,goods\n" + "".join(rows)


def uploaded(site, text, name="bids.csv"):
    data = text if isinstance(text, bytes) else text.encode()
    return site.ok("POST", f"{API}/files?name={name}", data)["id"]


def read(site, text, **more):
    return site.ok("POST", f"{API}/readings", {"files": {"bids": uploaded(site, text)}, **more})


def started(site, order):
    return f"{API}/clearings/{site.ok('POST', f'{API}/clearings', order)['id']}"


def status_once(site, path, condition):
    while not condition(status := site.ok("GET", f"{path}?wait=0.1")):
        assert status["state"] in ("running", "stopping"), site.ask("GET", f"{path}/view").text
    return status


def finished(site, path):
    status_once(site, path, lambda status: status["state"] in ("done", "failed"))
    return path


def searching(site, path):
    status_once(site, path, lambda status: status["progress"].get("value"))
    return path


def workers_of(process=None):
    children = psutil.Process(process).children(recursive=True)
    return [child for child in children if "hybrid_wdp.web.sheets.child" in _command(child)]


def _command(process):
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []
