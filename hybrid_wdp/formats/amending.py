"""What the options and further files add to an auction, whatever its format."""

import dataclasses
from collections.abc import Mapping

import numpy as np

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.table import BidTable, unknown_good
from hybrid_wdp.model.terms import NO_TERMS
from hybrid_wdp.model.validation import with_terms
from hybrid_wdp.sheets.complaints import Complaints
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.sheet import Table


def with_further_terms(
    table: BidTable,
    goods: Goods | None,
    sheets: Mapping[str, Table],
    options: ReadOptions,
    complaints: Complaints,
) -> BidTable:
    """The table with its side, the terms of any further `sheets`, and the scenario asked for.

    Only a tender or a sale with rules keeps the tags and attributes of its sheet's `goods`.
    """
    given = {key: getattr(options, key) for key in ("side", "coverage", "surplus")}
    terms = dataclasses.replace(table.terms, **{k: v for k, v in given.items() if v is not None})
    if goods and (terms.buying or "rules" in sheets or options.rule_table):
        from hybrid_wdp.sheets.terms.attributes import attributes_of, tags_of

        attributes = attributes_of(goods, options.mark)
        for name, of_good in terms.attributes.items():
            attributes[name] = {**of_good, **attributes.get(name, {})}
        terms = dataclasses.replace(
            terms, tags={**terms.tags, **tags_of(goods)}, attributes=attributes
        )
        zeros = table.zero_reserves.union(goods.names[good] for good in goods.zero_reserves)
        table = dataclasses.replace(table, zero_reserves=zeros if terms.buying else frozenset())
    table = table if terms == table.terms else with_terms(table, terms)
    for tables in filter(None, (sheets, options.rule_table and {"rules": options.rule_table})):
        from hybrid_wdp.sheets.terms.entries import with_entries

        table = with_entries(table, tables, options.mark, complaints)
    terms = table.terms if options.scenario is None else table.terms.under(options.scenario)
    terms = dataclasses.replace(terms, rules=(*terms.rules, *options.more_rules))
    return table if terms == table.terms else with_terms(table, terms)


def with_supply(table: BidTable, given: Mapping[str, int]) -> BidTable:
    supply = dict(zip(table.names, table.supply.tolist(), strict=True))
    for name, units in given.items():
        if name not in supply:
            raise InputError(f"supply: {unknown_good(name, supply)}")
        supply[name] = units
    return dataclasses.replace(table, supply=np.array(list(supply.values()), np.int64))


def with_listed_goods(table: BidTable, goods: Goods, file: str) -> BidTable:
    """A list of goods replaces the auction's own. A reserve that it does not give stays."""
    positions = np.zeros(len(table.names), np.int64)
    for good in np.unique(table.goods).tolist():
        try:
            positions[good] = goods.position(table.names[good])
        except InputError as error:
            raise InputError(f"{file}: a bid wants a good that is not listed: {error}") from None
    if len(np.unique(positions[table.goods])) < len(np.unique(table.goods)):
        raise InputError(f"{file}: two of the auction's goods differ only in case or spaces")
    for name, reserve in zip(table.names, table.reserves, strict=False):
        if name in goods and not goods.reserves[goods.position(name)]:
            goods.reserves[goods.position(name)] = reserve
    for name in table.names if table.terms != NO_TERMS else ():
        if name in goods:  # The terms know a good by the auction's own spelling.
            goods.names[goods.position(name)] = name
    zeros = table.zero_reserves.intersection(goods.names)
    table = dataclasses.replace(table, goods=positions[table.goods], zero_reserves=zeros)
    try:
        return with_terms(goods.given_to(table, table.currency), table.terms)
    except InputError as error:
        raise InputError(f"{file}: the auction's terms do not fit these goods: {error}") from None
