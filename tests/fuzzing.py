"""Mutation fuzzing of every parser. Any input gives a result or an `InputError`, and soon.

python -m tests.fuzzing [--seconds S] [--seed N] [PARSER...]
"""

import argparse
import contextlib
import gzip
import io
import json
import random
import re
import signal
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

import openpyxl
from numba.core.compiler_lock import global_compiler_lock

import hybrid_wdp as wdp
from hybrid_wdp.cli.stream import answers
from hybrid_wdp.methods import as_method
from hybrid_wdp.model.auction import table_of
from tests.auctions import EXAMPLE, ROOT
from tests.certificates import by_hand

#: An input of a few kilobytes that takes this much processor time counts as a hang.
PATIENCE = 10
NUMBERS = "0 -1 1 2 7 -0 0.5 1e5 1e-400 1e999999999 1e-999999999 99999 1000000000001 nan inf 1_0"
WORDS = """٣ ² \\ud800 \\u0000 null true {} [] "" { [ " , ; : = # % x x2 *3 total supply
reserve price goods bids dummy bidder group quantity currency id € $ EUR 1,250 1.250,5 auto sep=;
' \ufeff \x85 & and /t per 1-2 + - ( ) All except Lots AB /acre Acres 03-Jan Mon-Fri 9am-5pm I-V"""
PIECES = [
    *(word.encode() for word in f"{NUMBERS} {WORDS}".replace("\n", " ").split(" ")),
    *(b"9" * 17, b"9" * 5000, b"[" * 2000, b"\n", b"\r", b"\t", b" ", b"\0", b"\xff", b""),
]
TOKEN = re.compile(rb"[\w.]+|.", re.S)


def mutated(data, draw):
    for _ in range(draw.choice([1, 1, 1, 2, 3, 8])):
        parts = (TOKEN.findall(data) if draw.random() < 0.8 else data.splitlines(True)) or [b""]
        at, other = draw.randrange(len(parts)), draw.randrange(len(parts))
        words = [n for n, part in enumerate(parts) if part[:1].isalnum()] or [at]
        match draw.randrange(8):
            case 0 | 1 | 2:
                parts[draw.choice(words)] = draw.choice(PIECES)
            case 3:
                parts.insert(at, draw.choice(PIECES))
            case 4:
                parts[draw.choice(words)] = parts[draw.choice(words)]
            case 5:
                parts.insert(at, parts[other] * draw.choice([1, 1, 50]))
            case 6:
                del parts[at : at + draw.choice([1, 1, 3, 10**6])]
            case 7:
                parts[at] = draw.randbytes(1)
        data = b"".join(parts)[:50_000]
    return data


def text_of(*samples):
    """Draws a mutation of a sample, now and then packed or in another encoding."""

    def make(draw):
        data = mutated(draw.choice(samples).encode(), draw)
        if draw.random() < 0.05:
            data = draw.choice(
                [gzip.compress(data, mtime=0), data.decode("latin-1").encode("utf-16")]
            )
            data = mutated(data, draw) if draw.random() < 0.5 else data
        return data

    return make


def workbook_parts():
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for row in [["Bidder", "Price", "Goods"], ["N", 12.5, "a, b x2"], [None, "€7", "a"], ["Total"]]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.row_dimensions[2].hidden = True
    book.active["C3"].font = openpyxl.styles.Font(strike=True)
    book.active["B4"], book.active["B2"].number_format = "=B2+B3", "[$€-407]0.00"
    listing = book.create_sheet("Goods")
    for row in [["Good", "Supply", "Reserve"], ["a", 1, 2], ["b", 3]]:
        listing.append(row)
    book.save(packed)
    with zipfile.ZipFile(packed) as archive:
        names = [
            name for name in archive.namelist() if "docProps" not in name and "theme" not in name
        ]
        return {name: archive.read(name) for name in names}


WORKBOOK = workbook_parts()


def packed_workbook(parts):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def mutated_archive(parts, draw, favourite):
    """Most mutations are of one value, so that the XML stays well formed."""
    name = draw.choice([*parts, *[name for name in parts if favourite in name] * 5])
    pieces = re.split(rb"""((?<==")[^"]*|(?<=>)[^<]+)""", parts[name])
    at = draw.randrange(1, len(pieces), 2) if len(pieces) > 1 else 0
    pieces[at] = draw.choice(
        [mutated(pieces[at], draw), b"XFD9999", b"A1:ZZ999999", b"s", b"e", b"d"]
    )
    data = b"".join(pieces) if draw.random() < 0.9 else mutated(parts[name], draw)
    packed = packed_workbook(parts | {name: data})
    return packed if draw.random() < 0.9 else mutated(packed, draw)


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def mutated_binary(data, draw):
    """Bytes are overwritten, since an insertion would only shift every sector."""
    data = bytearray(data)
    for _ in range(draw.choice([1, 1, 3, 10])):
        piece = draw.choice([draw.randbytes(1), b"\0", b"\xff\xff", b"\xff\xff\xff\x7f"])
        at = draw.choice([n for n in draw.sample(range(len(data)), 200) if 0 < data[n] < 255])
        data[at : at + len(piece)] = piece
    return bytes(data[: draw.choice([None] * 9 + [draw.randrange(len(data))])])


def in_code_page(draw):
    name, code_page = draw.choice(
        [("山田商事株式会社", "cp932"), ("Северная компания", "cp1251"), ("Nörd", "cp1252")]
    )
    text = LIST.replace("North", name).replace(" €", "")
    return mutated(text.encode(draw.choice([code_page, code_page, "utf-8", "utf-16-le"])), draw)


def award(auction):
    with contextlib.suppress(wdp.NoAward):
        wdp.solve(auction, time_limit=1, threads=1)


def auction_file(format):
    def read(path, draw):
        options = {"xor": draw.random() < 0.2, "decimal": draw.choice([None] * 4 + ["comma"])}
        options["side"] = draw.choice([None, "buy"]) if format == "csv" else None
        auction = wdp.read(path, draw.choice([None, format]), **options)
        if len(auction.goods) < 1000:  # What was read must be fit to write, read again and solve.
            wdp.write(auction, again := path.with_name("again.json"))
            assert wdp.read(again) == auction
            if table_of(auction).complication:
                award(auction)
            else:
                wdp.solve(auction, method="greedy")

    return read


def terms_file(path, draw):
    (bids := path.with_name("bids.csv")).write_text(TABULATIONS[0])
    kind = next((kind for kind in TERMS if TERMS[kind][:12].encode() in path.read_bytes()), "rules")
    award(wdp.read(bids, side="buy", **{kind: path}))


def spelling(path):
    return path.read_bytes().decode(errors="surrogateescape")


def method(path, draw):
    parsed = as_method(spelling(path))
    assert as_method(str(parsed)) == parsed


def stream(path, draw):
    live = wdp.LiveAuction({"a": 1, "b": 3})
    for answer in answers(live, io.BytesIO(path.read_bytes())):
        assert isinstance(json.loads(answer.encode()), dict)


def certificate(path, draw):
    """Whatever is accepted must be true."""
    with contextlib.suppress(wdp.InvalidCertificate):
        assert wdp.check_certificate(by_hand.TENDER, path).status == "infeasible"
        return
    assert wdp.check_certificate(by_hand.SALE, path).winners == by_hand.SALE.bids[:1]


SAMPLES = ROOT / "tests/sheets/saved"
ODS = parts_of(SAMPLES / "libreoffice.ods")
XLS = (SAMPLES / "libreoffice.xls").read_bytes()
LIST = """Sale of 2026
Bidder;Price (EUR);Goods;Group;Quantity;Notes
North;1.200,50 €;"Dock A, Truck x2";;;late
South;700;Truck;either;2;
Total;1900,50;;;;
"""
LAND = """Tract,Acres,Reserve per acre
Tract 1,80,10
Tract 2A,20,
Paddle,Tracts,Bid ($/acre),Total,Notes
21,"Tracts 1-2, 2A",8200,,per acre
22,Whole farm except 1,"$7,900",158000,
"""
TABULATIONS = (
    "Item,Description,Qty,Estimate,Reserve,Ash,Beech\n1,Tar,200,80,99,91.5,88\n2,Kerbs,3,20,,21,-\n"
    "1+2,,1,,,18000,\n,Total,,,,18363,17600\n",
    "Routes\nSupplier,A,B,A+B,Total\nAsh,7,no bid,9,16\nElm,0,5,,5\nkm,3,4,,\n",
    "Item,Qty,Ash,,Elm,\n,,Unit price,Total,Unit price,Total\n1,2,10,20,11,22\n",
)
TERMS = {
    "rules": "Name,Measure,Per,At least,At most,Bidders,Lots,Scenarios\n"
    "a,lots,bidder,,2,,1-2,S\n,spend,,30%,,Ash,,\n,Qty,winner and lot,1,500,all,1,\n",
    "discounts": "Bidder,Lots,At least,Percent,Amount\nAsh,1+2,,4%,\nBeech,,1,,$30\n",
    "bidders": "Bidder,Tags,Fixed cost,Adjustment\nAsh,old,250,-5%\n",
}
UNLISTED = """,Bid 1,Bid 2,Bid 3,Bid 4
Lots,"{1, 2}",Lots 1 to 3 and B-52 hangar,A+B,R&D lab x2
Price,17,21k,33,$4
"""
REQUESTS = """{"price": 5, "goods": ["a"], "id": "x", "bidder": "n", "group": "g", "ref": 1}
{"op": "bids", "bids": [{"price": 7.5, "goods": {"a": 1, "b": 2}}, {"price": "3", "goods": ["b"]}]}
{"op": "quote", "goods": {"b": 2}, "bidder": "n", "group": "g"}
{"op": "status", "id": "x"}
{"op": "end", "time_limit": 1, "payments": "core", "payment_step": 0.5}
"""
KNAPSACK = "3 2 9\n4 5.5 6\n1 2 3\n3 2 1\n4 4\n"
TITLED = "Some prose\nproblem A.DAT\n+++++\n2 3\n4 5 6\n4 4\n1 2 3\n3 2 1\n10 // best\n"
TENDER = ROOT / "tests/formats/samples/auction-v2.json"
CATS = "% c\ngoods 3\nbids 3\ndummy 2\n0 5.5 0 1 3 #\n1 4 2 3 4 #\n2 1e2 1 4 #\n"
SATS = """[{"bidder": 0, "bids": [{"licenses": [0, 1], "value": "20.25"}]},
{"bidder": 1, "bids": [{"licenses": [1], "value": "11"}, {"licenses": [2], "value": 3}]}]"""
SATS_GENERIC = """[{"quantities": [
{"generic definition": {"band": "A", "region": 0}, "quantity": 2}], "value": "7.5"}]"""
LP = """\\ c\nMaximize\n o: 3 x + 2.5 y + z + 4\nSubject To\n a: x + y <= 1\n 1 <= 2 y + z <= 2
 - x - z >= -2\nBounds\n 0 <= z <= 1\n w = 1\nGenerals\n z\nBinaries\n x y\nEnd\n"""
MPS = """NAME t\nOBJSENSE\n MAX\nROWS\n N o\n L a\n E b\nCOLUMNS\n M 'MARKER' 'INTORG'\n x o 3 a 1
 y o 2.5 a 1\n y b 2\n M 'MARKER' 'INTEND'\n z o 1 b 1\nRHS\n R a 1 b 2\n R o -4\nRANGES\n R b -1
BOUNDS\n UP B x 1\n BV B z\n FX B y 1\nENDATA\n"""
METHODS = """its:heuristic=hsan,factor=0.95 lsmu:beta=auto,patience=100 bnb:bound=lp,criterion=6
cass greedy:order=pg,gamma=0.7 lds:order=ewvw,alpha=0.1,beta=0.9,discrepancy=3,prune=false"""
DISTRIBUTIONS = """regions:another_good=0.9,additivity=0.2,substitutes=5,budget=1.5,resale=0.5
arbitrary:private=either,jump=0 paths:nearest=2,roads_per_city=3,shipping_factor=1.5,routes=5
matching:max_cost=5,deviation=0.5,early=1,late=2,delay=0.9 uniform:size=3,max_price=1,decimals=4
scheduling:max_length=10,deviation=0.5,another_deadline=0.7 decay:alpha=0.5 random:max_size=3
multi-decay:max_units=5,decay=5 camus:max_units=5,another_unit=0.6 chu-beasley:tightness=0.5
freight:carriers=5,winners=0.5,floor=0.4 public-tender:interest=0.5,cap=0.3,steps=3"""

#: For each parser, how an input is drawn and how it is tried.
PARSERS = {
    "json": (text_of(EXAMPLE.read_text()), auction_file("json")),
    "json 2": (text_of(TENDER.read_text()), auction_file("json")),
    "cats": (text_of(CATS, "3 2 #\n0 5 0 -1 #\n1 4 2 -1 #\n"), auction_file("cats")),
    "lau-goh": (text_of("4 3\n5.5 1 2\n4 2 3 4\n1 4\n"), auction_file("lau-goh")),
    "orlib": (text_of(KNAPSACK, f"2\n{KNAPSACK * 2}", TITLED), auction_file("orlib")),
    "spp": (text_of("2 3\n4 5 6\n2\n1 2\n2\n2 3\n"), auction_file("spp")),
    "scp": (text_of("2 3\n4 5 6\n2\n1 2\n2\n2 3\n"), auction_file("scp")),
    "spa": (text_of("3 3\n4 2 1 2\n5.5 1 3\n9 3 1 2 3\n"), auction_file("spa")),
    "sats": (text_of(SATS, SATS_GENERIC), auction_file("sats")),
    "lp": (text_of(LP, LP.replace("Maximize", "min").replace("<= 1", "= 1")), auction_file("lp")),
    "mps": (text_of(MPS, MPS.replace("MAX", "MIN").replace(" L ", " G ")), auction_file("mps")),
    "csv": (
        text_of(LAND, UNLISTED, *TABULATIONS, LIST, (ROOT / "data/harbour.csv").read_text()),
        auction_file("csv"),
    ),
    "code-page": (in_code_page, auction_file("csv")),
    "xlsx": (lambda draw: mutated_archive(WORKBOOK, draw, "sheets/"), auction_file("xlsx")),
    "ods": (lambda draw: mutated_archive(ODS, draw, "content"), auction_file("ods")),
    "xls": (lambda draw: mutated_binary(XLS, draw), auction_file("xls")),
    "terms": (text_of(*TERMS.values()), terms_file),
    "supply": (
        text_of(
            "good,supply,reserve\nNorth berth,1,500\nSouth berth,1,\n"
            "Cold store,x,$2.5\nCrane,3,\nRail slot,4,1\n"
        ),
        lambda path, draw: wdp.read(
            draw.choice([EXAMPLE, EXAMPLE.with_suffix(".csv")]), supply=path
        ),
    ),
    "comparison": (
        text_of((ROOT / "tests/experiments/samples/comparison-v1.csv").read_text()),
        lambda path, draw: (read := wdp.read_comparison(path), read.summaries, read.disagreements),
    ),
    "method": (text_of(*METHODS.split()), method),
    "distribution": (
        text_of(*DISTRIBUTIONS.split()),
        lambda path, draw: wdp.generate(spelling(path), goods=12, bids=8),
    ),
    "stream": (text_of(REQUESTS), stream),
    "certificate": (text_of(by_hand.SALE_PROOF, by_hand.TENDER_PROOF), certificate),
}


class Hang(BaseException):
    pass


def _give_up(*_):
    if not global_compiler_lock.is_locked():  # Compiling a kernel is slow, but no hang.
        raise Hang


def attempt(parser, number, folder):
    """Try the parser's input of this number, and say whether it was accepted."""
    make, run = PARSERS[parser]
    draw = random.Random(f"{parser} {number}")
    (path := Path(folder, "input")).write_bytes(make(draw))
    with warnings.catch_warnings(), contextlib.suppress(wdp.InputError):
        warnings.simplefilter("ignore", wdp.AuctionWarning)
        run(path, draw)
        return True
    return False


def fuzz(parser, first, seconds, folder):
    """Print each kind of fault once, with the number of an input that shows it."""
    faults, accepted, number, end = set(), 0, first, time.process_time() + seconds
    while time.process_time() < end:
        signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE, PATIENCE)
        try:
            accepted += attempt(parser, number, folder)
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [frame for frame in frames if frame.filename.startswith(str(ROOT))][-1]
            if (
                fault := f"{type(error).__name__} in {last.name}, line {last.lineno}"
            ) not in faults:
                faults.add(fault)
                print(parser, number, fault, ascii(str(error))[:200], flush=True)
        number += 1
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    print(
        f"{parser}: {number - first} inputs, {accepted} accepted, {len(faults)} faults", flush=True
    )
    return len(faults)


def main():
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("parsers", nargs="*", default=list(PARSERS))
    arguments.add_argument("--seconds", type=float, default=600, help="of processor time, each")
    arguments.add_argument("--seed", type=int, default=0)
    options = arguments.parse_args()
    signal.signal(signal.SIGVTALRM, _give_up)
    with tempfile.TemporaryDirectory() as folder:
        first = options.seed * 10**9
        raise SystemExit(
            sum(fuzz(name, first, options.seconds, folder) for name in options.parsers) > 0
        )


if __name__ == "__main__":
    main()
