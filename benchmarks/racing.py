"""A race of `auto` against the peers, to a proof, in which every answer is checked.

All run on one thread. The peers get the package's own integer rows, and the writing of those rows
counts only against `auto`. A ratio is the fastest peer's time to a proof over ours, with 10 ms
added to both. A run without a proof counts as taking the limit.
"""

import argparse
import contextlib
import hashlib
import importlib.util
import json
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple, Protocol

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


class Instance(Protocol):
    kind: str
    name: str

    def auction(self) -> wdp.Auction: ...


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
        finish = self.entrants["auto"].run(auction, self._limit)
        laps = self._laps(auction, finish.found if finish else None)
        peer = min(laps, key=lambda name: laps[name].seconds)
        self._order.sort(key=lambda name: name != peer)
        seconds, backend = self._limit, "no proof"
        if finish is None:
            self._complain(self.our_faults, f"WRONG: {instance.name}: auto crashed or hung")
        else:
            self._check(instance, finish.found, finish.proved, laps)
            if finish.proved:
                seconds, backend = finish.seconds, getattr(finish.found, "backend", "no award")
        winner = peer if laps[peer].proved else "none"
        return Outcome(instance, seconds, backend, winner, laps[peer].seconds)

    def _laps(self, auction: wdp.Auction, ours: wdp.Result | None) -> dict[str, Lap]:
        """Where a tender may fall short, the peers are told how short our award is."""
        table = table_of(auction)
        program = program_of(table, ours.short if ours else 0)
        model = IntegerModel(
            program.objective.gains, *attrgetter(*IntegerModel._fields[1:])(program)
        )
        digest = hashlib.sha256(b"".join(part.tobytes() for part in model)).hexdigest()
        key = f"{digest} {self._limit}"

        def lap(name: str, limit: float) -> Lap:
            finish, value = self.entrants[name].run(model, limit), None
            if finish and finish.found is not None:
                verdict = Judge(table).verdict(program.award(finish.found))
                value = str(verdict.value) if verdict.allowed else None
            proved = finish is not None and finish.proved
            return Lap(finish.seconds if finish and proved else self._limit, proved, value)

        kept = {} if self._options.fresh else self._kept.get(key, {})
        laps = {name: Lap(*fields) for name, fields in kept.items()}
        if laps and self._options.retime:
            fastest = min(laps, key=lambda name: laps[name].seconds)
            if laps[fastest].proved:
                laps[fastest] = lap(fastest, self._limit)
        for name in [name for name in self._order if name not in laps]:
            laps[name] = lap(name, min([self._limit, *(done.seconds for done in laps.values())]))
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

    def summary(kind: str, group: list[Outcome]) -> list[object]:
        median = statistics.median(outcome.ratio for outcome in group)
        mean = statistics.geometric_mean(outcome.ratio for outcome in group)
        ours = sum(outcome.backend != "no proof" for outcome in group)
        theirs = sum(outcome.peer != "none" for outcome in group)
        return [
            kind,
            len(group),
            ours,
            theirs,
            f"{mean:.2f}",
            f"{median:.2f}",
            f"{group[0].ratio:.2f}",
        ]

    print()
    header = ["kind", "auctions", "we proved", "a peer proved"]
    header += ["geometric mean ratio", "median ratio", "worst"]
    print_table(header, (summary(*pair) for pair in {**by_kind, "all": outcomes}.items()))
    print()
    print_table(HEADER, (outcome.cells() for outcome in outcomes[:WORST]))


def parser_for(description: str, limit: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=f"{description}\n{__doc__}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--limit", type=float, default=limit, help="seconds for each run")
    times = Path(tempfile.gettempdir()) / "hybrid-wdp-peers.json"
    parser.add_argument("--times", type=Path, default=times, help="where the peers' runs are kept")
    again = parser.add_mutually_exclusive_group()
    again.add_argument("--retime", action="store_true", help="run each fastest peer again")
    again.add_argument("--fresh", action="store_true", help="run all the peers again")
    return parser


def run_race(field: Sequence[Instance], options: argparse.Namespace) -> int:
    """Print each instance's outcome and then a summary. Returns 1 if `auto` was wrong."""
    packages = (module.partition(".")[0] for _, module in PEERS.values())
    if missing := [package for package in packages if not importlib.util.find_spec(package)]:
        raise SystemExit(f"the peers are missing: pip install {' '.join(missing)}")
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
