"""Look for cliffs: race `auto` against CP-SAT, HiGHS and SCIP on 200 generated sales and tenders.

    pip install highspy pyscipopt
    python benchmarks/cliffs.py [--only WORDS] [--retime | --fresh] [--write FILE]

The exit status is 1 if `auto` was wrong.
"""

import argparse
import sys
from pathlib import Path

from field import Instance, instances
from racing import parser_for, run_race

import hybrid_wdp as wdp


def arguments() -> argparse.Namespace:
    parser = parser_for(__doc__, limit=5.0)
    parser.add_argument("--only", default="", help="kinds or parts of names, with commas between")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other auctions")
    parser.add_argument("--list", action="store_true", help="only name the auctions")
    parser.add_argument("--write", type=Path, help="only write the one chosen auction to this file")
    return parser.parse_args()


def chosen(words: list[str], seed: int) -> list[Instance]:
    field = instances(seed)
    kinds = {instance.kind for instance in field}
    exact = kinds | {instance.name for instance in field}
    parts = [word for word in words if word not in exact]
    return [
        instance
        for instance in field
        if {instance.kind, instance.name} & set(words)
        or any(part in instance.name for part in parts)
    ]


def main() -> int:
    options = arguments()
    if not (field := chosen(options.only.split(","), options.seed)):
        raise SystemExit("no auction matches --only; --list names them")
    if options.list:
        print(*(instance.name for instance in field), sep="\n")
        return 0
    if options.write:
        if len(field) > 1:
            raise SystemExit(f"--write takes one auction, and --only matches {len(field)}")
        wdp.write(field[0].auction(), options.write)
        return 0
    return run_race(field, options)


if __name__ == "__main__":
    sys.exit(main())
