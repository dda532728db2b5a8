"""The page, in Chromium."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

import hybrid_wdp as wdp
from tests.web.sheets.sheets import DOUBTFUL, NICKNAMED, TENDER, UNCOUNTED, hard_sale

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)>"
FARM = f"Bidder;Dosh;Lots\n{MARKUP};1.250;North\nBeech;PRICE;South\nCherry;3.000;North + South\n"
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const name in files) dataTransfer.items.add(new File([files[name]], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def button(page, name):
    return page.get_by_role("button", name=name).first


def opened(site, visit, **options):
    page = visit(site.link("/sheet"), **options)
    expect(button(page, "Choose a file")).to_be_visible()
    return page


def tab_to(page, target):
    """Reach a control with the Tab key alone."""
    expect(target).to_be_visible()
    for _ in range(100):
        if target.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError(f"the Tab key never reaches {target}")


def press(page, name):
    tab_to(page, button(page, name))
    page.keyboard.press("Enter")


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return Path(download.value.path())


def figure(page, label):
    return page.locator(f"#result dt:text-is('{label}') + dd")


def test_a_sheet_with_a_mistake_is_mended_and_cleared(site, visit):
    page = opened(site, visit, size=(390, 800), color_scheme="dark")
    page.evaluate(DROP, {"farm.csv": FARM.replace("PRICE", "twelve")})
    expect(page.locator("#grids td.bad")).to_contain_text(["twelve"])
    expect(page.locator(".problem", has_text="Cell B3 (Dosh)")).to_contain_text("not a number")
    button(page, "Find the winners").click()
    expect(page.locator("#verdict")).to_be_focused()

    page.evaluate(DROP, {"farm.csv": FARM.replace("PRICE", "2.500")})
    expect(page.locator("#grids")).to_contain_text("2.500")
    button(page, "Decimal comma").click()
    expect(page.locator("#verdict")).to_contain_text("3 bids from 3 bidders, for 2 goods")
    button(page, "The reading is right").click()
    page.get_by_role("radio", name="VCG Each").check()
    button(page, "Find the winners").click()
    expect(figure(page, "Winning bids offer")).to_have_text("3,750")
    expect(figure(page, "Winners pay")).to_have_text("2,250")
    expect(figure(page, "Status")).to_have_text("Proved optimal")

    button(page, "Why did bid 2 lose?").click()
    expect(page.locator("#why")).to_contain_text("at any price above 3750")
    expect(page.locator("#why")).to_contain_text(MARKUP)
    expect(page.locator("#result")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    page.reload()
    expect(figure(page, "Winners pay")).to_have_text("2,250")
    expect(page.locator("#stale")).to_be_hidden()
    button(page, "Undo: Decimal comma").click()
    expect(page.locator("#stale")).to_be_visible()


def test_a_tender_is_awarded_under_a_rule_and_a_scenario_by_keyboard(site, visit):
    page = opened(site, visit)
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files({"name": "t.csv", "mimeType": "text/csv", "buffer": TENDER.encode()})
    press(page, "Buying")
    expect(page.locator("#verdict")).to_contain_text("A tender: the lowest prices win")

    press(page, "Most lots for one bidder")
    page.keyboard.type("2")
    press(page, "Leave a bidder out")
    page.keyboard.type("Chery")
    rule = page.get_by_role("group", name="Rule 2")
    expect(rule).to_contain_text('did you mean "Cherry"')
    expect(rule.get_by_label("Of the bidders")).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("Backspace")
    page.keyboard.type("ry")
    tab_to(page, rule.get_by_label("Only in the scenario"))
    page.keyboard.type("Without Cherry")
    expect(rule).to_contain_text("No lots go to Cherry.")

    press(page, "Find the winners")
    expect(page.get_by_role("heading", name="Tender result")).to_be_focused()
    expect(figure(page, "Cost")).to_have_text("18,700")
    assert json.loads(downloaded(page, "JSON").read_text())["value"] == 18_700
    press(page, "Why did bid Ash/R3 lose?")
    expect(page.locator("#why")).to_contain_text("at any price below 4700")
    page.keyboard.press("Escape")
    expect(button(page, "Why did bid Ash/R3 lose?")).to_be_focused()

    press(page, "Compare the scenarios")
    row = page.get_by_role("region", name="Side by side").get_by_role("row", name="Without Cherry")
    expect(row).to_contain_text("19,000")


def test_a_long_search_is_watched_found_again_and_stopped(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"hard.csv": hard_sale()})
    button(page, "Find the winners").click()
    expect(page.locator("#standing")).to_contain_text("Upper bound")
    button(page, "Start again").click()
    button(page, "Open hard.csv").click()
    expect(page.locator("#value-line")).to_have_attribute("points", re.compile(r"^[\d., ]+$"))
    button(page, "Stop and keep the best").click()
    expect(figure(page, "Status")).to_have_text("Not proved optimal")
    expect(page.locator("#report .notice")).to_contain_text("no allocation is worth more than")


def test_the_template_an_example_and_a_side_file_are_starts(site, visit):
    page = opened(site, visit)
    assert wdp.read(downloaded(page, "Template for a tender")).side == "buy"
    button(page, "A farm is sold").click()
    expect(page.locator("#verdict")).to_contain_text("4 bids from 4 bidders")
    page.evaluate(DROP, {"limits.csv": "Measure,At most\nwinners,1\n"})
    page.locator("#which").get_by_role("button", name="Sheet of rules").click()
    expect(page.locator("#own-rules")).to_contain_text("There is at most 1 winner")


def test_the_runners_up_are_listed_when_asked_for(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"bids.csv": "bidder,price,goods\nAsh,5,North\nElm,4,North\n"})
    page.get_by_label("Best results to list").fill("2")
    button(page, "Find the winners").click()
    expect(page.locator("#result")).to_contain_text("Every rank is proved.")
    expect(page.locator("#result")).to_contain_text("What changes hands")


def test_a_certificate_can_be_downloaded_with_the_auction_that_it_fits(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"bids.csv": "bidder,price,goods\nAsh,5,North\nElm,4,North\n"})
    page.get_by_label("Write a certificate").check()
    button(page, "Find the winners").click()
    proof, auction = (
        downloaded(page, "Certificate"),
        downloaded(page, "The auction that it is about"),
    )
    checked = wdp.check_certificate(wdp.read(auction), proof)
    assert checked.value == 5
    expect(page.locator("#result")).to_contain_text(f"proof.vipr.gz, SHA-256 {checked.sha256}")


def test_no_winners_are_found_until_each_doubt_is_settled(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"bids.csv": DOUBTFUL.replace("Zeta", MARKUP)})
    expect(page.locator("#verdict")).to_contain_text("Settle the doubt before you go on")
    button(page, "Find the winners").click()
    expect(page.locator("#verdict")).to_be_focused()
    assert site.ok("GET", "/api/sheets")["clearings"] == []

    button(page, "The reading is right").click()
    button(page, "Find the winners").click()
    expect(figure(page, "Status")).to_have_text("Proved optimal")
    button(page, "Undo: The reading is right").click()
    expect(page.locator("#unsettled")).to_be_visible()
    expect(page.locator("#stale")).to_be_visible()
    assert page.locator("img").count() == 0

    button(page, "The reading is right").click()
    expect(page.locator("#unsettled")).to_be_hidden()
    page.evaluate(DROP, {"bids.csv": DOUBTFUL.replace("Zeta", MARKUP)})
    expect(page.locator("#unsettled")).to_be_visible()


def test_a_remedy_asks_which_column_is_meant(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"bids.csv": UNCOUNTED})
    page.get_by_text("Change how it is read").click()
    page.get_by_label("Prices beside quantities").select_option("unit")
    page.get_by_label("Column for the quantity").select_option("Zeta")
    button(page, "Use this column").click()
    expect(page.locator("#roles")).to_contain_text("Zeta: quantity")
    expect(button(page, 'Undo: "Zeta" is the quantity')).to_be_visible()


def test_a_typed_remedy_is_kept_in_a_mapping_for_the_next_sheet(site, visit):
    page = opened(site, visit)
    page.evaluate(DROP, {"bids.csv": NICKNAMED})
    button(page, "Buying").click()
    page.get_by_label('"Package A" stands for').fill("Lot 1 + Lot 2")
    page.keyboard.press("Enter")
    button(page, "Find the winners").click()
    expect(figure(page, "Cost")).to_have_text("1,300")
    mapping = downloaded(page, "Download the mapping").read_text()

    button(page, "Start again").click()
    page.evaluate(DROP, {"next.csv": NICKNAMED.replace("1000", "900")})
    expect(page.locator("#verdict")).to_contain_text("your attention")
    page.evaluate(DROP, {"saved.toml": mapping})
    page.locator("#which").get_by_role("button", name="Mapping").click()
    expect(page.locator("#verdict")).to_contain_text("A tender")
    button(page, "Find the winners").click()
    expect(figure(page, "Cost")).to_have_text("1,200")


def test_a_sheet_is_chosen_its_sums_agree_and_its_lots_are_split(site, visit, tmp_path):
    book = openpyxl.Workbook()
    for name, price in (("First round", 12), ("Final round", 10)):
        sheet = book.create_sheet(name)
        sheet.append(["Lot", "Quantity", "Ash", "Elm"])
        sheet.append(["Sand", 100, price, 13])
        sheet.append(["Grit", 10, 20, 30])
        sheet.append(["Total", None, 100 * price + 200, 1600])
    book.save(tmp_path / "rounds.xlsx")
    page = opened(site, visit)
    with page.expect_file_chooser() as chooser:
        button(page, "Choose a file").click()
    chooser.value.set_files(tmp_path / "rounds.xlsx")
    page.get_by_text("Change how it is read").click()
    page.get_by_label("Buying or selling").select_option("buy")
    page.get_by_label("Prices beside quantities").select_option("unit")
    expect(page.locator("#sums")).to_contain_text("2 totals of the sheet agree with ours")
    page.get_by_role("checkbox", name="Final round").check()
    page.get_by_role("checkbox", name="First round").uncheck()
    page.get_by_role("checkbox", name="Lots may be split").check()
    page.evaluate(DROP, {"rules.csv": "Measure,Bidders,Lots,At most\nunits,Ash,Sand,60\n"})
    page.locator("#which").get_by_role("button", name="Sheet of rules").click()
    expect(page.locator("#own-rules")).to_contain_text("60")
    button(page, "Find the winners").click()
    expect(figure(page, "Cost")).to_have_text("1,320")
