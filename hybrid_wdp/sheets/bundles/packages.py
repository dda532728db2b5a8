"""Headings that are mostly names of goods, but of which some are packages: `A`, `B`, `A+B`."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.reader import Bundle, Bundles, unclear
from hybrid_wdp.sheets.bundles.wholes import whole_in
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.sheet import key_of, readable

#: What a name needs if it is to be a bundle.
SEVERAL = re.compile(r"\w ?[,;+&/] ?\w| and |(?:[0-9]|\b[A-Z]) ?(?:[-–]|to) ?\w|^[A-Z]{2,}$")  # noqa: RUF001
_JOINT = re.compile(r" ?[,;+&/()–:-] ?| and | to ")  # noqa: RUF001


def enter_lots(
    cells: Mapping[int, str], goods: Goods, heading: str = ""
) -> tuple[dict[int, Bundle], dict[int, object]]:
    """The goods of each cell, which are entered in `goods`, and why any other cell has none."""
    names, doubts = {}, dict[int, object]()
    for key, cell in cells.items():
        try:
            if not (name := readable(cell)):
                raise InputError("the lot has no name")
            names[key] = name
        except InputError as error:
            doubts[key] = error
    bundles: dict[int, Bundle] = {}
    if not goods.closed:
        packages = _packages(names, heading, doubts)
        for key in (key for key in names if key not in packages and key not in doubts):
            try:
                bundles[key] = {goods.add(names[key]): 1}
            except InputError as error:
                doubts[key] = error
        for key, parts in packages.items():
            bundles |= {key: dict.fromkeys(map(goods.position, parts), 1)} if parts else {}
    listed = ListedReader(goods, heading)
    for key in (key for key in names if key not in bundles and key not in doubts):
        try:
            bundles[key] = listed.bundle(names[key])
        except InputError as error:
            doubts[key] = error
    return {key: bundles[key] for key in names if key in bundles}, doubts


def _packages(
    names: Mapping[int, str], heading: str, doubts: dict[int, object]
) -> dict[int, list[str]]:
    """The names of each package's goods. Those of the whole are left to be found later."""
    suspects = {key: name for key, name in names.items() if SEVERAL.search(name) or whole_in(name)}
    if not suspects or len(names) < 2:
        return {}
    from hybrid_wdp.sheets.bundles.unlisted import UnlistedReader

    name_keys, scratch, packages = set(map(key_of, names.values())), Goods(), dict[int, list[str]]()
    reader = UnlistedReader(scratch, list(dict.fromkeys(names.values())), heading=heading)
    plain = Goods()
    for key in (key for key in names if key not in suspects):
        plain.position(names[key])
    readers = ((ListedReader(plain, heading), plain), (reader, scratch))
    found = {key: _parts(name, readers) for key, name in suspects.items()}
    uses = Counter(key_of(part) for parts in found.values() for part in parts or ())
    for key, parts in found.items():
        name = names[key]
        if (whole := whole_in(name)) and whole.kinds <= reader.kinds_of_lots:
            packages[key] = []
        elif parts and len(parts) > 1 and all(key_of(p) in name_keys or label_of(p) for p in parts):
            if any(key_of(part) in name_keys or uses[key_of(part)] > 1 for part in parts):
                packages[key] = parts
        elif parts != [name] and _names_others(name, name_keys):
            doubts[key] = unclear(
                f"{quote(name)} could be a good of its own, or a package of others"
            )
    return packages


def _parts(name: str, readers: Iterable[tuple[Bundles, Goods]]) -> list[str] | None:
    """The goods of a name, by the first reader that can tell."""
    for reader, goods in readers:
        with contextlib.suppress(InputError):
            if set((bundle := reader.bundle(name)).values()) == {1}:
                return [goods.names[good] for good in bundle]
    return None


def _names_others(name: str, name_keys: set[str]) -> bool:
    pieces = list(name) if name.isalpha() and name.isupper() else _JOINT.split(name)
    label = label_of(name)
    named = any(key_of(piece) in name_keys for piece in pieces if piece != name)
    return (
        named
        or bool(label and label.last and label.marks())
        or bool(re.search(r"\d ?\+ ?\d", name))
    )
