"""What a child process does. Each task answers with bytes, which the server only hands on."""

import dataclasses
import pickle
from collections.abc import Mapping
from typing import NamedTuple

from hybrid_wdp.certificates.proving.certificate import InMemory, NoCertificate
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.procedure import Plan, Procedure, check_names_a_bid, noted_warnings
from hybrid_wdp.formats import json_writer
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import Reading, read_file
from hybrid_wdp.formats.source import Upload
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Interrupted
from hybrid_wdp.payments import explain
from hybrid_wdp.report import files
from hybrid_wdp.report.as_json import doubt_fields
from hybrid_wdp.report.content import evidence
from hybrid_wdp.report.content.conflict import no_award_lines
from hybrid_wdp.report.content.reading import doubts_title
from hybrid_wdp.report.explanation import explanation_fields, explanation_lines
from hybrid_wdp.sheets.complaints import complaints_in
from hybrid_wdp.sheets.trace import Trace
from hybrid_wdp.web.sheets.child import Parent
from hybrid_wdp.web.sheets.documents import document_fields
from hybrid_wdp.web.sheets.progress import display_for
from hybrid_wdp.web.sheets.readings import reading_fields
from hybrid_wdp.web.sheets.remedies import reworded

#: What messages call the rules that were typed into the page.
RULE_FORM = "Your rules"


class Order(NamedTuple):
    bids: Upload
    options: ReadOptions
    plan: Plan
    scenario: str | None
    compare_scenarios: bool


class Outcome(NamedTuple):
    #: The JSON for the page.
    view: bytes
    #: The pickled `Clearing` or `Outlook`, if there is one.
    answer: bytes = b""
    #: Whether it has the bids in place of the payments that were asked for.
    lacks_payments: bool = False
    #: By their names: a certificate, and its auction, which may have rules from the form.
    evidence: Mapping[str, bytes] = FrozenDict()


def read(order: Order, _: Parent) -> bytes:
    trace = Trace()
    reading, errors, warnings = _attempt(order.bids, order.options, trace)
    if order.options.rule_table and errors and all(e.startswith(RULE_FORM) for e in errors):
        # A rule that is half typed must not hide the sheet, nor the names that it can use.
        without = dataclasses.replace(order.options, rule_table=None)
        reading, _errors, warnings = _attempt(order.bids, without, trace := Trace())
    fields = reading_fields(order.bids, trace, reading, errors, warnings)
    return dumps(fields).encode()


def _attempt(
    bids: Upload, options: ReadOptions, trace: Trace
) -> tuple[Reading | None, list[str], list[str]]:
    try:
        with noted_warnings() as warnings:
            return read_file(bids, options, trace), [], warnings
    except InputError as error:
        return None, complaints_in(error), []


def clear(order: Order, parent: Parent) -> Outcome:
    procedure = Procedure(order.plan, display_for(parent))
    answer: files.Answer | None = None
    notes: list[str] = []
    try:
        with parent.may_stop(), noted_warnings() as warnings:
            options = dataclasses.replace(order.options, scenario=order.scenario)
            reading = read_file(order.bids, options)
            if order.compare_scenarios:
                answer = procedure.compare_scenarios(reading, warnings)
            else:
                answer = procedure.clear(reading, warnings, order.scenario)
    except NoAward as no_award:
        lines = no_award_lines(no_award, reading.auction, procedure.certificate)
        notes = [line if line.startswith("- ") else reworded(line) for line in lines]
    except KeyboardInterrupt as stop:
        notes = [_how_far(stop, procedure.best)]
    except (InputError, NoCertificate) as error:
        if procedure.best is None:
            raise
        notes = ["the winners are found, but not all that you asked for", reworded(str(error))]
    answer = answer or procedure.best
    unpaid = isinstance(answer, Clearing) and answer.payments is None
    lacks_payments = unpaid and order.plan.payments not in (None, "bid")
    if isinstance(answer, Clearing) and answer.result.status != "optimal":
        notes.append(evidence.proof(dataclasses.replace(answer, separators=True)))
    if answer:
        notes[:0] = _doubt_notes(answer)
    offered = {}
    if procedure.certificate and isinstance(proof := order.plan.certificate, InMemory):
        auction = "".join(json_writer.render(table_of(reading.auction))).encode()
        offered = {proof.name: proof.getvalue(), "auction.json": auction}
    view = {
        "evidence": list(offered),
        "notes": notes,
        "lacks_payments": lacks_payments,
        "can_explain": isinstance(answer, Clearing) and answer.result.status == "optimal",
        "report": answer and document_fields(files.document_of(answer)),
    }
    # A copy lacks what the report has cached, which is large and need not be picklable.
    kept = pickle.dumps(dataclasses.replace(answer)) if answer else b""
    return Outcome(dumps(view).encode(), kept, lacks_payments, offered)


def _doubt_notes(answer: files.Answer) -> list[str]:
    """The page settles its doubts first, but it also shows the results of scripts."""
    causes = [f"- {reworded(doubt.complaint)}" for doubt in answer.doubts]
    return [f"{doubts_title(len(causes))}:", *causes] if causes else []


def _how_far(stop: KeyboardInterrupt, best: Clearing | None) -> str:
    if best is None:
        return "stopped before there was a result"
    if isinstance(stop, Interrupted):
        return "stopped, with the best result that had been found"
    return "stopped after the winners were found, but before all that you asked for was done"


def why(answer: bytes, bid: str, time_limit: float | None, _: Parent) -> bytes:
    if not isinstance(clearing := pickle.loads(answer), Clearing):
        raise InputError("this compares scenarios; find the winners of one, and ask there")
    auction, result = clearing.auction, clearing.result
    check_names_a_bid(auction, bid)
    found = explain(auction, result, bid, time_limit=time_limit)
    first, *others = explanation_lines(found, auction, result)
    # The first line and the indented ones hold the users' own names.
    lines = [first, *(line if line.startswith(" ") else reworded(line) for line in others)]
    fields = explanation_fields(found, result) | doubt_fields(clearing.doubts)
    return dumps({**fields, "lines": _doubt_notes(clearing) + lines}).encode()


def render(answer: bytes, suffix: str, _: Parent) -> bytes:
    return files.rendered(pickle.loads(answer), suffix)


def template(name: str, buying: bool, _: Parent) -> bytes:
    from hybrid_wdp.sheets.template import template_workbook  # openpyxl is slow to import.

    return template_workbook(buying=buying, name=name)
