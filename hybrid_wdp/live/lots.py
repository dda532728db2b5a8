"""Lots as a clerk types them and as a board shows them: `1-3, 5`."""

import itertools
import re
from collections.abc import Mapping

from hybrid_wdp.model.errors import InputError, quote

_NUMBER = re.compile(r"[1-9][0-9]{0,8}")


def typed_lots(text: str, supply: Mapping[str, int]) -> dict[str, int]:
    """Read lots as a cell of a sheet is read. A good's exact name is always that good."""
    if text in supply:
        return {text: 1}
    # These have many patterns to compile, which only typed lots wait for.
    from hybrid_wdp.sheets.bundles.listed import ListedReader
    from hybrid_wdp.sheets.goods import Goods

    goods, names = Goods(), list(supply)
    for name in names:
        if name in goods:
            raise InputError(
                f"{quote(text)} is not a good's exact name, and nothing else can be read, because "
                f"{quote(name)} and {quote(names[goods.known(name)])} are too much alike"
            )
        goods.add(name)
    goods.supply, goods.closed = list(supply.values()), True
    try:
        bundle = ListedReader(goods).bundle(text)
    except InputError as error:  # The list of a live auction's goods cannot be added to.
        raise InputError(str(error).partition("; if it is one, add it")[0]) from None
    return {names[good]: units for good, units in sorted(bundle.items())}


def lots_text(goods: Mapping[str, int], supply: Mapping[str, int]) -> str:
    """In the order of the sale, with three or more numbers in a row as a range."""
    names = [name for name in supply if name in goods]

    def run_of(pair: tuple[int, str]) -> object:
        place, name = pair
        return int(name) - place if goods[name] == 1 and _NUMBER.fullmatch(name) else name

    parts = []
    for _, pairs in itertools.groupby(enumerate(names), run_of):
        run = [name for _, name in pairs]
        if len(run) > 2 and (span := f"{run[0]}-{run[-1]}") not in supply:
            parts.append(span)
        else:
            parts += [name if goods[name] == 1 else f"{name} x{goods[name]}" for name in run]
    return ", ".join(parts)
