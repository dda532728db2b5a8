"""Which of a workbook's sheets hold terms, and the headings of each kind."""

import dataclasses
from collections.abc import Mapping, Sequence

from hybrid_wdp.formats.options import SETTINGS, ReadOptions
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.complaints import complaint
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, Sheet, Table, below, key_of, readable
from hybrid_wdp.sheets.words import plain, words_in

_GOODS = words_in("lots, goods, items, lanes, routes, lot, good, item, on lots, on")
#: For each kind of sheet, the headings of each key of the JSON.
COLUMNS: Mapping[str, words.Vocabulary] = {
    "rules": {
        "measure": words_in("measure, what, what to count"),
        "at_least": words_in("at least, minimum, min, least"),
        "at_most": words_in("at most, maximum, max, most"),
        "per": words_in("per, for each"),
        "bidders": words_in("bidders, bidder, suppliers, supplier, carriers, who"),
        "goods": _GOODS,
        "name": words_in("name, rule, rule name"),
        "scenarios": words_in("scenarios, scenario"),
    },
    "discounts": {
        "bidder": (*words.BIDDERS, "name"),
        "goods": _GOODS,
        "at_least": words_in("at least, minimum, min, min lots, minimum lots, number of lots"),
        "percent": words_in(
            "percent, %, percent off, % off, discount %, percentage, discount percent"
        ),
        "amount": words_in("amount, amount off, discount amount"),
    },
    "bidders": {
        "name": (*words.BIDDERS, "name"),
        "tags": words.TAGS,
        "fixed_cost": words_in("fixed cost, fixed costs, setup cost, fixed fee"),
        "adjust_percent": words_in(
            "adjust percent, adjustment, adjustment %, adjust %, adjustment percent"
        ),
    },
}
#: A header has the first of these keys, and one of the others.
_NEEDED = {
    "rules": ("measure", "at_least", "at_most"),
    "discounts": ("bidder", "percent", "amount"),
    "bidders": ("name", "tags", "fixed_cost", "adjust_percent"),
}
_NAMES = {
    "rules": words_in("rules, rule, constraints"),
    "discounts": words_in("discounts, discount, rebates"),
    "bidders": words_in("bidders, suppliers, carriers, vendors, contractors, tenderers"),
}
_FOR_PEOPLE = words_in("read me, readme, notes, instructions, help")


def roles_in(kind: str, cells: Sequence[str]) -> dict[str, int]:
    # `Discount (%)` and `Discount (EUR)` differ only in their units.
    spelled = [cell.replace("(%)", "%") for cell in cells]
    return Naming().roles_of(spelled, COLUMNS[kind])


def header_of(kind: str, sheet: Sheet, *, surely: bool = False) -> Row | None:
    """If the sheet is `surely` of this kind, a list of bidders needs only their names."""
    first, *others = _NEEDED[kind]
    for row in sheet.rows[:TITLE_ROWS]:
        roles = roles_in(kind, row.cells)
        if first in roles and (roles.keys() & others or (surely and kind == "bidders")):
            return row
    return None


def no_header(kind: str) -> str:
    first, *others = (quote(key.replace("_", " ")) for key in _NEEDED[kind])
    more = "" if kind == "bidders" else f" and {' or '.join(others)}"
    return f"no header row of {kind} was found; it needs the columns {first}{more}"


def with_settings(sheets: list[Sheet], options: ReadOptions) -> tuple[list[Sheet], ReadOptions]:
    """The options with those of a sheet `Settings`, and the other sheets."""
    for sheet in (sheet for sheet in sheets if key_of(sheet.name or "") == "settings"):
        if any(plain(cells[0]) == "side" for _, cells in sheet.rows):
            for row in sheet.rows:
                options = _with_setting(options, sheet, row)
            others = (
                s for s in sheets if s is not sheet and key_of(s.name or "") not in _FOR_PEOPLE
            )
            return list(others), options
    return sheets, options


def _with_setting(options: ReadOptions, sheet: Sheet, row: Row) -> ReadOptions:
    key, place = plain(row.cells[0]), sheet.place(row.number, 1)
    if key == "setting" or not "".join(row.cells[1:2]).strip():
        return options
    if key not in SETTINGS:
        cause = unknown_choice("setting", key, SETTINGS)
        raise InputError(complaint(sheet.place(row.number, 0), cause))
    try:
        value = SETTINGS[key].apply(key, readable(row.cells[1]))
    except InputError as error:
        raise InputError(complaint(place, error)) from None
    given = getattr(options, key)
    if key == "side" and given not in (None, value):
        raise InputError(
            complaint(place, f"the workbook says {value}, but the option says {given}")
        )
    is_overruled = given is not None or (key == "prices" and options.mapping)
    return options if is_overruled else dataclasses.replace(options, **{key: value})


def terms_among(sheets: list[Sheet], *, buying: bool) -> tuple[list[Sheet], dict[str, Table]]:
    """The tables of terms by their kind, and the other sheets.

    A sale's workbook may have `Rules` in prose, or `Bidders` with addresses. Those are not read.
    """
    found: dict[str, Table] = {}
    for sheet in sheets if len(sheets) > 1 else ():
        kind = next((k for k, names in _NAMES.items() if key_of(sheet.name or "") in names), None)
        kind = kind or ("rules" if header_of("rules", sheet) else None)
        if kind is None or not sheet.rows or (kind == "discounts" and not buying):
            continue
        if header := header_of(kind, sheet):
            if found.setdefault(kind, Table(sheet, header)).sheet is not sheet:
                cause = f"this is a second sheet of {kind}"
                raise InputError(complaint(sheet.place(header.number), cause))
        elif buying and kind != "bidders":
            raise InputError(complaint(sheet.place(sheet.rows[0].number), no_header(kind)))
    taken = [table.sheet for table in found.values()]
    return [
        sheet for sheet in sheets if all(sheet is not terms_sheet for terms_sheet in taken)
    ], found


def names_in(bidders: Table) -> list[str]:
    column = roles_in("bidders", bidders.header.cells)["name"]
    return [row.cells[column] for row in below(bidders.sheet, bidders.header)]
