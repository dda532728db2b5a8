"""Race `auto` against CP-SAT, HiGHS and SCIP on any files that hybrid-wdp can read.

    pip install highspy pyscipopt
    python benchmarks/race.py FILE [FILE:INDEX ...] [--limit SECONDS]

INDEX chooses among a file's problems, from 0. The summary has a row for each folder. The exit
status is 1 if `auto` was wrong.
"""

import sys
from pathlib import Path

from racing import parser_for, run_race

import hybrid_wdp as wdp


class AuctionFile:
    def __init__(self, given: str) -> None:
        path, colon, index = given.rpartition(":")
        if not (colon and index.isdecimal()):
            path, index = given, "0"
        self._path, self._index = Path(path), int(index)
        self.kind, self.name = self._path.resolve().parent.name, Path(given).name

    def auction(self) -> wdp.Auction:
        return wdp.read(self._path, index=self._index)


def main() -> int:
    parser = parser_for(__doc__, limit=30.0)
    parser.add_argument("files", nargs="+", type=AuctionFile, metavar="FILE")
    options = parser.parse_args()
    try:
        return run_race(options.files, options)
    except wdp.InputError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    sys.exit(main())
