"""Whether a sheet is a sale or a tender. The dearest bids never win a tender by default."""

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.layout import Layout
from hybrid_wdp.sheets.sheet import Complaints, complaint, tidy

WHICH_SIDE = "give --buy if the lowest prices should win, or --sell if the highest should"

_BUYERS_WORDS = frozenset(
    "supplier suppliers vendor vendors contractor subcontractor provider carrier haulier tenderer "
    "cost costs rate rates quote quoted quotation fee charge demand required needed".split()
)
#: Land is sold by tender too.
_SELLERS_WORDS = frozenset("tract tracts parcel parcels plot plots".split())


def check_it_is_a_sale(layout: Layout, supply_heading: str, complaints: Complaints) -> None:
    """Complain of a sheet with a buyer's headings, when nobody has said which side it is."""
    cells = [layout.heading(role) for role in ("price", "rate", "bidder")] + [supply_heading]
    words = [set(headings.plain(cell).split()) & _BUYERS_WORDS for cell in cells]
    if not (found := [cell for cell, own in zip(cells, words, strict=True) if own]):
        return
    place, cause = (
        layout.sheet.place(layout.header.number),
        f"{quote(tidy(found[0]))} suggests buying",
    )
    of_land = not _SELLERS_WORDS.isdisjoint(headings.plain(layout.heading("goods")).split())
    if words[0] or words[3] or not (of_land or _has_a_sales_headings(layout)):
        raise InputError(complaint(place, f"{cause}; {WHICH_SIDE}"))
    complaints.warn(place, f"this is read as a sale, though {cause}; {WHICH_SIDE}")


def _has_a_sales_headings(layout: Layout) -> bool:
    """Whether its first-choice headings alone make the sheet a sale, as they always have."""
    needed = ("price", "goods" if layout.is_list else "bidder")
    return all(headings.plain(layout.heading(r)) in headings.BID_COLUMNS[r] for r in needed)
