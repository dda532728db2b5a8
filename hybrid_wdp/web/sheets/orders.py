"""The body that says which files to read, how to read them, and what to work out."""

import dataclasses
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictBool, ValidationError

from hybrid_wdp.certificates.proving.certificate import InMemory
from hybrid_wdp.clearing.procedure import Plan
from hybrid_wdp.formats.code_pages import CODE_PAGES
from hybrid_wdp.formats.options import FORMATS, ReadOptions, checked_options
from hybrid_wdp.formats.source import Upload
from hybrid_wdp.model.errors import InputError, printable, quote, unknown_choice
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.mapping import SheetMapping, TableMapping
from hybrid_wdp.sheets.mapping_file import REMEDY_KEYS, check_edited
from hybrid_wdp.sheets.sheet import Row, Sheet, Table
from hybrid_wdp.web import limits
from hybrid_wdp.web.bodies import Schema, json_body
from hybrid_wdp.web.sheets.tasks import RULE_FORM, Order

_NEED_A_SUBJECT = ("columns", "rows", "bundles", "spellings", "measures")


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid")


class _Files(_Part):
    """The id of each upload. `lots` is the list of goods."""

    bids: str
    lots: str | None = None
    bidders: str | None = None
    discounts: str | None = None
    rules: str | None = None
    mapping: str | None = None


class _Options(_Part):
    """The arguments of `hybrid_wdp.read`."""

    side: Literal["buy", "sell"] | None = None
    decimal: Literal["point", "comma"] | None = None
    rows: Literal["lots", "bidders"] | None = None
    prices: Literal["unit", "lot"] | None = None
    coverage: Literal["most", "all"] | None = None
    surplus: bool | None = None
    xor: bool = False
    columns: dict[str, str | list[str]] = {}
    ignore_columns: list[str] = []
    encoding: Annotated[str | None, Field(examples=[*CODE_PAGES])] = None
    format: Annotated[str | None, Field(examples=[*FORMATS])] = None
    index: int | None = None
    sheets: list[str] = []
    split: bool = False


class _Edit(_Part):
    """A change to the mapping, as a remedy offers it. The `label` is for people alone."""

    key: Annotated[str, Field(examples=[*REMEDY_KEYS])]
    value: StrictBool | str | tuple[str, ...] | None
    subject: str | None = None
    label: str = ""


class _Rule(_Part):
    """A row of a sheet of rules. Each cell is text, as it would be typed there."""

    measure: str = ""
    per: str = ""
    at_least: str = ""
    at_most: str = ""
    bidders: str = ""
    lots: str = ""
    name: str = ""
    scenarios: str = ""


class _Plan(_Part):
    """The options of `hybrid-wdp solve`. A reading pays no heed to them."""

    payments: Literal["bid", "vcg", "core"] | None = None
    payment_step: Decimal | None = None
    ties: Literal["check", "earliest"] = "check"
    verify: bool = False
    rule_costs: bool = False
    top: Annotated[int | None, Field(ge=1, le=limits.RANKS)] = None
    certificate: bool = False
    time_limit: Annotated[float | None, Field(ge=0, allow_inf_nan=False)] = None
    scenario: str | None = None
    compare_scenarios: bool = False


class _Body(_Part):
    files: _Files
    options: _Options = _Options()
    rules: Annotated[list[_Rule], Field(max_length=limits.FORM_RULES)] = []
    edits: Annotated[list[_Edit], Field(max_length=limits.EDITS)] = []
    plan: _Plan = _Plan()


def order_body() -> Schema:
    parts: dict[str, type[_Part]] = {"files": _Files, "options": _Options, "plan": _Plan}
    schemas = {name: part.model_json_schema() for name, part in parts.items()}
    rules = {"type": "array", "items": _Rule.model_json_schema(), "maxItems": limits.FORM_RULES}
    edits = {"type": "array", "items": _Edit.model_json_schema(), "maxItems": limits.EDITS}
    return json_body(schemas | {"rules": rules, "edits": edits}, "files")


def order_in(given: dict[str, Any], upload_of: Callable[[str], Upload]) -> Order:
    try:
        body = _Body.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(printable(f"{'.'.join(map(str, first['loc']))}: {first['msg']}")) from None
    files = _named_apart({kind: upload_of(id) for kind, id in body.files if id is not None})
    bids, asked = files.pop("bids"), body.plan
    if asked.compare_scenarios and asked.scenario is not None:
        raise InputError("plan: give scenario or compare_scenarios, not both")
    arguments: dict[str, Any] = {"supply": files.pop("lots", None), **files, **dict(body.options)}
    options = dataclasses.replace(checked_options(**arguments), rule_table=_table_of(body.rules))
    for number, edit in enumerate(body.edits):
        try:
            options = _edited(options, Remedy(edit.key, edit.value, edit.subject))
        except InputError as error:
            raise InputError(f"edits.{number}: {error}") from None
    if options.encoding not in (None, *CODE_PAGES):
        raise unknown_choice("encoding", options.encoding, CODE_PAGES)
    plan = Plan(
        payments=asked.payments,
        step=checked_rule(asked.payments, asked.payment_step)[1] if asked.payments else None,
        ties=asked.ties,
        verify=asked.verify,
        rule_costs=asked.rule_costs,
        top=asked.top,
        certificate=InMemory() if asked.certificate else None,
        certificate_megabytes=limits.CERTIFICATE_MEGABYTES,
        time_limit=asked.time_limit,
    )
    return Order(bids, options, plan, asked.scenario, asked.compare_scenarios)


def _edited(options: ReadOptions, remedy: Remedy) -> ReadOptions:
    """An edit is sound if a mapping that has it can be saved, and is then read as the same."""
    key, value, subject, _ = remedy
    if key == "file":
        raise InputError("a further file is uploaded, and named under files")
    if key not in REMEDY_KEYS:
        raise unknown_choice("key", key, REMEDY_KEYS)
    if value is None:
        raise InputError(f"the key {key} needs a value")
    if key in _NEED_A_SUBJECT and not (subject and subject.strip()):
        raise InputError(f"the key {key} needs a subject")
    if key != "format":
        mapping = SheetMapping(bids=(TableMapping(),)).edited(remedy)
        if check_edited(mapping) != mapping:
            raise InputError(f"the key {key} cannot have the value {quote(value)}")
    elif value not in FORMATS:
        raise unknown_choice("format", value, FORMATS)
    return options.with_remedy(remedy)


def _named_apart(files: dict[str, Upload]) -> dict[str, Upload]:
    """A problem is placed by its file's name, and two exports may well have the same."""
    taken = {RULE_FORM}
    for kind, file in files.items():
        if file.name in taken:
            files[kind] = file._replace(name=f"{file.name} ({kind})")
        taken.add(files[kind].name)
    return files


def _table_of(rules: list[_Rule]) -> Table | None:
    """The form is read as a sheet of rules is, with each rule's number for its row."""
    if not rules:
        return None
    header = Row(0, [key.replace("_", " ") for key in _Rule.model_fields])
    rows = [Row(number, [cell for _, cell in rule]) for number, rule in enumerate(rules, 1)]
    return Table(Sheet(RULE_FORM, None, [header, *rows], comma_separated=True), header)
