"""Look for cliffs: race `auto` against CP-SAT, HiGHS and SCIP on 200 generated sales and tenders.

    pip install highspy pyscipopt
    python benchmarks/cliffs.py [--only WORDS] [--retime | --fresh] [--write FILE]

All run on one thread. The peers get the package's own integer rows, and the writing of those rows
counts only against `auto`. A ratio is the fastest peer's time to a proof over ours, with 10 ms
added to both. A run without a proof counts as taking the limit. The exit status is 1 if `auto` was
wrong.
"""

import argparse
import contextlib
import hashlib
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from decimal import Decimal
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from field import Instance, instances
from peers import PEERS, Entrant
from tables import print_row, print_table

import hybrid_wdp as wdp
from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.formulation import program_of
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.evaluation import Judge

SHIFT_SECONDS = 0.01
WORST = 5
HEADER = ["auction", "ours, s", "by", "fastest peer", "its time, s", "ratio"]


class Lap(NamedTuple):
    """A peer's run. `value` is what the judge makes of its solution, if that is allowed."""

    seconds: float
    proved: bool
    value: str | None


class Outcome(NamedTuple):
    instance: Instance
    seconds: float
    backend: str
    peer: str
    peer_seconds: float

    @property
    def ratio(self) -> float:
        return (self.peer_seconds + SHIFT_SECONDS) / (self.seconds + SHIFT_SECONDS)

    def cells(self) -> list[str]:
        ours, theirs = f"{self.seconds:.3f}", f"{self.peer_seconds:.3f}"
        return [self.instance.name, ours, self.backend, self.peer, theirs, f"{self.ratio:.2f}"]


class Race:
    def __init__(self, options: argparse.Namespace) -> None:
        self._options, self._limit = options, options.limit
        self.entrants = {name: Entrant(name) for name in ("auto", *PEERS)}
        self._kept = json.loads(options.times.read_text()) if options.times.exists() else {}
        #: The peer that won last goes first, since the others need run only as long as it did.
        self._order = list(PEERS)
        self.our_faults: list[str] = []
        self.their_faults: list[str] = []

    def run(self, instance: Instance) -> Outcome:
        auction = instance.auction()
        laps = self._laps(auction)
        peer = min(laps, key=lambda name: laps[name].seconds)
        self._order.sort(key=lambda name: name != peer)
        seconds, backend = self._limit, "no proof"
        if (finish := self.entrants["auto"].run(auction, self._limit)) is None:
            self._complain(self.our_faults, f"WRONG: {instance.name}: auto crashed or hung")
        else:
            self._check(instance, finish.found, finish.proved, laps)
            if finish.proved:
                seconds, backend = finish.seconds, getattr(finish.found, "backend", "no award")
        winner = peer if laps[peer].proved else "none"
        return Outcome(instance, seconds, backend, winner, laps[peer].seconds)

    def _laps(self, auction: wdp.Auction) -> dict[str, Lap]:
        table = table_of(auction)
        program = program_of(table)
        model = IntegerModel(
            program.objective.gains, *attrgetter(*IntegerModel._fields[1:])(program)
        )
        key = (
            f"{hashlib.sha256(b''.join(own.tobytes() for own in model)).hexdigest()} {self._limit}"
        )

        def lap(name: str, limit: float) -> Lap:
            finish, value = self.entrants[name].run(model, limit), None
            if finish and finish.found is not None:
                verdict = Judge(table).verdict(program.award(finish.found))
                value = str(verdict.value) if verdict.allowed else None
            proved = finish is not None and finish.proved
            return Lap(finish.seconds if finish and proved else self._limit, proved, value)

        kept = {} if self._options.fresh else self._kept.get(key, {})
        laps = {name: Lap(*own) for name, own in kept.items()}
        if laps and self._options.retime:
            fastest = min(laps, key=lambda name: laps[name].seconds)
            if laps[fastest].proved:
                laps[fastest] = lap(fastest, self._limit)
        for name in [name for name in self._order if name not in laps]:
            laps[name] = lap(name, min([self._limit, *(own.seconds for own in laps.values())]))
        self._kept[key] = laps
        self._options.times.write_text(json.dumps(self._kept))
        return laps

    def _check(
        self, instance: Instance, result: wdp.Result | None, proved: bool, laps: dict[str, Lap]
    ) -> None:
        """Every award here has passed the judge, so one that beats a proof refutes it."""
        sign = -1 if result and result.side == "buy" else 1
        for name, lap in laps.items():
            value = None if lap.value is None else Decimal(lap.value)
            if value is not None and (sign * value > sign * result.bound if result else proved):
                ours = f"the bound {result.bound}" if result else "that there is no award"
                fault = f"WRONG: {instance.name}: auto proved {ours}, and {name} found {value}"
                self._complain(self.our_faults, fault)
            elif lap.proved and result and (value is None or sign * value < sign * result.value):
                theirs = "no allowed award" if value is None else value
                fault = f"{name} proved {theirs}, and auto found {result.value}"
                self._complain(self.their_faults, f"PROOFS DIFFER: {instance.name}: {fault}")

    @staticmethod
    def _complain(faults: list[str], fault: str) -> None:
        faults.append(fault)
        print(fault, file=sys.stderr, flush=True)


def report(outcomes: list[Outcome]) -> None:
    outcomes, by_kind = sorted(outcomes, key=attrgetter("ratio")), defaultdict(list)
    for outcome in outcomes:
        by_kind[outcome.instance.kind].append(outcome)

    def summary(kind: str, own: list[Outcome]) -> list[object]:
        median = statistics.median(outcome.ratio for outcome in own)
        ours = sum(outcome.backend != "no proof" for outcome in own)
        theirs = sum(outcome.peer != "none" for outcome in own)
        return [kind, len(own), ours, theirs, f"{median:.2f}", f"{own[0].ratio:.2f}"]

    print()
    header = ["kind", "auctions", "we proved", "a peer proved", "median ratio", "worst"]
    print_table(header, (summary(*pair) for pair in {**by_kind, "all": outcomes}.items()))
    print()
    print_table(HEADER, (outcome.cells() for outcome in outcomes[:WORST]))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--only", default="", help="kinds or parts of names, with commas between")
    parser.add_argument("--limit", type=float, default=5.0, help="seconds for each run")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other auctions")
    times = Path(tempfile.gettempdir()) / "hybrid-wdp-cliffs.json"
    parser.add_argument("--times", type=Path, default=times, help="where the peers' runs are kept")
    again = parser.add_mutually_exclusive_group()
    again.add_argument("--retime", action="store_true", help="run each fastest peer again")
    again.add_argument("--fresh", action="store_true", help="run all the peers again")
    parser.add_argument("--list", action="store_true", help="only name the auctions")
    parser.add_argument("--write", type=Path, help="only write the one chosen auction to this file")
    return parser.parse_args()


def chosen(words: list[str], seed: int) -> list[Instance]:
    field = instances(seed)
    kinds = {instance.kind for instance in field}
    exact = kinds | {instance.name for instance in field}
    parts = [word for word in words if word not in exact]
    return [
        own
        for own in field
        if {own.kind, own.name} & set(words) or any(part in own.name for part in parts)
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
    subprocess.run([sys.executable, "-m", "hybrid_wdp", "prepare"], capture_output=True)
    race, outcomes = Race(options), []
    print_table(HEADER, [])
    with contextlib.ExitStack() as stack:
        for entrant in race.entrants.values():
            stack.callback(entrant.close)
        for instance in field:
            outcomes.append(race.run(instance))
            print_row(outcomes[-1].cells())
    report(outcomes)
    print("", *race.their_faults, *race.our_faults, sep="\n")
    print(
        f"auto was wrong {len(race.our_faults)} times, and a peer {len(race.their_faults)} times."
    )
    return int(bool(race.our_faults))


if __name__ == "__main__":
    sys.exit(main())
