"""Write a certificate for each of these auctions, and time that and its checks.

    python benchmarks/certificates.py [--limit SECONDS] FILE[:INDEX]...

The limit holds for the solve, and again for the writing. `viprchk` is run if it is on the PATH.
The exit status is 1 if either checker refuses a proof.
"""

import argparse
import gzip
import shutil
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

from tables import print_row, print_table

import hybrid_wdp as wdp

HEADER = ["instance", "bids", "MB", "gzipped", "writing, s", "check, s", "viprchk, s"]


def measured(auction: wdp.Auction, limit: float, folder: Path) -> list[str]:
    result = wdp.solve(auction, time_limit=limit)
    if result.status != "optimal":
        return [f"not solved in {limit:g} s"]
    packed, plain = folder / "proof.vipr.gz", folder / "proof.vipr"
    try:
        certificate = wdp.write_certificate(auction, result, packed, time_limit=limit)
    except wdp.NoCertificate as failure:
        return [failure.args[0]]
    with gzip.open(packed) as source, plain.open("wb") as target:
        shutil.copyfileobj(source, target)
    start = time.perf_counter()
    if wdp.check_certificate(auction, packed).value != result.value:
        raise SystemExit("the proof is of another value")
    seconds = [certificate.seconds, time.perf_counter() - start]
    if viprchk := shutil.which("viprchk"):
        start = time.perf_counter()
        subprocess.run([viprchk, plain], check=True, stdout=subprocess.DEVNULL)
        seconds.append(time.perf_counter() - start)
    return [
        f"{figure:.2f}" for figure in (plain.stat().st_size / 1e6, certificate.size / 1e6, *seconds)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--limit", type=float, default=120)
    options = parser.parse_args()
    warnings.simplefilter("ignore", wdp.AuctionWarning)
    wdp.prepare()
    print_table(HEADER, [])
    with tempfile.TemporaryDirectory() as folder:
        for given in options.files:
            file, _, index = given.partition(":")
            auction = wdp.read(file, index=int(index or 0))
            name = Path(file.removesuffix(".gz")).stem
            label = f"`{name}`" + (f", problem {index}" if index not in ("", "0") else "")
            cells = measured(auction, options.limit, Path(folder))
            print_row([label, f"{len(auction.bids):,}", *cells])


if __name__ == "__main__":
    main()
